// Keeps the Blazor circuit up without a modal: the text stays readable while the connection is away.
import { isPlaying, one } from './dom.js';
import { sendMarks } from './marks.js';
import { ask } from './server.js';

/** @typedef {{ invokeMethodAsync(name: string, value: number): Promise<void> }} Control */
/** @typedef {{ attach(control: Control): void, changed(): void, catchUp(): void, prepareReload(): void }} Listener */
/** @typedef {{ start(options: object): Promise<void>, reconnect(): Promise<boolean> }} Blazor */

/** @param {Listener | null} reader */
export function connect(reader) {
  const host = /** @type {Window & typeof globalThis & { Blazor: Blazor, busybird: Listener | null }} */ (window);
  const note = one('#bb-offline');
  let down = false;
  let trying = false;
  let failures = 0;
  let timer = 0;

  async function retry() {
    if (!down || trying) return;
    clearTimeout(timer);
    trying = true;
    try {
      // False means that the server is there but has forgotten this page, as after a restart.
      if (!(await host.Blazor.reconnect()) && !isPlaying(document)) {
        await sendMarks();
        reader?.prepareReload();
        location.reload();
        return;
      }
    } catch {
      note.hidden = false;
    }
    // Finds out whether it is the login that has ended.
    if (down) await ask('ping', {}).catch(() => {});
    trying = false;
    timer = setTimeout(retry, Math.min(500 * ++failures, 5_000));
  }

  function wake() {
    if (document.hidden) return;
    retry();
    sendMarks();
    reader?.catchUp();
  }

  const reconnectionHandler = {
    onConnectionDown() {
      down = true;
      timer = setTimeout(retry, 200);
    },
    onConnectionUp() {
      [down, failures, note.hidden] = [false, 0, true];
      wake();
    },
  };

  host.busybird = reader;
  host.Blazor.start({ circuit: { reconnectionHandler }, ssr: { disableDomPreservation: true } });
  document.addEventListener('visibilitychange', wake);
  addEventListener('online', wake);
  addEventListener('pageshow', ({ persisted }) => {
    // Blazor ended the circuit as the page was left.
    if (persisted) reconnectionHandler.onConnectionDown();
  });
}
