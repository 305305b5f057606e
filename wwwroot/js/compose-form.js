// The fields of the compose box: what they hold, and which of them are shown for the ticked accounts.
import { queryAll } from './dom.js';

/** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Control */

const msPerMinute = 60_000;

/** @param {HTMLElement} form */
export function createComposeForm(form) {
  const controls = /** @type {Control[]} */ (queryAll(':is(input, textarea, select)[name]', form));
  const accountBoxes = /** @type {HTMLInputElement[]} */ (queryAll('.bb-sender input', form));
  for (const control of controls) {
    if (control.dataset.time) {
      control.value = toLocalInputValue(control.dataset.time);
    }
  }

  const initialValues = new Map(controls.map((control) => [control, control.value]));

  function tickedAccounts() {
    return accountBoxes.filter((box) => box.checked).map((box) => box.value);
  }

  /** The ticked accounts that have not sent the post yet. */
  function unsentAccounts() {
    return accountBoxes.filter((box) => box.checked && !box.disabled).map((box) => box.value);
  }

  function isTextBlank() {
    return controls.some((control) => control.name === 'text' && control.value.trim() === '');
  }

  /** @param {Control} control */
  function isChanged(control) {
    return control.value !== initialValues.get(control);
  }

  /**
   * A field that only some networks have lists their accounts in data-takers, and applies if one of them is ticked.
   * @param {Control} control
   */
  function isApplicable(control) {
    const field = control.closest('[data-takers]');
    if (!field) {
      return true;
    }

    const accounts = (field.getAttribute('data-takers') ?? '').split(' ');
    return tickedAccounts().some((account) => accounts.includes(account));
  }

  /**
   * @param {Control} control
   * @param {boolean} isEdit
   */
  function belongsInRequest(control, isEdit) {
    if (!isApplicable(control)) {
      return false;
    }

    if (control.name === 'text') {
      return true;
    }

    // An edit leaves out what is unchanged, which the server then keeps.
    if (isEdit) {
      return isChanged(control);
    }

    // An empty warning is sent too, so that a reply does not inherit one that the reader has removed.
    return control.value !== '' || control.name === 'warning';
  }

  /** What the reader has changed, for the draft. */
  function changedValues() {
    const changed = controls.filter(isChanged);
    return Object.fromEntries(changed.map((control) => [control.name, control.value]));
  }

  /** @param {boolean} isEdit */
  function requestValues(isEdit) {
    const included = controls.filter((control) => belongsInRequest(control, isEdit));
    return Object.fromEntries(included.map((control) => [control.name, toRequestValue(control)]));
  }

  /**
   * @param {Record<string, string>} values
   * @param {string[]} accounts Those to tick. If the form offers none of them, the ticks stay as they are.
   */
  function restore(values, accounts = []) {
    for (const control of controls) {
      control.value = values[control.name] ?? control.value;
    }

    if (accountBoxes.some((box) => accounts.includes(box.value))) {
      for (const box of accountBoxes) {
        box.checked = accounts.includes(box.value);
      }
    }

    for (const extras of queryAll('.bb-extras', form)) {
      const hasRestoredValue = controls.some((control) => extras.contains(control) && control.name in values);
      extras.toggleAttribute('open', hasRestoredValue);
    }
  }

  function showApplicableFields() {
    for (const control of controls) {
      control.closest('[data-takers]')?.toggleAttribute('hidden', !isApplicable(control));
    }

    for (const extras of queryAll('.bb-extras', form)) {
      extras.hidden = queryAll('[data-takers]', extras).every((field) => field.hidden);
    }
  }

  return { tickedAccounts, unsentAccounts, isTextBlank, changedValues, requestValues, restore, showApplicableFields };
}

/**
 * The time in the browser's zone, as a datetime-local input takes it.
 * @param {string} time
 */
function toLocalInputValue(time) {
  const date = new Date(time);
  const shifted = new Date(date.getTime() - date.getTimezoneOffset() * msPerMinute);
  return shifted.toISOString().slice(0, 'YYYY-MM-DDTHH:mm'.length);
}

/** @param {Control} control */
function toRequestValue(control) {
  if (control.type === 'datetime-local' && control.value) {
    return new Date(control.value).toISOString();
  }

  return control.value;
}
