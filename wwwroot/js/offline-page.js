// Makes the one kept page into the page that was asked for, before the reader's usual scripts start on it.
import { createElement, parseHtml, queryOne, removeAll } from './dom.js';
import { openCopy } from './offline-copy.js';
import { isToday, itemsOfView } from './offline-lists.js';
import { renderNextPage, replyOffline, withOfflineChoices } from './offline-replies.js';
import { watchForServer } from './offline-return.js';
import { findSourceName, showCurrentLink, showKeptCounts, showKeptSidebar } from './offline-sidebar.js';
import { setLocalReplier } from './server.js';
import { flagReadRows } from './sidebar-counts.js';

/** @import { Copy, View } from './offline-copy.js' */

export async function startOfflinePage() {
  await fillPage();
  queryOne('.bb-reader').dataset.filled = '';
}

async function fillPage() {
  const copy = await openCopy();
  const status = createElement('p', { className: 'bb-offline-status', role: 'status' });
  queryOne('.bb-bar').append(status);
  watchForServer(status, copy?.index.savedAt ?? 0);
  if (!copy) {
    showNeedsServer();
    return;
  }

  document.documentElement.dataset.offline = String(copy.index.savedAt);
  setLocalReplier((route, body) => replyOffline(copy, route, body));

  await showKeptSidebar(copy);
  const view = findView(copy);
  if (view) {
    await showView(copy, view);
  } else {
    showNeedsServer();
  }

  showCurrentLink((address) => leadsTo(address, view));
  showCounts(copy, view);
  flagReadRows();
  addEventListener('bb-mark-queued', () => showCounts(copy, view));
}

/**
 * @param {Copy} copy
 * @returns {View | undefined}
 */
function findView(copy) {
  const path = pathOf(location.href);
  const view = copy.index.views.find((candidate) => candidate.path === path);
  if (!view) {
    return findItemView(copy, path);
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

  const title = findSourceName(source) ?? view.title;
  return { ...view, title, session: { ...view.session, view: `${key}@${encodeURIComponent(source)}` } };
}

/**
 * The page of one item, which a notification opens.
 * @param {Copy} copy
 * @param {string} path
 * @returns {View | undefined}
 */
function findItemView(copy, path) {
  const item = copy.items.find(({ key }) => path === `items/${key}`);
  const view = copy.index.views.find(({ session }) => session.view === String(item?.timeline));
  if (!item || !view) {
    return undefined;
  }

  const session = { ...view.session, view: `${item.timeline}#${item.key}`, headlines: false, showAcked: true };
  return { ...view, path, session };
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

  const levels = new Set(itemsOfView(copy, session.view).map((item) => item.level));
  queryOne('.bb-threshold-sum').toggleAttribute('data-levels-differ', levels.size > 1);
  if (!listsUnread(view)) {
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

/**
 * @param {URL} address
 * @param {View | undefined} view
 */
function leadsTo(address, view) {
  const isSameSource = address.searchParams.get('source') === new URLSearchParams(location.search).get('source');
  return isSameSource && pathOf(address.href) === view?.path;
}

/**
 * @param {Copy} copy
 * @param {View | undefined} view
 */
function showCounts(copy, view) {
  showKeptCounts(copy);
  if (view && listsUnread(view)) {
    const unread = itemsOfView(copy, view.session.view).filter((item) => !item.acked);
    const count = createElement('b', { textContent: `${unread.length.toLocaleString('en')} unread` });
    queryOne('.bb-threshold-sum').replaceChildren(count);
  }
}

/** @param {View} view */
function listsUnread(view) {
  return !/^(starred$|history$|items\/)/.test(view.path);
}
