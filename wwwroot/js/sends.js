// The sending routes of the API. Nothing here is queued or repeated: each call is one act of the reader's.
import { RefusedError, reloadIfLoggedOut } from './server.js';

/**
 * Names a stored post by `timeline` and `status`, or any post by an account (`on`) and its network's `id`.
 * @typedef {{ timeline?: string, status?: string, on?: string, id?: string }} PostName
 */

/**
 * How a send went for one account.
 * @typedef {object} Result
 * @property {string} account
 * @property {string} name
 * @property {'sent' | 'failed' | 'unknown'} outcome
 * @property {string | null} url
 * @property {string | null} error
 * @property {boolean} needsDecision Whether sending again might post it twice, so that the reader has to decide.
 */

/**
 * How a text fits one account's network.
 * @typedef {object} Fit
 * @property {string} account
 * @property {number} length
 * @property {number | null} limit
 * @property {string} opening What is put before the text, such as a mention.
 * @property {boolean} isCrosspost Whether a reply goes as a post of its own, as the account is on another server.
 * @property {string | null} problem
 */

/** How long to wait for an answer that has to wait for a network. */
export const networkTimeoutMs = 180_000;

const sendKeyBytes = 16;

/** A random key by which the server knows a repeated send. Plain http beyond loopback has no randomUUID. */
export function newSendKey() {
  const bytes = crypto.getRandomValues(new Uint8Array(sendKeyBytes));
  return [...bytes].map((byte) => byte.toString(16).padStart(2, '0')).join('');
}

/**
 * @param {object} request
 * @returns {Promise<Result[]>}
 */
export async function send(request) {
  const reply = await callSendsApi('', request);
  return reply.results;
}

/**
 * @param {object} request
 * @returns {Promise<Fit[]>}
 */
export async function checkFits(request) {
  const reply = await callSendsApi('/check', request);
  return reply.accounts;
}

/**
 * How an earlier send went.
 * @param {string} key
 * @returns {Promise<Result[]>} None, if that send never reached the server.
 */
export async function fetchResults(key) {
  try {
    const reply = await callSendsApi(`/${key}`);
    return reply.results;
  } catch {
    return [];
  }
}

/** @param {Result} result */
export function describeResult({ outcome, error, needsDecision }) {
  if (outcome === 'sent') {
    return 'Sent.';
  }

  if (outcome === 'failed') {
    return `Not sent. ${error}`;
  }

  const advice = needsDecision
    ? 'Look there before you send it again, or it may be there twice.'
    : 'Sending again is safe.';
  return `It is unknown whether this arrived. ${error} ${advice}`;
}

/**
 * @param {string} path
 * @param {object} [body] Makes the request a POST.
 */
async function callSendsApi(path, body) {
  const response = await fetch(`api/sends${path}`, {
    method: body ? 'POST' : 'GET',
    body: body ? JSON.stringify(body) : undefined,
    signal: AbortSignal.timeout(networkTimeoutMs),
  });
  reloadIfLoggedOut(response);

  // A send that failed on a network has an error status, but still has its results.
  const reply = await response.json();
  if (response.ok || reply.results) {
    return reply;
  }

  throw new RefusedError(reply.error ?? `The server answered ${response.status}.`);
}
