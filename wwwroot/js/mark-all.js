// Marking many items read at once, and undoing that. The tab remembers the last marking, so an undo outlives a reload.
import { findListCard, keyOf, listCards, showMark } from './cards.js';
import { minLevel } from './choices.js';
import { queryAll, queryOne } from './dom.js';
import { queueMark, sendMarks } from './marks.js';
import { bindMenu } from './menus.js';
import { recordSentMark } from './offline-marks.js';
import { rowIdsOf } from './pages.js';
import { isOfflinePage, post, postForJson, showError, storeId } from './server.js';
import { ifAllowed } from './storage.js';
import { showToast } from './toast.js';

/** @import { AutoAck } from './auto-ack.js' */
/** @import { Cursor } from './cursor.js' */
/** @import { Actions } from './keys.js' */
/** @import { List, Session } from './list.js' */

/**
 * @typedef {object} Marking
 * @property {number[]} keys What it marked read.
 * @property {string} view Where it was made.
 * @property {number} at When it was made, in Unix milliseconds.
 */

/**
 * What to mark read, as the server's BulkMarkRequest has it.
 * @typedef {object} Coverage
 * @property {number[]} keys
 * @property {Session} [visit]
 * @property {string} [next]
 * @property {boolean} [others]
 * @property {number} [olderThanDays]
 */

const storageKey = `bb-undo:${storeId}`;

/** The server trims nothing that was marked read within this time. */
const undoWindowMs = 10 * 60_000;

/**
 * Acks every level of the session, if its timeline is set to be marked read on opening.
 * @param {Session} session
 */
export async function ackOnOpening(session) {
  if (session.openedAt === null) {
    return;
  }

  const everyLevel = { ...session, threshold: minLevel };
  await post('mark-all', { visit: everyLevel }).catch(showError);
}

/**
 * @param {{ list: List, cursor: Cursor, autoAck: AutoAck, sync: { lastArrival: number } }} parts
 * @param {() => Promise<unknown>} restartList
 * @returns {Actions}
 */
export function createMarkAllActions({ list, cursor, autoAck, sync }, restartList) {
  const isOffered = document.querySelector('[data-do=mark-all]') !== null;
  let lastMarking = loadMarking();

  /** Brings back into the list what an undo has made unread. */
  let relist = restartList;

  /** @param {Coverage} coverage */
  async function markRead(coverage) {
    const session = list.session;

    // Pages that are loaded from here on will lack what is being marked read, so an undo has to drop them.
    const dropLaterPages = list.bookmark();
    await whenSent(sendMarks());

    /** @type {number[]} */
    const keys = await postForJson('mark-all', { visit: session, ...coverage });
    if (keys.length === 0) {
      showToast('None of that was unread.');
      return;
    }

    showMark({ keys, acked: true });
    if (!isOfflinePage) {
      recordSentMark({ keys, acked: true });
    }
    relist = () => (session === list.session ? dropLaterPages() : restartList());
    remember({ keys, view: session.view, at: Date.now() });
    offerUndo();
  }

  /**
   * The cards that the list has shown, and all that is still to come. Naming the cards keeps an item unread that
   * rose to the threshold after the list had passed it.
   * @returns {Coverage}
   */
  function wholeList() {
    const { visit, pages } = list.save();
    const unfolded = new Set(
      listCards()
        .filter((card) => listedLevelOf(card) < visit.threshold)
        .map(keyOf),
    );
    const keys = pages.flatMap((page) => page.rows.map(Number)).filter(Number.isInteger);
    return { visit, keys: keys.filter((key) => !unfolded.has(key)), next: pages.at(-1)?.next };
  }

  /** @returns {Coverage} All that is unread outside the list. */
  function theRest() {
    return { ...wholeList(), visit: { ...list.session, upTo: sync.lastArrival }, others: true };
  }

  /** @param {Coverage} coverage */
  function markIfOffered(coverage) {
    if (isOffered) {
      markRead(coverage).catch(showError);
    }
  }

  /** @param {Marking | null} marking */
  function remember(marking) {
    lastMarking = marking;
    ifAllowed(() => sessionStorage.removeItem(storageKey));
    if (marking) {
      ifAllowed(() => sessionStorage.setItem(storageKey, JSON.stringify(marking)));
    }
    showUndoInMenu(marking);
  }

  function offerUndo() {
    showToast(`Marked ${countOf(lastMarking)} read.`, undo);
  }

  async function undo() {
    const keys = lastMarking?.keys;
    if (!keys) {
      return;
    }

    remember(null);
    showMark({ keys, acked: false });
    autoAck.reset();
    showToast('They are unread again.');
    await whenSent(queueMark({ keys, acked: false }));
    await relist();
  }

  if (isOffered) {
    bindMenu(queryOne('#bb-mark-menu'), queryOne('[popovertarget=bb-mark-menu]'));
    showUndoInMenu(lastMarking);
  }
  if (lastMarking?.view === list.session.view) {
    offerUndo();
  }

  return {
    'mark-all': () => markIfOffered(wholeList()),
    'mark-rest': () => markIfOffered(theRest()),
    'mark-older': (button) => markIfOffered({ ...wholeList(), olderThanDays: Number(button?.dataset.days) }),
    'mark-above': cursor.cardAction((card) => markIfOffered({ keys: keysAbove(keyOf(card)) })),
    undo,
  };
}

/**
 * The server lists by the marks that it has. An offline page lists by the queue too, and so need not wait.
 * @param {Promise<boolean>} sending
 */
async function whenSent(sending) {
  if (!isOfflinePage) {
    await sending;
  }
}

/**
 * The level that the card had when it was listed.
 * @param {HTMLElement} card
 */
function listedLevelOf(card) {
  return Number(card.parentElement?.dataset.bbStatusLevel);
}

/** @returns {Marking | null} */
function loadMarking() {
  /** @type {Marking | null | undefined} */
  const marking = ifAllowed(() => JSON.parse(sessionStorage.getItem(storageKey) ?? 'null'));
  return marking && Date.now() - marking.at < undoWindowMs ? marking : null;
}

/** @param {Marking | null} marking */
function countOf(marking) {
  return marking?.keys.length.toLocaleString('en');
}

/** @param {Marking | null} marking */
function showUndoInMenu(marking) {
  for (const button of queryAll('#bb-mark-menu [data-do=undo]')) {
    button.hidden = marking === null;
    button.textContent = `Undo marking ${countOf(marking)} read`;
  }
}

/**
 * The keys of the cards before one, also on pages that are unloaded. What the threshold hides is not among them.
 * @param {number} key
 */
function keysAbove(key) {
  if (!findListCard(key)) {
    return [];
  }

  const rowIds = queryAll('.bb-list > .bb-page').flatMap(rowIdsOf);
  const idsAbove = rowIds.slice(0, rowIds.indexOf(String(key)));
  return idsAbove.map(Number).filter(Number.isInteger);
}
