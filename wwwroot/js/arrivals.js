// Tells of arrivals without touching the list: a button, the title, the favicon and desktop notifications.
import { queryOne } from './dom.js';
import { bindNotifyChoice } from './notify-choice.js';
import { ifAllowed } from './storage.js';
import { workerRegistration } from './worker.js';

/** @typedef {{ key: number, author: string, text: string }} Notice */

/**
 * @typedef {object} Notifications
 * @property {() => number | null} minLevel The lowest level to notify of, or null if this tab is not to notify.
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
    minLevel: bindNotifyChoice(view),
    show: (notice) => showNotification(notice, onClick),
  };
}

/**
 * @param {Notice} notice
 * @param {() => void} onClick
 */
async function showNotification({ key, author, text }, onClick) {
  const title = author || pageTitle;

  // The tag makes one notification of those that several tabs raise.
  const options = { body: text, tag: `bb-${key}`, icon: 'icons/bird-192.png' };
  const notification = ifAllowed(() => new Notification(title, options));
  if (notification) {
    notification.addEventListener('click', () => {
      window.focus();
      onClick();
    });
    return;
  }

  // On phones only a service worker may notify.
  const registration = await workerRegistration();
  await registration?.showNotification(title, { ...options, data: { path: `items/${key}` } }).catch(() => {});
}
