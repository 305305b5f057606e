// Brings the offline copy up to date. Only new and changed items are fetched, so an update that is cut short by leaving
// the page is carried on by the next.
import { sendMarks } from './marks.js';
import { offlineChoice } from './offline-choice.js';
import { copyName, deleteCopies, fileOf, listItemFiles, readIndex, writeIndex } from './offline-copy.js';
import { forgetSentMarks, sentMarks } from './offline-marks.js';
import { keepShell } from './offline-shell.js';
import { postForJson, RefusedError } from './server.js';
import { workerRegistration } from './worker.js';

/** @import { Index, Item, Plan, Rows } from './offline-copy.js' */

const bytesPerMegabyte = 1_000_000;
const itemsPerRequest = 40;

/** An item that would take more than this share of the size is passed over, as it would crowd out many. */
const maxShareOfOneItem = 0.25;

/**
 * Makes the copy match the reader's choice, which may be to have none. One tab does so at a time.
 * @param {() => Promise<boolean>} [isDue] Asked once the turn has come, as another tab may just have done it.
 */
export async function updateCopy(isDue = async () => true) {
  await navigator.locks.request(copyName(''), async () => {
    if (offlineChoice().isOn && (await isDue())) {
      await update();
    }

    if (!offlineChoice().isOn) {
      await deleteCopies();
      forgetSentMarks();
    }
  });
}

async function update() {
  if (!(await workerRegistration())) {
    throw new RefusedError('The browser would not start the service worker that reading offline needs.');
  }

  await sendMarks();
  const marksInPlan = sentMarks().length;

  /** @type {Plan} */
  const plan = await postForJson('offline/plan', {});
  const name = copyName(plan.build);
  const cache = await caches.open(name);

  // Until it is complete, a copy is dated as before, and so stays due.
  const earlier = await readIndex(cache);
  const index = { ...plan, savedAt: earlier?.savedAt ?? 0, sizes: sizesStillNeeded(plan, earlier) };
  await writeIndex(cache, index);
  await keepShell(cache, index);
  await keepItems(cache, index);
  await writeIndex(cache, { ...index, savedAt: Date.now() });

  // The copy of an earlier build has served until now.
  await deleteCopies((other) => other === name);
  forgetSentMarks(marksInPlan);
}

/**
 * @param {Plan} plan
 * @param {Index | undefined} earlier
 */
function sizesStillNeeded(plan, earlier) {
  const files = new Set(plan.items.map(fileOf));
  const sizes = Object.entries(earlier?.sizes ?? {});
  return Object.fromEntries(sizes.filter(([file]) => files.has(file)));
}

/**
 * Keeps the plan's items in order until one does not fit, and deletes all others.
 * @param {Cache} cache
 * @param {Index} index Its sizes are filled in.
 */
async function keepItems(cache, index) {
  const stored = await listItemFiles(cache);
  await deleteAllBut(new Set(index.items.map(fileOf)), cache, stored);

  const download = createDownloader(index.items.filter((item) => !stored.has(fileOf(item))));
  const maxBytes = offlineChoice().megabytes * bytesPerMegabyte;
  const kept = new Set();
  let bytes = 0;
  for (const item of index.items) {
    const file = fileOf(item);
    index.sizes[file] ??= stored.has(file) ? await measure(cache, file) : (await download(item)).size;
    const size = index.sizes[file];
    if (size > maxBytes * maxShareOfOneItem) {
      continue;
    }

    if (bytes + size > maxBytes || !offlineChoice().isOn) {
      break;
    }

    if (!stored.has(file) && !(await putIfRoom(cache, file, await download(item)))) {
      break;
    }

    kept.add(file);
    bytes += size;
  }

  await deleteAllBut(kept, cache, stored);
}

/**
 * Gives a function that fetches an item's markup, with that of the next few for the calls to come.
 * @param {Item[]} missing In the order in which they will be asked for.
 */
function createDownloader(missing) {
  /** @type {Map<Item, Rows>} */
  let batch = new Map();

  /** @param {Item} item */
  return async (item) => {
    if (!batch.has(item)) {
      const start = missing.indexOf(item);
      const wanted = missing.slice(start, start + itemsPerRequest);

      /** @type {Rows[]} A large reply ends early. */
      const reply = await postForJson('offline/rows', { items: wanted.map(({ key, also }) => ({ key, also })) });
      batch = new Map(reply.map((rows, position) => [wanted[position], rows]));
    }

    return new Blob([JSON.stringify(batch.get(item))]);
  };
}

/**
 * @param {Cache} cache
 * @param {string} file
 */
async function measure(cache, file) {
  const response = await cache.match(file);
  const content = await response?.blob();
  return content?.size ?? 0;
}

/**
 * @param {Cache} cache
 * @param {string} file
 * @param {Blob} content
 * @returns {Promise<boolean>} False if the browser has no more room.
 */
async function putIfRoom(cache, file, content) {
  try {
    await cache.put(file, new Response(content));
    return true;
  } catch (error) {
    if (isOutOfRoom(error)) {
      return false;
    }

    throw error;
  }
}

/** @param {unknown} error */
export function isOutOfRoom(error) {
  return error instanceof DOMException && error.name === 'QuotaExceededError';
}

/**
 * @param {Set<string>} wanted
 * @param {Cache} cache
 * @param {Set<string>} stored What is deleted is taken out of it.
 */
async function deleteAllBut(wanted, cache, stored) {
  const unwanted = [...stored].filter((file) => !wanted.has(file));
  unwanted.forEach((file) => stored.delete(file));
  await Promise.all(unwanted.map((file) => cache.delete(file)));
}
