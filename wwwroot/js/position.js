// Keeps the reader's place across a reload and Back. A link to the view starts a new reading.
import { ifAllowed, store } from './server.js';

/** @typedef {{ list: import("./list.js").SavedList, current: number, spared: number[] }} Place */

/**
 * @param {string} view
 * @param {() => Place} describe
 */
export function keepPlace(view, describe) {
  const name = `bb-place:${store}:${view}`;
  const arrival = /** @type {PerformanceNavigationTiming | undefined} */ (performance.getEntriesByType('navigation')[0])
    ?.type;
  const json = ifAllowed(() => sessionStorage.getItem(name));
  /** @type {(Place & { atTop: boolean }) | null} */
  const last = json ? JSON.parse(json) : null;
  let automatic = false;

  history.scrollRestoration = 'manual';
  return {
    // Whoever reloads by hand at the very top has no place to lose, and wants a fresh list.
    saved: arrival === 'back_forward' || (arrival === 'reload' && !last?.atTop) ? last : null,
    startSaving() {
      const save = () =>
        ifAllowed(() =>
          sessionStorage.setItem(name, JSON.stringify({ ...describe(), atTop: scrollY === 0 && !automatic })),
        );
      addEventListener('pagehide', save);
      document.addEventListener('visibilitychange', save);
    },
    prepareReload() {
      automatic = true;
    },
  };
}
