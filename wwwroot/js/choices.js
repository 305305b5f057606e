// The controls for a reading page's threshold, order and filter.
import { queryAll, queryOne } from './dom.js';

/** @import { Session } from './list.js' */

// The server holds a level as a 32-bit integer.
export const minLevel = -(2 ** 31);
const maxLevel = 2 ** 31 - 1;

/**
 * Each pair of radio buttons is named after the property of the session that it sets.
 * @param {(changes: Partial<Session>) => void} onChoice
 */
export function bindChoicesForm(onChoice) {
  const form = queryOne('.bb-choices');
  form.addEventListener('submit', (event) => event.preventDefault());
  form.addEventListener('change', ({ target }) => {
    if (target instanceof HTMLInputElement && target.type === 'radio') {
      const isLayout = target.name === 'headlines';
      const value = target.value === 'true';
      onChoice(isLayout ? chosenLayout(value) : { [target.name]: value });
    }
  });
}

/**
 * The change to a session when the reader picks a layout.
 * @param {boolean} headlines
 */
export function chosenLayout(headlines) {
  return { headlines, layoutChosen: true };
}

/** @param {Session} session */
export function showChoicesInForm(session) {
  checkRadio('headlines', session.headlines);
  checkRadio('skipBulk', session.skipBulk);
  checkRadio('oldestFirst', session.oldestFirst);
  checkRadio('showAcked', session.showAcked);
}

/**
 * The next level that has a button or, if there is none in that direction, the next number.
 * @param {number} threshold
 * @param {number} step +1 or -1.
 * @returns {number | null} Null if the page has no threshold.
 */
export function nextThreshold(threshold, step) {
  const levels = queryAll('.bb-step').map((button) => Number(button.dataset.level));
  if (levels.length === 0) {
    return null;
  }

  if (step > 0) {
    const higher = levels.filter((level) => level > threshold);
    return higher.length > 0 ? Math.min(...higher) : Math.min(threshold + 1, maxLevel);
  }

  const lower = levels.filter((level) => level < threshold);
  return lower.length > 0 ? Math.max(...lower) : Math.max(threshold - 1, minLevel);
}

/**
 * @param {string} name
 * @param {boolean} value
 */
function checkRadio(name, value) {
  const radio = document.querySelector(`input[name=${name}][value=${value}]`);
  if (radio instanceof HTMLInputElement) {
    radio.checked = true;
  }
}
