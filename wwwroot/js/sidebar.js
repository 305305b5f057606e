// The sidebar's tree: opens and closes timelines, hides what is read, and keeps the rows up to date.
import { closest, parseHtml, queryAll, queryOne } from './dom.js';
import { postForJson, postForText, showError } from './server.js';
import { flagReadRows, recordStates, revealUnreadRows, showStates } from './sidebar-counts.js';
import { ifAllowed } from './storage.js';
import { showToast } from './toast.js';

// SidebarChoices.cs reads these cookies.
const openCookie = 'bb-sidebar-open';
const hideReadCookie = 'bb-sidebar-hide-read';
const cookieSeconds = 365 * 24 * 60 * 60;

const minReloadIntervalMs = 2_000;

/** @type {string | undefined} The latest SidebarShape. The rows are out of date if they were rendered with another. */
let latestShape;

/** @type {string | undefined} The rows may be newer than the shape that they were fetched for. */
let reloadedForShape;
let isReloading = false;

export function startSidebar() {
  // The server's SidebarUpdates component calls this.
  Object.assign(window, { busybirdSidebar: { update } });

  scroller().addEventListener('click', onClick);
  scroller().addEventListener('pointerover', showCutName);
  scroller().addEventListener('pointerleave', () => setTimeout(rearrange));
  scroller().addEventListener('focusout', () => setTimeout(rearrange));

  const hideRead = /** @type {HTMLInputElement} */ (queryOne('#bb-hide-read'));
  hideRead.addEventListener('change', () => {
    writeCookie(hideReadCookie, String(hideRead.checked));
    flagReadRows();
  });

  // Safari drops a script's cookie a week after it was last written.
  for (const name of [openCookie, hideReadCookie].filter(readCookie)) {
    writeCookie(name, readCookie(name));
  }
}

/** Goes to the next source that has something unread, in the sidebar's order. After the last comes the first. */
export async function goToNextUnreadSource() {
  try {
    const { next } = await postForJson('sidebar/next-unread', { here: scroller().dataset.here });
    if (next) {
      location.assign(new URL(next.href, document.baseURI));
    } else {
      showToast('No other feed has anything unread.');
    }
  } catch (error) {
    showError(error);
  }
}

/** The ids of the timelines that the reader has left open. */
export function savedOpenIds() {
  return readCookie(openCookie).split('.');
}

function scroller() {
  return queryOne('.bb-sidebar-scroll');
}

/**
 * @param {Parameters<typeof recordStates>[0]} changed
 * @param {boolean} isComplete
 * @param {number} shape
 */
function update(changed, isComplete, shape) {
  recordStates(changed, isComplete);
  showStates();
  latestShape = String(shape);
  rearrange();
}

/** Makes the changes that move rows. They wait while the reader is aiming at one. */
function rearrange() {
  if (isInUse()) {
    return;
  }

  revealUnreadRows();
  const isOutdated = latestShape !== reloadedForShape && latestShape !== queryOne('.bb-sidebar-rows').dataset.shape;
  if (isOutdated && !isReloading) {
    reloadRows();
  }
}

function isInUse() {
  const isHovered = matchMedia('(hover: hover)').matches && scroller().matches(':hover');
  return isHovered || scroller().querySelector(':focus-visible') !== null;
}

async function reloadRows() {
  isReloading = true;
  const open = openIds();
  const wantedShape = latestShape;
  try {
    const rows = await fetchRows(open);
    if (!isInUse() && open.join() === openIds().join()) {
      scroller().replaceChildren(rows);
      reloadedForShape = wantedShape;
      showStates();
    }
  } catch {
    // The rows are still out of date, so this is tried again.
  }

  setTimeout(() => {
    isReloading = false;
    rearrange();
  }, minReloadIntervalMs);
}

/** The ids of the timelines that are open. One without sources counts if it is current, to open as it gets some. */
function openIds() {
  const branches = queryAll(".bb-branch:has(> [aria-expanded='true']), .bb-branch:has(> [aria-current]:only-child)");
  return branches.map((branch) => Number(branch.dataset.timeline));
}

/** @param {number[]} open The ids of the timelines whose sources are wanted. */
async function fetchRows(open) {
  return parseHtml(await postForText('sidebar/rows', { here: scroller().dataset.here, open }));
}

/** @param {MouseEvent} event */
async function onClick(event) {
  const toggle = closest(event.target, '.bb-branch-toggle');
  const branch = toggle?.parentElement;
  if (!toggle || !branch) {
    return;
  }

  const isOpening = toggle.ariaExpanded !== 'true';
  setOpen(branch, isOpening);
  if (isOpening && !branch.querySelector('li')) {
    await loadSources(branch);
  }
}

/**
 * @param {HTMLElement} branch
 * @param {boolean} isOpen
 */
function setOpen(branch, isOpen) {
  queryOne('.bb-branch-toggle', branch).ariaExpanded = String(isOpen);

  const id = branch.dataset.timeline;
  const otherIds = savedOpenIds().filter((other) => other !== '' && other !== id);
  writeCookie(openCookie, (isOpen ? [...otherIds, id] : otherIds).join('.'));
}

/** @param {HTMLElement} branch */
async function loadSources(branch) {
  const id = Number(branch.dataset.timeline);
  try {
    const rows = await fetchRows([id]);
    queryOne('.bb-branch-sources', branch).replaceChildren(...queryAll(`[data-timeline='${id}'] li`, rows));
    showStates();
  } catch (error) {
    setOpen(branch, false);
    showError(error);
  }
}

/**
 * Gives a name that is cut short a tooltip.
 * @param {PointerEvent} event
 */
function showCutName(event) {
  const label = closest(event.target, '.bb-label');
  if (label && label.scrollWidth > label.clientWidth) {
    label.title = label.textContent ?? '';
  }
}

/** @param {string} name */
function readCookie(name) {
  const cookies = ifAllowed(() => document.cookie.split('; ')) ?? [];
  const cookie = cookies.find((candidate) => candidate.startsWith(`${name}=`));
  return cookie?.slice(name.length + 1) ?? '';
}

/**
 * @param {string} name
 * @param {string} value
 */
function writeCookie(name, value) {
  const path = new URL(document.baseURI).pathname;
  ifAllowed(() => {
    document.cookie = `${name}=${value}; path=${path}; max-age=${cookieSeconds}; samesite=lax`;
  });
}
