// Hands a card's link to another app, or copies it.
import { mainLinkOf } from './cards.js';
import { createElement } from './dom.js';
import { showToast } from './toast.js';

/**
 * Opens the system's share sheet. Where there is none, it copies the link.
 * @param {HTMLElement} card
 */
export async function shareLink(card) {
  const url = mainLinkOf(card)?.href;
  if (!url || !('share' in navigator)) {
    await copyLink(card);
    return;
  }

  const title = card.querySelector('.bb-title, .bb-row-title')?.textContent ?? undefined;
  try {
    await navigator.share({ title, url });
  } catch (error) {
    const wasCancelled = error instanceof DOMException && error.name === 'AbortError';
    if (!wasCancelled) {
      await copyLink(card);
    }
  }
}

/** @param {HTMLElement} card */
export async function copyLink(card) {
  const url = mainLinkOf(card)?.href;
  if (!url) {
    showToast('This item has no link.');
    return;
  }

  const isCopied = await copyText(url);
  showToast(isCopied ? 'The link is copied.' : 'The browser did not let the link be copied.');
}

/** @param {string} text */
export async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Plain http beyond loopback has no clipboard object, but can still copy a selection.
    return copyBySelecting(text);
  }
}

/** @param {string} text */
function copyBySelecting(text) {
  const field = createElement('textarea', { value: text, className: 'bb-offscreen', readOnly: true });
  document.body.append(field);
  field.select();
  const isCopied = document.execCommand('copy');
  field.remove();
  return isCopied;
}
