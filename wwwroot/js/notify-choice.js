// "Notify me from level": the choice for each view, and whether push or the open tab carries it out.
import { queryOne } from './dom.js';
import { pushDeviceId, pushObstacle, savePush, stopPush } from './push.js';
import { describeError } from './server.js';
import { ifAllowed } from './storage.js';
import { showToast } from './toast.js';

/** @import { Levels } from './push.js' */

// The choices are kept in the browser, because the permission belongs to the browser too.
const keyPrefix = 'bb-notify:';

/** Changes go to the server one at a time, so that the last one holds. */
let lastUpdate = Promise.resolve();
let pendingUpdates = 0;

/**
 * @param {string} view
 * @returns {() => number | null} The lowest level that this tab notifies of, or null if it must not.
 */
export function bindNotifyChoice(view) {
  const checkbox = document.querySelector('input[name=notify]');
  const levelInput = document.querySelector('input[name=notifyLevel]');
  if (!(checkbox instanceof HTMLInputElement && levelInput instanceof HTMLInputElement)) {
    checkIn(() => {});
    return () => null;
  }

  const storageKey = keyPrefix + view;
  const savedLevel = ifAllowed(() => localStorage.getItem(storageKey));
  checkbox.checked = Boolean(savedLevel) && hasPermission();
  levelInput.value = savedLevel ?? levelInput.value;

  // "| 0" makes a 32-bit integer of whatever was typed.
  const chosenLevel = () => (checkbox.checked ? Number(levelInput.value) | 0 : null);

  /** @param {string | null} problem */
  const show = (problem) => showState(checkbox.checked, problem);

  const turnOnPush = () => {
    showLine('Turning on push…');
    updateServer(show);
  };

  /** @param {boolean} mayTurnOnPush */
  const saveChoice = (mayTurnOnPush) => {
    if (checkbox.checked) {
      ifAllowed(() => localStorage.setItem(storageKey, String(chosenLevel())));
    } else {
      ifAllowed(() => localStorage.removeItem(storageKey));
    }

    if (pushDeviceId() !== null || pendingUpdates > 0) {
      updateServer((problem) => showUnsaved(problem, show));
    } else if (mayTurnOnPush && pushObstacle() === null) {
      turnOnPush();
    } else {
      show(null);
    }
  };

  checkbox.onchange = async () => {
    await requirePermission(checkbox);
    saveChoice(checkbox.checked);
  };
  levelInput.onchange = () => saveChoice(false);
  queryOne('#bb-push-on').onclick = turnOnPush;

  show(null);
  checkIn(show);
  return () => (pushDeviceId() === null ? chosenLevel() : null);
}

function hasPermission() {
  return 'Notification' in window && Notification.permission === 'granted';
}

/** @returns {string | null} Why this page can have no notifications at all, or null if it can. */
function notificationObstacle() {
  if (!isSecureContext) {
    return 'Browsers allow notifications only on https and on localhost.';
  }

  if (!('Notification' in window)) {
    // Only Apple's browsers have this property, and it is true in an installed app.
    const isUninstalledOnIos = 'standalone' in navigator && !navigator.standalone;
    return isUninstalledOnIos
      ? 'An iPhone or iPad notifies only from the installed app: choose Share, then Add to Home Screen.'
      : 'This browser has no notifications.';
  }

  const isBlocked = Notification.permission === 'denied';
  return isBlocked ? 'Notifications are blocked; allow them in the browser’s settings for this site.' : null;
}

/**
 * Asks for the permission if the box is ticked, and unticks the box if that is not given.
 * @param {HTMLInputElement} checkbox
 */
async function requirePermission(checkbox) {
  if (checkbox.checked && 'Notification' in window && !hasPermission()) {
    await Notification.requestPermission();
  }

  if (checkbox.checked && !hasPermission()) {
    checkbox.checked = false;
    showToast(notificationObstacle() ?? 'The browser was not given the permission to notify.');
  }
}

/** @returns {Levels} */
function savedLevels() {
  const saved = ifAllowed(() => Object.entries(localStorage)) ?? [];
  const choices = saved.filter(([key]) => key.startsWith(keyPrefix));
  return Object.fromEntries(choices.map(([key, level]) => [key.slice(keyPrefix.length), Number(level) | 0]));
}

/**
 * Keeps the server's record of this device current: its subscription, its choices and its time zone.
 * @param {(problem: string | null) => void} onDone
 */
function checkIn(onDone) {
  if (pushDeviceId() !== null) {
    updateServer(onDone);
  }
}

/** @param {(problem: string | null) => void} onDone */
function updateServer(onDone) {
  pendingUpdates++;
  const sending = lastUpdate.then(sendChoices).catch(describeError);
  lastUpdate = sending.finally(() => pendingUpdates--).then(onDone);
}

/** @returns {Promise<string | null>} What is wrong, or null. */
async function sendChoices() {
  const levels = savedLevels();
  if (Object.keys(levels).length === 0 || !hasPermission()) {
    await stopPush();
    return null;
  }

  const failure = await savePush(levels);
  if (pushDeviceId() === null) {
    showToast('Push to this device has ended, so it notifies only while a tab is open.', restartPush, 'Turn on');
  }

  return failure && `The last notification failed: ${failure}`;
}

function restartPush() {
  const button = document.querySelector('#bb-push-on');
  if (button instanceof HTMLElement) {
    button.click();
  } else {
    updateServer(() => {});
  }

  lastUpdate.then(() => showToast(pushDeviceId() === null ? 'Push could not be turned on.' : 'Push is on again.'));
}

/**
 * An unticked box has no line of its own for a problem, so a toast says it.
 * @param {string | null} problem
 * @param {(problem: string | null) => void} show
 */
function showUnsaved(problem, show) {
  show(problem);
  if (problem !== null) {
    showToast(problem);
  }
}

/**
 * @param {boolean} isChosen
 * @param {string | null} problem
 */
function showState(isChosen, problem) {
  if (!isChosen) {
    showLine(notificationObstacle() ?? '');
    return;
  }

  if (pushDeviceId() !== null) {
    showLine(`By push, even with no tab open. ${problem ?? ''}`);
    queryOne('#bb-notify-state a').hidden = false;
    return;
  }

  const obstacle = pushObstacle();
  showLine(`Only while a tab has this view open. ${obstacle ?? problem ?? ''}`);
  queryOne('#bb-push-on').hidden = obstacle !== null;
}

/** @param {string} text Stands alone under the box; empty for nothing. */
function showLine(text) {
  const line = queryOne('#bb-notify-state');
  line.hidden = text === '';
  queryOne('span', line).textContent = text.trim();
  queryOne('a', line).hidden = true;
  queryOne('#bb-push-on').hidden = true;
}
