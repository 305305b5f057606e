// Keeps the reader's position across a reload and Back. A link to the view starts a new session instead.
import { storeId } from './server.js';
import { ifAllowed } from './storage.js';

/** @import { SavedList } from './list.js' */

/**
 * @typedef {object} Position
 * @property {SavedList} list
 * @property {number} current The key of the current card.
 * @property {number[]} spared The keys of the cards that were marked unread by hand.
 */

/**
 * @param {string} view
 * @param {() => Position} getPosition
 */
export function createPositionStore(view, getPosition) {
  // A place in one offline copy means nothing in another, or on the server.
  const copyId = document.documentElement.dataset.offline ?? '';
  const storageKey = `bb-place:${storeId}${copyId}:${view}`;
  let isReloadAutomatic = false;

  function save() {
    const atTop = scrollY === 0 && !isReloadAutomatic;
    ifAllowed(() => sessionStorage.setItem(storageKey, JSON.stringify({ ...getPosition(), atTop })));
  }

  history.scrollRestoration = 'manual';
  return {
    /** The position to go back to, or null to start at the top. */
    saved: loadPosition(storageKey),

    startSaving() {
      addEventListener('pagehide', save);
      document.addEventListener('visibilitychange', save);
    },

    /** Notes that the coming reload is the page's own, and so must keep even a position at the very top. */
    prepareReload() {
      isReloadAutomatic = true;
    },
  };
}

/**
 * @param {string} storageKey
 * @returns {Position | null}
 */
function loadPosition(storageKey) {
  const json = ifAllowed(() => sessionStorage.getItem(storageKey));
  if (!json) {
    return null;
  }

  /** @type {Position & { atTop: boolean }} */
  const position = JSON.parse(json);
  switch (navigationType()) {
    case 'back_forward':
      return position;
    case 'reload':
      // Whoever reloads by hand at the very top has no position to lose, and wants a fresh list.
      return position.atTop ? null : position;
    default:
      return null;
  }
}

function navigationType() {
  const entries = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType('navigation'));
  return entries.at(0)?.type;
}
