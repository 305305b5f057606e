// The dialog that goes to a timeline, a page or a source, by number or by name.
import { createElement, queryAll, queryDialog, queryOne } from './dom.js';
import { postForJson } from './server.js';

/**
 * @typedef {object} Destination
 * @property {string} name
 * @property {string} href
 * @property {string} [timeline] The name of a source's timeline.
 */

const maxMatches = 50;

export function openGoToDialog() {
  const dialog = queryDialog('#bb-go');
  const input = /** @type {HTMLInputElement} */ (queryOne('input', dialog));
  const pages = readSidebarLinks();

  /** @type {Destination[]} The page holds only the sources of open timelines, so all of them are fetched. */
  let sources = [];

  async function loadSources() {
    // Without the server, the dialog still offers the sidebar's links.
    sources = await postForJson('sidebar/sources', {}).catch(() => []);
    if (input.value !== '') {
      showMatches();
    }
  }

  function showMatches() {
    const matches = input.value === '' ? pages : findMatches([...pages, ...sources], input.value);
    queryOne('ol', dialog).replaceChildren(...matches.map(createItem));
  }

  /** @param {KeyboardEvent} event */
  async function onKeyDown(event) {
    const index = indexForKey(event.key, input.value);
    if (index === null || event.isComposing) {
      return;
    }

    if (event.key === 'Enter' && !dialog.querySelector('a')) {
      await loading;
    }

    const link = queryAll('a', dialog).at(index);
    if (link) {
      event.preventDefault();
      link.click();
    }
  }

  const loading = loadSources();
  input.value = '';
  input.oninput = showMatches;
  input.onkeydown = onKeyDown;
  showMatches();
  dialog.showModal();
}

/** @returns {Destination[]} Timelines come first, so that they get the low numbers. */
function readSidebarLinks() {
  const links = new Set([...queryAll('.bb-timelines a[data-go]'), ...queryAll('a[data-go]')]);
  return [...links].map((link) => ({ name: link.dataset.go ?? '', href: link.getAttribute('href') ?? '' }));
}

/**
 * The destinations whose names contain the text. The earlier in its name, the earlier one is listed.
 * @param {Destination[]} destinations
 * @param {string} text
 */
function findMatches(destinations, text) {
  /** @param {Destination} destination */
  const positionIn = (destination) => destination.name.toLowerCase().indexOf(text.toLowerCase());

  const matches = destinations.filter((destination) => positionIn(destination) >= 0);
  return matches.sort((a, b) => positionIn(a) - positionIn(b)).slice(0, maxMatches);
}

/** @param {Destination} destination */
function createItem({ name, href, timeline }) {
  const link = createElement('a', { href });
  link.append(createElement('bdi', { textContent: name }));
  if (timeline) {
    link.append(' ', createElement('small', { textContent: timeline }));
  }

  const item = document.createElement('li');
  item.append(link);
  return item;
}

/**
 * Enter picks the first link. A digit picks by number, as long as nothing has been typed.
 * @param {string} key
 * @param {string} typed
 */
function indexForKey(key, typed) {
  if (key === 'Enter') {
    return 0;
  }

  return typed === '' && /^[1-9]$/.test(key) ? Number(key) - 1 : null;
}
