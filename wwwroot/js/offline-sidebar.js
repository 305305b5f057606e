// The sidebar of the offline page. It holds the sources of every timeline, as none can be fetched later.
import { closest, parseHtml, queryAll, queryOne } from './dom.js';
import { copyFolder } from './offline-copy.js';
import { currentItems, itemsOfView } from './offline-lists.js';
import { savedOpenIds } from './sidebar.js';
import { recordStates, showStates } from './sidebar-counts.js';

/** @import { Copy } from './offline-copy.js' */

/** @param {Copy} copy */
export async function showKeptSidebar(copy) {
  const response = await copy.cache.match(`${copyFolder}sidebar`);
  if (response) {
    queryOne('.bb-sidebar-scroll').replaceChildren(parseHtml(await response.text()));
  }
}

/**
 * Marks the link to this page, and leaves open only its timeline and those that the reader has opened.
 * @param {(address: URL) => boolean} isHere
 */
export function showCurrentLink(isHere) {
  for (const link of queryAll('.bb-sidebar-rows a')) {
    const address = new URL(link.getAttribute('href') ?? '', document.baseURI);
    link.ariaCurrent = isHere(address) ? 'page' : null;
  }

  for (const branch of queryAll('.bb-branch:has(.bb-branch-toggle)')) {
    const isCurrent = branch.querySelector('[aria-current]') !== null;
    const isOpen = isCurrent || savedOpenIds().includes(branch.dataset.timeline ?? '');
    queryOne('.bb-branch-toggle', branch).ariaExpanded = String(isOpen);
  }
}

/**
 * The counts are of what is kept, as no more can be read.
 * @param {Copy} copy
 */
export function showKeptCounts(copy) {
  const counts = new Map([['all', itemsOfView(copy, 'all').filter((item) => !item.acked).length]]);
  for (const item of currentItems(copy).filter(({ acked }) => !acked)) {
    for (const key of [`timeline-${item.timeline}`, `source-${item.source}`]) {
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
  }

  const rows = [...counts].filter(([, count]) => count > 0);
  const states = rows.map(([key, count]) => ({ key, count: count.toLocaleString('en'), isFailing: false }));
  recordStates(states, true);
  showStates();
}

/** @param {string} sourceId */
export function findSourceName(sourceId) {
  const link = sourceLinks().find((candidate) => candidate.dataset.row === `source-${sourceId}`);
  return link && targetOf(link).name;
}

export function listSources() {
  return sourceLinks().map(targetOf);
}

/** The first source with something unread after the current row. After the last comes the first. */
export function findNextUnreadSource() {
  const links = queryAll('.bb-timelines a');
  const current = links.findIndex((link) => link.ariaCurrent === 'page');
  const following = [...links.slice(current + 1), ...links.slice(0, Math.max(current, 0))];
  const next = following.find((link) => link.matches('.bb-branch-sources a:has(.bb-nav-count)'));
  return next ? targetOf(next) : null;
}

function sourceLinks() {
  return queryAll('.bb-branch-sources a');
}

/**
 * The server's SidebarTarget.
 * @param {HTMLElement} link
 */
function targetOf(link) {
  return {
    name: queryOne('.bb-label', link).textContent,
    href: link.getAttribute('href'),
    timeline: closest(link, '.bb-branch')?.querySelector('.bb-label')?.textContent,
  };
}
