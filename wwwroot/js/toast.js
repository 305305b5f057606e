// The short message at the bottom of the page.
import { queryOne } from './dom.js';

const durationMs = 6_000;
const durationWithButtonMs = 30_000;

let hideTimer = 0;

/**
 * @param {string} text
 * @param {() => void} [onClick] Gives the toast a button.
 * @param {string} [buttonLabel]
 */
export function showToast(text, onClick, buttonLabel = 'Undo') {
  const toast = queryOne('#bb-toast');
  queryOne('span', toast).textContent = text;
  toast.hidden = false;

  const button = queryOne('button', toast);
  button.hidden = !onClick;
  button.textContent = buttonLabel;
  button.onclick = onClick ?? null;

  clearTimeout(hideTimer);
  hideTimer = setTimeout(hideToast, onClick ? durationWithButtonMs : durationMs);
}

export function hideToast() {
  queryOne('#bb-toast').hidden = true;
}
