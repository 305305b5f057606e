// The pages of the list, as elements. An unloaded page has no rows, but keeps its height and the ids of its rows.
import { visibleTop } from './cards.js';
import { createElement } from './dom.js';

/**
 * @typedef {object} SavedPage
 * @property {string[]} rows The ids of its rows.
 * @property {number} height
 * @property {string} [next] Where the following page starts.
 */

/**
 * The row at the top of the window.
 * @typedef {object} Anchor
 * @property {number} page The index of its page.
 * @property {string} row Its id.
 * @property {number} offset How far its top is below the window's, in pixels.
 */

/** @type {WeakMap<HTMLElement, string[]>} */
const unloadedRowIds = new WeakMap();

/**
 * What the server knows a row by: a hidden row's run, or a card's key.
 * @param {Element} row
 */
export function rowIdOf(row) {
  return row.getAttribute('data-run') ?? row.firstElementChild?.getAttribute('data-key') ?? '';
}

/** @param {HTMLElement} page */
export function rowIdsOf(page) {
  return unloadedRowIds.get(page) ?? [...page.children].map(rowIdOf);
}

/**
 * Whether the page, loaded or not, has more than hidden rows. Only a card's id is a number.
 * @param {HTMLElement} page
 */
export function hasCard(page) {
  return rowIdsOf(page).some((id) => /^\d+$/.test(id));
}

/** @param {HTMLElement} page */
export function isUnloaded(page) {
  return unloadedRowIds.has(page);
}

/**
 * How far the page is above or below the window, in window heights. It is negative for a page in the window.
 * @param {HTMLElement} page
 */
export function screensFromWindow(page) {
  const { top, bottom } = page.getBoundingClientRect();
  const pixelsBelow = top - innerHeight;
  const pixelsAbove = -bottom;
  return Math.max(pixelsBelow, pixelsAbove) / innerHeight;
}

/**
 * @param {HTMLElement} page
 * @returns {SavedPage}
 */
export function savePage(page) {
  return { rows: rowIdsOf(page), height: page.getBoundingClientRect().height, next: page.dataset.next };
}

/**
 * @param {HTMLElement} page
 * @param {SavedPage} [saved] What the page stands in for; by default, what it holds.
 */
export function unloadPage(page, saved = savePage(page)) {
  unloadedRowIds.set(page, saved.rows);
  page.style.height = `${saved.height}px`;
  page.replaceChildren();
}

/** @param {SavedPage} saved */
export function createUnloadedPage(saved) {
  const page = createElement('ol', { className: 'bb-page' });
  unloadPage(page, saved);
  return page;
}

/**
 * Moves the rows of a fetched page into an unloaded one.
 * @param {HTMLElement} page
 * @param {HTMLElement} fetched
 */
export function refillPage(page, fetched) {
  page.replaceChildren(...fetched.children);
  page.style.height = '';
  unloadedRowIds.delete(page);
}

/**
 * @param {HTMLElement[]} pages
 * @returns {Anchor | null} Null if there are no rows.
 */
export function findAnchor(pages) {
  const top = visibleTop();
  const rows = pages.flatMap((page) => [...page.children]);
  const firstVisible = rows.find((row) => row.getBoundingClientRect().bottom > top);
  const row = firstVisible ?? rows.at(-1);
  if (!row) {
    return null;
  }

  return {
    page: pages.findIndex((page) => page.contains(row)),
    row: rowIdOf(row),
    offset: row.getBoundingClientRect().top,
  };
}

/**
 * Scrolls the anchor's row back to where it was. If that row is gone, the next one that is left takes its place.
 * @param {Anchor} anchor
 * @param {HTMLElement[]} pages
 * @param {SavedPage[]} savedPages The same pages, as they were when the anchor was found.
 */
export function scrollToAnchor(anchor, pages, savedPages) {
  const savedIds = savedPages[anchor.page].rows;
  const idsFromAnchor = savedIds.slice(savedIds.indexOf(anchor.row));

  const page = pages[anchor.page];
  const row = [...page.children].find((candidate) => idsFromAnchor.includes(rowIdOf(candidate)));
  const target = row ?? pages[anchor.page + 1] ?? page;
  scrollBy(0, target.getBoundingClientRect().top - anchor.offset);
}
