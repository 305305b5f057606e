// Decides what has been read: a card that stayed on screen, in a visible tab, and that the reader then moved past.
import { isAcked, keyOf, listCards, storyKeysOf } from './cards.js';
import { onViewChanged } from './place.js';
import { isOnScreen, visibleArea } from './viewport.js';

/** @import { Cause } from './place.js' */

/** @typedef {ReturnType<typeof createAutoAck>} AutoAck */

/** A card that was in view for less than this was only scrolled by. */
const minViewMs = 250;

// A card is in view if this share of it is visible or, for a tall one, if it fills this share of the window.
const minShareOfCard = 0.75;
const minShareOfWindow = 0.5;

/** @param {(keys: number[]) => void} ack */
export function createAutoAck(ack) {
  /** @type {Map<number, number>} For each card that is in view, when it came into view. */
  let inViewSince = new Map();

  /** @type {Set<number>} The cards that have been in view for long enough. */
  const seen = new Set();

  /** @type {Set<number>} The cards that were marked unread by hand, which scrolling does not undo. */
  const keptUnread = new Set();

  /** @param {HTMLElement} card */
  function canAutoAck(card) {
    return !isAcked(card) && !keptUnread.has(keyOf(card)) && card.querySelector('[data-ack-mode=scroll]') !== null;
  }

  /** Notes which cards have been seen, and which are in view now. */
  function update() {
    const now = performance.now();
    const previous = inViewSince;
    for (const [key, since] of previous) {
      if (now - since >= minViewMs) {
        seen.add(key);
      }
    }

    inViewSince = new Map();
    if (document.hidden) {
      return;
    }

    const area = visibleArea();
    for (const card of listCards()) {
      if (isInView(card, area)) {
        const key = keyOf(card);
        inViewSince.set(key, previous.get(key) ?? now);
      }
    }
  }

  /** The cards that were seen and are now above the window. They no longer count as seen. */
  function takePassedCards() {
    const { top } = visibleArea();
    const passed = [];
    for (const card of listCards()) {
      const key = keyOf(card);
      const isPassed = seen.has(key) && !inViewSince.has(key) && card.getBoundingClientRect().bottom <= top + 1;
      if (isPassed) {
        seen.delete(key);
        passed.push(card);
      }
    }

    return passed;
  }

  /**
   * A card that a shift of the layout has carried off was not passed by the reader, and stays unread.
   * @param {Cause} cause
   */
  function ackPassedCards(cause) {
    update();
    if (document.hidden) {
      return;
    }

    const keys = takePassedCards().filter(canAutoAck).flatMap(storyKeysOf);
    if (cause === 'scroll' && keys.length > 0) {
      ack(keys);
    }
  }

  onViewChanged(ackPassedCards);
  document.addEventListener('visibilitychange', update);

  return {
    keptUnread,

    /** To be called when the list has changed. It acks nothing, as only scrolling passes a card. */
    update,

    /** To be called for a list that starts again, where what was above the window has not been passed. */
    reset() {
      inViewSince.clear();
      seen.clear();
    },

    /**
     * Acks a card that the reader steps on from by key. A held key counts as scrolling, and acks nothing here.
     * @param {HTMLElement} card
     * @param {boolean} isKeyHeld
     */
    leave(card, isKeyHeld) {
      if (!isKeyHeld && isOnScreen(card) && canAutoAck(card)) {
        ack(storyKeysOf(card));
      }
    },
  };
}

/**
 * @param {HTMLElement} card
 * @param {ReturnType<typeof visibleArea>} area
 */
function isInView(card, area) {
  const { top, bottom, height } = card.getBoundingClientRect();
  const visibleHeight = Math.min(bottom, area.bottom) - Math.max(top, area.top);
  const neededHeight = Math.min(height * minShareOfCard, area.height * minShareOfWindow);
  return visibleHeight >= neededHeight;
}
