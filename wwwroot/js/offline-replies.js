// Answers the offline page's requests from the copy, as the server's ReadingRoutes would. So the list, the article and
// the keys are the same code with a server and without.
import { showMarkOnCard } from './cards.js';
import { createElement, parseHtml, queryAll } from './dom.js';
import { queueMark } from './marks.js';
import { readRows } from './offline-copy.js';
import { currentItems, isToday, listItems } from './offline-lists.js';
import { findNextUnreadSource, listSources } from './offline-sidebar.js';
import { storeId } from './server.js';
import { ifAllowed } from './storage.js';

/** @import { Session } from './list.js' */
/** @import { Coverage } from './mark-all.js' */
/** @import { Copy, Item, Rows } from './offline-copy.js' */

/** @typedef {{ visit: Session, place?: string, rows: string[] }} PageRequest */

const cardsPerPage = 20;
const headlinesPerPage = 60;
const secondsPerDay = 24 * 60 * 60;

/**
 * @param {Copy} copy
 * @param {string} route
 * @param {any} body
 * @returns {Promise<Response | null>} Null for what only the server can do.
 */
export async function replyOffline(copy, route, body) {
  switch (route) {
    case 'page':
      return new Response(await renderNextPage(copy, body));
    case 'again':
      return new Response(await renderKeptPage(copy, findItems(copy, body.rows), styleOf(body.visit)));
    case 'article':
      return new Response(await renderKeptPage(copy, findItems(copy, body.rows), 'article'));
    case 'mark-all':
      return new Response(JSON.stringify(markAll(copy, body)));
    case 'choices':
      ifAllowed(() => sessionStorage.setItem(choicesKey(body.visit.view), JSON.stringify(body.visit)));
      return new Response();
    case 'sync':
      return new Response(JSON.stringify(nothingNew(body.visit)));
    case 'sidebar/sources':
      return new Response(JSON.stringify(listSources()));
    case 'sidebar/next-unread':
      return new Response(JSON.stringify({ next: findNextUnreadSource() }));
    default:
      return null;
  }
}

/**
 * The session with the layout, order and filter that were chosen offline in this tab.
 * @param {Session} session
 * @returns {Session}
 */
export function withOfflineChoices(session) {
  return ifAllowed(() => JSON.parse(sessionStorage.getItem(choicesKey(session.view)) ?? 'null')) ?? session;
}

/**
 * @param {Copy} copy
 * @param {Omit<PageRequest, 'rows'>} request
 */
export function renderNextPage(copy, { visit, place }) {
  const remaining = listItems(copy, visit, place ? Number(place) : undefined);
  const pageSize = visit.headlines ? headlinesPerPage : cardsPerPage;
  if (remaining.length <= pageSize || isToday(visit.view)) {
    return renderKeptPage(copy, remaining, styleOf(visit));
  }

  const items = remaining.slice(0, pageSize);
  return renderKeptPage(copy, items, styleOf(visit), String(items[pageSize - 1].place));
}

/**
 * Makes the same markup as StatusRows.razor.
 * @param {Copy} copy
 * @param {Item[]} items
 * @param {keyof Rows} style
 * @param {string} [next]
 */
export async function renderKeptPage(copy, items, style, next) {
  const markup = await Promise.all(items.map((item) => readRows(copy.cache, item)));
  const page = createElement('ol', { className: 'bb-page' });
  if (next) {
    page.dataset.next = next;
  }

  // Within a template, no picture starts to load.
  const template = document.createElement('template');
  template.content.append(page);
  for (const [position, item] of items.entries()) {
    const row = parseHtml(markup[position]?.[style] ?? '');
    const card = queryAll('.bb-card', row).at(0);
    if (card) {
      showMarkOnCard(card, item);
      page.append(row);
    }
  }

  return template.innerHTML;
}

/** @param {Session} session */
function styleOf(session) {
  return session.headlines ? 'headline' : 'card';
}

/** @param {string} viewKey */
function choicesKey(viewKey) {
  return `bb-offline-choices:${storeId}:${viewKey}`;
}

/**
 * @param {Copy} copy
 * @param {(string | number)[]} keys
 */
function findItems(copy, keys) {
  const itemsByKey = new Map(currentItems(copy).map((item) => [item.key, item]));
  return keys.flatMap((key) => itemsByKey.get(Number(key)) ?? []);
}

/**
 * Covers only what is kept, and the rest of its stories.
 * @param {Copy} copy
 * @param {Coverage & { visit: Session }} coverage
 * @returns {number[]} The keys that were marked.
 */
function markAll(copy, { visit, keys, next, olderThanDays }) {
  const toCome = next ? listItems(copy, visit, Number(next)) : [];
  const cards = [...findItems(copy, keys), ...toCome].filter((item) => !item.acked);
  const othersKeys = cards.flatMap((item) => item.also);
  const keptOthers = findItems(copy, othersKeys);

  const dateLimit = olderThanDays ? Date.now() / 1_000 - olderThanDays * secondsPerDay : Infinity;
  const covered = [...cards, ...keptOthers].filter((item) => !item.acked && item.date < dateLimit);

  // The date of an item that is not kept is unknown.
  const keptKeys = new Set(keptOthers.map((item) => item.key));
  const unkeptKeys = olderThanDays ? [] : othersKeys.filter((key) => !keptKeys.has(key));
  const marked = [...new Set([...covered.map((item) => item.key), ...unkeptKeys])];
  if (marked.length > 0) {
    queueMark({ keys: marked, acked: true, inBulk: true });
  }

  return marked;
}

/** @param {Session} session */
function nothingNew({ upTo, matchedUpTo, headlines }) {
  return { last: upTo, matchedUpTo, arrived: 0, fresh: 0, notices: [], states: [], headlines };
}
