// Shows the counts that the server's SidebarUpdates component sends on the sidebar's rows.
import { cloneTemplate, createElement, queryAll, queryOne } from './dom.js';

/**
 * @typedef {object} RowState
 * @property {string} count As it is shown; empty for none.
 * @property {boolean} isFailing
 */

/** @type {RowState} */
const blank = { count: '', isFailing: false };

/** @type {Map<string, RowState> | undefined} By each row's key. Undefined until the server has sent any. */
let states;

/**
 * @param {(RowState & { key: string })[]} changed
 * @param {boolean} isComplete Whether every row that is not named is blank.
 */
export function recordStates(changed, isComplete) {
  if (isComplete || !states) {
    states = new Map();
  }

  for (const state of changed) {
    states.set(state.key, state);
  }
}

export function showStates() {
  if (!states) {
    return;
  }

  for (const link of queryAll('.bb-sidebar [data-row]')) {
    const { count, isFailing } = states.get(link.dataset.row ?? '') ?? blank;
    showCount(link, count);
    showFailing(link, isFailing);
  }

  const { count } = states.get('failing') ?? blank;
  const failingLink = queryOne('.bb-sidebar .bb-failing');
  failingLink.hidden = count === '';
  failingLink.textContent = `${count} failing`;
}

/** Lets the rows that now have something unread out of hiding. Those that have run out stay, so that nothing moves. */
export function revealUnreadRows() {
  for (const row of queryAll('.bb-timelines [data-read]')) {
    row.toggleAttribute('data-read', !hasUnread(row));
  }
}

/** Flags the rows that the switch hides: those with nothing unread, apart from the current one and its timeline. */
export function flagReadRows() {
  for (const row of queryAll('.bb-timelines li')) {
    const holdsCurrent = row.querySelector('[aria-current]') !== null;
    row.toggleAttribute('data-read', !hasUnread(row) && !holdsCurrent);
  }
}

/** @param {HTMLElement} row */
function hasUnread(row) {
  return row.querySelector(':scope > a > .bb-nav-count') !== null;
}

/**
 * Makes the same markup as SidebarCount.razor.
 * @param {HTMLElement} link
 * @param {string} count
 */
function showCount(link, count) {
  const shown = link.querySelector('.bb-nav-count');
  const shownCount = shown?.firstChild?.textContent ?? '';
  if (shownCount === count) {
    return;
  }

  if (count === '') {
    shown?.remove();
  } else if (shown) {
    shown.firstChild?.replaceWith(count);
  } else {
    const badge = createElement('span', { className: 'bb-nav-count', textContent: count });
    badge.classList.toggle('bb-total', link.closest('.bb-branch-sources') === null);
    badge.append(createElement('span', { className: 'bb-unseen', textContent: ' unread' }));
    link.append(badge);
  }
}

/**
 * @param {HTMLElement} link
 * @param {boolean} isFailing
 */
function showFailing(link, isFailing) {
  const sign = link.querySelector('.bb-failing-sign');
  if (!isFailing) {
    sign?.remove();
  } else if (!sign) {
    queryOne('.bb-label', link).after(cloneTemplate('#bb-failing-sign'));
  }
}
