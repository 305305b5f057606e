// The "Reading offline" panel in Settings.
import { queryOne } from './dom.js';
import { canKeep, offlineChoice, saveOfflineChoice } from './offline-choice.js';
import { fileOf, openCopy } from './offline-copy.js';
import { currentItems, isStarredOrPinned } from './offline-lists.js';
import { isOutOfRoom, updateCopy } from './offline-update.js';
import { describeError } from './server.js';

/** @import { Copy } from './offline-copy.js' */

/** @param {HTMLFormElement} form */
export function bindOfflineSettings(form) {
  const checkbox = /** @type {HTMLInputElement} */ (queryOne('[name=isOn]', form));
  const size = /** @type {HTMLSelectElement} */ (queryOne('[name=megabytes]', form));
  const updateButton = queryOne('[name=update]', form);
  const status = queryOne('[role=status]', form);
  let runningUpdates = 0;

  /** @param {string} [problem] */
  async function showStatus(problem = '') {
    const copy = await openCopy();
    if (runningUpdates === 0) {
      status.textContent = `${problem} ${copy ? describeCopy(copy) : 'Nothing is kept.'}`.trim();
      updateButton.hidden = !checkbox.checked;
    }
  }

  async function update() {
    runningUpdates++;
    status.textContent = 'Updating…';
    const problem = await updateCopy().then(() => '', describeProblem);
    runningUpdates--;
    await showStatus(problem);
  }

  function onChange() {
    saveOfflineChoice({ isOn: checkbox.checked, megabytes: Number(size.value) });
    update();
  }

  size.value = String(offlineChoice().megabytes);
  if (!canKeep) {
    status.textContent = 'This browser cannot keep items here. Browsers allow that on https and on localhost.';
    return;
  }

  checkbox.checked = offlineChoice().isOn;
  checkbox.disabled = false;
  size.disabled = false;
  form.addEventListener('change', onChange);
  updateButton.addEventListener('click', update);
  addEventListener('bb-copy-updated', () => showStatus());
  showStatus();
}

/** @param {unknown} error */
function describeProblem(error) {
  return isOutOfRoom(error) ? 'The browser has no room left; choose a smaller size.' : describeError(error);
}

/** @param {Copy} copy */
function describeCopy(copy) {
  const items = currentItems(copy);
  const unread = items.filter((item) => !item.acked).length.toLocaleString('en');
  const starred = items.filter(isStarredOrPinned).length.toLocaleString('en');
  const counts = `Kept: ${unread} unread and ${starred} starred`;
  if (copy.index.savedAt === 0) {
    return `${counts}. More is still to be fetched.`;
  }

  const bytes = items.reduce((sum, item) => sum + (copy.index.sizes[fileOf(item)] ?? 0), 0);
  const megabytes = (Math.ceil(bytes / 100_000) / 10).toLocaleString('en');
  const time = new Date(copy.index.savedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  const leftOut = copy.index.items.length - items.length;
  const rest = leftOut > 0 ? ` Another ${leftOut.toLocaleString('en')} did not fit.` : '';
  return `${counts}, in ${megabytes} MB, as of ${time}.${rest}`;
}
