// Decides what has been read: a card that stayed on screen, in a visible tab, and that the reader then moved past.
import { cards, isAcked, isOnScreen, keyOf, storyOf, viewTop } from './cards.js';

/** Less than this, and the card only flew by. */
const dwellMs = 250;

/** @param {(keys: number[]) => void} ack */
export function watchSeen(ack) {
  /** When each card now on screen came into it. @type {Map<number, number>} */
  const since = new Map();
  /** @type {Set<number>} */
  const seen = new Set();
  /** Marked unread by hand, which scrolling does not undo. @type {Set<number>} */
  const spared = new Set();
  let queued = false;

  /** @param {HTMLElement} card */
  const acksItself = (card) =>
    !isAcked(card) && !spared.has(keyOf(card)) && card.querySelector('[data-ack-mode=scroll]') !== null;

  /** @param {boolean} scrolled */
  function look(scrolled) {
    const now = performance.now();
    const before = new Map(since);
    for (const [key, start] of before) if (now - start >= dwellMs) seen.add(key);
    since.clear();
    if (document.hidden) return;

    const edge = viewTop();
    const passed = [];
    for (const card of cards()) {
      const key = keyOf(card);
      const { top, bottom, height } = card.getBoundingClientRect();
      if (Math.min(bottom, innerHeight) - Math.max(top, edge) >= Math.min(height * 0.75, (innerHeight - edge) * 0.5)) {
        since.set(key, before.get(key) ?? now);
      } else if (scrolled && bottom <= edge + 1 && seen.delete(key) && acksItself(card)) {
        passed.push(...storyOf(card));
      }
    }
    if (passed.length > 0) ack(passed);
  }

  addEventListener(
    'scroll',
    () => {
      if (queued) return;
      queued = true;
      requestAnimationFrame(() => {
        queued = false;
        look(true);
      });
    },
    { passive: true },
  );
  document.addEventListener('visibilitychange', () => look(false));
  addEventListener('resize', () => look(false));

  return {
    spared,
    /** To be called when the list has changed. */
    look: () => look(false),
    /** To be called for a list that starts again, where what was above the window has not been passed. */
    forget() {
      since.clear();
      seen.clear();
    },
    /**
     * The reader stepped on from this card by key. A held key has to dwell like any scrolling.
     * @param {HTMLElement} card
     * @param {boolean} held
     */
    leave(card, held) {
      if (!held && isOnScreen(card) && acksItself(card)) ack(storyOf(card));
    },
  };
}
