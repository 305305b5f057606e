// The service worker's part in push: it shows each message, opens it at a tap, and reports a new subscription.

/**
 * @typedef {object} PushNotice
 * @property {string} title
 * @property {string} body
 * @property {string} path What a tap opens, relative to the site's base.
 * @property {string} tag
 * @property {{ from: string, until: string } | null} [quietHours] As `22:00:00`.
 */

/**
 * @typedef {ExtendableEvent & { oldSubscription?: PushSubscription | null, newSubscription?: PushSubscription | null }}
 *   SubscriptionChange
 */

{
  const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

  /** @type {PushNotice} Browsers end a subscription whose messages show nothing. */
  const unreadableNotice = { title: 'BusyBirdNet', body: 'There is something new.', path: 'all', tag: 'bb-unreadable' };

  /** @param {PushEvent} event */
  const readNotice = (event) => {
    try {
      return /** @type {PushNotice} */ ({ ...unreadableNotice, ...event.data?.json() });
    } catch {
      return unreadableNotice;
    }
  };

  /** @param {PushNotice['quietHours']} hours */
  const isQuiet = (hours) => {
    if (!hours) {
      return false;
    }

    const now = new Date().toTimeString().slice(0, 'HH:MM:SS'.length);
    const hasBegun = now >= hours.from;
    const hasEnded = now >= hours.until;
    return hours.from < hours.until ? hasBegun && !hasEnded : hasBegun || !hasEnded;
  };

  /** @param {PushNotice} notice */
  const show = ({ title, body, path, tag, quietHours }) =>
    worker.registration.showNotification(title, {
      body,
      tag,
      icon: 'icons/bird-192.png',
      data: { path },
      silent: isQuiet(quietHours) || null,
    });

  /**
   * A tab that shows something else is left alone, as the reader has a place in it.
   * @param {string} path
   */
  const openPage = async (path) => {
    const { scope } = worker.registration;
    const wanted = new URL(path, scope).href;
    const address = wanted.startsWith(scope) ? wanted : scope;
    const tabs = await worker.clients.matchAll({ type: 'window' });
    const showing = tabs.find((tab) => tab.url === address);
    await (showing ? showing.focus() : worker.clients.openWindow(address));
  };

  /**
   * If this fails, or the browser does not say which subscription it had, the next page that opens mends it.
   * @param {SubscriptionChange} change
   */
  const renew = async ({ oldSubscription, newSubscription }) => {
    if (!oldSubscription) {
      return;
    }

    const subscription = newSubscription ?? (await worker.registration.pushManager.subscribe(oldSubscription.options));
    await fetch('ui/push/renew', {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify({ oldEndpoint: oldSubscription.endpoint, subscription }),
    });
  };

  worker.addEventListener('push', (event) => event.waitUntil(show(readNotice(event))));

  worker.addEventListener('notificationclick', (event) => {
    event.notification.close();
    event.waitUntil(openPage(event.notification.data?.path ?? ''));
  });

  worker.addEventListener('pushsubscriptionchange', (event) => {
    const change = /** @type {SubscriptionChange} */ (event);
    change.waitUntil(renew(change));
  });
}
