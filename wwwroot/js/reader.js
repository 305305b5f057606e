// Joins the parts of a reading page, and keeps it in step with the server.
import { cards, keyOf, paint, paintLevel } from './cards.js';
import { createCursor } from './cursor.js';
import { all, one, toast } from './dom.js';
import { createList } from './list.js';
import { addMark, generation, pendingMarks, sendMarks } from './marks.js';
import { setUpNotifications, showFresh } from './news.js';
import { keepPlace } from './place.js';
import { watchSeen } from './seen.js';
import { ask, report } from './server.js';
import { createTalk } from './talk.js';
import { showTimes } from './times.js';
import { explainLevels, tuningActions } from './tuning.js';

/** @typedef {{ last: number, arrived: number, fresh: number, notices: import("./news.js").Notice[], states: { key: number, acked: boolean, starred: boolean, pin: string, level: number, why: string }[] }} Sync */

const lowestLevel = -(2 ** 31);

/** @param {HTMLElement} main */
export function startReader(main) {
  const list = createList(main, onRows);
  const seen = watchSeen((keys) => mark({ keys, acked: true }));
  const cursor = createCursor(seen, mark);
  const talk = createTalk(cursor.onCard, list.renew);
  const place = keepPlace(list.visit.view, () => ({
    list: list.save(),
    current: cursor.key,
    spared: [...seen.spared],
  }));
  const notifications = setUpNotifications(list.visit.view, showArrivals);
  /** @type {import("./connection.js").Control | undefined} */
  let control;
  /** @type {(() => void) | undefined} */
  let undo;
  /** The last arrival that the reader has been told of. */
  let announced = list.visit.upTo;
  let syncWanted = false;
  let syncing = true;

  /** @param {import("./marks.js").Mark} change */
  function mark(change) {
    paint(change);
    addMark(change);
  }

  function paintPending() {
    for (const [, change] of pendingMarks()) paint(change);
  }

  function onRows() {
    showTimes(main);
    explainLevels();
    talk.settle();
    paintPending();
    cursor.show();
    seen.look();
  }

  function showChoices() {
    control?.invokeMethodAsync('SetThreshold', list.visit.threshold).catch(() => {});
    for (const name of /** @type {const} */ (['oldestFirst', 'showAcked'])) {
      for (const radio of all(`input[name=${name}][value=${list.visit[name]}]`))
        /** @type {HTMLInputElement} */ (radio).checked = true;
    }
  }

  async function sync() {
    syncWanted = true;
    if (syncing) return;
    syncing = true;
    while (syncWanted) {
      syncWanted = false;
      const [visit, before] = [list.visit, generation];
      const body = { visit, keys: cards().map(keyOf), notifyLevel: notifications.level(), notifiedUpTo: announced };
      /** @type {Sync | null} */
      const state = await ask('sync', body)
        .then((reply) => reply.json())
        .catch(() => null);
      if (!state) break;
      syncWanted ||= visit !== list.visit || before !== generation;
      if (visit !== list.visit) continue;

      announced = state.last;
      state.notices.forEach(notifications.show);
      showFresh(state.fresh);
      if (before === generation) {
        const held = new Map(cards().map((card) => [keyOf(card), card]));
        for (const { key, level, why, ...marks } of state.states) {
          const card = held.get(key);
          if (!card) continue;
          paint({ keys: [key], ...marks }, [card]);
          paintLevel(card, level, why);
        }
        paintPending();
      }
      // With no card there is no text to move. A hidden tab keeps the count in its title instead.
      if (state.arrived > 0 && !list.hasCards() && !document.hidden) await showArrivals();
    }
    syncing = false;
  }

  /** @param {Partial<import("./list.js").Visit>} changes */
  async function restart(changes) {
    const restarted = list.restart(changes);
    showChoices();
    seen.forget();
    cursor.key = -1;
    const done = await restarted.then(
      () => true,
      (fault) => (report(fault), false),
    );
    seen.forget();
    seen.look();
    showChoices();
    return done;
  }

  /** @param {Partial<import("./list.js").Visit>} changes */
  async function choose(changes) {
    if (!(await restart(changes))) return;
    sync();
    await ask('choices', { visit: list.visit }).catch(report);
  }

  async function showArrivals() {
    if (announced <= list.visit.upTo || !(await restart({ freshSince: list.visit.upTo, upTo: announced }))) return;
    showFresh(0);
    sync();
    await ackOnOpening();
  }

  async function ackOnOpening() {
    if (list.visit.openedAt !== null)
      await ask('mark-all', { visit: { ...list.visit, threshold: lowestLevel } }).catch(report);
  }

  async function markAll() {
    const [visit, dropLaterPages] = [list.visit, list.bookmark()];
    await sendMarks();
    /** @type {number[]} */
    const keys = await (await ask('mark-all', { visit })).json();
    if (keys.length === 0) return toast('Nothing at this level was unread.', undo);

    paint({ keys, acked: true });
    undo = async () => {
      undo = undefined;
      paint({ keys, acked: false });
      seen.forget();
      toast('They are unread again.');
      await addMark({ keys, acked: false });
      await (visit === list.visit ? dropLaterPages() : restart({}));
    };
    toast(`Marked ${keys.length.toLocaleString('en')} read.`, undo);
  }

  /** Goes to the next level on offer, or else by one. @param {number} step */
  function stepThreshold(step) {
    const from = list.visit.threshold;
    const levels = all('.bb-step').map((button) => Number(button.dataset.level));
    const beyond = levels.filter((level) => (level - from) * step > 0).sort((a, b) => (a - b) * step);
    if (levels.length > 0)
      choose({ threshold: Math.min(Math.max(beyond[0] ?? from + step, lowestLevel), -lowestLevel - 1) });
  }

  const form = one('.bb-choices');
  form.addEventListener('submit', (event) => event.preventDefault());
  form.addEventListener('change', ({ target }) => {
    if (target instanceof HTMLInputElement && target.type === 'radio')
      choose({ [target.name]: target.value === 'true' });
  });

  (async () => {
    if (place.saved) {
      cursor.key = place.saved.current;
      for (const key of place.saved.spared) seen.spared.add(key);
      main.dataset.restoring = '';
      await list.restore(place.saved.list).catch(report);
      delete main.dataset.restoring;
      showChoices();
    }
    onRows();
    place.startSaving();
    list.tend();
    if (!place.saved) await ackOnOpening();
    syncing = false;
    sync();
  })();

  return {
    /** @type {import("./keys.js").Actions} */
    actions: {
      ...cursor.actions,
      ...tuningActions(),
      ...talk.actions,
      unfold: (button) => button?.parentElement && list.unfold(button.parentElement).catch(report),
      threshold: (button) => choose({ threshold: Number(button?.dataset.level) }),
      raise: () => stepThreshold(+1),
      lower: () => stepThreshold(-1),
      fresh: () => one('[data-do=fresh]').hidden || showArrivals(),
      'mark-all': () => document.querySelector('[data-do=mark-all]') && markAll().catch(report),
      undo: () => undo?.(),
    },
    /** @param {import("./connection.js").Control} threshold */
    attach(threshold) {
      control = threshold;
      main.dataset.live = '';
      showChoices();
      sync();
    },
    changed: () => void sync(),
    catchUp() {
      showChoices();
      list.tend();
      sync();
    },
    prepareReload: place.prepareReload,
  };
}
