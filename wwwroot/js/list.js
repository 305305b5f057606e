// The endless list. It loads pages as the window nears its end, and unloads those that are far from the window.
import { restoreAnchor, saveAnchor } from './anchors.js';
import { isPlaying, parseHtml, queryAll, queryOne } from './dom.js';
import { trackOpenFolds } from './folds.js';
import { createLoadNotes } from './load-notes.js';
import {
  createUnloadedPage,
  hasCard,
  isUnloaded,
  refillPage,
  rowIdOf,
  rowIdsOf,
  savePage,
  screensFromWindow,
  unloadPage,
} from './pages.js';
import { bindPagingKeys } from './paging.js';
import { acceptPlace, currentPlace, keepPlace, returnToPlace, startHoldingPlace } from './place.js';
import { postForText, RefusedError } from './server.js';

/** @import { SavedAnchor } from './anchors.js' */
/** @import { SavedFolds } from './folds.js' */
/** @import { SavedPage } from './pages.js' */

/**
 * The server's ReadingSession, which says what the list holds. Requests and saved lists call it "visit".
 * A session is replaced and never changed, so `===` tells whether the list has been restarted.
 * @typedef {object} Session
 * @property {string} view
 * @property {number} threshold
 * @property {boolean} oldestFirst
 * @property {boolean} showAcked
 * @property {number} upTo The last arrival that the list takes in.
 * @property {number} matchedUpTo The last arrival that can share a card with the same news from another site.
 * @property {number | null} freshSince Arrivals after this one lead the list.
 * @property {number | null} openedAt Set if opening the view acks everything.
 * @property {boolean} headlines
 * @property {boolean} layoutChosen Whether the reader chose `headlines`.
 * @property {boolean} skipBulk Whether History leaves out what was marked read in bulk.
 */

/**
 * Enough to build the list again after a reload.
 * @typedef {object} SavedList
 * @property {Session} visit
 * @property {SavedPage[]} pages
 * @property {SavedFolds} open
 * @property {SavedAnchor | null} anchor Null if the list has no rows.
 */

/** @typedef {ReturnType<typeof createList>} List */

// Distances from the window, in window heights. The gap keeps a page from being loaded and unloaded by turns.
const loadWithinScreens = 2;
const unloadBeyondScreens = 5;

const retryMs = 2_000;

/**
 * @param {HTMLElement} main
 * @param {() => void} onRowsAdded
 */
