// The queue of acks, stars and pins. Each is stored before it is sent, so that neither a lost connection nor a closed
// tab loses one.
import { recordSentMark } from './offline-marks.js';
import { post, RefusedError, storeId } from './server.js';
import { ageOf, stampNow } from './server-time.js';
import { ifAllowed, saveLocally } from './storage.js';

/** @import { Stamp } from './server-time.js' */

/**
 * A change to some statuses. What it leaves out stays as it is.
 * @typedef {object} Mark
 * @property {number[]} keys
 * @property {boolean} [acked]
 * @property {boolean} [starred]
 * @property {string} [pin] A colour, or "none".
 * @property {boolean} [opened] The reader opened the status or followed its link.
 * @property {boolean} [inBulk] They were marked read all at once.
 * @property {Stamp} [made] When it was queued.
 */

/** @typedef {{ storageKey: string, mark: Mark }} PendingMark */

const storagePrefix = `bb-mark:${storeId}:`;
const retryMs = 3_000;

/** @type {Map<string, Mark>} The marks that storage would not take, by storage key. */
const unsavedMarks = new Map();

/** @type {Map<string, Mark>} The marks that were made since the queue was last read for sending, by storage key. */
const madeWhileSending = new Map();
let markCount = 0;
let retryTimer = 0;
let lastSend = Promise.resolve(true);

/** Rises whenever a mark is made or sent. States that were read from the server before that may be out of date. */
export let marksVersion = 0;

/** @returns {PendingMark[]} The unsent marks of every tab, oldest first. */
export function pendingMarks() {
  const pending = [];
  const stored = ifAllowed(() => Object.entries(localStorage)) ?? [];
  for (const [storageKey, json] of stored) {
    if (storageKey.startsWith(storagePrefix)) {
      pending.push({ storageKey, mark: JSON.parse(json) });
    }
  }

  for (const [storageKey, mark] of unsavedMarks) {
    pending.push({ storageKey, mark });
  }

  return pending.sort((a, b) => (a.storageKey < b.storageKey ? -1 : 1));
}

/** @param {Mark} mark */
export function queueMark(mark) {
  const storageKey = newStorageKey();
  saveMark(storageKey, { ...mark, made: stampNow() });
  madeWhileSending.set(storageKey, mark);

  marksVersion++;
  dispatchEvent(new Event('bb-mark-queued'));
  return sendMarks();
}

/** @returns {Promise<boolean>} Whether none is left to send. */
export function sendMarks() {
  lastSend = lastSend.then(sendUnderLock);
  return lastSend;
}

/**
 * @param {string} storageKey
 * @param {Mark} mark
 */
function saveMark(storageKey, mark) {
  const isSaved = saveLocally(storageKey, mark);
  if (isSaved) {
    unsavedMarks.delete(storageKey);
  } else {
    ifAllowed(() => localStorage.removeItem(storageKey));
    unsavedMarks.set(storageKey, mark);
  }
}

/** These keys sort in the order in which they were made. The random part keeps those of two tabs apart. */
function newStorageKey() {
  const sequence = String(markCount).padStart(8, '0');
  markCount++;

  // The clock may have been set back since the last mark that still waits.
  const lastKey = pendingMarks().at(-1)?.storageKey ?? '';
  const lastTime = Number.parseInt(lastKey.slice(storagePrefix.length)) || 0;
  const time = Math.max(Date.now(), lastTime + 1);
  return `${storagePrefix}${time}:${sequence}:${Math.random()}`;
}

/** The lock keeps two tabs from sending one queue out of order. */
async function sendUnderLock() {
  // Plain http beyond loopback has no locks.
  if (!navigator.locks) {
    return await sendPending();
  }

  return await navigator.locks.request(storagePrefix, sendPending);
}

async function sendPending() {
  clearTimeout(retryTimer);
  madeWhileSending.clear();
  const queue = withoutReplaced(pendingMarks());
  for (const { storageKey, mark } of queue) {
    try {
      await send(mark);
    } catch (error) {
      // A refused mark would be refused again, so it is dropped. After any other failure, the queue waits.
      if (!(error instanceof RefusedError)) {
        retryTimer = setTimeout(sendMarks, retryMs);
        return false;
      }
    }

    unsavedMarks.delete(storageKey);
    ifAllowed(() => localStorage.removeItem(storageKey));
    marksVersion++;
  }

  return true;
}

/** @param {Mark} mark */
async function send({ made, ...change }) {
  if (change.keys.length === 0) {
    return;
  }

  await post('mark', { ...change, age: made && ageOf(made) });
  recordSentMark(change);
  restampNewMarks();
}

/**
 * Takes each status out of the marks that a later one replaces. The server would otherwise take the first of them,
 * which it gets only now, for a change that came after the second.
 * @param {PendingMark[]} queue
 */
function withoutReplaced(queue) {
  const alreadySet = new Set();
  for (const pending of queue.toReversed()) {
    const kind = ['acked', 'starred', 'pin', 'opened'].find((name) => name in pending.mark);
    const keys = pending.mark.keys.filter((key) => !alreadySet.has(`${kind} ${key}`));
    keys.forEach((key) => alreadySet.add(`${kind} ${key}`));
    pending.mark = { ...pending.mark, keys };
  }

  return queue;
}

/** For the same reason, a mark that was made while others were on their way counts as made once they have arrived. */
function restampNewMarks() {
  for (const [storageKey, mark] of madeWhileSending) {
    saveMark(storageKey, { ...mark, made: stampNow() });
  }
}
