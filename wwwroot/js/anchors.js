// Finds the point of the list that the reader is looking at, and describes it so that it can be found after a reload.
import { isUnloaded, rowIdOf, rowIdsOf, rowsOf } from './pages.js';
import { scrollsByItself, visibleArea } from './viewport.js';

/** @import { SavedPage } from './pages.js' */

/**
 * A point in the list, and where in the window it belongs.
 * @typedef {object} Anchor
 * @property {Element} element A row, something in a row, or an unloaded page.
 * @property {number} share How far down the element the point is: 0 at its top, and 1 at its bottom.
 * @property {number} offset How far the point belongs below the top of the window, in pixels.
 */

/**
 * @typedef {object} SavedAnchor
 * @property {number} page The index of its page.
 * @property {string} row The id of its row.
 * @property {number[]} [path] The index of each child on the way from the row to the element.
 * @property {number} [share]
 * @property {number} offset
 */

/**
 * @param {Element} element
 * @param {number} [share]
 * @returns {Anchor}
 */
export function anchorAt(element, share = 0) {
  const { top, height } = element.getBoundingClientRect();
  return { element, share, offset: top + share * height };
}

/**
 * How far the anchor's point is below where it belongs.
 * @param {Anchor} anchor
 */
export function driftOf(anchor) {
  return anchorAt(anchor.element, anchor.share).offset - anchor.offset;
}

/**
 * Prefers the top of something that starts in the upper half of the window, as whatever the bar cuts may yet grow.
 * @param {HTMLElement[]} pages
 * @returns {Anchor | null} Null if there are no rows.
 */
export function findAnchor(pages) {
  const { top, height } = visibleArea();
  const blocks = pages.flatMap((page) => (isUnloaded(page) ? [page] : rowsOf(page)));
  const starting = findStartingBetween(blocks, top, top + height / 2);
  if (starting) {
    return anchorAt(starting);
  }

  const crossing = findInnermostAt(blocks, top);
  if (crossing) {
    const box = crossing.getBoundingClientRect();
    return anchorAt(crossing, (top - box.top) / box.height);
  }

  const nearest = blocks.find((block) => block.getBoundingClientRect().top >= top);
  if (nearest) {
    return anchorAt(nearest);
  }

  const last = blocks.at(-1);
  return last ? anchorAt(last, 1) : null;
}

/**
 * @param {Element[]} elements
 * @param {number} from
 * @param {number} to
 * @returns {Element | undefined}
 */
function findStartingBetween(elements, from, to) {
  for (const element of elements) {
    const { top, bottom, height } = element.getBoundingClientRect();
    const isInRange = height > 0 && bottom > from && top < to;
    if (!isInRange || !movesWithList(element)) {
      continue;
    }

    const found = top >= from ? element : findStartingBetween(partsOf(element), from, to);
    if (found) {
      return found;
    }
  }

  return undefined;
}

/**
 * @param {Element[]} elements
 * @param {number} y
 * @returns {Element | undefined}
 */
function findInnermostAt(elements, y) {
  for (const element of elements) {
    const { top, bottom } = element.getBoundingClientRect();
    if (top <= y && bottom > y && movesWithList(element)) {
      return findInnermostAt(partsOf(element), y) ?? element;
    }
  }

  return undefined;
}

/** @param {Element} element */
function movesWithList(element) {
  return element.checkVisibility() && !['sticky', 'fixed'].includes(getComputedStyle(element).position);
}

/** @param {Element} element */
function partsOf(element) {
  return scrollsByItself(element) ? [] : [...element.children];
}

/**
 * @param {Anchor} anchor
 * @param {HTMLElement[]} pages
 * @returns {SavedAnchor}
 */
export function saveAnchor({ element, share, offset }, pages) {
  const pageIndex = pages.findIndex((page) => page.contains(element));
  const page = pages[pageIndex];
  const row = rowsOf(page).find((candidate) => candidate.contains(element));
  if (row) {
    return { page: pageIndex, row: rowIdOf(row), path: pathTo(element, row), share, offset };
  }

  // Where the rows of an unloaded page lie can only be estimated.
  const ids = rowIdsOf(page);
  const rowIndex = Math.min(Math.floor(share * ids.length), ids.length - 1);
  return { page: pageIndex, row: ids[rowIndex], offset };
}

/**
 * Finds a saved anchor in pages that have been loaded again. If its element is gone, the top of its row takes its
 * place, and if the row is gone too, the next one that is left.
 * @param {SavedAnchor} saved
 * @param {HTMLElement[]} pages
 * @param {SavedPage[]} savedPages The same pages, as they were when the anchor was saved.
 * @returns {Anchor}
 */
export function restoreAnchor(saved, pages, savedPages) {
  const savedIds = savedPages[saved.page].rows;
  const idsFromAnchor = savedIds.slice(savedIds.indexOf(saved.row));
  const page = pages[saved.page];
  const row = rowsOf(page).find((candidate) => idsFromAnchor.includes(rowIdOf(candidate)));

  const isSameRow = row !== undefined && rowIdOf(row) === saved.row;
  const element = isSameRow ? followPath(row, saved.path ?? []) : undefined;
  if (element?.checkVisibility()) {
    return { element, share: saved.share ?? 0, offset: saved.offset };
  }

  return { element: row ?? pages[saved.page + 1] ?? page, share: 0, offset: visibleArea().top };
}

/**
 * @param {Element} element
 * @param {Element} ancestor
 * @returns {number[]}
 */
function pathTo(element, ancestor) {
  const parent = element.parentElement;
  if (element === ancestor || !parent) {
    return [];
  }

  return [...pathTo(parent, ancestor), [...parent.children].indexOf(element)];
}

/**
 * @param {Element} ancestor
 * @param {number[]} path
 */
function followPath(ancestor, path) {
  /** @type {Element | undefined} */
  let element = ancestor;
  for (const index of path) {
    element = element?.children[index];
  }

  return element;
}
