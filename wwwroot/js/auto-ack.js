// Decides what has been read: a card that stayed on screen, in a visible tab, and that the reader then moved past.
import { isAcked, isOnScreen, keyOf, listCards, storyKeysOf, visibleTop } from './cards.js';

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

  let isFrameRequested = false;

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

    const top = visibleTop();
    for (const card of listCards()) {
      if (isInView(card, top)) {
        const key = keyOf(card);
        inViewSince.set(key, previous.get(key) ?? now);
      }
    }
  }

  /** Acks the cards that were seen and are now above the window. */
  function ackPassedCards() {
    const top = visibleTop();
    const keys = [];
    for (const card of listCards()) {
      const key = keyOf(card);
      const isPassed = seen.has(key) && !inViewSince.has(key) && card.getBoundingClientRect().bottom <= top + 1;
      if (!isPassed) {
        continue;
      }

      seen.delete(key);
      if (canAutoAck(card)) {
        keys.push(...storyKeysOf(card));
      }
    }

    if (keys.length > 0) {
      ack(keys);
    }
  }

  function onScroll() {
    if (isFrameRequested) {
      return;
    }

    isFrameRequested = true;
    requestAnimationFrame(() => {
      isFrameRequested = false;
      update();
      if (!document.hidden) {
        ackPassedCards();
      }
    });
  }

  addEventListener('scroll', onScroll, { passive: true });
  document.addEventListener('visibilitychange', update);
  addEventListener('resize', update);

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
 * @param {number} windowTop The top of the part of the window that the bar does not cover.
 */
function isInView(card, windowTop) {
  const { top, bottom, height } = card.getBoundingClientRect();
  const visibleHeight = Math.min(bottom, innerHeight) - Math.max(top, windowTop);
  const neededHeight = Math.min(height * minShareOfCard, (innerHeight - windowTop) * minShareOfWindow);
  return visibleHeight >= neededHeight;
}
