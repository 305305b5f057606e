// The reader's own actions on one card or headline: opening, marking, starring, pinning and sharing.
import { foldsOf, findListCard, isAcked, isHeadline, keyOf, mainLinkOf, storyKeysOf } from './cards.js';
import { cloneTemplate, closest, queryOne, removeAll } from './dom.js';
import { openCardMenu } from './menus.js';
import { copyLink, shareLink } from './sharing.js';
import { bindSwipes } from './swipe.js';
import { scrollToTop, visibleArea } from './viewport.js';

/** @import { Article } from './article.js' */
/** @import { AutoAck } from './auto-ack.js' */
/** @import { CardHandler, Cursor } from './cursor.js' */
/** @import { Actions } from './keys.js' */
/** @import { Mark } from './marks.js' */

/**
 * @typedef {object} ReaderParts
 * @property {Cursor} cursor
 * @property {Article} article
 * @property {AutoAck} autoAck
 * @property {(mark: Mark) => void} mark
 * @property {(card: HTMLElement) => void} onOpened
 */

/**
 * @param {ReaderParts} parts
 * @returns {Actions}
 */
export function createCardActions({ cursor, article, autoAck, mark, onOpened }) {
  // A tap beside a menu or a panel closes it. It also reaches the headline underneath, which must not open for that.
  let pressClosedPopover = false;

  /** @param {HTMLElement} card */
  function toggleAck(card) {
    const wasAcked = isAcked(card);
    if (wasAcked) {
      autoAck.keptUnread.add(keyOf(card));
    } else {
      autoAck.keptUnread.delete(keyOf(card));
    }

    const row = findListCard(keyOf(card)) ?? card;
    mark({ keys: storyKeysOf(row), acked: !wasAcked });
  }

  /** @param {HTMLElement} card */
  function toggleStar(card) {
    mark({ keys: [keyOf(card)], starred: !card.hasAttribute('data-starred') });
  }

  /** @type {CardHandler} */
  function pinInColor(card, colorButton) {
    mark({ keys: [keyOf(card)], pin: colorButton?.dataset.pin });
    queryOne('.bb-pins', card).remove();
    queryOne('[data-do=menu]', card).focus({ preventScroll: true });
  }

  /** @param {HTMLElement} card */
  function toggleOpen(card) {
    if (article.shows(card)) {
      article.close();
    } else if (isHeadline(card)) {
      cursor.openArticle(card);
    } else {
      toggleFolds(card);
    }
  }

  /** @param {HTMLElement} card */
  function toggleFolds(card) {
    const folds = foldsOf(card);
    const text = folds.find((fold) => fold.matches('.bb-article'));
    const shouldOpen = text ? !text.open : folds.some((fold) => !fold.open);
    scrollToTop(card);
    for (const fold of folds) {
      fold.open = shouldOpen;
    }
    if (shouldOpen) {
      onOpened(card);
    }
  }

  /** @param {MouseEvent} event */
  function openClickedHeadline(event) {
    const headline = closest(event.target, '.bb-row');
    const isOnControl = closest(event.target, 'a:not(.bb-row-title), button, .bb-tune, .bb-popup') !== null;
    const asksForNewTab = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    if (!headline || isOnControl || asksForNewTab) {
      return;
    }

    event.preventDefault();
    const wasKeyboard = event.detail === 0;
    if (wasKeyboard || !pressClosedPopover) {
      toggleOpen(headline);
    }
  }

  /** @param {KeyboardEvent} event */
  function openFocusedHeadline(event) {
    const target = event.target;
    const isHeadlineFocused = target instanceof HTMLElement && target.matches('.bb-row, span.bb-row-title');
    const headline = isHeadlineFocused ? closest(target, '.bb-row') : null;
    if (headline && event.key === 'Enter') {
      toggleOpen(headline);
    }
  }

  document.addEventListener('pointerdown', () => {
    pressClosedPopover = document.querySelector(':popover-open') !== null;
  });
  document.addEventListener('click', openClickedHeadline);
  document.addEventListener('keydown', openFocusedHeadline);
  document.addEventListener('click', keepClosingArticleInView);
  bindSwipes({ right: toggleAck, left: toggleStar });

  return {
    next: (_, event) => cursor.moveToNext(event),
    previous: (_, event) => cursor.moveToPrevious(event),
    open: cursor.cardAction(toggleOpen),
    close: article.close,
    visit: cursor.cardAction((card) => mainLinkOf(card)?.click()),
    share: cursor.cardAction(shareLink),
    'copy-link': cursor.cardAction(copyLink),
    menu: cursor.cardAction(openCardMenu),
    ack: cursor.cardAction(toggleAck),
    star: cursor.cardAction(toggleStar),
    pin: cursor.cardAction(togglePinPalette),
    'pin-as': cursor.cardAction(pinInColor),
  };
}

/**
 * Closing a long article from far down would leave the reader among cards never seen.
 * @param {Event} event
 */
function keepClosingArticleInView(event) {
  const summary = closest(event.target, '.bb-article[open] > summary');
  const card = closest(summary, '.bb-card');
  if (card && card.getBoundingClientRect().top < visibleArea().top) {
    scrollToTop(card);
  }
}

/** @param {HTMLElement} card */
function togglePinPalette(card) {
  const wasOpen = card.querySelector('.bb-pins') !== null;
  removeAll('.bb-pins');
  if (!wasOpen) {
    queryOne(':scope > .bb-actions', card).append(cloneTemplate('#bb-pins'));
    queryOne('.bb-pins button', card).focus({ preventScroll: true });
  }
}
