// Tells of arrivals without touching the list: a button, the title, the favicon and desktop notifications.
import { queryOne } from './dom.js';
import { ifAllowed } from './storage.js';
import { showToast } from './toast.js';

/** @typedef {{ key: number, author: string, text: string }} Notice */

/**
 * @typedef {object} Notifications
 * @property {() => number | null} minLevel The lowest level to notify of, or null if notifications are off.
 * @property {(notice: Notice) => void} show
 */

const pageTitle = document.title;

/** @param {number} count How many arrivals wait behind the "new" button. */
export function showFreshCount(count) {
  const hasFresh = count !== 0;
  const button = queryOne('[data-do=fresh]');
  button.hidden = !hasFresh;
  queryOne('span', button).textContent = `${count.toLocaleString('en')} new`;
  document.title = hasFresh ? `(${count}) ${pageTitle}` : pageTitle;

  const favicon = queryOne('link[rel=icon]');
  const address = hasFresh ? 'icons/bird-new.svg' : 'icons/bird.svg';
  if (favicon.getAttribute('href') !== address) {
    favicon.setAttribute('href', address);
  }
}

/**
 * @param {string} view
 * @param {() => void} onClick Called when a notification is clicked.
 * @returns {Notifications}
 */
export function setUpNotifications(view, onClick) {
  return {
    minLevel: bindNotifyInputs(view),
    show: (notice) => showNotification(notice, onClick),
  };
}

/**
 * The choice is kept in the browser, because the permission belongs to the browser too.
 * @param {string} view
 * @returns {Notifications['minLevel']}
 */
function bindNotifyInputs(view) {
  const checkbox = document.querySelector('input[name=notify]');
  const levelInput = document.querySelector('input[name=notifyLevel]');
  if (!(checkbox instanceof HTMLInputElement && levelInput instanceof HTMLInputElement)) {
    return () => null;
  }

  const storageKey = `bb-notify:${view}`;
  const savedLevel = ifAllowed(() => localStorage.getItem(storageKey));
  checkbox.checked = Boolean(savedLevel) && hasPermission();
  levelInput.value = savedLevel ?? levelInput.value;

  // "| 0" makes a 32-bit integer of whatever was typed.
  const minLevel = () => (checkbox.checked ? Number(levelInput.value) | 0 : null);

  const onChange = async () => {
    await requirePermission(checkbox);
    if (checkbox.checked) {
      ifAllowed(() => localStorage.setItem(storageKey, String(minLevel())));
    } else {
      ifAllowed(() => localStorage.removeItem(storageKey));
    }
  };
  checkbox.onchange = onChange;
  levelInput.onchange = onChange;
  return minLevel;
}

function hasPermission() {
  return 'Notification' in window && Notification.permission === 'granted';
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
    showToast('The browser does not allow notifications from this address.');
  }
}

/**
 * @param {Notice} notice
 * @param {() => void} onClick
 */
function showNotification({ key, author, text }, onClick) {
  // The tag makes one notification of those that several tabs raise.
  const options = { body: text, tag: `bb-${key}`, icon: 'icons/bird-192.png' };
  const notification = ifAllowed(() => new Notification(author || pageTitle, options));
  notification?.addEventListener('click', () => {
    window.focus();
    onClick();
  });
}
