// Tells the style sheet which way the reader is scrolling, so that a phone's bar can slide out of the way.
import { queryOne } from './dom.js';

/** Less movement than this is taken for a finger's tremor. */
const minTravelPx = 24;

export function hideBarWhileScrollingDown() {
  const bar = queryOne('.bb-bar');
  let lastY = scrollY;

  function onScroll() {
    const isNearTop = scrollY <= bar.offsetHeight;
    const travel = scrollY - lastY;
    if (isNearTop || Math.abs(travel) >= minTravelPx) {
      bar.toggleAttribute('data-away', !isNearTop && travel > 0);
      lastY = scrollY;
    }
  }

  addEventListener('scroll', onScroll, { passive: true });
}
