// The service worker. It lies at the site's base, as a worker can serve only what is beside or below it.
// The scripts that it imports are classic ones, so they share their top-level names with it and with each other.

const serviceWorker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

importScripts('js/offline-worker.js');
importScripts('js/push-worker.js');

serviceWorker.addEventListener('install', () => serviceWorker.skipWaiting());
serviceWorker.addEventListener('activate', (event) => event.waitUntil(serviceWorker.clients.claim()));
