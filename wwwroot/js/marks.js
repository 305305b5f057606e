// The queue of acks, stars and pins. Each is stored before it is sent, so that neither a lost connection nor a closed
// tab loses one.
import { post, RefusedError, storeId } from './server.js';
import { ifAllowed, saveLocally } from './storage.js';

/**
 * A change to some statuses. What it leaves out stays as it is.
 * @typedef {object} Mark
 * @property {number[]} keys
 * @property {boolean} [acked]
 * @property {boolean} [starred]
 * @property {string} [pin] A colour, or "none".
 * @property {boolean} [opened] The reader opened the status or followed its link.
 */

const storagePrefix = `bb-mark:${storeId}:`;
const retryMs = 3_000;

/** @type {Map<string, Mark>} The marks that storage would not take, by storage key. */
const unsavedMarks = new Map();
let markCount = 0;
let retryTimer = 0;
let lastSend = Promise.resolve(true);

/** Rises whenever a mark is made or sent. States that were read from the server before that may be out of date. */
export let marksVersion = 0;

/** @returns {{ storageKey: string, mark: Mark }[]} The unsent marks of every tab, oldest first. */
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
  const isSaved = saveLocally(storageKey, mark);
  if (!isSaved) {
    unsavedMarks.set(storageKey, mark);
  }

  marksVersion++;
  return sendMarks();
}

/** @returns {Promise<boolean>} Whether none is left to send. */
export function sendMarks() {
  lastSend = lastSend.then(sendUnderLock);
  return lastSend;
}

/** These keys sort in the order in which they were made. The random part keeps those of two tabs apart. */
function newStorageKey() {
  const sequence = String(markCount).padStart(8, '0');
  markCount++;
  return `${storagePrefix}${Date.now()}:${sequence}:${Math.random()}`;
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
  for (const { storageKey, mark } of pendingMarks()) {
    try {
      await post('mark', mark);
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
