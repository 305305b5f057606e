import { toast } from './dom.js';

/** Names the data folder that this page came from. */
export const store = document.documentElement.dataset.store ?? '';

/** The server answered, and asking again would get the same answer. */
export class Refused extends Error {}

/**
 * @param {string} route
 * @param {object} body
 * @param {number} [patience] In milliseconds.
 */
export async function ask(route, body, patience = 30_000) {
  const text = JSON.stringify(body);
  const reply = await fetch(`ui/${store}/${route}`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: text,
    // Lets a last ack outlive its page; browsers allow that for small bodies only.
    keepalive: route === 'mark' && text.length < 8_000,
    signal: AbortSignal.timeout(patience),
  });
  if (reply.ok) return reply;

  // The login has ended, and a reload leads to the form. Unsent marks wait for the next one.
  if (reply.status === 401) location.reload();

  const { error } = await reply.json().catch(() => ({}));
  const final = typeof error === 'string' && [400, 404, 409, 413, 502].includes(reply.status);
  throw new (final ? Refused : Error)(error ?? `The server answered ${reply.status}.`);
}

/** @param {unknown} fault */
export const explain = (fault) =>
  fault instanceof Refused ? fault.message : 'The server cannot be reached; try again in a moment.';

/** @param {unknown} fault */
export const report = (fault) => toast(explain(fault));

/**
 * Web storage, which a browser may refuse; the page then works without it.
 * @template T
 * @param {() => T} use
 */
export function ifAllowed(use) {
  try {
    return use();
  } catch {
    return undefined;
  }
}
