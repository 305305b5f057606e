// The sending routes of the API. Nothing here is queued or repeated: each call is one act of the reader's.
import { Refused } from './server.js';

/**
 * @typedef {{ timeline?: string, status?: string, on?: string, id?: string }} PostName
 * @typedef {{ account: string, name: string, outcome: "sent" | "failed" | "unknown", url: string | null, error: string | null, needsDecision: boolean }} Result
 * @typedef {{ account: string, length: number, limit: number | null, opening: string, isCrosspost: boolean, problem: string | null }} Fit
 */

/** How long to wait for an answer that has to wait for a network. */
export const patience = 180_000;

/** Plain http beyond loopback has no randomUUID. */
export const newKey = () =>
  [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, '0')).join('');

/** @param {string} path @param {object} [body] */
async function call(path, body) {
  const reply = await fetch(`api/sends${path}`, {
    method: body ? 'POST' : 'GET',
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(patience),
  });
  if (reply.status === 401) location.reload();
  const json = await reply.json();
  if (reply.ok || json.results) return json;
  throw new Refused(json.error ?? `The server answered ${reply.status}.`);
}

/** @param {object} request @returns {Promise<Result[]>} */
export const send = async (request) => (await call('', request)).results;

/** @param {object} request @returns {Promise<Fit[]>} */
export const check = async (request) => (await call('/check', request)).accounts;

/** How an earlier send went; nothing if it never reached the server. @param {string} key @returns {Promise<Result[]>} */
export const resultsOf = (key) =>
  call(`/${key}`).then(
    ({ results }) => results,
    () => [],
  );

/** @param {Result} result */
export function describe({ outcome, error, needsDecision }) {
  if (outcome === 'sent') return 'Sent.';
  if (outcome === 'failed') return `Not sent. ${error}`;
  return `It is unknown whether this arrived. ${error} ${needsDecision ? 'Look there before you send it again, or it may be there twice.' : 'Sending again is safe.'}`;
}
