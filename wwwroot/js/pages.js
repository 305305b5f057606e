// The pages of the list, as elements. An unloaded page has no rows, but keeps its height and the ids of its rows.
import { createElement } from './dom.js';

/**
 * @typedef {object} SavedPage
 * @property {string[]} rows The ids of its rows.
 * @property {number} height
 * @property {string} [next] Where the following page starts.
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

/**
 * @param {HTMLElement} page
 * @returns {Element[]} None if the page is unloaded, though it may hold a note.
 */
export function rowsOf(page) {
  return isUnloaded(page) ? [] : [...page.children];
}

/** @param {HTMLElement} page */
export function rowIdsOf(page) {
  return unloadedRowIds.get(page) ?? rowsOf(page).map(rowIdOf);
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