export function createList(main, onRowsAdded) {
  const root = queryOne('.bb-list', main);
  const folds = trackOpenFolds(root);
  const loadNotes = createLoadNotes(main);

  /** @type {Session} The session that the reader last asked for. */
  let session = JSON.parse(main.dataset.visit ?? '');

  /** The session that the rows belong to. It lags behind `session` while a restart is loading. */
  let shownSession = session;

  let lastChange = Promise.resolve();
  let isUpdateQueued = false;

  /** @type {number | undefined} Set while the server is out of reach. */
  let retryTimer;

  function pages() {
    return queryAll(':scope > .bb-page', root);
  }

  /**
   * Runs one change at a time, so that no reply lands in a list that it was not asked for.
   * @param {() => Promise<void>} change
   */
  function enqueue(change) {
    const result = lastChange.then(change);
    lastChange = result.catch(() => {});
    return result;
  }

  /**
   * @param {'page' | 'unfold' | 'again'} route
   * @param {{ place?: string, rows?: string[] }} request
   * @param {Session} [forSession]
   */
  async function fetchPage(route, request, forSession = shownSession) {
    const html = await postForText(route, { visit: forSession, ...request });
    const page = queryOne('.bb-page', parseHtml(html));
    folds.applyTo(page);
    return page;
  }

  /** Loads what is near and unloads what is far. */
  function updatePages() {
    if (isUpdateQueued) {
      return;
    }

    isUpdateQueued = true;
    const update = enqueue(async () => {
      isUpdateQueued = false;
      for (const page of pages()) {
        await loadOrUnload(page);
      }

      await appendPagesNearEnd();
    });
    update.then(loadNotes.clearFailure, onUpdateFailed);
  }

  /** @param {unknown} error */
  function onUpdateFailed(error) {
    loadNotes.showFailure(error);
    if (!(error instanceof RefusedError)) {
      retryTimer ??= setTimeout(retryUpdate, retryMs);
    }
  }

  function retryUpdate() {
    retryTimer = undefined;
    updatePages();
  }

  /** While the server is out of reach, scrolling must not send it a request in every frame. */
  function updateUnlessWaiting() {
    if (retryTimer === undefined) {
      updatePages();
    }
  }

  /** The place comes first, as what is on screen depends on it. */
  function afterRowsAdded() {
    keepPlace();
    onRowsAdded();
  }

  /** @param {HTMLElement} page */
  async function loadOrUnload(page) {
    const distance = screensFromWindow(page);
    if (isUnloaded(page) && distance < loadWithinScreens) {
      const fetched = await fetchPage('again', { rows: rowIdsOf(page) });
      refillPage(page, fetched);
      afterRowsAdded();
    } else if (!isUnloaded(page) && distance > unloadBeyondScreens && !isInUse(page)) {
      unloadPage(page);
      loadNotes.addTo(page);
    }
  }

  async function appendPagesNearEnd() {
    while (true) {
      const next = pages().at(-1)?.dataset.next;
      const screensBelowWindow = root.getBoundingClientRect().bottom / innerHeight - 1;
      const isEndNear = screensBelowWindow < loadWithinScreens;
      if (!next || !isEndNear) {
        return;
      }

      const page = await fetchPage('page', { place: next });
      root.append(page);
      afterRowsAdded();
    }
  }

  /**
   * Lists again from the top. The session changes at once, and changes back if its first page cannot be loaded.
   * @param {Partial<Session>} changes
   */
  function restart(changes) {
    const wanted = { ...session, ...changes };
    session = wanted;
    return enqueue(async () => {
      const isSuperseded = session !== wanted;
      if (isSuperseded) {
        return;
      }

      try {
        const firstPage = await fetchPage('page', {}, wanted);
        root.replaceChildren(firstPage);
      } catch (error) {
        if (session === wanted) {
          session = shownSession;
        }

        throw error;
      }

      shownSession = wanted;
      scrollTo(0, 0);
      acceptPlace();
      onRowsAdded();
      updatePages();
    });
  }

  /**
   * Replaces a hidden row by the cards that it hides.
   * @param {HTMLElement} row
   */
  function unfold(row) {
    return replaceRow(row, () => fetchPage('unfold', { place: rowIdOf(row) }));
  }

  /**
   * Renders a row again, or drops it if its status is gone.
   * @param {HTMLElement} row
   */
  function reloadRow(row) {
    return replaceRow(row, () => fetchPage('again', { rows: [rowIdOf(row)] }));
  }

  /**
   * @param {HTMLElement} row
   * @param {() => Promise<HTMLElement>} fetchReplacement Gives a page, whose rows take the row's place.
   */
  function replaceRow(row, fetchReplacement) {
    return enqueue(async () => {
      if (!row.isConnected) {
        return;
      }

      const replacement = await fetchReplacement();
      row.replaceWith(...replacement.children);
      afterRowsAdded();
    });
  }

  /** Notes where the list ends, and returns a function that drops the pages appended since. */
  function bookmark() {
    const lastPage = pages().at(-1);
    return () => enqueue(async () => dropPagesAfter(lastPage));
  }

  /** @param {HTMLElement | undefined} page */
  function dropPagesAfter(page) {
    while (page?.isConnected && page.nextElementSibling) {
      page.nextElementSibling.remove();
    }

    updatePages();
  }

  /** @returns {SavedList} */
  function save() {
    const place = currentPlace();
    const anchor = place && saveAnchor(place, pages());
    return { visit: shownSession, pages: pages().map(savePage), open: folds.save(), anchor };
  }

  /**
   * Builds a saved list again, and scrolls to where the reader was.
   * @param {SavedList} saved
   */
  function restore(saved) {
    return enqueue(async () => {
      const anchor = saved.anchor;
      if (!anchor) {
        return;
      }

      folds.restore(saved.open);
      const restoring = saved.pages.map((page, index) => {
        const isNearAnchor = Math.abs(index - anchor.page) <= 1;
        return restorePage(page, saved.visit, isNearAnchor);
      });
      const restored = await Promise.all(restoring);

      session = saved.visit;
      shownSession = saved.visit;
      root.replaceChildren(...restored);
      restored.filter(isUnloaded).forEach(loadNotes.addTo);

      // The anchor's path counts the elements that scripts add to a row.
      onRowsAdded();
      returnToPlace(restoreAnchor(anchor, restored, saved.pages));
    });
  }

  /**
   * @param {SavedPage} saved
   * @param {Session} savedSession
   * @param {boolean} shouldLoad
   */
  async function restorePage(saved, savedSession, shouldLoad) {
    const page = shouldLoad ? await fetchPage('again', { rows: saved.rows }, savedSession) : createUnloadedPage(saved);
    if (saved.next) {
      page.dataset.next = saved.next;
    }

    return page;
  }

  startHoldingPlace(main);
  bindPagingKeys();
  addEventListener('scroll', updateUnlessWaiting, { passive: true });
  addEventListener('resize', updateUnlessWaiting);

  return {
    get session() {
      return session;
    },
    hasCards: () => pages().some(hasCard),
    updatePages,
    restart,
    unfold,
    reloadRow,
    bookmark,
    save,
    restore,
  };
}

/**
 * Whether the page holds something that loading it again would not bring back.
 * @param {HTMLElement} page
 */
function isInUse(page) {
  return isPlaying(page) || page.querySelector('#bb-pane') !== null;
}
