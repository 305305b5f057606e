// The compose box. The server renders it from what the networks declare, and counts the lengths as they do.
import { showFits, showResults } from './compose-accounts.js';
import { createComposeForm } from './compose-form.js';
import { bindPictures } from './compose-pictures.js';
import { parseHtml, queryDialog, queryOne } from './dom.js';
import {
  deleteDraft,
  loadDraft,
  loadLastAccounts,
  loadOpenPurpose,
  loadPictures,
  saveDraft,
  saveLastAccounts,
  saveOpenPurpose,
  savePictures,
} from './drafts.js';
import { checkFits, fetchResults, networkTimeoutMs, send } from './sends.js';
import { describeError, postForText, RefusedError, showError } from './server.js';
import { showToast } from './toast.js';

/** @import { Purpose } from './drafts.js' */
/** @import { Result } from './sends.js' */

/** How long typing has to pause before the lengths are checked. */
const checkDelayMs = 150;

/**
 * @param {Purpose} purpose
 * @param {() => void} [onSent]
 */
export async function compose(purpose, onSent) {
  const html = await postForText('compose', purpose, networkTimeoutMs);
  const formElement = queryOne('form', parseHtml(html));
  const dialog = queryDialog('#bb-compose');
  if (!dialog.open) {
    await openBox(dialog, formElement, purpose, onSent);
  }
}

/** Opens the box again if a reload found it open. */
export function resumeComposing() {
  const purpose = loadOpenPurpose();
  saveOpenPurpose(null);
  if (purpose) {
    compose(purpose).catch(showError);
  }
}

/**
 * @param {HTMLDialogElement} dialog
 * @param {HTMLElement} formElement
 * @param {Purpose} purpose
 * @param {() => void} [onSent]
 */
