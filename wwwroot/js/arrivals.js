// Tells of arrivals without touching the list: a button, the title, the favicon and desktop notifications.
import { one, toast } from './dom.js';
import { ifAllowed } from './server.js';

/** @typedef {{ key: number, author: string, text: string }} Notice */

const title = document.title;

/** @param {number} count */
export function showFresh(count) {
  const button = one('[data-do=fresh]');
  button.hidden = count === 0;
  one('span', button).textContent = `${count.toLocaleString('en')} new`;
  document.title = count === 0 ? title : `(${count}) ${title}`;
  const icon = one('link[rel=icon]');
  const address = count === 0 ? 'icons/bird.svg' : 'icons/bird-new.svg';
  if (icon.getAttribute('href') !== address) icon.setAttribute('href', address);
}

/**
 * The choice is kept in the browser, as its permission is.
 * @param {string} view
 * @param {() => void} onClick
 */
export function setUpNotifications(view, onClick) {
  const name = `bb-notify:${view}`;
  const wanted = document.querySelector('input[name=notify]');
  const from = document.querySelector('input[name=notifyLevel]');
  const allowed = () => 'Notification' in window && Notification.permission === 'granted';
  /** @type {() => number | null} */
  let level = () => null;

  if (wanted instanceof HTMLInputElement && from instanceof HTMLInputElement) {
    const saved = ifAllowed(() => localStorage.getItem(name));
    wanted.checked = Boolean(saved) && allowed();
    from.value = saved ?? from.value;
    level = () => (wanted.checked ? Number(from.value) | 0 : null);
    wanted.onchange = from.onchange = async () => {
      if (wanted.checked && 'Notification' in window && !allowed()) await Notification.requestPermission();
      if (wanted.checked && !allowed()) {
        wanted.checked = false;
        toast('The browser does not allow notifications from this address.');
      }
      ifAllowed(() => (wanted.checked ? localStorage.setItem(name, String(level())) : localStorage.removeItem(name)));
    };
  }

  return {
    level,
    /** @param {Notice} notice */
    show({ key, author, text }) {
      // The tag makes one notification of those that several tabs raise.
      const notification = ifAllowed(
        () => new Notification(author || title, { body: text, tag: `bb-${key}`, icon: 'icons/bird-192.png' }),
      );
      notification?.addEventListener('click', () => {
        focus();
        onClick();
      });
    },
  };
}
