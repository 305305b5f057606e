// Keeps the Blazor circuit up without a modal: the text stays readable while the connection is away.
import { isPlaying, queryOne } from './dom.js';
import { sendMarks } from './marks.js';
import { post } from './server.js';

/**
 * A reference to the server's ThresholdControl component.
 * @typedef {{ invokeMethodAsync(name: string, value: number): Promise<void> }} ThresholdControl
 */

/**
 * What a reading page is told. The server calls the first two, as `busybird.attach` and `busybird.changed`.
 * @typedef {object} Reader
 * @property {(control: ThresholdControl) => void} attach The circuit is up.
 * @property {() => void} changed Something has changed on the server.
 * @property {() => void} catchUp The tab is visible or connected again.
 * @property {() => void} prepareReload The page is about to reload itself.
 */

/** @typedef {{ start(options: object): Promise<void>, reconnect(): Promise<boolean> }} Blazor */
/** @typedef {Window & typeof globalThis & { Blazor: Blazor, busybird: Reader | null }} DashboardWindow */

const firstRetryMs = 200;
const retryStepMs = 500;
const maxRetryMs = 5_000;

/** @param {Reader | null} reader Null on a page that has no list. */
export function connect(reader) {
  const globals = /** @type {DashboardWindow} */ (window);
  const offlineNote = queryOne('#bb-offline');
  let isDown = false;
  let isReconnecting = false;
  let attempts = 0;
  let retryTimer = 0;

  async function reconnect() {
    if (!isDown || isReconnecting) {
      return;
    }

    clearTimeout(retryTimer);
    isReconnecting = true;
    try {
      // False means that the server is there but has forgotten this page, as after a restart.
      const isCircuitKnown = await globals.Blazor.reconnect();
      if (!isCircuitKnown && !isPlaying(document)) {
        await reloadPage();
        return;
      }
    } catch {
      offlineNote.hidden = false;
    }

    if (isDown) {
      // If it is the login that has ended, this request leads to the login form.
      await post('ping', {}).catch(() => {});
    }

    isReconnecting = false;
    attempts++;
    retryTimer = setTimeout(reconnect, Math.min(retryStepMs * attempts, maxRetryMs));
  }

  async function reloadPage() {
    await sendMarks();
    reader?.prepareReload();
    location.reload();
  }

  function catchUp() {
    if (document.hidden) {
      return;
    }

    reconnect();
    sendMarks();
    reader?.catchUp();
  }

  function onConnectionDown() {
    isDown = true;
    retryTimer = setTimeout(reconnect, firstRetryMs);
  }

  function onConnectionUp() {
    isDown = false;
    attempts = 0;
    offlineNote.hidden = true;
    catchUp();
  }

  globals.busybird = reader;
  globals.Blazor.start({
    circuit: { reconnectionHandler: { onConnectionDown, onConnectionUp } },
    ssr: { disableDomPreservation: true },
  });

  document.addEventListener('visibilitychange', catchUp);
  addEventListener('online', catchUp);
  addEventListener('pageshow', (event) => {
    // The page has come from the back-forward cache, and Blazor ended its circuit as it was left.
    if (event.persisted) {
      onConnectionDown();
    }
  });
}
