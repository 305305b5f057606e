// Remembers which folds of each card are open, so that a card that is loaded again has the height that it had.
import { closestListCard, foldsOf, keyOf } from './cards.js';
import { queryAll } from './dom.js';

/** @typedef {[key: number, isOpen: boolean[]][]} SavedFolds */

/** @param {HTMLElement} list */
export function trackOpenFolds(list) {
  /** @type {Map<number, boolean[]>} For each card's key, whether each of its folds is open. */
  let statesByKey = new Map();

  /** @param {Event} event */
  function onToggle(event) {
    const card = closestListCard(event.target);
    if (card) {
      const states = foldsOf(card).map((fold) => fold.open);
      statesByKey.set(keyOf(card), states);
    }
  }

  // Toggle events do not bubble, so they are captured.
  list.addEventListener('toggle', onToggle, { capture: true });

  return {
    /** @param {HTMLElement} page A page that has just been fetched. */
    applyTo(page) {
      for (const card of queryAll(':scope > li > .bb-card', page)) {
        const states = statesByKey.get(keyOf(card)) ?? [];
        for (const [index, fold] of foldsOf(card).entries()) {
          fold.open = states[index] ?? false;
        }
      }
    },

    /** @returns {SavedFolds} Only the cards that have an open fold. */
    save() {
      return [...statesByKey].filter(([, states]) => states.includes(true));
    },

    /** @param {SavedFolds} saved */
    restore(saved) {
      statesByKey = new Map(saved);
    },
  };
}
