// This browser's push subscription, and its record on the server.
import { post, postForJson, RefusedError, storeId } from './server.js';
import { ifAllowed, loadLocally, saveLocally } from './storage.js';
import { workerRegistration } from './worker.js';

/** @typedef {Record<string, number>} Levels The lowest level to notify of, by view. */

const deviceKey = `bb-push:${storeId}`;

// A browser that cannot reach its push service may never answer.
const subscribeTimeoutMs = 20_000;

/** @returns {string | null} Set while the server notifies this browser, and so its tabs must not. */
export function pushDeviceId() {
  return loadLocally(deviceKey) ?? null;
}

/** @returns {string | null} Why this browser can have no push, or null if it can. */
export function pushObstacle() {
  if (!('serviceWorker' in navigator && 'PushManager' in window)) {
    return 'This browser has no push, or none in a private window.';
  }

  const probeKey = 'bb-push-probe';
  const canRemember = saveLocally(probeKey, true);
  ifAllowed(() => localStorage.removeItem(probeKey));
  return canRemember ? null : 'Push needs site data, which this browser does not keep.';
}

/**
 * Tells the server what this device wants, subscribing first if need be. If the server has removed the device, push is
 * off afterwards, and the next call turns it on again.
 * @param {Levels} views
 * @returns {Promise<string | null>} Why the last notification failed, or null.
 */
export async function savePush(views) {
  const subscription = await subscribe();
  const reply = await postForJson('push/save', {
    id: pushDeviceId(),
    subscription,
    views,
    timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone ?? '',
    utcOffset: new Date().toTimeString().match(/[+-]\d{4}/)?.[0],
  });
  if (reply.id === null) {
    await forgetSubscription();
  } else {
    saveLocally(deviceKey, reply.id);
  }

  return reply.problem;
}

export async function stopPush() {
  const id = pushDeviceId();
  if (id !== null) {
    await post('push/remove', { id });
    await forgetSubscription();
  }
}

async function forgetSubscription() {
  ifAllowed(() => localStorage.removeItem(deviceKey));
  const registration = await navigator.serviceWorker.getRegistration(document.baseURI);
  const subscription = await registration?.pushManager.getSubscription();
  await subscription?.unsubscribe().catch(() => {});
}

async function subscribe() {
  const registration = await workerRegistration();
  if (!registration) {
    throw new RefusedError('The browser does not run the service worker; it may not trust the certificate.');
  }

  const existing = await registration.pushManager.getSubscription();
  if (existing && pushDeviceId() !== null) {
    return existing;
  }

  // One that the server does not know has expired, or was made for another key.
  await existing?.unsubscribe().catch(() => {});
  const { key } = await postForJson('push/key', {});
  const subscribing = registration.pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: key });
  const timeout = new Promise((resolve) => setTimeout(resolve, subscribeTimeoutMs));

  /** @type {PushSubscription | undefined} */
  const subscription = await Promise.race([subscribing, timeout]).catch(() => undefined);
  if (!subscription) {
    throw new RefusedError('The browser cannot reach its push service, or has push turned off.');
  }

  return subscription;
}
