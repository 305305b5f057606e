// The service worker's part in reading offline. It touches only the pages that are opened, and the offline page's own
// files. A page from the server gets all its scripts from the server, so the two are never of different builds.

// The same names as in offline-copy.js.
const copyPrefix = `bb-offline ${serviceWorker.registration.scope} `;
const copyFolder = 'offline-copy/';

/** The pages that can be read offline. */
const readingPaths = [
  /^(index\.html)?$/,
  /^(all|starred|history|items\/\d+)\/?$/,
  /^timelines\/[^/]+(\/|\/index\.html?)?$/,
];

/** The pages that can only say that they need the server, and so wait for it however long it takes. */
const otherPaths = [/^(search|sources|rules|learning|settings|share)\/?$/, /^timelines\/[^/]+\/settings$/];

/** A connection that has signal but carries nothing would otherwise hang for minutes. */
const pageTimeoutMs = 10_000;

serviceWorker.addEventListener('fetch', (event) => {
  const reply = replyTo(event.request);
  if (reply) {
    event.respondWith(reply);
  }
});

/**
 * @param {Request} request
 * @returns {Promise<Response> | null} Null leaves the request to the browser.
 */
function replyTo(request) {
  const scope = serviceWorker.registration.scope;
  if (!request.url.startsWith(scope)) {
    return null;
  }

  const path = request.url.slice(scope.length).split(/[?#]/)[0];
  if (path.startsWith(copyFolder)) {
    return findKept(request.url).then((file) => file ?? Response.error());
  }

  // A frame is left alone, as the server refuses one only if it can tell it from a page.
  if (request.destination !== 'document') {
    return null;
  }

  if (request.method !== 'GET') {
    return path === 'logout' ? logOut(request) : null;
  }

  if (path === 'login') {
    return openLogin(request);
  }

  if (readingPaths.some((pattern) => pattern.test(path))) {
    const timeout = new Promise((resolve) => setTimeout(resolve, pageTimeoutMs, null));
    return openPage(request, timeout);
  }

  return otherPaths.some((pattern) => pattern.test(path)) ? openPage(request) : null;
}

/**
 * @param {Request} request
 * @param {Promise<null>} [timeout]
 */
async function openPage(request, timeout) {
  const fromServer = fetch(request);
  const answered = fromServer.catch(() => null);
  const response = await Promise.race([answered, timeout ?? answered]);
  if (response && !isFromProxyAlone(response)) {
    return response;
  }

  return (await findKept(`${copyFolder}page`)) ?? fromServer;
}

/**
 * Whether a proxy says that the server behind it is down. Cloudflare has codes of its own, from 520 up.
 * @param {Response} response
 */
function isFromProxyAlone({ status }) {
  return [502, 503, 504].includes(status) || status >= 520;
}

/**
 * The server shows the form only to a browser that is not logged in.
 * @param {Request} request
 */
async function openLogin(request) {
  const response = await fetch(request);
  if (response.ok) {
    await deleteCopies();
  }

  return response;
}

/** @param {Request} request */
async function logOut(request) {
  await deleteCopies();
  const response = await fetch(request).catch(() => null);
  if (response && !isFromProxyAlone(response)) {
    return response;
  }

  const message =
    'The items that were kept on this device have been removed. ' +
    'The server cannot be reached, so you are still logged in. Log out again when it is back.';
  const viewport = '<meta name="viewport" content="width=device-width">';
  const page = `<!doctype html><html lang="en">${viewport}<title>BusyBirdNet</title><p>${message}</p></html>`;
  return new Response(page, { status: 503, headers: { 'Content-Type': 'text/html; charset=utf-8' } });
}

/**
 * Looks in the oldest copy that has its page. A newer one is still being filled.
 * @param {string} address
 */
async function findKept(address) {
  for (const cacheName of await listCopies()) {
    if (await caches.match(`${copyFolder}page`, { cacheName })) {
      return caches.match(address, { cacheName });
    }
  }

  return undefined;
}

async function listCopies() {
  const names = await caches.keys().catch(() => []);
  return names.filter((name) => name.startsWith(copyPrefix));
}

async function deleteCopies() {
  const names = await listCopies();
  await Promise.all(names.map((name) => caches.delete(name)));
}
