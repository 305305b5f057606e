// Starts a reading page and joins its parts. Each part has a module of its own; this one decides what calls what.
import { setUpNotifications, showFreshCount } from './arrivals.js';
import { createArticle } from './article.js';
import { createAutoAck } from './auto-ack.js';
import { hideBarWhileScrollingDown } from './bar.js';
import { createCardActions } from './card-actions.js';
import { showMark } from './cards.js';
import { bindChoicesForm, chosenLayout, nextThreshold, showChoicesInForm } from './choices.js';
import { resumeComposing } from './compose.js';
import { createCursor } from './cursor.js';
import { queryOne } from './dom.js';
import { createFullTextActions } from './full-text.js';
import { createList } from './list.js';
import { ackOnOpening, createMarkAllActions } from './mark-all.js';
import { queueMark, sendMarks } from './marks.js';
import { completeNetworkBars, createNetworkActions } from './network-actions.js';
import { trackOpening } from './opening.js';
import { createPositionStore } from './position.js';
import { post, showError } from './server.js';
import { createSync, showPendingMarks } from './sync.js';
import { showRelativeTimes } from './times.js';
import { createTuningActions, showLevelExplanations } from './tuning.js';

/** @import { Reader, ThresholdControl } from './connection.js' */
/** @import { Actions } from './keys.js' */
/** @import { Session } from './list.js' */
/** @import { Mark } from './marks.js' */
/** @import { Position } from './position.js' */

/**
 * @param {HTMLElement} main The element that Reader.razor renders.
 * @returns {Reader & { actions: Actions }}
 */
