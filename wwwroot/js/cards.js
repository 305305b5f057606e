import { all, one } from './dom.js';

/** @param {HTMLElement} card */
export const keyOf = (card) => Number(card.dataset.key);

/** The card's status and the others of its story, which are read together. @param {HTMLElement} card */
export const storyOf = (card) => [
  keyOf(card),
  ...all('.bb-also', card).flatMap((also) => (also.dataset.keys ?? '').split(' ').map(Number)),
];

/** @param {HTMLElement} card */
export const isAcked = (card) => card.hasAttribute('data-acked');

/** The cards that the list holds at present, in order. */
export const cards = () => all('.bb-list .bb-page > li > .bb-card');

/** The top of the part of the window that the bar does not cover. */
export const viewTop = () => document.querySelector('.bb-bar')?.getBoundingClientRect().bottom ?? 0;

/** @param {HTMLElement} element */
export function isOnScreen(element) {
  const { top, bottom } = element.getBoundingClientRect();
  return bottom > viewTop() + 1 && top < innerHeight;
}

/**
 * Shows a mark on the cards that it names.
 * @param {import("./marks.js").Mark} mark
 */
export function paint({ keys, acked, starred, pin }, among = cards()) {
  const named = new Set(keys);
  for (const card of among.filter((card) => named.has(keyOf(card)))) {
    /** @param {string} action @param {boolean} on */
    const press = (action, on) => card.querySelector(`[data-do=${action}]`)?.setAttribute('aria-pressed', String(on));
    if (acked !== undefined) press('ack', card.toggleAttribute('data-acked', acked));
    if (starred !== undefined) press('star', card.toggleAttribute('data-starred', starred));
    if (pin !== undefined) {
      press('pin', card.toggleAttribute('data-pin', pin !== 'none'));
      if (pin !== 'none') card.dataset.pin = pin;
    }
  }
}

/**
 * Shows a level that rules have changed. The card stays where it is.
 * @param {HTMLElement} card
 * @param {number} level
 * @param {string} why
 */
export function paintLevel(card, level, why) {
  const badge = one('.bb-level', card);
  if (badge.title === why) return;
  badge.title = one('.bb-actions', card).dataset.why = why;
  badge.dataset.tone = String(Math.min(Math.max(level, -1), 3));
  badge.lastChild?.replaceWith(String(level));
}

/**
 * What a card folds away: a warning's body, a long article, pictures.
 * @param {HTMLElement} card
 */
export const foldsOf = (card) =>
  all('.bb-fold, .bb-article', card).filter((fold) => fold instanceof HTMLDetailsElement);
