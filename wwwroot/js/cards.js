// Reads and changes the cards that the server has rendered. A card's key is its status's sequence number.
import { closest, queryAll, queryOne } from './dom.js';

/** @import { Mark } from './marks.js' */
/** @import { CardState } from './sync.js' */

/** A card or a headline that is a row of a page, or the open article. The cards of a story or a thread lie deeper. */
export const listCardSelector = '.bb-page > li > .bb-card';

// The levels that have a colour of their own in tokens.css.
const lowestTone = -1;
const highestTone = 3;

/** The cards that the list has loaded, in order. */
export function listCards() {
  return queryAll(`.bb-list > ${listCardSelector}`);
}

/** The card of the article that a headline has opened, if there is one. */
export function articleCard() {
  return queryAll(`#bb-pane > ${listCardSelector}`).at(0);
}

/** Every card that shows a status's state: those of the list, and the open article. */
export function shownCards() {
  return queryAll(listCardSelector);
}

/** @param {number} key */
export function findListCard(key) {
  return listCards().find((card) => keyOf(card) === key);
}

/** @param {HTMLElement} card */
export function isHeadline(card) {
  return card.classList.contains('bb-row');
}

/**
 * The card's permalink or, if it has none, the first link in its text.
 * @param {HTMLElement} card
 */
export function mainLinkOf(card) {
  const linksInText = queryAll('.bb-status-text a:not([href^="#"])', card);
  const candidates = [...queryAll('.bb-status-created-at a', card), ...linksInText];
  const ownLinks = candidates.filter((link) => link.closest('.bb-card') === card);
  return ownLinks.find((link) => link instanceof HTMLAnchorElement);
}

/** @param {EventTarget | null} target */
export function closestListCard(target) {
  return closest(target, listCardSelector);
}

/** @param {HTMLElement} card */
export function keyOf(card) {
  return Number(card.dataset.key);
}

/**
 * The keys of the card's status and of the others in its story, which are marked read together.
 * @param {HTMLElement} card
 */
export function storyKeysOf(card) {
  const otherKeys = queryAll('.bb-also', card).flatMap((also) => (also.dataset.keys ?? '').split(' '));
  return [keyOf(card), ...otherKeys.map(Number)];
}

/** @param {HTMLElement} card */
export function isAcked(card) {
  return card.hasAttribute('data-acked');
}

/**
 * What a card folds away: a warning's body, a long article, pictures.
 * @param {HTMLElement} card
 */
export function foldsOf(card) {
  return queryAll('.bb-fold, .bb-article', card).filter((fold) => fold instanceof HTMLDetailsElement);
}

/**
 * Shows a mark on the cards that it names.
 * @param {Mark} mark
 */
export function showMark(mark) {
  const keys = new Set(mark.keys);
  for (const card of shownCards()) {
    if (keys.has(keyOf(card))) {
      showMarkOnCard(card, mark);
    }
  }
}

/**
 * @param {HTMLElement} card
 * @param {Omit<Mark, 'keys'>} mark What it leaves undefined stays as it is.
 */
export function showMarkOnCard(card, { acked, starred, pin }) {
  if (acked !== undefined) {
    card.toggleAttribute('data-acked', acked);
    setPressed(card, 'ack', acked);
  }

  if (starred !== undefined) {
    card.toggleAttribute('data-starred', starred);
    setPressed(card, 'star', starred);
  }

  if (pin === 'none') {
    delete card.dataset.pin;
  } else if (pin !== undefined) {
    card.dataset.pin = pin;
  }
}

/**
 * Whether rules have changed the card's level. What learning changes meanwhile waits for the next list.
 * @param {HTMLElement} card
 * @param {CardState} state
 */
export function isRuledOtherwise(card, state) {
  // The explanation names the level, so the same explanation means that nothing has changed.
  const shown = queryOne('.bb-actions', card).dataset;
  return (shown.ruled ?? shown.why) !== state.ruled;
}

/**
 * Shows a new level. The card stays where it is.
 * @param {HTMLElement} card
 * @param {CardState} state
 */
export function showLevel(card, { level, why, ruled }) {
  const badge = queryOne('.bb-level', card);
  const tone = Math.min(Math.max(level, lowestTone), highestTone);
  Object.assign(queryOne('.bb-actions', card).dataset, { why, ruled });
  badge.title = why;
  badge.dataset.tone = String(tone);
  badge.lastChild?.replaceWith(String(level));
}

/**
 * @param {HTMLElement} card
 * @param {string} action
 * @param {boolean} isPressed
 */
function setPressed(card, action, isPressed) {
  card.querySelector(`[data-do=${action}]`)?.setAttribute('aria-pressed', String(isPressed));
}
