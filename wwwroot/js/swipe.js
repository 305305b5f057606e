// Swiping a card or a headline sideways on a touch screen. The style sheet shows what letting go will do.
import { closestListCard, listCards } from './cards.js';
import { closest } from './dom.js';

/** @typedef {{ card: HTMLElement, pointerId: number, startX: number, startY: number, isSideways: boolean }} Swipe */

const startAfterPx = 12;
const actAfterPx = 72;

/** A swipe from the very edge is the system's own Back or Forward. */
const screenEdgePx = 20;

/** These take sideways movement for themselves. */
const ownGestureSelector = 'table, pre, audio, video, input, textarea, .bb-popup';

/** @param {{ left(card: HTMLElement): void, right(card: HTMLElement): void }} handlers */
export function bindSwipes(handlers) {
  /** @type {Swipe | null} */
  let swipe = null;

  /** @param {PointerEvent} event */
  function start(event) {
    cancel();
    const card = closestListCard(event.target);
    const isAtEdge = event.clientX < screenEdgePx || event.clientX > innerWidth - screenEdgePx;
    const isOneFinger = event.pointerType === 'touch' && event.isPrimary;
    if (card && isOneFinger && !isAtEdge && listCards().includes(card) && !closest(event.target, ownGestureSelector)) {
      swipe = { card, pointerId: event.pointerId, startX: event.clientX, startY: event.clientY, isSideways: false };
    }
  }

  /** @param {PointerEvent} event */
  function move(event) {
    if (swipe?.pointerId !== event.pointerId) {
      return;
    }

    const across = event.clientX - swipe.startX;
    const down = event.clientY - swipe.startY;
    swipe.isSideways ||= Math.abs(across) > startAfterPx && Math.abs(across) > 2 * Math.abs(down);
    if (swipe.isSideways) {
      swipe.card.style.translate = `${across}px`;
      swipe.card.dataset.swipe = across > 0 ? 'right' : 'left';
      swipe.card.toggleAttribute('data-swipe-ready', Math.abs(across) >= actAfterPx);
    }
  }

  /** @param {PointerEvent} event */
  function finish(event) {
    if (swipe?.pointerId !== event.pointerId) {
      return;
    }

    const card = swipe.card;
    const handler = card.dataset.swipe === 'right' ? handlers.right : handlers.left;
    const isFarEnough = card.hasAttribute('data-swipe-ready');
    cancel();
    if (isFarEnough) {
      handler(card);
    }
  }

  function cancel() {
    if (swipe) {
      swipe.card.style.translate = '';
      delete swipe.card.dataset.swipe;
      delete swipe.card.dataset.swipeReady;
      swipe = null;
    }
  }

  document.addEventListener('pointerdown', start);
  document.addEventListener('pointermove', move);
  document.addEventListener('pointerup', finish);

  // The browser cancels the pointer when it takes the gesture for scrolling.
  document.addEventListener('pointercancel', cancel);
}
