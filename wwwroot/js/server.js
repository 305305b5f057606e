// Requests to the dashboard's own routes, under /ui.
import { noteServerTime } from './server-time.js';
import { showToast } from './toast.js';

/** Names the data folder that this page came from. */
export const storeId = document.documentElement.dataset.store ?? '';

/** Whether this page came from the copy that the browser keeps, as the server was out of reach. */
export const isOfflinePage = document.documentElement.dataset.offline !== undefined;

/**
 * Answers a request from what the browser keeps.
 * @typedef {(route: string, body: any) => Promise<Response | null>} LocalReplier Gives null if it cannot.
 */

/** The server answered, and asking again would get the same answer. */
export class RefusedError extends Error {}

const defaultTimeoutMs = 30_000;
const maxKeepaliveLength = 8_000;
const refusalStatuses = [400, 404, 409, 413, 502];

/** @type {LocalReplier} */
let replyLocally = async () => null;

/** @param {LocalReplier} replier An offline page asks it first, and any other page once the server has failed. */
export function setLocalReplier(replier) {
  replyLocally = replier;
}

/**
 * @param {string} route
 * @param {object} body
 * @param {number} [timeoutMs]
 */
export async function post(route, body, timeoutMs = defaultTimeoutMs) {
  if (isOfflinePage) {
    return (await replyLocally(route, body)) ?? postToServer(route, body, timeoutMs);
  }

  try {
    return await postToServer(route, body, timeoutMs);
  } catch (error) {
    const reply = error instanceof RefusedError ? null : await replyLocally(route, body);
    if (!reply) {
      throw error;
    }

    return reply;
  }
}

/**
 * @param {string} route
 * @param {object} body
 * @param {number} timeoutMs
 */
async function postToServer(route, body, timeoutMs) {
  const json = JSON.stringify(body);
  const response = await fetch(`ui/${storeId}/${route}`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: json,
    // This lets a last ack outlive its page. Browsers allow that for small bodies only.
    keepalive: route === 'mark' && json.length < maxKeepaliveLength,
    signal: AbortSignal.timeout(timeoutMs),
  });
  if (response.ok) {
    noteServerTime(response);
    return response;
  }

  reloadIfLoggedOut(response);
  throw await errorFrom(response);
}

/**
 * @param {string} route
 * @param {object} body
 */
export async function postForJson(route, body) {
  const response = await post(route, body);
  return response.json();
}

/**
 * @param {string} route
 * @param {object} body
 * @param {number} [timeoutMs]
 */
export async function postForText(route, body, timeoutMs) {
  const response = await post(route, body, timeoutMs);
  return response.text();
}

/**
 * Once the login has ended, a reload leads to the login form. Unsent marks wait for the next login.
 * @param {Response} response
 */
export function reloadIfLoggedOut(response) {
  if (response.status === 401) {
    location.reload();
  }
}

/** @param {unknown} error */
export function describeError(error) {
  return error instanceof RefusedError ? error.message : 'The server cannot be reached; try again in a moment.';
}

/** @param {unknown} error */
export function showError(error) {
  showToast(describeError(error));
}

/** @param {Response} response */
async function errorFrom(response) {
  const body = await response.json().catch(() => ({}));
  const message = body.error ?? `The server answered ${response.status}.`;

  // A reply without our own error text may be a proxy's, and the next try may get through.
  const isRefusal = typeof body.error === 'string' && refusalStatuses.includes(response.status);
  return isRefusal ? new RefusedError(message) : new Error(message);
}
