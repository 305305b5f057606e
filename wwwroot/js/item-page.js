// The page of one item. Opening it is opening the item, so it is unfolded and, as in a list, marked read.
import { isAcked, keyOf, listCards, showMark } from './cards.js';
import { queueMark } from './marks.js';

const [card] = listCards();
const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType('navigation'));

card?.querySelector('.bb-article')?.setAttribute('open', '');

// A reload must not undo "mark unread".
if (card && navigation?.type === 'navigate') {
  markOnceVisible();
}

function markOnceVisible() {
  if (document.hidden) {
    document.addEventListener('visibilitychange', markOnceVisible, { once: true });
    return;
  }

  const isCovered = card.querySelector('.bb-warning:not([open])') !== null;
  if (isCovered) {
    return;
  }

  const keys = [keyOf(card)];
  queueMark({ keys, opened: true });
  if (!isAcked(card) && card.querySelector('[data-ack-mode=manual]') === null) {
    showMark({ keys, acked: true });
    queueMark({ keys, acked: true });
  }
}
