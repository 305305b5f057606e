// Keys and buttons name the same actions.
import { all, one } from './dom.js';

/** @typedef {Record<string, (button: HTMLElement | null, event: Event) => unknown>} Actions */

/** @type {Record<string, string>} */
const keys = {
  j: 'next',
  k: 'previous',
  o: 'open',
  v: 'visit',
  m: 'ack',
  s: 'star',
  u: 'undo',
  r: 'reply',
  t: 'thread',
  c: 'compose',
  '+': 'raise',
  '=': 'raise',
  '-': 'lower',
  '.': 'fresh',
  A: 'mark-all',
  g: 'go',
  '/': 'search',
  '?': 'help',
};

/** @param {string} selector */
const dialog = (selector) => /** @type {HTMLDialogElement} */ (one(selector));

function openGoDialog() {
  const box = dialog('#bb-go');
  const input = /** @type {HTMLInputElement} */ (one('input', box));
  // Timelines come first, so that they get the low numbers.
  const places = [...new Set([...all('.bb-timelines a'), ...all('a[data-go]')])];
  const draw = () => {
    const typed = input.value.toLowerCase();
    /** @param {HTMLElement} place */
    const at = (place) => (place.dataset.go ?? '').toLowerCase().indexOf(typed);
    one('ol', box).replaceChildren(
      ...places
        .filter((place) => at(place) >= 0)
        .sort((a, b) => at(a) - at(b))
        .map((place) => {
          const item = document.createElement('li');
          item.append(
            Object.assign(document.createElement('a'), {
              href: place.getAttribute('href'),
              textContent: place.dataset.go,
            }),
          );
          return item;
        }),
    );
  };
  input.value = '';
  input.oninput = draw;
  input.onkeydown = (event) => {
    const number = event.key === 'Enter' ? 1 : input.value === '' && /^[1-9]$/.test(event.key) ? Number(event.key) : 0;
    const link = all('a', box)[number - 1];
    if (!link || event.isComposing) return;
    event.preventDefault();
    link.click();
  };
  draw();
  box.showModal();
}

function search() {
  const box = document.querySelector('.bb-search input');
  if (box instanceof HTMLInputElement) (box.focus(), box.select());
  else one('a[data-go=Search]').click();
}

/** @param {Actions} pageActions */
export function bindKeys(pageActions) {
  /** @type {Actions} */
  const actions = { ...pageActions, go: openGoDialog, search, help: () => dialog('#bb-help').showModal() };

  document.addEventListener('click', (event) => {
    const button = event.target instanceof Element ? event.target.closest('button[data-do]') : null;
    if (button instanceof HTMLElement) actions[button.dataset.do ?? '']?.(button, event);
  });

  document.addEventListener('keydown', (event) => {
    const typing =
      event.target instanceof Element &&
      event.target.closest('input:not([type=radio], [type=checkbox]), textarea, select, dialog[open]');
    // Caps Lock alone must not mark everything read.
    const name = keys[event.shiftKey && event.key.toUpperCase() === 'A' ? 'A' : event.key?.toLowerCase()];
    const action = actions[name];
    if (!action || typing || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (!event.repeat || name === 'next' || name === 'previous') action(null, event);
  });
}
