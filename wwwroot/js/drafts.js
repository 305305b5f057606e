// A draft is kept in the browser, with the key of its send, until every account has sent it or it is discarded.
import { newSendKey } from './sends.js';
import { storeId } from './server.js';
import { ifAllowed, loadLocally, saveLocally } from './storage.js';

/** @import { Picture } from './picture-files.js' */
/** @import { PostName } from './sends.js' */

/**
 * What the compose box is opened for. Each purpose has a draft of its own.
 * @typedef {object} Purpose
 * @property {'post' | 'reply' | 'quote' | 'edit'} action
 * @property {PostName} [post] The post that is replied to, quoted or edited.
 */

/**
 * @typedef {object} Draft
 * @property {string} key The key of its send, by which the server knows a repeat.
 * @property {Record<string, string>} values The fields that the reader has changed.
 * @property {string[]} [accounts] The ticked accounts.
 * @property {string[]} [descriptions] Of its pictures, which are kept apart, as they are large and slow to save.
 * @property {boolean} [tried] Whether a send has been started.
 */

const openPurposeKey = `bb-composing:${storeId}`;
const lastAccountsKey = `bb-senders:${storeId}`;

/** @type {Map<string, Draft>} Stands in for storage that the browser refuses, until the page is left. */
const unsavedDrafts = new Map();

/** @type {Map<string, string[]>} Likewise. */
const unsavedPictures = new Map();

/**
 * @param {Purpose} purpose
 * @param {Draft} draft
 * @returns {Picture[]}
 */
export function loadPictures(purpose, draft) {
  const storageKey = `${storageKeyOf(purpose)}:pictures`;

  /** @type {string[]} */
  const urls = unsavedPictures.get(storageKey) ?? loadLocally(storageKey) ?? [];
  return urls.map((url, index) => ({ url, alt: draft.descriptions?.[index] ?? '' }));
}

/**
 * @param {Purpose} purpose
 * @param {Picture[]} pictures
 */
export function savePictures(purpose, pictures) {
  const storageKey = `${storageKeyOf(purpose)}:pictures`;
  unsavedPictures.delete(storageKey);
  ifAllowed(() => localStorage.removeItem(storageKey));
  const urls = pictures.map((picture) => picture.url);
  if (urls.length > 0 && !saveLocally(storageKey, urls)) {
    unsavedPictures.set(storageKey, urls);
  }
}

/**
 * @param {Purpose} purpose
 * @returns {Draft} A new draft, if none is kept.
 */
export function loadDraft(purpose) {
  const storageKey = storageKeyOf(purpose);
  const kept = unsavedDrafts.get(storageKey) ?? loadLocally(storageKey);
  return kept ?? { key: newSendKey(), values: {} };
}

/**
 * @param {Purpose} purpose
 * @param {Draft} draft
 */
export function saveDraft(purpose, draft) {
  const storageKey = storageKeyOf(purpose);
  const isSaved = saveLocally(storageKey, draft);
  if (isSaved) {
    unsavedDrafts.delete(storageKey);
  } else {
    unsavedDrafts.set(storageKey, draft);
  }
}

/** @param {Purpose} purpose */
export function deleteDraft(purpose) {
  savePictures(purpose, []);
  const storageKey = storageKeyOf(purpose);
  unsavedDrafts.delete(storageKey);
  ifAllowed(() => localStorage.removeItem(storageKey));
}

/** @returns {Purpose | null | undefined} What this tab's compose box was open for, if it was open. */
export function loadOpenPurpose() {
  return ifAllowed(() => JSON.parse(sessionStorage.getItem(openPurposeKey) ?? 'null'));
}

/** @param {Purpose | null} purpose Null when the box closes. */
export function saveOpenPurpose(purpose) {
  ifAllowed(() => sessionStorage.setItem(openPurposeKey, JSON.stringify(purpose)));
}

/** @returns {string[] | undefined} The accounts that the last new post was sent from. */
export function loadLastAccounts() {
  return loadLocally(lastAccountsKey);
}

/** @param {string[]} accounts */
export function saveLastAccounts(accounts) {
  saveLocally(lastAccountsKey, accounts);
}

/** @param {Purpose} purpose */
function storageKeyOf({ action, post }) {
  const idOnNetwork = `${post?.on ?? ''}:${post?.id ?? ''}`;
  return `bb-draft:${storeId}:${action}:${post?.status ?? idOnNetwork}`;
}
