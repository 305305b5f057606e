// The current card, which keys act on, and moving from one card to the next.
import { articleCard, findListCard, isHeadline, keyOf, listCards } from './cards.js';
import { closest, queryOne } from './dom.js';
import { isOnScreen, scrollToTop, visibleArea } from './viewport.js';

/** @import { Article } from './article.js' */
/** @import { AutoAck } from './auto-ack.js' */

/** @typedef {(card: HTMLElement, button: HTMLElement | null) => void} CardHandler */
/** @typedef {ReturnType<typeof createCursor>} Cursor */

const noKey = -1;

/** How many headlines stay in view beyond the current one. */
const headlinesAround = 3;

/**
 * @param {AutoAck} autoAck
 * @param {Article} article
 * @param {(card: HTMLElement) => void} onOpened Called when an article has been shown.
 */
export function createCursor(autoAck, article, onOpened) {
  let currentKey = noKey;

  /** A card that has been scrolled off the screen no longer counts as current, unless an article is open. */
  function currentCard() {
    const card = findListCard(currentKey);
    return card && (article.isOpen || isOnScreen(card)) ? card : undefined;
  }

  function highlight() {
    for (const card of listCards()) {
      card.toggleAttribute('data-current', keyOf(card) === currentKey);
    }
  }

  /** @param {HTMLElement} card */
  function select(card) {
    currentKey = keyOf(card);
    highlight();
    card.tabIndex = -1;
    if (!article.isOpen) {
      card.focus({ preventScroll: true });
    }
  }

  /** @param {HTMLElement} headline */
  async function openArticle(headline) {
    select(headline);
    const card = await article.open(keyOf(headline));
    if (card) {
      onOpened(card);
    }
  }

  /**
   * While an article is open, moving opens the next one. A held key only moves, as nothing would be seen.
   * @param {HTMLElement} card
   * @param {Event} event
   */
  function moveTo(card, event) {
    select(card);
    if (!isHeadline(card)) {
      scrollToTop(card);
      return;
    }

    keepInView(card);
    if (article.isOpen && !isKeyHeld(event)) {
      openArticle(card);
    }
  }

  /** @param {Event} event */
  function moveToNext(event) {
    const cards = listCards();
    const current = currentCard();
    const next = current ? cards[cards.indexOf(current) + 1] : cards.find(isOnScreen);
    if (current) {
      autoAck.leave(current, isKeyHeld(event));
    }

    if (next) {
      moveTo(next, event);
    } else if (article.isOpen) {
      article.close();
    } else if (!current || !isHeadline(current)) {
      scrollToTop(queryOne('.bb-end'));
    }
  }

  /** @param {Event} event */
  function moveToPrevious(event) {
    const cards = listCards();
    const current = currentCard();
    const previous = current ? cards[cards.indexOf(current) - 1] : (cards.find(isOnScreen) ?? cards.at(-1));
    if (previous) {
      moveTo(previous, event);
    }
  }

  /**
   * Makes an action that works on the pressed button's card or, for a key, on the open article or the current card.
   * @param {CardHandler} handler
   * @returns {(button: HTMLElement | null) => void}
   */
  function cardAction(handler) {
    return (button) => {
      const card = button ? closest(button, '.bb-card') : selectCardForKey();
      if (card) {
        handler(card, button);
      }
    };
  }

  function selectCardForKey() {
    const card = currentCard() ?? articleCard() ?? listCards().find(isOnScreen);
    if (!card) {
      return undefined;
    }

    select(card);
    return article.shows(card) ? articleCard() : card;
  }

  return {
    moveToNext,
    moveToPrevious,
    openArticle,
    cardAction,
    highlight,
    clear() {
      currentKey = noKey;
    },
    get key() {
      return currentKey;
    },
    set key(value) {
      currentKey = value;
    },
  };
}

/** @param {Event} event */
function isKeyHeld(event) {
  return event instanceof KeyboardEvent && event.repeat;
}

/**
 * Scrolls only as far as needed, so that the list stands still while the cursor moves within it.
 * @param {HTMLElement} headline
 */
function keepInView(headline) {
  const { top, bottom, height } = headline.getBoundingClientRect();
  const area = visibleArea();
  const margin = Math.min(height * headlinesAround, area.height / 4);
  const pixelsTooHigh = area.top + margin - top;
  const pixelsTooLow = bottom + margin - area.bottom;
  if (pixelsTooHigh > 0) {
    scrollBy(0, -pixelsTooHigh);
  } else if (pixelsTooLow > 0) {
    scrollBy(0, pixelsTooLow);
  }
}
