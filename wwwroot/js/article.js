// The article that a headline opens: beside the list on a wide window, within it on a narrower one, and over it on a
// phone. The history entry names the open article, so that a reload keeps it and a phone's Back closes it.
import { articleCard, findListCard, keyOf } from './cards.js';
import { parseHtml, queryAll, queryOne } from './dom.js';
import { acceptPlace } from './place.js';
import { postForText, showError } from './server.js';
import { showToast } from './toast.js';
import { isOnScreen, scrollToTop } from './viewport.js';

/** @import { List } from './list.js' */

/**
 * What the history entry holds, as `history.state.article`.
 * @typedef {object} ArticleState
 * @property {number} key
 * @property {number} scrollTop
 * @property {boolean} hasOwnEntry Whether the entry was added for the article, so that closing it means going back.
 */

/** @typedef {ReturnType<typeof createArticle>} Article */

// The same widths as in headlines.css.
const wideWindow = matchMedia('(min-width: 72rem)');
const phoneWindow = matchMedia('(max-width: 40rem)');
const saveScrollAfterMs = 300;

/**
 * @param {HTMLElement} main
 * @param {List} list
 * @param {() => void} onRendered Called once a card from the server is in the pane.
 */
export function createArticle(main, list, onRendered) {
  const pane = queryOne('#bb-pane');
  const page = queryOne('.bb-page', pane);

  /** @type {number | null} The article that is shown. */
  let shownKey = null;

  /** Rises with each opening and closing, so that a late reply is known to be unwanted. */
  let requestCount = 0;
  let scrollTimer = 0;

  /**
   * @param {number} key
   * @returns {Promise<HTMLElement | undefined>} The article's card, once it is shown.
   */
  async function load(key) {
    requestCount++;
    const request = requestCount;
    const html = await postForText('article', { visit: list.session, rows: [String(key)] });
    if (request !== requestCount) {
      return undefined;
    }

    const rows = queryAll('.bb-page > li', parseHtml(html));
    if (rows.length === 0) {
      showToast('That item is no longer there.');
      close();
      return undefined;
    }

    page.replaceChildren(rows[0]);
    shownKey = key;
    place();
    onRendered();
    return articleCard();
  }

  /** @param {number} key */
  async function open(key) {
    const card = await load(key).catch((error) => void showError(error));
    if (!card) {
      return undefined;
    }

    const row = findListCard(key);
    if (row && pane.dataset.place === 'within') {
      scrollToTop(row);
      acceptPlace();
    }
    pane.scrollTop = 0;
    pane.focus({ preventScroll: true });
    saveState();
    return card;
  }

  function place() {
    const row = shownKey === null ? undefined : findListCard(shownKey);
    const where = placeForWindow(row);
    const neighbour = where === 'within' && row ? row : main;
    if (neighbour.nextElementSibling !== pane) {
      neighbour.after(pane);
    }
    pane.dataset.place = where;
    pane.hidden = shownKey === null;
    main.inert = where === 'over' && !pane.hidden;
  }

  function saveState() {
    if (shownKey === null) {
      return;
    }

    const before = stateInHistory();
    const addsEntry = !before && pane.dataset.place === 'over';
    const article = { key: shownKey, scrollTop: pane.scrollTop, hasOwnEntry: before?.hasOwnEntry ?? addsEntry };
    if (addsEntry) {
      history.pushState({ article }, '');
    } else {
      history.replaceState({ ...history.state, article }, '');
    }
  }

  function close() {
    const state = stateInHistory();
    hide();
    if (state?.hasOwnEntry) {
      history.back();
    } else if (state) {
      history.replaceState({ ...history.state, article: undefined }, '');
    }
  }

  function hide() {
    requestCount++;
    if (shownKey === null) {
      return;
    }

    const row = findListCard(shownKey);
    shownKey = null;
    page.replaceChildren();
    place();
    if (row && !isOnScreen(row)) {
      scrollToTop(row);
      acceptPlace();
    }
    row?.focus({ preventScroll: true });
  }

  /** Shows the article that the history entry names. It was read before, so this marks nothing. */
  async function restore() {
    const state = stateInHistory();
    if (!state || !list.session.headlines) {
      hide();
    } else if (state.key !== shownKey) {
      await load(state.key).catch(showError);
      pane.scrollTop = state.scrollTop;
    }
  }

  function saveScrollSoon() {
    clearTimeout(scrollTimer);
    scrollTimer = setTimeout(saveState, saveScrollAfterMs);
  }

  wideWindow.addEventListener('change', place);
  phoneWindow.addEventListener('change', place);
  pane.addEventListener('scroll', saveScrollSoon, { passive: true });
  addEventListener('popstate', restore);

  return {
    open,
    close,
    restore,

    /** Renders the open article again, as after an edit. */
    async reload() {
      if (shownKey !== null) {
        await load(shownKey);
      }
    },

    /** False also if the article was within a page that the list has since unloaded. */
    get isOpen() {
      return shownKey !== null && pane.isConnected;
    },

    /** @param {HTMLElement} card */
    shows(card) {
      return this.isOpen && shownKey === keyOf(card);
    },
  };
}

/** @returns {ArticleState | undefined} */
function stateInHistory() {
  return history.state?.article;
}

/** @param {HTMLElement | undefined} row The article's headline, if the list has it. */
function placeForWindow(row) {
  if (wideWindow.matches) {
    return 'beside';
  }
  return phoneWindow.matches || !row ? 'over' : 'within';
}
