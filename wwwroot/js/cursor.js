// The current card, which keys act on, and the actions on one card.
import { foldsOf, isAcked, isOnScreen, keyOf, listCards, storyKeysOf, visibleTop } from './cards.js';
import { closest, cloneTemplate, queryAll, queryOne, removeAll } from './dom.js';

/** @import { AutoAck } from './auto-ack.js' */
/** @import { Actions } from './keys.js' */
/** @import { Mark } from './marks.js' */

/** @typedef {(card: HTMLElement, button: HTMLElement | null) => void} CardHandler */

const noKey = -1;
const gapBelowBarPx = 6;

/**
 * @param {AutoAck} autoAck
 * @param {(mark: Mark) => void} mark
 */
export function createCursor(autoAck, mark) {
  let currentKey = noKey;

  /** A card that has been scrolled off the screen no longer counts as current. */
  function currentCard() {
    return listCards().find((card) => keyOf(card) === currentKey && isOnScreen(card));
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
    card.focus({ preventScroll: true });
  }

  /** @param {HTMLElement} card */
  function moveTo(card) {
    select(card);
    scrollToTop(card);
  }

  /** @param {Event} event */
  function moveToNext(event) {
    const cards = listCards();
    const current = currentCard();
    const next = current ? cards[cards.indexOf(current) + 1] : cards.find(isOnScreen);
    if (current) {
      const isKeyHeld = event instanceof KeyboardEvent && event.repeat;
      autoAck.leave(current, isKeyHeld);
    }

    if (next) {
      moveTo(next);
    } else {
      scrollToTop(queryOne('.bb-end'));
    }
  }

  function moveToPrevious() {
    const cards = listCards();
    const current = currentCard();
    const previous = current ? cards[cards.indexOf(current) - 1] : (cards.find(isOnScreen) ?? cards.at(-1));
    if (previous) {
      moveTo(previous);
    }
  }

  /**
   * Makes an action that works on the pressed button's card or, for a key, on the current card.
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
    const card = currentCard() ?? listCards().find(isOnScreen);
    if (card) {
      select(card);
    }

    return card;
  }

  /** @param {HTMLElement} card */
  function toggleAck(card) {
    const wasAcked = isAcked(card);
    if (wasAcked) {
      autoAck.keptUnread.add(keyOf(card));
    } else {
      autoAck.keptUnread.delete(keyOf(card));
    }

    mark({ keys: storyKeysOf(card), acked: !wasAcked });
  }

  /** @param {HTMLElement} card */
  function toggleStar(card) {
    mark({ keys: [keyOf(card)], starred: !card.hasAttribute('data-starred') });
  }

  /** @type {CardHandler} */
  function pinInColor(card, colorButton) {
    mark({ keys: [keyOf(card)], pin: colorButton?.dataset.pin });
    queryOne('.bb-pins', card).remove();
    queryOne('[data-do=pin]', card).focus({ preventScroll: true });
  }

  document.addEventListener('click', keepClosingArticleInView);

  /** @type {Actions} */
  const actions = {
    next: (_, event) => moveToNext(event),
    previous: moveToPrevious,
    open: cardAction(toggleFolds),
    visit: cardAction(openOriginal),
    ack: cardAction(toggleAck),
    star: cardAction(toggleStar),
    pin: cardAction(togglePinPalette),
    'pin-as': cardAction(pinInColor),
  };

  return {
    actions,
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

/** @param {HTMLElement} element */
function scrollToTop(element) {
  scrollBy(0, element.getBoundingClientRect().top - visibleTop() - gapBelowBarPx);
}

/**
 * Closing a long article from far down would leave the reader among cards never seen.
 * @param {Event} event
 */
function keepClosingArticleInView(event) {
  const summary = closest(event.target, '.bb-article[open] > summary');
  const card = closest(summary, '.bb-card');
  if (card && card.getBoundingClientRect().top < visibleTop()) {
    scrollToTop(card);
  }
}

/** @param {HTMLElement} card */
function toggleFolds(card) {
  const folds = foldsOf(card);
  const shouldOpen = folds.some((fold) => !fold.open);
  scrollToTop(card);
  for (const fold of folds) {
    fold.open = shouldOpen;
  }
}

/**
 * Follows the card's permalink or, if it has none, the first link in its text.
 * @param {HTMLElement} card
 */
function openOriginal(card) {
  const permalink = queryAll('.bb-status-created-at a', card).at(0);
  const link = permalink ?? queryAll('.bb-status-text a', card).at(0);
  link?.click();
}

/** @type {CardHandler} */
function togglePinPalette(card, pinButton) {
  const wasOpen = card.querySelector('.bb-pins') !== null;
  removeAll('.bb-pins');
  if (wasOpen) {
    return;
  }

  pinButton?.before(cloneTemplate('#bb-pins'));
  queryOne('.bb-pins button', card).focus({ preventScroll: true });
}
