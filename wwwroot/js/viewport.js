// The part of the window in which the list can be seen: below the bar, and above the player.
import { visibleTop } from './cards.js';
import { queryOne } from './dom.js';

export function visibleArea() {
  // The stylesheet copies the player's height into this margin, which the browser then gives in pixels.
  const playerHeight = parseFloat(getComputedStyle(queryOne('.bb-list')).scrollMarginBottom);
  const top = Math.max(visibleTop(), 0);
  const bottom = innerHeight - playerHeight;
  return { top, bottom, height: bottom - top };
}

/** @param {Element} element */
export function scrollsByItself(element) {
  const hasOverflow = element.scrollHeight > element.clientHeight + 1;
  return hasOverflow && ['auto', 'scroll'].includes(getComputedStyle(element).overflowY);
}
