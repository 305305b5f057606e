// On a page from the server: decides when the offline copy is updated, and falls back on it when the server is lost.
import { queryOne } from './dom.js';
import { openCopy } from './offline-copy.js';
import { renderKeptPage } from './offline-replies.js';
import { updateCopy } from './offline-update.js';
import { setLocalReplier } from './server.js';

/** @import { Copy } from './offline-copy.js' */
/** @import { Session } from './list.js' */

const maxAgeMs = 60_000;
const intervalMs = 5 * 60_000;

/** The page's own requests go first, and a few stars in a row share one update. */
const delayMs = 1_000;

export function keepCopyFresh() {
  let starTimer = 0;

  setLocalReplier(replyFromCopy);
  setTimeout(updateIf, delayMs, isBehindPage);
  setInterval(() => document.hidden || updateIf(isOld), intervalMs);
  addEventListener('online', () => updateIf(isOld));
  document.addEventListener('visibilitychange', () => updateIf(isOld));
  addEventListener('bb-mark-sent', (event) => {
    const { acked, starred, pin, keys } = /** @type {CustomEvent} */ (event).detail;
    if (starred || pin || acked === false) {
      clearTimeout(starTimer);
      starTimer = setTimeout(updateIf, delayMs, (/** @type {Copy} */ copy) => lacksAny(copy, keys));
    }
  });

  queryOne('#bb-offline button').addEventListener('click', () => location.reload());
}

/** @param {(copy: Copy) => boolean} isOutdated */
async function updateIf(isOutdated) {
  const isDue = async () => {
    const copy = await openCopy();
    return !copy || isOutdated(copy);
  };

  // A failure leaves the copy as it was until the next time. Settings says how old it is.
  await updateCopy(isDue).catch(() => {});
  queryOne('#bb-offline button').hidden = !(await openCopy());
  dispatchEvent(new Event('bb-copy-updated'));
}

/** @param {Copy} copy */
function isOld(copy) {
  return Math.abs(Date.now() - copy.index.savedAt) > maxAgeMs;
}

/** @param {Copy} copy */
function isBehindPage(copy) {
  /** @type {Partial<Session>} */
  const session = JSON.parse(document.querySelector('.bb-reader')?.getAttribute('data-visit') ?? '{}');
  return isOld(copy) || (session.upTo ?? 0) > copy.index.upTo;
}

/**
 * @param {Copy} copy
 * @param {number[]} keys
 */
function lacksAny(copy, keys) {
  const keptKeys = new Set(copy.items.map((item) => item.key));
  return keys.some((key) => !keptKeys.has(key));
}

/**
 * Opens an article from the copy. The list is not carried on from it, as the copy may lack some of its rows.
 * @param {string} route
 * @param {{ rows: string[] }} body
 */
async function replyFromCopy(route, body) {
  const copy = route === 'article' ? await openCopy() : null;
  const item = copy?.items.find(({ key }) => String(key) === body.rows[0]);
  return copy && item ? new Response(await renderKeptPage(copy, [item], 'article')) : null;
}
