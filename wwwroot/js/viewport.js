// The part of the window in which the list can be seen: below the bar, and above the player.
import { queryOne } from './dom.js';

/** How far below the bar a card stands once it has been scrolled to the top. */
export const gapBelowBarPx = 6;

export function visibleArea() {
  // The stylesheet copies the player's height into this margin, which the browser then gives in pixels.
  const playerHeight = parseFloat(getComputedStyle(queryOne('.bb-list')).scrollMarginBottom);

  // On a phone, the bar slides out of the window.
  const top = Math.max(queryOne('.bb-bar').getBoundingClientRect().bottom, 0);
  const bottom = innerHeight - playerHeight;
  return { top, bottom, height: bottom - top };
}

/** @param {HTMLElement} element */
export function isOnScreen(element) {
  const area = visibleArea();
  const { top, bottom } = element.getBoundingClientRect();
  return bottom > area.top + 1 && top < area.bottom;
}

/**
 * Scrolls the window so that the element stands just under the bar.
 * @param {HTMLElement} element
 */
export function scrollToTop(element) {
  scrollBy(0, element.getBoundingClientRect().top - visibleArea().top - gapBelowBarPx);
}

/** @param {Element} element */
export function scrollsByItself(element) {
  const hasOverflow = element.scrollHeight > element.clientHeight + 1;
  return hasOverflow && ['auto', 'scroll'].includes(getComputedStyle(element).overflowY);
}
