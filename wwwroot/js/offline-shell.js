// Keeps the page that is shown offline, with its scripts and stylesheets and the sidebar's rows.
import { queryAll, removeAll } from './dom.js';
import { copyFolder } from './offline-copy.js';
import { postForText } from './server.js';

/** @import { Index } from './offline-copy.js' */

const timeoutMs = 30_000;

/**
 * The page is written last, so that no copy has a page without its files.
 * @param {Cache} cache
 * @param {Index} index
 */
export async function keepShell(cache, index) {
  const response = await fetchFile('offline');
  const page = new DOMParser().parseFromString(await response.text(), 'text/html');
  page.documentElement.dataset.offline = '';
  removeAll('script[src^="_framework/"]', page);

  const files = new Set([...index.scripts, ...moveFilesIntoCopy(page)]);
  await Promise.all([...files].map((file) => keepFile(cache, file)));

  const open = index.views.flatMap((view) => view.timelines);
  const sidebarRows = await postForText('sidebar/rows', { here: 'offline', open });
  await cache.put(`${copyFolder}sidebar`, new Response(sidebarRows));

  const html = `<!DOCTYPE html>${page.documentElement.outerHTML}`;
  await cache.put(`${copyFolder}page`, new Response(html, { headers: headersToKeep(response) }));
}

/**
 * Points the page at the copy's folder, which the worker serves. What a script imports is then found there too.
 * @param {Document} page
 * @returns {string[]} The files' addresses on the server.
 */
function moveFilesIntoCopy(page) {
  const selector = 'script[src], link[rel=stylesheet], link[rel=icon], .bb-brand img';
  return queryAll(selector, page).map((element) => {
    const attribute = element.hasAttribute('src') ? 'src' : 'href';
    const address = element.getAttribute(attribute) ?? '';
    element.setAttribute(attribute, copyFolder + address);
    return address;
  });
}

/**
 * A cache is for one build, so a file that it has is current.
 * @param {Cache} cache
 * @param {string} address
 */
async function keepFile(cache, address) {
  if (await cache.match(copyFolder + address)) {
    return;
  }

  const response = await fetchFile(address);
  await cache.put(copyFolder + address, new Response(await response.blob(), { headers: headersToKeep(response) }));
}

/**
 * A redirect would lead to the login form.
 * @param {string} address
 */
async function fetchFile(address) {
  const signal = AbortSignal.timeout(timeoutMs);
  const response = await fetch(address, { cache: 'no-cache', redirect: 'error', signal });
  if (!response.ok) {
    throw new Error(`The server answered ${response.status} for ${address}.`);
  }

  return response;
}

/** @param {Response} response */
function headersToKeep(response) {
  const names = ['content-type', 'content-security-policy', 'referrer-policy', 'x-content-type-options'];
  return [...response.headers].filter(([name]) => names.includes(name));
}
