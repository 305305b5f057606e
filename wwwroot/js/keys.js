// Runs the page's actions. A button names its action in data-do, and a key names one in the table below.
import { closest, queryDialog, queryOne } from './dom.js';
import { openGoToDialog } from './go-to.js';
import { goToNextUnreadSource } from './sidebar.js';

/**
 * The actions by name. The button is null if the action came from a key.
 * @typedef {Record<string, (button: HTMLElement | null, event: Event) => unknown>} Actions
 */

/** @type {Record<string, string>} */
const actionNamesByKey = {
  j: 'next',
  k: 'previous',
  o: 'open',
  f: 'full-text',
  v: 'visit',
  m: 'ack',
  s: 'star',
  y: 'copy-link',
  '>': 'more',
  '<': 'less',
  n: 'next-source',
  l: 'layout',
  escape: 'close',
  u: 'undo',
  r: 'reply',
  t: 'thread',
  c: 'compose',
  '+': 'raise',
  '=': 'raise',
  '-': 'lower',
  '.': 'fresh',

  g: 'go',
  '/': 'search',
  '?': 'help',
};

/**
 * These need Shift itself, as Caps Lock alone must not mark many items read.
 * @type {Record<string, string>}
 */
const actionNamesByShiftedKey = { a: 'mark-all', u: 'mark-above' };

/** The actions that go on while their key is held. */
const repeatingActions = ['next', 'previous'];

/** The elements in which a key is for typing, and not for an action. */
const typingSelector = 'input:not([type=radio], [type=checkbox]), textarea, select, dialog[open]';

/** @param {Actions} pageActions */
export function bindKeysAndButtons(pageActions) {
  /** @type {Actions} */
  const actions = {
    ...pageActions,
    'next-source': goToNextUnreadSource,
    go: openGoToDialog,
    search: goToSearch,
    help: showHelp,
  };
  document.addEventListener('click', (event) => onClick(event, actions));
  document.addEventListener('keydown', (event) => onKeyDown(event, actions));
}

/**
 * @param {MouseEvent} event
 * @param {Actions} actions
 */
function onClick(event, actions) {
  const button = closest(event.target, 'button[data-do]');
  if (button) {
    const action = actions[button.dataset.do ?? ''];
    action?.(button, event);
  }
}

/**
 * @param {KeyboardEvent} event
 * @param {Actions} actions
 */
function onKeyDown(event, actions) {
  const name = actionNameOf(event);
  const action = actions[name];
  const isTyping = closest(event.target, typingSelector) !== null;
  const hasModifier = event.ctrlKey || event.metaKey || event.altKey;
  if (!action || isTyping || hasModifier) {
    return;
  }

  event.preventDefault();
  if (!event.repeat || repeatingActions.includes(name)) {
    action(null, event);
  }
}

/** @param {KeyboardEvent} event */
function actionNameOf(event) {
  const key = event.key?.toLowerCase();

  // Escape is first for closing a menu or a panel.
  if (key === 'escape' && document.querySelector(':popover-open')) {
    return '';
  }

  const shifted = event.shiftKey ? actionNamesByShiftedKey[key] : undefined;
  return shifted ?? actionNamesByKey[key];
}

function goToSearch() {
  const searchBox = document.querySelector('.bb-search input');
  if (searchBox instanceof HTMLInputElement) {
    searchBox.focus();
    searchBox.select();
  } else {
    queryOne('a[data-go=Search]').click();
  }
}

function showHelp() {
  queryDialog('#bb-help').showModal();
}
