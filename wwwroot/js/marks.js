// Acks, stars and pins are written down before they are sent, so that neither a lost connection nor a closed tab loses one.
import { ask, ifAllowed, Refused, store } from './server.js';

/** @typedef {{ keys: number[], acked?: boolean, starred?: boolean, pin?: string }} Mark */

const prefix = `bb-mark:${store}:`;

/** Those that storage would not take. @type {Map<string, Mark>} */
const unsaved = new Map();
let counter = 0;
let retry = 0;
let sending = Promise.resolve(true);

/** Rises whenever a mark is made or sent: states read before that may be out of date. */
export let generation = 0;

/** @returns {[string, Mark][]} The unsent marks of every tab, oldest first. */
export function pendingMarks() {
  const saved = ifAllowed(() => Object.entries(localStorage).filter(([name]) => name.startsWith(prefix))) ?? [];
  return [...saved.map(([name, json]) => /** @type {[string, Mark]} */ ([name, JSON.parse(json)])), ...unsaved].sort(
    ([a], [b]) => (a < b ? -1 : 1),
  );
}

/** @param {Mark} mark */
export function addMark(mark) {
  const name = `${prefix}${Date.now()}:${String(counter++).padStart(8, '0')}:${Math.random()}`;
  if (!ifAllowed(() => (localStorage.setItem(name, JSON.stringify(mark)), true))) unsaved.set(name, mark);
  generation++;
  return sendMarks();
}

/** @returns {Promise<boolean>} Whether none is left to send. */
export function sendMarks() {
  // The lock keeps two tabs from sending one queue out of order. Plain http beyond loopback has no locks.
  return (sending = sending.then(async () => await (navigator.locks?.request(prefix, drain) ?? drain())));
}

async function drain() {
  clearTimeout(retry);
  for (const [name, mark] of pendingMarks()) {
    try {
      await ask('mark', mark);
    } catch (fault) {
      if (!(fault instanceof Refused)) {
        retry = setTimeout(sendMarks, 3_000);
        return false;
      }
    }
    unsaved.delete(name);
    ifAllowed(() => localStorage.removeItem(name));
    generation++;
  }
  return true;
}
