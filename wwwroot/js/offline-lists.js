// Works out what each view lists from the offline copy, as the server's ReadingList does from the store.
import { pendingMarks } from './marks.js';
import { sentMarks } from './offline-marks.js';

/** @import { Session } from './list.js' */
/** @import { Copy, Item } from './offline-copy.js' */

/**
 * The copy's items, with every mark that has been made in this browser since.
 * @param {Copy} copy
 */
export function currentItems(copy) {
  const itemsByKey = new Map(copy.items.map((item) => [item.key, { ...item }]));
  const marks = [...sentMarks(), ...pendingMarks().map(({ mark }) => mark)];
  for (const mark of marks) {
    for (const item of mark.keys.flatMap((key) => itemsByKey.get(key) ?? [])) {
      item.acked = mark.acked ?? item.acked;
      item.starred = mark.starred ?? item.starred;
      item.pin = mark.pin ?? item.pin;
    }
  }

  return [...itemsByKey.values()];
}

/** @param {Item} item */
export function isStarredOrPinned(item) {
  return item.starred || item.pin !== 'none';
}

/**
 * The items of a view, read or not.
 * @param {Copy} copy
 * @param {string} viewKey As the server's ReadingView has it.
 */
export function itemsOfView(copy, viewKey) {
  const [, itemKey] = viewKey.split('#');
  if (itemKey !== undefined) {
    return currentItems(copy).filter((item) => String(item.key) === itemKey);
  }

  const [scopeKey, source] = viewKey.split('@');
  const timelines = copy.index.views.find((view) => view.session.view === scopeKey)?.timelines ?? [];
  const items = currentItems(copy).filter((item) => timelines.includes(item.timeline));
  if (source !== undefined) {
    return items.filter((item) => item.source === decodeURIComponent(source));
  }

  if (isToday(viewKey)) {
    return copy.index.today.flatMap((key) => items.find((item) => item.key === key) ?? []);
  }

  return viewKey === 'starred' ? items.filter(isStarredOrPinned) : items;
}

/**
 * The items that have a row, in order.
 * @param {Copy} copy
 * @param {Session} session
 * @param {number} [after] Leaves out the rows up to this place.
 */
export function listItems(copy, session, after) {
  const items = itemsOfView(copy, session.view);
  if (isToday(session.view)) {
    return items;
  }

  const listed = items.filter((item) => isListed(item, session));
  const hasStories = session.view !== 'starred' && session.view !== 'history';
  const rows = hasStories ? storyLeaders(listed) : listed;
  const direction = session.oldestFirst ? -1 : 1;
  const remaining = rows.filter((item) => after === undefined || (item.place - after) * direction > 0);
  return remaining.sort((a, b) => (a.place - b.place) * direction);
}

/** @param {string} viewKey */
export function isToday(viewKey) {
  return viewKey.startsWith('today:');
}

/**
 * @param {Item} item
 * @param {Session} session
 */
function isListed(item, session) {
  return session.view === 'history' ? item.acked : session.showAcked || !item.acked;
}

/**
 * Leaves out the items that a more wanted one carries. A read card never hides an unread item.
 * @param {Item[]} items The most wanted first.
 */
function storyLeaders(items) {
  /** @type {Map<number, Item>} */
  const carriers = new Map();
  return items.filter((item) => {
    if (carriers.get(item.key)?.acked === item.acked) {
      return false;
    }

    item.also.forEach((key) => carriers.set(key, item));
    return true;
  });
}
