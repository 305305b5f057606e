// The offline copy: one cache for each data folder and build, with the page, its files, an index and the items.
import { storeId } from './server.js';

/** @import { Session } from './list.js' */

/**
 * The server's OfflineItem.
 * @typedef {object} Item
 * @property {number} key
 * @property {string} version
 * @property {number} timeline
 * @property {string | null} source
 * @property {number} place
 * @property {number} date
 * @property {number} level
 * @property {boolean} acked
 * @property {boolean} starred
 * @property {string} pin
 * @property {number[]} also
 */

/** @typedef {{ path: string, title: string, timelines: number[], session: Session }} View */
/** @typedef {{ headline: string, card: string, article: string }} Rows An item's markup. */

/**
 * The server's OfflinePlan.
 * @typedef {{ build: string, scripts: string[], upTo: number, views: View[], items: Item[], today: number[] }} Plan
 */

/**
 * A plan, with the time at which it was fetched and the bytes of each item that has been, by its file's name.
 * @typedef {Plan & { savedAt: number, sizes: Record<string, number> }} Index
 */

/** @typedef {{ cache: Cache, index: Index, items: Item[] }} Copy Its items are those of the index that it holds. */

// The same names as in offline-worker.js.
const copyPrefix = `bb-offline ${document.baseURI} `;
export const copyFolder = 'offline-copy/';

const itemFolder = `${copyFolder}items/`;

/** @param {string} build */
export function copyName(build) {
  return `${copyPrefix}${storeId} ${build}`;
}

/** @param {(name: string) => boolean} [shouldStay] By default, none stays. */
export async function deleteCopies(shouldStay = () => false) {
  const unwanted = (await listCopies()).filter((name) => !shouldStay(name));
  await Promise.all(unwanted.map((name) => caches.delete(name)));
}

/** @param {string} name */
export function isOfThisStore(name) {
  return name.startsWith(copyName(''));
}

/** @returns {Promise<Copy | null>} The copy that the worker serves: the oldest that has its page. */
export async function openCopy() {
  for (const cacheName of (await listCopies()).filter(isOfThisStore)) {
    if (await caches.match(`${copyFolder}page`, { cacheName })) {
      return readCopy(await caches.open(cacheName));
    }
  }

  return null;
}

/**
 * @param {Cache} cache
 * @returns {Promise<Index | undefined>}
 */
export async function readIndex(cache) {
  const response = await cache.match(`${copyFolder}index`);
  return response?.json();
}

/**
 * @param {Cache} cache
 * @param {Index} index
 */
export function writeIndex(cache, index) {
  return cache.put(`${copyFolder}index`, new Response(JSON.stringify(index)));
}

/** @param {Item} item */
export function fileOf(item) {
  return `${itemFolder}${item.key}-${item.version}`;
}

/** @param {Cache} cache */
export async function listItemFiles(cache) {
  const requests = await cache.keys();
  const files = requests.map((request) => request.url.slice(document.baseURI.length));
  return new Set(files.filter((file) => file.startsWith(itemFolder)));
}

/**
 * @param {Cache} cache
 * @param {Item} item
 * @returns {Promise<Rows | undefined>}
 */
export async function readRows(cache, item) {
  const response = await cache.match(fileOf(item));
  return response?.json();
}

/** @param {Cache} cache */
async function readCopy(cache) {
  const index = await readIndex(cache);
  if (!index) {
    return null;
  }

  const files = await listItemFiles(cache);
  return { cache, index, items: index.items.filter((item) => files.has(fileOf(item))) };
}

async function listCopies() {
  try {
    const names = await caches.keys();
    return names.filter((name) => name.startsWith(copyPrefix));
  } catch {
    // Plain http beyond loopback has no caches, and a private window may refuse them.
    return [];
  }
}
