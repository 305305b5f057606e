// Marking many items read at once, and undoing that. The tab remembers the last marking, so an undo outlives a reload.
import { findListCard, keyOf, showMark } from './cards.js';
import { minLevel } from './choices.js';
import { queryAll, queryOne } from './dom.js';
import { queueMark, sendMarks } from './marks.js';
import { bindMenu } from './menus.js';
import { rowIdsOf } from './pages.js';
import { post, postForJson, showError, storeId } from './server.js';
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
 * @param {List} list
 * @param {Cursor} cursor
 * @param {AutoAck} autoAck
 * @param {() => Promise<unknown>} restartList
 * @returns {Actions}
 */
export function createMarkAllActions(list, cursor, autoAck, restartList) {
  const isOffered = document.querySelector('[data-do=mark-all]') !== null;
  let lastMarking = loadMarking();

  /** Brings back into the list what an undo has made unread. */
  let relist = restartList;

  /** @param {{ keys?: number[], olderThanDays?: number }} limit With neither, all that the session lists. */
  async function markRead(limit) {
    const session = list.session;

    // Pages that are loaded from here on will lack what is being marked read, so an undo has to drop them.
    const dropLaterPages = list.bookmark();
    await sendMarks();

    /** @type {number[]} */
    const keys = await postForJson('mark-all', { visit: session, ...limit });
    if (keys.length === 0) {
      showToast('None of that was unread.');
      return;
    }

    showMark({ keys, acked: true });
    relist = () => (session === list.session ? dropLaterPages() : restartList());
    remember({ keys, view: session.view, at: Date.now() });
    offerUndo();
  }

  /** @param {{ keys?: number[], olderThanDays?: number }} limit */
  function markIfOffered(limit) {
    if (isOffered) {
      markRead(limit).catch(showError);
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
    await queueMark({ keys, acked: false });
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
    'mark-all': () => markIfOffered({}),
    'mark-older': (button) => markIfOffered({ olderThanDays: Number(button?.dataset.days) }),
    'mark-above': cursor.cardAction((card) => markIfOffered({ keys: keysAbove(keyOf(card)) })),
    undo,
  };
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
