// The endless list. A page far from the window is emptied but keeps its height and the names of its rows.
import { foldsOf, keyOf, viewTop } from './cards.js';
import { all, isPlaying, one, parse } from './dom.js';
import { ask } from './server.js';

/**
 * @typedef {{ view: string, threshold: number, oldestFirst: boolean, showAcked: boolean, upTo: number, freshSince: number | null, openedAt: number | null }} Visit
 * @typedef {{ rows: string[], height: number, next?: string }} SavedPage
 * @typedef {{ visit: Visit, pages: SavedPage[], open: [number, boolean[]][], anchor: { page: number, row: string, offset: number } | null }} SavedList
 */

/** @param {Element} row */
const nameOf = (row) => row.getAttribute('data-run') ?? row.firstElementChild?.getAttribute('data-key') ?? '';

/**
 * @param {HTMLElement} main
 * @param {() => void} onRows Called when rows have been put in.
 */
export function createList(main, onRows) {
  const root = one('.bb-list', main);
  /** @type {Map<HTMLElement, string[]>} */
  const emptied = new Map();
  /** Which folds are open, for cards that have any open. @type {Map<number, boolean[]>} */
  let open = new Map();
  /** @type {Visit} */
  let visit = JSON.parse(main.dataset.visit ?? '');
  /** The visit that the rows are of. It lags while a new one loads. */
  let shown = visit;
  let busy = Promise.resolve();
  let queued = false;

  const pages = () => all(':scope > .bb-page', root);
  /** @param {HTMLElement} page */
  const rowsOf = (page) => emptied.get(page) ?? [...page.children].map(nameOf);

  /** One change at a time, so that no reply lands in a list that it was not asked for. @param {() => Promise<void>} change */
  function inTurn(change) {
    const turn = busy.then(change);
    busy = turn.catch(() => {});
    return turn;
  }

  /** @param {string} route @param {object} body */
  async function fetchPage(route, body, of = shown) {
    const page = one('.bb-page', parse(await (await ask(route, { visit: of, ...body })).text()));
    for (const card of all(':scope > li > .bb-card', page))
      foldsOf(card).forEach((fold, i) => (fold.open = open.get(keyOf(card))?.[i] ?? false));
    return page;
  }

  /** @param {HTMLElement} page */
  async function fill(page) {
    page.replaceChildren(...(await fetchPage('again', { rows: rowsOf(page) })).children);
    page.style.height = '';
    emptied.delete(page);
  }

  /** @param {HTMLElement} page @param {string[]} rows @param {number} height */
  function empty(page, rows, height) {
    emptied.set(page, rows);
    page.style.height = `${height}px`;
    page.replaceChildren();
  }

  async function tendNow() {
    queued = false;
    for (const page of pages()) {
      const { top, bottom, height } = page.getBoundingClientRect();
      const screensAway = Math.max(top - innerHeight, -bottom) / innerHeight;
      if (emptied.has(page) && screensAway < 2) {
        await fill(page);
        onRows();
      } else if (!emptied.has(page) && screensAway > 5 && !isPlaying(page)) {
        empty(page, rowsOf(page), height);
      }
    }
    for (let next; (next = pages().at(-1)?.dataset.next) && root.getBoundingClientRect().bottom < 3 * innerHeight;) {
      root.append(await fetchPage('page', { place: next }));
      onRows();
    }
  }

  /** Loads what is near and empties what is far. After a failure, the next scroll or reconnection tries again. */
  function tend() {
    if (!queued) inTurn(tendNow).catch(() => {});
    queued = true;
    return busy;
  }

  addEventListener('scroll', tend, { passive: true });
  addEventListener('resize', tend);
  root.addEventListener(
    'toggle',
    ({ target }) => {
      const card = target instanceof Element ? target.closest('.bb-page > li > .bb-card') : null;
      if (card instanceof HTMLElement)
        open.set(
          keyOf(card),
          foldsOf(card).map((fold) => fold.open),
        );
    },
    true,
  );

  return {
    tend,
    get visit() {
      return visit;
    },
    hasCards: () => pages().some((page) => rowsOf(page).some((row) => /^\d+$/.test(row))),

    /** Starts again from the top. @param {Partial<Visit>} changes */
    restart(changes) {
      const wanted = (visit = { ...visit, ...changes });
      return inTurn(async () => {
        if (wanted !== visit) return;
        try {
          root.replaceChildren(await fetchPage('page', {}, wanted));
        } catch (fault) {
          if (wanted === visit) visit = shown;
          throw fault;
        }
        shown = wanted;
        emptied.clear();
        scrollTo(0, 0);
        onRows();
        tend();
      });
    },

    /** @param {HTMLElement} row */
    unfold: (row) =>
      inTurn(async () => {
        if (!row.isConnected) return;
        row.replaceWith(...(await fetchPage('unfold', { place: nameOf(row) })).children);
        onRows();
      }),

    /** Draws a row again, or drops it if its status is gone. @param {HTMLElement} row */
    renew: (row) =>
      inTurn(async () => {
        if (!row.isConnected) return;
        row.replaceWith(...(await fetchPage('again', { rows: [nameOf(row)] })).children);
        onRows();
      }),

    /** Gives a way to drop the pages that are loaded from now on, as they will lack what is being marked read. */
    bookmark() {
      const last = pages().at(-1);
      return () =>
        inTurn(async () => {
          while (last?.isConnected && last.nextElementSibling) last.nextElementSibling.remove();
          tend();
        });
    },

    /** @returns {SavedList} */
    save() {
      const list = pages();
      const edge = viewTop();
      const rows = all('.bb-page > li', root);
      const row = rows.find((row) => row.getBoundingClientRect().bottom > edge) ?? rows.at(-1);
      return {
        visit: shown,
        pages: list.map((page) => ({
          rows: rowsOf(page),
          height: page.getBoundingClientRect().height,
          next: page.dataset.next,
        })),
        open: [...open].filter(([, folds]) => folds.includes(true)),
        anchor: row
          ? {
              page: list.findIndex((page) => page.contains(row)),
              row: nameOf(row),
              offset: row.getBoundingClientRect().top,
            }
          : null,
      };
    },

    /** @param {SavedList} saved */
    restore: (saved) =>
      inTurn(async () => {
        if (!saved.anchor) return;
        const { page: at, row: name, offset } = saved.anchor;
        open = new Map(saved.open);
        const list = await Promise.all(
          saved.pages.map(async ({ rows, height, next }, i) => {
            const near = Math.abs(i - at) <= 1;
            const page = near
              ? await fetchPage('again', { rows }, saved.visit)
              : Object.assign(document.createElement('ol'), { className: 'bb-page' });
            if (!near) empty(page, rows, height);
            if (next) page.dataset.next = next;
            return page;
          }),
        );
        visit = shown = saved.visit;
        root.replaceChildren(...list);

        // If the row is gone, the next one that is left takes its place.
        const later = saved.pages[at].rows.slice(saved.pages[at].rows.indexOf(name));
        const row = [...list[at].children].find((row) => later.includes(nameOf(row))) ?? list[at + 1] ?? list[at];
        scrollBy(0, row.getBoundingClientRect().top - offset);
        onRows();
      }),
  };
}
