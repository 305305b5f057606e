// Keeps a reading page in step with the server: what has arrived, and what has changed on the cards that it holds.
import { showFreshCount } from './arrivals.js';
import { isRuledOtherwise, keyOf, showLevel, showMark, showMarkOnCard, shownCards } from './cards.js';
import { marksVersion, pendingMarks } from './marks.js';
import { postForJson } from './server.js';

/** @import { Notice, Notifications } from './arrivals.js' */
/** @import { List, Session } from './list.js' */

/**
 * @typedef {object} SyncReply
 * @property {number} last The store's latest arrival.
 * @property {number} matchedUpTo The last that has been matched with the same news.
 * @property {number} arrived How many unread statuses have arrived that the session does not list.
 * @property {number} fresh How many of those are at or above the threshold.
 * @property {Notice[]} notices
 * @property {CardState[]} states
 * @property {boolean} headlines The layout that suits the view now.
 */

/**
 * @typedef {object} CardState
 * @property {number} key
 * @property {boolean} acked
 * @property {boolean} starred
 * @property {string} pin
 * @property {number} level
 * @property {string} why The explanation of the level.
 * @property {string} ruled The same, as it would be without learning.
 * @property {string | null} learned What learning added, and why.
 */

/**
 * @param {List} list
 * @param {Notifications} notifications
 * @param {(changes: Partial<Session>) => Promise<void>} showArrivals
 */
export function createSync(list, notifications, showArrivals) {
  let lastArrival = list.session.upTo;
  let matchedUpTo = list.session.matchedUpTo;
  let isStarted = false;
  let isRunning = false;
  let isRequested = false;

  /** One sync runs at a time. Any number of requests meanwhile lead to one more. */
  async function request() {
    isRequested = true;
    if (!isStarted || isRunning) {
      return;
    }

    isRunning = true;
    while (isRequested) {
      isRequested = false;
      const wasAnswered = await syncOnce();
      if (!wasAnswered) {
        break;
      }
    }

    isRunning = false;
  }

  /** @returns {Promise<boolean>} Whether the server answered. */
  async function syncOnce() {
    const session = list.session;
    const marksVersionBefore = marksVersion;
    const reply = await fetchChanges(session);
    if (!reply) {
      return false;
    }

    if (session !== list.session) {
      // The list was restarted meanwhile, so the reply is about another one.
      isRequested = true;
      return true;
    }

    lastArrival = reply.last;
    matchedUpTo = reply.matchedUpTo;
    reply.notices.forEach(notifications.show);
    showFreshCount(reply.fresh);
    if (marksVersion === marksVersionBefore) {
      showCardStates(reply.states);
    } else {
      // A mark was made or sent meanwhile, which these states may lack.
      isRequested = true;
    }

    // An empty list has no text that arrivals could move. A hidden tab keeps their count in its title instead.
    if (reply.arrived > 0 && !list.hasCards() && !document.hidden) {
      await showArrivals({ headlines: reply.headlines });
    }

    return true;
  }

  /**
   * @param {Session} session
   * @returns {Promise<SyncReply | null>} Null if the request failed.
   */
  function fetchChanges(session) {
    const body = {
      visit: session,
      keys: shownCards().map(keyOf),
      notifyLevel: notifications.minLevel(),
      notifiedUpTo: lastArrival,
    };
    return postForJson('sync', body).catch(() => null);
  }

  return {
    request,

    /** Runs the first sync. Requests wait for this, so that none is made for a list that is still being restored. */
    start() {
      isStarted = true;
      request();
    },

    /** The last arrival that the reader has been told of. */
    get lastArrival() {
      return lastArrival;
    },
    /** The changes to a session that take in all that the reader has been told of. */
    get latestBounds() {
      return { upTo: lastArrival, matchedUpTo };
    },
  };
}

/** Shows the marks that the server has not had yet, over whatever it has rendered or reported. */
export function showPendingMarks() {
  for (const { mark } of pendingMarks()) {
    showMark(mark);
  }
}

/** @param {CardState[]} states */
function showCardStates(states) {
  const statesByKey = new Map(states.map((state) => [state.key, state]));
  for (const card of shownCards()) {
    const state = statesByKey.get(keyOf(card));
    if (state) {
      showMarkOnCard(card, state);
    }
    if (state && isRuledOtherwise(card, state)) {
      showLevel(card, state);
    }
  }

  showPendingMarks();
}
