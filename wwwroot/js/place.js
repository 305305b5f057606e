// Holds the reader's place while the layout shifts, and tells the reader's own scrolling from such a shift.
// WebKit has no scroll anchoring. That of the other browsers is turned off, as its scrolling looks like the reader's.
import { anchorAt, driftOf, findAnchor } from './anchors.js';
import { closest, queryAll } from './dom.js';
import { visibleArea } from './viewport.js';

/** @import { Anchor } from './anchors.js' */

/** @typedef {'scroll' | 'shift'} Cause */

/** @type {Anchor | null} It stays the same until the reader acts, so that many shifts add up to no movement at all. */
let anchor = null;

/** @type {Anchor[]} The anchor's ancestors up to its page, in case it is removed or folded away. */
let fallbacks = [];

// The window, as it was when the anchor was last in its place.
let knownScrollY = 0;
let knownWidth = 0;

/** True from leaving the page until its first frame after Back. WebKit scrolls a cached page to the top meanwhile. */
let isAway = false;

/** @type {((cause: Cause) => void)[]} */
const listeners = [];

/** @param {HTMLElement} main */
export function startHoldingPlace(main) {
  // The observer is called after the layout and before the paint, so a shift is never seen.
  new ResizeObserver(keepPlace).observe(main);
  addEventListener('scroll', keepPlace, { passive: true });
  addEventListener('resize', keepPlace);
  addEventListener('pagehide', leavePage);
  addEventListener('pageshow', () => requestAnimationFrame(comeBack));

  for (const type of ['click', 'keydown']) {
    addEventListener(type, beforeAction, { capture: true });
    addEventListener(type, afterAction);
  }
}

/** @param {(cause: Cause) => void} listener Called when what the window shows may have changed. */
export function onViewChanged(listener) {
  listeners.push(listener);
}

/** Scrolls by as much as the layout has shifted the anchor, and leaves the reader's own scrolling as it is. */
export function keepPlace() {
  const scrolled = scrolledByReader();
  const hasJumpedAway = Math.abs(scrolled) > innerHeight;
  const held = hasJumpedAway ? null : survivingAnchor();
  if (held) {
    scrollByWholePixels(driftOf(held) + scrolled);
  }

  // A page is a poor anchor once it has rows, as these can shift inside it.
  const isAnchorGood = held !== null && held === anchor && !held.element.matches('.bb-page');
  remember(scrolled === 0 && isAnchorGood ? held : pickAnchor());
  notify(scrolled === 0 ? 'shift' : 'scroll');
}

/**
 * Scrolls an anchor to where it belongs, and holds it there. This does not count as the reader's scrolling.
 * @param {Anchor} wanted
 */
export function returnToPlace(wanted) {
  scrollByWholePixels(driftOf(wanted));
  remember(wanted);
  notify('shift');
}

/** Takes the window's position as the place. For a script that has changed the layout and then scrolled. */
export function acceptPlace() {
  remember(pickAnchor());
  notify('scroll');
}

/** @returns {Anchor | null} Null if there are no rows. */
export function currentPlace() {
  return survivingAnchor() ?? findAnchor(pages());
}

function leavePage() {
  isAway = true;
}

function comeBack() {
  keepPlace();
  isAway = false;
}

/** @param {Event} event */
function beforeAction(event) {
  // A script's own click comes in the middle of another action.
  if (!event.isTrusted) {
    return;
  }

  keepPlace();
  const clicked = event.type === 'click' ? findClickedAnchor(event.target) : null;
  remember(clicked ?? pickAnchor());
}

/** An action that has scrolled has already allowed for its own changes to the layout. */
function afterAction() {
  if (scrolledByReader() !== 0) {
    acceptPlace();
  }
}

/**
 * The fold or row that is clicked stays under the pointer, whatever opens or closes.
 * @param {EventTarget | null} target
 */
function findClickedAnchor(target) {
  const element = closest(target, '.bb-list summary, .bb-page > li');
  if (!element) {
    return null;
  }

  const clicked = anchorAt(element);
  const { top, bottom } = visibleArea();
  const startsInView = clicked.offset >= top && clicked.offset < bottom;
  return startsInView || element.matches('summary') ? clicked : null;
}

/** The browser scrolls by itself when the page gets too short for the position, and when a phone is turned. */
function scrolledByReader() {
  const { scrollHeight, clientHeight, clientWidth } = document.documentElement;
  const maxScrollY = scrollHeight - clientHeight;
  const wasCutShort = knownScrollY > maxScrollY + 1 && Math.abs(scrollY - maxScrollY) <= 1;
  if (isAway || wasCutShort || clientWidth !== knownWidth) {
    return 0;
  }

  return scrollY - knownScrollY;
}

/** @returns {Anchor | null} */
function survivingAnchor() {
  if (anchor?.element.checkVisibility()) {
    return anchor;
  }

  const fallback = fallbacks.find(({ element }) => element.checkVisibility());
  if (!fallback) {
    return null;
  }

  // What has shrunk, as a closed article has, must not end up above the window.
  const { top } = visibleArea();
  const wouldBeInView = fallback.offset + fallback.element.getBoundingClientRect().height > top;
  return wouldBeInView ? fallback : { ...fallback, offset: top };
}

/** At the very top there is no place to hold, and the window stays at the top. */
function pickAnchor() {
  return scrollY > 0 ? findAnchor(pages()) : null;
}

/** @param {Anchor | null} newAnchor */
function remember(newAnchor) {
  anchor = newAnchor;
  knownScrollY = scrollY;
  knownWidth = document.documentElement.clientWidth;

  fallbacks = [];
  let ancestor = anchor?.element.parentElement;
  while (ancestor?.closest('.bb-page')) {
    fallbacks.push(anchorAt(ancestor));
    ancestor = ancestor.parentElement;
  }
}

/**
 * Even a scroll of no pixels can stop a smooth scroll of the reader's.
 * @param {number} pixels
 */
function scrollByWholePixels(pixels) {
  if (Math.abs(pixels) >= 1) {
    scrollBy(0, Math.round(pixels));
  }
}

/** @param {Cause} cause */
function notify(cause) {
  for (const listener of listeners) {
    listener(cause);
  }
}

function pages() {
  return queryAll('.bb-list > .bb-page');
}
