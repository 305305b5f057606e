// The dialog that goes to one of the sidebar's links, by number or by name.
import { createElement, queryAll, queryDialog, queryOne } from './dom.js';

export function openGoToDialog() {
  const dialog = queryDialog('#bb-go');
  const input = /** @type {HTMLInputElement} */ (queryOne('input', dialog));

  // Timelines come first, so that they get the low numbers.
  const sidebarLinks = [...new Set([...queryAll('.bb-timelines a'), ...queryAll('a[data-go]')])];

  function showMatches() {
    const items = findMatches(sidebarLinks, input.value).map(createItem);
    queryOne('ol', dialog).replaceChildren(...items);
  }

  /** @param {KeyboardEvent} event */
  function onKeyDown(event) {
    const link = linkForKey(queryAll('a', dialog), event.key, input.value);
    if (link && !event.isComposing) {
      event.preventDefault();
      link.click();
    }
  }

  input.value = '';
  input.oninput = showMatches;
  input.onkeydown = onKeyDown;
  showMatches();
  dialog.showModal();
}

/**
 * The links whose names contain the text. The earlier in its name, the earlier a link is listed.
 * @param {HTMLElement[]} links
 * @param {string} text
 */
function findMatches(links, text) {
  /** @param {HTMLElement} link */
  const positionIn = (link) => (link.dataset.go ?? '').toLowerCase().indexOf(text.toLowerCase());

  const matches = links.filter((link) => positionIn(link) >= 0);
  return matches.sort((a, b) => positionIn(a) - positionIn(b));
}

/** @param {HTMLElement} sidebarLink */
function createItem(sidebarLink) {
  const href = sidebarLink.getAttribute('href') ?? '';
  const item = document.createElement('li');
  item.append(createElement('a', { href, textContent: sidebarLink.dataset.go }));
  return item;
}

/**
 * Enter picks the first link. A digit picks by number, as long as nothing has been typed.
 * @param {HTMLElement[]} links
 * @param {string} key
 * @param {string} typed
 */
function linkForKey(links, key, typed) {
  if (key === 'Enter') {
    return links.at(0);
  }

  if (typed === '' && /^[1-9]$/.test(key)) {
    return links.at(Number(key) - 1);
  }

  return undefined;
}
