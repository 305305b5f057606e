// A draft is kept in the browser, with the key of its send, until every account has taken it or it is discarded.
import { newKey } from './sends.js';
import { ifAllowed, store } from './server.js';

/**
 * @typedef {{ action: "post" | "reply" | "edit", post?: import("./sends.js").PostName }} Purpose
 * @typedef {{ key: string, values: Record<string, string>, accounts?: string[], tried?: boolean }} Draft
 */

const [openName, usualName] = [`bb-composing:${store}`, `bb-senders:${store}`];

/** Stands in for storage that the browser refuses, until the page is left. @type {Map<string, Draft>} */
const unsaved = new Map();

/** @param {Purpose} purpose */
const nameOf = ({ action, post }) =>
  `bb-draft:${store}:${action}:${post?.status ?? `${post?.on ?? ''}:${post?.id ?? ''}`}`;

/** @param {() => Storage} storage @param {string} name */
const read = (storage, name) => ifAllowed(() => JSON.parse(storage().getItem(name) ?? 'null')) ?? undefined;

/** @param {Purpose} purpose @returns {Draft} */
export const loadDraft = (purpose) =>
  unsaved.get(nameOf(purpose)) ?? read(() => localStorage, nameOf(purpose)) ?? { key: newKey(), values: {} };

/** @param {Purpose} purpose @param {Draft} draft */
export function saveDraft(purpose, draft) {
  if (ifAllowed(() => (localStorage.setItem(nameOf(purpose), JSON.stringify(draft)), true)))
    unsaved.delete(nameOf(purpose));
  else unsaved.set(nameOf(purpose), draft);
}

/** @param {Purpose} purpose */
export function dropDraft(purpose) {
  unsaved.delete(nameOf(purpose));
  ifAllowed(() => localStorage.removeItem(nameOf(purpose)));
}

/** What this tab's compose box was open for. @returns {Purpose | undefined} */
export const lastOpen = () => read(() => sessionStorage, openName);

/** @param {Purpose | null} purpose */
export const noteOpen = (purpose) => ifAllowed(() => sessionStorage.setItem(openName, JSON.stringify(purpose)));

/** The accounts of the last new post. @returns {string[] | undefined} */
export const usualAccounts = () => read(() => localStorage, usualName);

/** @param {string[]} accounts */
export const noteUsualAccounts = (accounts) =>
  ifAllowed(() => localStorage.setItem(usualName, JSON.stringify(accounts)));
