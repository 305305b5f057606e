// A browser may refuse web storage, even the reading of `localStorage` itself. The page then works without it.

/**
 * Runs something that the browser may refuse, such as storage or a notification.
 * @template T
 * @param {() => T} action
 * @returns {T | undefined} Undefined if it was refused.
 */
export function ifAllowed(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/**
 * Writes a value to local storage, as JSON.
 * @param {string} key
 * @param {unknown} value
 * @returns {boolean} Whether the browser took it.
 */
export function saveLocally(key, value) {
  try {
    localStorage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/**
 * Reads a JSON value from local storage.
 * @param {string} key
 * @returns {any} Undefined if there is none, or if it cannot be read.
 */
export function loadLocally(key) {
  const value = ifAllowed(() => JSON.parse(localStorage.getItem(key) ?? 'null'));
  return value ?? undefined;
}