export function startReader(main) {
  const list = createList(main, onRowsAdded);
  const autoAck = createAutoAck((keys) => mark({ keys, acked: true }));
  const onOpened = trackOpening(autoAck, mark);
  const article = createArticle(main, list, onRowsAdded);
  const cursor = createCursor(autoAck, article, onOpened);
  const positionStore = createPositionStore(list.session.view, currentPosition);
  const notifications = setUpNotifications(list.session.view, () => showArrivals());
  const sync = createSync(list, notifications, showArrivals);

  /** @type {ThresholdControl | undefined} Undefined until the Blazor circuit is up. */
  let thresholdControl;

  /**
   * Shows an ack, star or pin at once, and sends it in the background.
   * @param {Mark} change
   */
  function mark(change) {
    showMark(change);
    queueMark(change);
  }

  /** Brings rows that the server has just rendered into line with what the browser knows. */
  function onRowsAdded() {
    showLayout();
    showRelativeTimes(document);
    showLevelExplanations();
    completeNetworkBars();
    showPendingMarks();
    cursor.highlight();
    autoAck.update();
  }

  /** The layout follows the rows, which change a moment after the session does. */
  function showLayout() {
    const firstCard = main.querySelector('.bb-list .bb-card');
    const hasHeadlines = firstCard ? firstCard.classList.contains('bb-row') : list.session.headlines;
    main.dataset.layout = hasHeadlines ? 'headlines' : 'cards';
  }

  /** Makes the controls show the session's threshold, order and filter. */
  function showChoices() {
    // The call fails while the connection is down, and is made again when it is back.
    thresholdControl?.invokeMethodAsync('SetThreshold', list.session.threshold).catch(() => {});
    showChoicesInForm(list.session);
  }

  /**
   * Lists again from the top, in a changed session.
   * @param {Partial<Session>} changes
   * @returns {Promise<boolean>} False if the list could not be loaded.
   */
  async function restart(changes) {
    article.close();

    // The controls change at once, without waiting for the rows.
    const loading = list.restart(changes);
    showChoices();
    autoAck.reset();
    cursor.clear();

    let isLoaded = true;
    try {
      await loading;
    } catch (error) {
      showError(error);
      isLoaded = false;
    }

    // The old cards were still on screen meanwhile, and a failure has put the old choices back.
    autoAck.reset();
    autoAck.update();
    showChoices();
    return isLoaded;
  }

  /**
   * Applies a new threshold, order, filter or layout, and has the server remember it.
   * @param {Partial<Session>} changes
   */
  async function choose(changes) {
    const isLoaded = await restart(changes);
    if (!isLoaded) {
      return;
    }

    sync.request();
    await post('choices', { visit: list.session }).catch(showError);
  }

  /** @param {number} step +1 raises the threshold, and -1 lowers it. */
  function stepThreshold(step) {
    const threshold = nextThreshold(list.session.threshold, step);
    if (threshold !== null) {
      choose({ threshold });
    }
  }

  /**
   * Lists again, with what has arrived since the session began at the top.
   * @param {Partial<Session>} [changes]
   */
  async function showArrivals(changes) {
    const listedUpTo = list.session.upTo;
    if (sync.lastArrival <= listedUpTo) {
      return;
    }

    const isLoaded = await restart({ ...changes, ...sync.latestBounds, freshSince: listedUpTo });
    if (!isLoaded) {
      return;
    }

    showFreshCount(0);
    sync.request();
    await ackOnOpening(list.session);
  }

  /** Replaces Today's list by a new one. */
  async function pickAgain() {
    await sendMarks();
    await post('pick-again', { visit: list.session });
    await restart(sync.latestBounds);
  }

  function showArrivalsIfOffered() {
    if (!queryOne('[data-do=fresh]').hidden) {
      showArrivals();
    }
  }

  /** @param {HTMLElement | null} button The button of a hidden row. */
  function unfold(button) {
    const row = button?.parentElement;
    if (row) {
      list.unfold(row).catch(showError);
    }
  }

  /** @param {HTMLElement} row A row of the list, or the open article's. */
  function reloadRow(row) {
    return row.closest('#bb-pane') ? article.reload() : list.reloadRow(row);
  }

  /** @returns {Position} */
  function currentPosition() {
    return { list: list.save(), current: cursor.key, spared: [...autoAck.keptUnread] };
  }

  /** @param {Position} position */
  async function restorePosition(position) {
    cursor.key = position.current;
    for (const key of position.spared) {
      autoAck.keptUnread.add(key);
    }

    // The stylesheet hides the first page until the saved ones have replaced it.
    main.dataset.restoring = '';
    await list.restore(position.list).catch(showError);
    delete main.dataset.restoring;
    showChoices();
  }

  async function start() {
    const savedPosition = positionStore.saved;
    if (savedPosition) {
      await restorePosition(savedPosition);
    }

    onRowsAdded();
    positionStore.startSaving();
    list.updatePages();
    if (!savedPosition) {
      await ackOnOpening(list.session);
    }

    sync.start();
    await article.restore();
  }

  resumeComposing();
  hideBarWhileScrollingDown();
  bindChoicesForm(choose);
  start();

  return {
    actions: {
      ...createCardActions({ cursor, article, autoAck, mark, onOpened }),
      ...createFullTextActions({ cursor, article, list, onOpened }),
      ...createTuningActions(cursor),
      ...createNetworkActions(cursor.cardAction, reloadRow),
      ...createMarkAllActions({ list, cursor, autoAck, sync }, () => restart({})),
      'pick-again': () => pickAgain().catch(showError),
      layout: () => choose(chosenLayout(!list.session.headlines)),
      unfold,
      threshold: (button) => choose({ threshold: Number(button?.dataset.level) }),
      raise: () => stepThreshold(+1),
      lower: () => stepThreshold(-1),
      fresh: showArrivalsIfOffered,
    },
    attach(control) {
      thresholdControl = control;
      main.dataset.live = '';
      showChoices();
      sync.request();
    },
    changed() {
      sync.request();
    },
    catchUp() {
      showChoices();
      list.updatePages();
      sync.request();
    },
    prepareReload: positionStore.prepareReload,
  };
}
