// Tells learning what the reader thinks of an item: more like it, less like it, or that its level is wrong.
import { keyOf, showLevel, shownCards } from './cards.js';
import { queryAll, queryOne } from './dom.js';
import { postForJson, showError } from './server.js';
import { showToast } from './toast.js';

/** @typedef {'None' | 'More' | 'Less' | 'WronglyRaised' | 'WronglyLowered'} Verdict */

/** @param {HTMLElement} card */
export function learnsFrom(card) {
  return 'learns' in queryOne(':scope > .bb-actions', card).dataset;
}

/**
 * @param {HTMLElement} card
 * @param {number} step +1 or -1.
 */
export function askForMoreOrLess(card, step) {
  const message = step > 0 ? 'Items like this will rise.' : 'Items like this will sink.';
  return judge(keyOf(card), step > 0 ? 'More' : 'Less', message);
}

/** @param {HTMLElement} card */
export function sayWrong(card) {
  const wasRaised = Number(queryOne('[data-do=wrong]', card).dataset.shift) > 0;
  const verdict = wasRaised ? 'WronglyRaised' : 'WronglyLowered';
  return judge(keyOf(card), verdict, 'Its level is put back, and items like it will follow.');
}

/**
 * @param {number} key
 * @param {Verdict} verdict
 * @param {string} message
 */
async function judge(key, verdict, message) {
  async function undo() {
    await send(key, 'None').then(() => showToast('That is taken back.'), showError);
  }

  await send(key, verdict).then(() => showToast(message, undo), showError);
}

/**
 * The reason's line keeps its place even if it has nothing more to say, so that nothing below it moves.
 * @param {number} key
 * @param {Verdict} verdict
 */
async function send(key, verdict) {
  /** @type {import('./sync.js').CardState} */
  const state = await postForJson('verdict', { key, verdict });
  for (const card of shownCards().filter((shown) => keyOf(shown) === key)) {
    showLevel(card, state);
    for (const reason of queryAll('.bb-reason', card)) {
      reason.textContent = state.learned ?? `Back at level ${state.level}`;
    }
    for (const button of queryAll('[data-do=wrong]', card)) {
      button.toggleAttribute('disabled', true);
    }
  }
}
