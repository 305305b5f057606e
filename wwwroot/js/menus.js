// Small menus that open beside their button. They are popovers, so Escape and a click elsewhere close them.
import { mainLinkOf } from './cards.js';
import { cloneTemplate, closest, queryAll, queryOne } from './dom.js';

const gapPx = 4;
const edgePx = 8;

/** @param {HTMLElement} card */
export function openCardMenu(card) {
  const footer = queryOne(':scope > .bb-actions', card);

  // Pressing the button again has already closed the menu, which is removed a moment later.
  if (footer.querySelector('.bb-popup')) {
    return;
  }

  footer.append(cloneTemplate('#bb-card-menu'));
  const menu = queryOne('.bb-popup', footer);
  for (const item of queryAll('[data-needs~=link]', menu)) {
    item.hidden = mainLinkOf(card) === undefined;
  }
  for (const item of queryAll('[data-needs~=title]', menu)) {
    item.hidden ||= !('titled' in footer.dataset);
  }
  for (const item of queryAll('[data-needs~=share]', menu)) {
    item.hidden ||= !('share' in navigator);
  }

  hideVerbsNotOffered(menu, footer);

  const button = queryOne('[data-do=menu]', footer);
  bindMenu(menu, button);
  menu.addEventListener('toggle', () => {
    if (!menu.matches(':popover-open')) {
      menu.remove();
    }
  });
  menu.showPopover();
}

/**
 * @param {HTMLElement} menu
 * @param {HTMLElement} button The button that opens it.
 */
export function bindMenu(menu, button) {
  const close = () => menu.isConnected && menu.hidePopover();

  menu.addEventListener('toggle', () => {
    if (menu.matches(':popover-open')) {
      placeBeside(menu, button);
      enabledItems(menu).at(0)?.focus({ preventScroll: true });
    }
    menu.toggleAttribute('data-placed', menu.matches(':popover-open'));
  });
  menu.addEventListener('click', (event) => {
    if (closest(event.target, 'button')) {
      close();
    }
  });
  menu.addEventListener('keydown', (event) => moveFocus(menu, event));
}

/**
 * Hides the buttons for what the card's network does not offer for its post.
 * @param {HTMLElement} buttons
 * @param {HTMLElement} footer The card's.
 */
export function hideVerbsNotOffered(buttons, footer) {
  const offered = queryAll('.bb-talk', footer).at(0)?.dataset.verbs?.split(' ') ?? [];
  for (const button of queryAll('[data-verb]', buttons)) {
    button.hidden = !offered.includes(button.dataset.verb ?? '');
  }
}

/** @param {HTMLElement} menu */
function enabledItems(menu) {
  return queryAll('button:not([hidden])', menu);
}

/**
 * Puts the menu below its button, or above it if there is no room below.
 * @param {HTMLElement} menu
 * @param {HTMLElement} button
 */
function placeBeside(menu, button) {
  const { top, bottom, right } = button.getBoundingClientRect();
  const fitsBelow = bottom + gapPx + menu.offsetHeight <= innerHeight - edgePx;
  const menuTop = fitsBelow ? bottom + gapPx : top - gapPx - menu.offsetHeight;
  menu.style.top = `${Math.max(menuTop, edgePx)}px`;
  menu.style.left = `${Math.max(right - menu.offsetWidth, edgePx)}px`;
}

/**
 * @param {HTMLElement} menu
 * @param {KeyboardEvent} event
 */
function moveFocus(menu, event) {
  if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') {
    return;
  }

  event.preventDefault();
  const items = enabledItems(menu);
  const index = items.findIndex((item) => item === document.activeElement);
  const step = event.key === 'ArrowDown' ? 1 : -1;
  items.at((index + step) % items.length)?.focus({ preventScroll: true });
}
