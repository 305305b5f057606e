// The card that keys act on, and the actions on one card.
import { cards, foldsOf, isAcked, isOnScreen, keyOf, storyOf, viewTop } from './cards.js';
import { all, one } from './dom.js';

/**
 * @param {ReturnType<typeof import("./seen.js").watchSeen>} seen
 * @param {(mark: import("./marks.js").Mark) => void} mark
 */
export function createCursor(seen, mark) {
  let key = -1;

  const current = () => cards().find((card) => keyOf(card) === key && isOnScreen(card));

  function show() {
    for (const card of cards()) card.toggleAttribute('data-current', keyOf(card) === key);
  }

  /** @param {HTMLElement} element */
  const scrollToTop = (element) => scrollBy(0, element.getBoundingClientRect().top - viewTop() - 6);

  /** @param {HTMLElement} card */
  function select(card) {
    key = keyOf(card);
    show();
    card.tabIndex = -1;
    card.focus({ preventScroll: true });
    return card;
  }

  /** @param {number} step @param {Event} event */
  function move(step, event) {
    const list = cards();
    const from = current();
    const to = from ? list[list.indexOf(from) + step] : (list.find(isOnScreen) ?? (step < 0 ? list.at(-1) : undefined));
    if (from && step > 0) seen.leave(from, event instanceof KeyboardEvent && event.repeat);
    if (to) scrollToTop(select(to));
    else if (step > 0) scrollToTop(one('.bb-end'));
  }

  /**
   * An action on the button's card, or for a key on the current one.
   * @param {(card: HTMLElement, button: HTMLElement | null) => void} act
   * @returns {(button: HTMLElement | null) => void}
   */
  const onCard = (act) => (button) => {
    const card = button ? button.closest('.bb-card') : (current() ?? cards().find(isOnScreen));
    if (card instanceof HTMLElement) act(button ? card : select(card), button);
  };

  // Closing a long article from far down would leave the reader among cards never seen.
  document.addEventListener('click', ({ target }) => {
    const card = target instanceof Element ? target.closest('.bb-article[open] > summary')?.closest('.bb-card') : null;
    if (card instanceof HTMLElement && card.getBoundingClientRect().top < viewTop()) scrollToTop(card);
  });

  /** @type {import("./keys.js").Actions} */
  const actions = {
    next: (_, event) => move(+1, event),
    previous: (_, event) => move(-1, event),
    open: onCard((card) => {
      const opening = foldsOf(card).some((fold) => !fold.open);
      scrollToTop(card);
      for (const fold of foldsOf(card)) fold.open = opening;
    }),
    visit: onCard((card) => all('.bb-status-created-at a', card).concat(all('.bb-status-text a', card))[0]?.click()),
    ack: onCard((card) => {
      seen.spared[isAcked(card) ? 'add' : 'delete'](keyOf(card));
      mark({ keys: storyOf(card), acked: !isAcked(card) });
    }),
    star: onCard((card) => mark({ keys: [keyOf(card)], starred: !card.hasAttribute('data-starred') })),
    pin: onCard((card, button) => {
      const wasOpen = card.querySelector('.bb-pins');
      for (const palette of all('.bb-pins')) palette.remove();
      if (wasOpen) return;
      button?.before(/** @type {HTMLTemplateElement} */ (one('#bb-pins')).content.cloneNode(true));
      one('.bb-pins button', card).focus({ preventScroll: true });
    }),
    'pin-as': onCard((card, button) => {
      mark({ keys: [keyOf(card)], pin: button?.dataset.pin });
      one('.bb-pins', card).remove();
      one('[data-do=pin]', card).focus({ preventScroll: true });
    }),
  };

  return {
    actions,
    onCard,
    show,
    get key() {
      return key;
    },
    set key(value) {
      key = value;
    },
  };
}
