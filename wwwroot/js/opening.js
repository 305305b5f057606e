// Notes that an item was opened or that its link was followed. Either marks it read, unless its timeline is "manual".
import { closestListCard, findListCard, isAcked, keyOf, storyKeysOf } from './cards.js';
import { closest } from './dom.js';

/** @import { AutoAck } from './auto-ack.js' */
/** @import { Mark } from './marks.js' */

const itemLinkSelector = '.bb-status-created-at a, .bb-status-text a, .bb-link-card a, a.bb-row-title';
const middleButton = 1;

/**
 * @param {AutoAck} autoAck
 * @param {(mark: Mark) => void} mark
 * @returns {(card: HTMLElement) => void} To be called when a card's whole text has been shown.
 */
export function trackOpening(autoAck, mark) {
  /** @param {HTMLElement} card */
  function noteOpened(card) {
    mark({ keys: [keyOf(card)], opened: true });

    // The headline names the story that the list gave it, so its keys count and not the open article's.
    const row = findListCard(keyOf(card)) ?? card;
    const isManual = row.querySelector('[data-ack-mode=manual]') !== null;
    if (!isManual && !isAcked(row) && !autoAck.keptUnread.has(keyOf(row))) {
      mark({ keys: storyKeysOf(row), acked: true });
    }
  }

  /** @param {MouseEvent} event */
  function onClick(event) {
    const isFollowed = !event.defaultPrevented && (event.type === 'click' || event.button === middleButton);
    const link = isFollowed ? closest(event.target, itemLinkSelector) : null;
    const opener = event.type === 'click' ? closest(event.target, '.bb-article:not([open]) > summary') : null;
    const card = closest(link ?? opener, '.bb-card');

    // A card within a story or a thread is not the list's own.
    if (card && card === closestListCard(card)) {
      noteOpened(card);
    }
  }

  // On the window, these run after any listener that takes a click for something else.
  addEventListener('click', onClick);
  addEventListener('auxclick', onClick);

  return (card) => {
    autoAck.keptUnread.delete(keyOf(card));
    noteOpened(card);
  };
}
