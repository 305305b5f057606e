// "Mark all read", and its undo.
import { showMark } from './cards.js';
import { minLevel } from './choices.js';
import { queueMark, sendMarks } from './marks.js';
import { post, postForJson, showError } from './server.js';
import { showToast } from './toast.js';

/** @import { AutoAck } from './auto-ack.js' */
/** @import { Actions } from './keys.js' */
/** @import { List, Session } from './list.js' */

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
 * @param {AutoAck} autoAck
 * @param {() => Promise<unknown>} restartList
 * @returns {Actions}
 */
export function createMarkAllActions(list, autoAck, restartList) {
  /** @type {(() => void) | undefined} Takes back the last "mark all read". */
  let undo;

  async function markAll() {
    const session = list.session;

    // Pages that are loaded from here on will lack what is being marked read, so an undo has to drop them.
    const dropLaterPages = list.bookmark();
    await sendMarks();

    /** @type {number[]} */
    const keys = await postForJson('mark-all', { visit: session });
    if (keys.length === 0) {
      showToast('Nothing at this level was unread.', undo);
      return;
    }

    showMark({ keys, acked: true });
    undo = () => markUnreadAgain(keys, session, dropLaterPages);
    showToast(`Marked ${keys.length.toLocaleString('en')} read.`, undo);
  }

  /**
   * @param {number[]} keys
   * @param {Session} session The session in which they were marked read.
   * @param {() => Promise<void>} dropLaterPages
   */
  async function markUnreadAgain(keys, session, dropLaterPages) {
    undo = undefined;
    showMark({ keys, acked: false });
    autoAck.reset();
    showToast('They are unread again.');

    await queueMark({ keys, acked: false });
    if (session === list.session) {
      await dropLaterPages();
    } else {
      await restartList();
    }
  }

  // The key works only on a page that has the button.
  function markAllIfOffered() {
    if (document.querySelector('[data-do=mark-all]')) {
      markAll().catch(showError);
    }
  }

  return {
    'mark-all': markAllIfOffered,
    undo: () => undo?.(),
  };
}
