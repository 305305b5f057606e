// The marks that the server has had since the offline copy was last updated, which the copy therefore lacks.
import { offlineChoice } from './offline-choice.js';
import { storeId } from './server.js';
import { ifAllowed, loadLocally, saveLocally } from './storage.js';

/** @import { Mark } from './marks.js' */

const storageKey = `bb-offline-marks:${storeId}`;

/** @returns {Mark[]} Oldest first. */
export function sentMarks() {
  return loadLocally(storageKey) ?? [];
}

/** @param {Mark} mark */
export function recordSentMark(mark) {
  if (offlineChoice().isOn && !mark.opened) {
    saveLocally(storageKey, [...sentMarks(), mark]);
    dispatchEvent(new CustomEvent('bb-mark-sent', { detail: mark }));
  }
}

/** @param {number} [count] How many of the oldest to forget; by default, all. */
export function forgetSentMarks(count = Infinity) {
  const rest = sentMarks().slice(count);
  if (rest.length > 0) {
    saveLocally(storageKey, rest);
  } else {
    ifAllowed(() => localStorage.removeItem(storageKey));
  }
}
