// The compose box. The server draws it from what the networks declare, and counts the lengths as they do.
import { composeForm } from './compose-form.js';
import { one, parse, toast } from './dom.js';
import { dropDraft, lastOpen, loadDraft, noteOpen, noteUsualAccounts, saveDraft, usualAccounts } from './drafts.js';
import { check, patience, resultsOf, send } from './sends.js';
import { ask, explain, Refused, report } from './server.js';

const countAfterMs = 150;

const box = () => /** @type {HTMLDialogElement} */ (one('#bb-compose'));

/**
 * @param {import("./drafts.js").Purpose} purpose
 * @param {() => void} [onSent]
 */
export async function compose(purpose, onSent) {
  const element = one('form', parse(await (await ask('compose', purpose, patience)).text()));
  if (box().open) return;
  const draft = loadDraft(purpose);
  const form = composeForm(element, (account) => submit([account], true));
  const [problem, button] = [one('.bb-outcome', element), one('[name=send]', element)];
  const label = button.textContent;
  let [timer, counted, busy] = [0, 0, false];

  /** @param {string[]} accounts */
  const request = (accounts) => ({
    action: purpose.action,
    ...purpose.post,
    accounts,
    ...form.values(purpose.action === 'edit'),
  });
  const save = () => saveDraft(purpose, Object.assign(draft, { values: form.changes(), accounts: form.ticked() }));
  const close = () => element.isConnected && box().close();

  async function count() {
    const [turn, accounts] = [++counted, form.due()];
    const fits = accounts.length === 0 ? [] : await check(request(accounts)).catch(() => []);
    if (turn === counted) form.showFits(fits);
  }

  /** @param {import("./sends.js").Result[]} results */
  function conclude(results) {
    form.showResults(results);
    if (results.length === 0 || form.due().length > 0) return false;
    dropDraft(purpose);
    close();
    const names = form.ticked().map((account) => one(`[data-account="${account}"] bdi`, element).textContent);
    toast(purpose.action === 'edit' ? 'Saved.' : `Sent from ${new Intl.ListFormat('en').format(names.map(String))}.`);
    onSent?.();
    return true;
  }

  /** @param {string[]} accounts @param {boolean} again */
  async function submit(accounts, again) {
    if (busy) return;
    problem.textContent = accounts.length === 0 ? 'Tick an account that has not sent this yet.' : '';
    if (accounts.length === 0) return;

    // The key is on disk first, so that a reload in mid-send finds out how it went.
    draft.tried = busy = true;
    save();
    if (purpose.action === 'post') noteUsualAccounts(form.ticked());
    Object.assign(button, { textContent: 'Sending…', ariaDisabled: 'true' });
    let done = false;
    try {
      done = conclude(await send({ ...request(accounts), key: draft.key, again }));
    } catch (fault) {
      problem.textContent =
        fault instanceof Refused
          ? fault.message
          : `${explain(fault)} The draft is kept, and sending it again cannot post it twice.`;
      if (fault instanceof Refused) form.showResults(await resultsOf(draft.key));
    }
    busy = false;
    Object.assign(button, { textContent: label, ariaDisabled: null });
    if (!done && !(element.isConnected && box().open))
      toast('It was not sent everywhere. The draft is kept.', () => compose(purpose, onSent).catch(report), 'Open');
  }

  element.addEventListener('input', () => {
    form.showFields();
    save();
    clearTimeout(timer);
    timer = setTimeout(count, countAfterMs);
  });
  element.addEventListener('submit', (event) => (event.preventDefault(), submit(form.due(), false)));
  element.addEventListener('keydown', (event) => {
    if (event.key !== 'Enter' || event.isComposing) return;
    // Enter alone in a field would send a post that is half written.
    if (event.ctrlKey || event.metaKey || event.target instanceof HTMLInputElement) event.preventDefault();
    if (event.ctrlKey || event.metaKey) submit(form.due(), false);
  });
  one('[name=close]', element).onclick = close;
  one('[name=discard]', element).onclick = () => {
    dropDraft(purpose);
    close();
    if (draft.values.text)
      toast('The draft is discarded.', () => (saveDraft(purpose, draft), compose(purpose, onSent).catch(report)));
  };

  form.restore(draft.values, draft.accounts ?? (purpose.action === 'post' ? usualAccounts() : undefined));
  form.showFields();
  box().replaceChildren(element);
  box().onclose = () => box().open || noteOpen(null);
  box().showModal();
  noteOpen(purpose);
  count();
  if (draft.tried) form.showResults(await resultsOf(draft.key));
}

/** Opens the box again if a reload found it open. */
export function resumeComposing() {
  const purpose = lastOpen();
  noteOpen(null);
  if (purpose) compose(purpose).catch(report);
}
