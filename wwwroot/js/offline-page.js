// Makes the one kept page into the page that was asked for, before the reader's usual scripts start on it.
import { createElement, parseHtml, queryAll, queryOne, removeAll } from './dom.js';
import { openCopy } from './offline-copy.js';
import { currentItems, isToday, itemsOfView } from './offline-lists.js';
import { listSourceLinks, renderNextPage, replyOffline, withOfflineChoices } from './offline-replies.js';
import { watchForServer } from './offline-return.js';
import { setLocalReplier } from './server.js';
import { flagReadRows, recordStates, showStates } from './sidebar-counts.js';

/** @import { Copy, View } from './offline-copy.js' */

export async function startOfflinePage() {
  const copy = await openCopy();
  const view = copy && (await findView(copy));
  const status = createElement('p', { className: 'bb-offline-status', role: 'status' });
  queryOne('.bb-bar').append(status);
  watchForServer(status, copy?.index.savedAt ?? 0);
  if (!copy) {
    showNeedsServer();
    return;
  }

  document.documentElement.dataset.offline = String(copy.index.savedAt);
  setLocalReplier((route, body) => replyOffline(copy, route, body));
  if (view) {
    await showView(copy, view);
  } else {
    showNeedsServer();
  }

  showCounts(copy, view);
  flagReadRows();
  addEventListener('bb-mark-queued', () => showCounts(copy, view));
}

/**
 * @param {Copy} copy
 * @returns {Promise<View | undefined>}
 */
async function findView(copy) {
  const path = pathOf(location.href);
  const view = copy.index.views.find((candidate) => candidate.path === path);
  if (!view) {
    return undefined;
  }

  // New picks need the server.
  const key = view.session.view;
  if (isToday(key) && itemsOfView(copy, key).every((item) => item.acked)) {
    return copy.index.views.find((candidate) => candidate.path === 'all');
  }

  const source = new URLSearchParams(location.search).get('source');
  if (!source || !path.startsWith('timelines/')) {
    return view;
  }

  const link = (await listSourceLinks(copy)).find((candidate) => candidate.dataset.row === `source-${source}`);
  const title = link?.querySelector('.bb-label')?.textContent ?? view.title;
  return { ...view, title, session: { ...view.session, view: `${key}@${encodeURIComponent(source)}` } };
}

/**
 * The path below the base, as a view names it.
 * @param {string} address
 */
function pathOf(address) {
  const path = new URL(address, document.baseURI).pathname.slice(new URL(document.baseURI).pathname.length);
  const bare = path.replace(/^index\.html$|(?<=\/[^/]+)\/index\.html?$|\/$/, '');
  try {
    return decodeURIComponent(bare);
  } catch {
    return bare;
  }
}

/**
 * @param {Copy} copy
 * @param {View} view
 */
async function showView(copy, view) {
  const session = withOfflineChoices(view.session);
  const main = queryOne('.bb-reader');
  main.dataset.visit = JSON.stringify(session);
  queryOne('.bb-list').replaceChildren(parseHtml(await renderNextPage(copy, { visit: session })));
  showTitle(view.title);
  markCurrentLink(view);

  const levels = new Set(itemsOfView(copy, session.view).map((item) => item.level));
  queryOne('.bb-threshold-sum').toggleAttribute('data-levels-differ', levels.size > 1);
  if (session.view === 'starred' || session.view === 'history') {
    removeAll('.bb-bar .bb-split, .bb-choices fieldset:has([name=showAcked])');
  }

  if (session.view === 'all') {
    removeAll('.bb-end p:has(a)');
  }
}

function showNeedsServer() {
  showTitle('Offline');
  removeAll('.bb-bar-tools, #bb-side, .bb-end .bb-if-found');
  queryOne('.bb-end .bb-if-none').textContent = 'This page needs the server.';

  // No list is started on the page.
  queryOne('.bb-reader').dataset.blank = '';
}

/** @param {string} title */
function showTitle(title) {
  document.title = `${title} · BusyBirdNet`;
  queryOne('h1 bdi').textContent = title;
}

/** @param {View} view */
function markCurrentLink(view) {
  for (const link of queryAll('.bb-sidebar-rows a')) {
    const address = new URL(link.getAttribute('href') ?? '', document.baseURI);
    const source = address.searchParams.get('source');
    const isSameSource = source === new URLSearchParams(location.search).get('source');
    link.ariaCurrent = isSameSource && pathOf(address.href) === view.path ? 'page' : null;
  }
}

/**
 * The counts are of what is kept, as no more can be read.
 * @param {Copy} copy
 * @param {View | null | undefined} view
 */
function showCounts(copy, view) {
  const counts = new Map([['all', countUnread(copy, 'all')]]);
  for (const item of currentItems(copy).filter(({ acked }) => !acked)) {
    for (const key of [`timeline-${item.timeline}`, `source-${item.source}`]) {
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
  }

  const rows = [...counts].filter(([, count]) => count > 0);
  const states = rows.map(([key, count]) => ({ key, count: count.toLocaleString('en'), isFailing: false }));
  recordStates(states, true);
  showStates();

  if (view && view.path !== 'starred' && view.path !== 'history') {
    const unread = countUnread(copy, view.session.view).toLocaleString('en');
    queryOne('.bb-threshold-sum').replaceChildren(createElement('b', { textContent: `${unread} unread` }));
  }
}

/**
 * @param {Copy} copy
 * @param {string} viewKey
 */
function countUnread(copy, viewKey) {
  return itemsOfView(copy, viewKey).filter((item) => !item.acked).length;
}