async function openBox(dialog, formElement, purpose, onSent) {
  const draft = loadDraft(purpose);
  const form = createComposeForm(formElement);
  const errorLine = queryOne('.bb-outcome', formElement);
  const sendButton = queryOne('[name=send]', formElement);
  const sendLabel = sendButton.textContent;
  const pictures = loadPictures(purpose, draft);
  const attached = bindPictures(formElement, pictures, onPicturesChanged);
  let checkTimer = 0;
  let latestCheck = 0;
  let isSending = false;

  /** @param {string[]} accounts */
  function buildRequest(accounts) {
    const values = form.requestValues(purpose.action === 'edit');
    return { action: purpose.action, ...purpose.post, accounts, ...values };
  }

  function save() {
    draft.values = form.changedValues();
    draft.accounts = form.tickedAccounts();
    draft.descriptions = pictures.map((picture) => picture.alt);
    saveDraft(purpose, draft);
  }

  function onPicturesChanged() {
    save();
    savePictures(purpose, pictures);
  }

  // By the time a send ends, the dialog may hold another form, which must stay open.
  function close() {
    if (formElement.isConnected) {
      dialog.close();
    }
  }

  function reopen() {
    compose(purpose, onSent).catch(showError);
  }

  async function checkLengths() {
    latestCheck++;
    const thisCheck = latestCheck;
    const accounts = form.unsentAccounts();
    const fits = accounts.length === 0 ? [] : await checkFits(buildRequest(accounts)).catch(() => []);
    if (thisCheck === latestCheck) {
      showFits(formElement, fits, form.isTextBlank());
    }
  }

  /** @param {Result[]} results */
  function showSendResults(results) {
    showResults(formElement, results, (account) => submit([account], { again: true }));
  }

  function submitUnsent() {
    submit(form.unsentAccounts(), { again: false });
  }

  /**
   * @param {string[]} accounts
   * @param {{ again: boolean }} options `again` repeats a send whose outcome is unknown.
   */
  async function submit(accounts, { again }) {
    if (isSending) {
      return;
    }

    if (accounts.length === 0) {
      errorLine.textContent = 'Tick an account that has not sent this yet.';
      return;
    }

    // The draft's key is stored first, so that a reload in mid-send can find out how the send went.
    errorLine.textContent = '';
    draft.tried = true;
    save();
    if (purpose.action === 'post') {
      saveLastAccounts(form.tickedAccounts());
    }

    setSending(true);
    const isSentEverywhere = await trySend(accounts, again);
    setSending(false);

    if (isSentEverywhere) {
      return;
    }

    if (formElement.isConnected && dialog.open) {
      // Pictures may have pushed the cause out of sight.
      const cause = errorLine.textContent ? errorLine : queryOne('.bb-senders', formElement);
      cause.scrollIntoView({ block: 'center' });
    } else {
      showToast('It was not sent everywhere. The draft is kept.', reopen, 'Open');
    }
  }

  /** @param {boolean} value */
  function setSending(value) {
    isSending = value;
    sendButton.textContent = value ? 'Sending…' : sendLabel;
    sendButton.ariaDisabled = value ? 'true' : null;
  }

  /**
   * @param {string[]} accounts
   * @param {boolean} again
   * @returns {Promise<boolean>} Whether every ticked account has now sent the post.
   */
  async function trySend(accounts, again) {
    try {
      const attachments = await attached.requestValues();
      const results = await send({ ...buildRequest(accounts), ...attachments, key: draft.key, again });
      showSendResults(results);
      const isSentEverywhere = results.length > 0 && form.unsentAccounts().length === 0;
      if (isSentEverywhere) {
        finish();
      }

      return isSentEverywhere;
    } catch (error) {
      await showSendError(error);
      return false;
    }
  }

  /** @param {unknown} error */
  async function showSendError(error) {
    if (error instanceof RefusedError) {
      errorLine.textContent = error.message;
      showSendResults(await fetchResults(draft.key));
    } else {
      errorLine.textContent = `${describeError(error)} The draft is kept, and sending it again cannot post it twice.`;
    }
  }

  function finish() {
    deleteDraft(purpose);
    close();
    const names = form.tickedAccounts().map((account) => accountName(formElement, account));
    const nameList = new Intl.ListFormat('en').format(names);
    showToast(purpose.action === 'edit' ? 'Saved.' : `Sent from ${nameList}.`);
    onSent?.();
  }

  function discard() {
    deleteDraft(purpose);
    close();
    if (draft.values.text || pictures.length > 0) {
      showToast('The draft is discarded.', undoDiscard);
    }
  }

  function undoDiscard() {
    saveDraft(purpose, draft);
    savePictures(purpose, pictures);
    reopen();
  }

  function onInput() {
    form.showApplicableFields();
    save();
    clearTimeout(checkTimer);
    checkTimer = setTimeout(checkLengths, checkDelayMs);
  }

  formElement.addEventListener('input', onInput);
  bindSubmit(formElement, submitUnsent);
  queryOne('[name=close]', formElement).onclick = close;
  queryOne('[name=discard]', formElement).onclick = discard;

  const defaultAccounts = purpose.action === 'post' ? loadLastAccounts() : undefined;
  form.restore(draft.values, draft.accounts ?? defaultAccounts);
  form.showApplicableFields();
  showDialog(dialog, formElement, purpose);
  checkLengths();
  if (pictures.length < (draft.descriptions?.length ?? 0)) {
    attached.showProblem('The browser had no room to keep this draft’s pictures; add them again.');
  }

  if (draft.tried) {
    showSendResults(await fetchResults(draft.key));
  }
}

/**
 * The form is sent by its button, or by Enter with Ctrl or Cmd.
 * @param {HTMLElement} formElement
 * @param {() => void} submit
 */
function bindSubmit(formElement, submit) {
  formElement.addEventListener('submit', (event) => {
    event.preventDefault();
    submit();
  });
  formElement.addEventListener('keydown', (event) => {
    if (event.key !== 'Enter' || event.isComposing) {
      return;
    }

    if (event.ctrlKey || event.metaKey) {
      event.preventDefault();
      submit();
    } else if (event.target instanceof HTMLInputElement) {
      // Enter alone in a field would send a post that is half written.
      event.preventDefault();
    }
  });
}

/**
 * @param {HTMLDialogElement} dialog
 * @param {HTMLElement} formElement
 * @param {Purpose} purpose
 */
function showDialog(dialog, formElement, purpose) {
  dialog.replaceChildren(formElement);
  dialog.onclose = () => {
    // The event comes late, and the dialog may have been opened again by then.
    if (!dialog.open) {
      saveOpenPurpose(null);
    }
  };
  dialog.showModal();
  saveOpenPurpose(purpose);
}

/**
 * @param {HTMLElement} formElement
 * @param {string} account
 */
function accountName(formElement, account) {
  return queryOne(`[data-account="${account}"] bdi`, formElement).textContent;
}
