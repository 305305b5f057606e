// Dates marks from the server's clock. This device's clock may be wrong, so it only measures spans of time.
import { loadLocally, saveLocally } from './storage.js';

/**
 * A moment. All times are in Unix milliseconds.
 * @typedef {object} Stamp
 * @property {number} at By this device's clock.
 * @property {Contact} contact The last reply before it.
 */

/** @typedef {{ serverTime: number, deviceTime: number }} Contact */

const storageKey = `bb-contact:${document.documentElement.dataset.store}`;

/** @type {Contact | undefined} For a browser that refuses storage, or whose storage is full. */
let unsavedContact;

/** @param {Response} response */
export function noteServerTime(response) {
  const serverTime = Number(response.headers.get('BusyBird-Time'));
  if (serverTime > 0) {
    const contact = { serverTime, deviceTime: Date.now() };
    unsavedContact = saveLocally(storageKey, contact) ? undefined : contact;
  }
}

/** @returns {Stamp | undefined} Undefined until the server has first answered. */
export function stampNow() {
  const contact = unsavedContact ?? loadLocally(storageKey);
  return contact && { at: Date.now(), contact };
}

/**
 * The server's MarkAge.
 * @param {Stamp} stamp
 */
export function ageOf({ at, contact }) {
  return { lastContact: contact.serverTime, sinceContact: at - contact.deviceTime, waited: Date.now() - at };
}
