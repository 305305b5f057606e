// On the offline page: says that it is one, and watches for the server's return.
import { createElement, isPlaying } from './dom.js';
import { sendMarks } from './marks.js';
import { deleteCopies } from './offline-copy.js';
import { post, RefusedError } from './server.js';

const probeIntervalMs = 3_000;
const probeTimeoutMs = 10_000;

/**
 * @param {HTMLElement} status
 * @param {number} savedAt When the copy was last updated, or 0.
 */
export function watchForServer(status, savedAt) {
  const time = new Date(savedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  const offlineText = savedAt === 0 ? 'Offline.' : `Offline. Items as of ${time}.`;
  const reloadButton = createElement('button', { type: 'button', textContent: 'Reload' });
  let hasFailed = false;
  let isProbing = false;

  async function probe() {
    if (isProbing || document.hidden) {
      return;
    }

    isProbing = true;
    await post('ping', {}, probeTimeoutMs).then(onAnswer, onFailure);
    isProbing = false;
  }

  async function onAnswer() {
    const areAllSent = await sendMarks();

    // A page that was merely slow to come would be slow again, and so reload for ever.
    if (areAllSent && hasFailed && !isBeingRead()) {
      location.reload();
    } else if (!reloadButton.isConnected) {
      status.replaceChildren('The server is back. ', reloadButton);
    }

    hasFailed = false;
  }

  /** @param {unknown} error */
  async function onFailure(error) {
    // Only a server with another data folder refuses a ping.
    if (error instanceof RefusedError) {
      await deleteCopies();
      location.reload();
      return;
    }

    hasFailed = true;
    if (reloadButton.isConnected) {
      status.textContent = offlineText;
    }
  }

  status.textContent = offlineText;
  reloadButton.addEventListener('click', () => location.reload());
  setInterval(probe, probeIntervalMs);
  addEventListener('online', probe);
  document.addEventListener('visibilitychange', probe);
  probe();
}

/** Whether a reload would take something from under the reader's eyes. */
function isBeingRead() {
  const inUse = '#bb-pane:not([hidden]), .bb-article[open], dialog[open], :popover-open';
  return scrollY > 0 || document.querySelector(inUse) !== null || isPlaying(document);
}
