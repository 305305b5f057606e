// The space bar, Page Down and Page Up. A browser's own step takes no account of what the bar and the player cover.
import { listCards } from './cards.js';
import { closest, queryOne } from './dom.js';
import { gapBelowBarPx, scrollsByItself, visibleArea } from './viewport.js';

/** About two lines of text are shown again after a step. */
const overlapPx = 48;

/** The elements that have their own use for all of these keys, and those that have one for the space bar only. */
const takesKeysSelector = 'input:not([type=radio], [type=checkbox]), textarea, select, dialog[open], :popover-open';
const takesSpaceSelector = 'button, summary, input, audio, video';

export function bindPagingKeys() {
  /** @type {EventTarget | null} While nothing has the focus, a browser scrolls what was last clicked. */
  let lastClicked = null;

  addEventListener('pointerdown', (event) => {
    lastClicked = event.target;
  });

  addEventListener('keydown', (event) => {
    const direction = directionOf(event);
    if (direction === null || isKeyTaken(event)) {
      return;
    }

    const origin = event.target === document.body ? lastClicked : event.target;
    if (isInsideScroller(origin)) {
      return;
    }

    event.preventDefault();
    scrollBy(0, direction === 'down' ? stepDown() : -fullStep());
  });
}

/** @param {KeyboardEvent} event */
function directionOf(event) {
  switch (event.key) {
    case ' ':
      return event.shiftKey ? 'up' : 'down';
    case 'PageDown':
      return 'down';
    case 'PageUp':
      return 'up';
    default:
      return null;
  }
}

/** @param {KeyboardEvent} event */
function isKeyTaken(event) {
  const hasModifier = event.ctrlKey || event.metaKey || event.altKey;
  if (event.defaultPrevented || hasModifier || closest(event.target, takesKeysSelector)) {
    return true;
  }

  return event.key === ' ' && closest(event.target, takesSpaceSelector) !== null;
}

/**
 * @param {EventTarget | null} target
 * @returns {boolean}
 */
function isInsideScroller(target) {
  if (!(target instanceof Element) || target === document.documentElement) {
    return false;
  }

  return scrollsByItself(target) || isInsideScroller(target.parentElement);
}

/** A card of which only the start shows goes to the top. Cut in two, it would count as seen on neither screen. */
function stepDown() {
  const area = areaBelowWholeBar();
  const boxes = listCards().map((card) => card.getBoundingClientRect());
  const cutOff = boxes.find((box) => box.bottom > area.bottom);
  const startsInLowerHalf = cutOff && cutOff.top > area.bottom - area.height / 2 && cutOff.top < area.bottom;
  return startsInLowerHalf ? cutOff.top - area.top - gapBelowBarPx : fullStep();
}

function fullStep() {
  const { height } = areaBelowWholeBar();
  return Math.max(height - overlapPx, height / 2);
}

/** A bar that has slid away may be back after the step. */
function areaBelowWholeBar() {
  const area = visibleArea();
  const top = Math.max(area.top, queryOne('.bb-bar').offsetHeight);
  return { top, bottom: area.bottom, height: area.bottom - top };
}
