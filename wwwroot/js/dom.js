/**
 * An element that the page is known to have.
 * @param {string} selector
 * @param {ParentNode} [root]
 */
export function one(selector, root = document) {
  const found = root.querySelector(selector);
  if (!(found instanceof HTMLElement)) throw new Error(`The page has no ${selector}.`);
  return found;
}

/**
 * @param {string} selector
 * @param {ParentNode} [root]
 */
export function all(selector, root = document) {
  return [...root.querySelectorAll(selector)].filter((found) => found instanceof HTMLElement);
}

/** @param {ParentNode} root */
export function isPlaying(root) {
  return all('audio, video', root).some((player) => player instanceof HTMLMediaElement && !player.paused);
}

/** Markup that our own server has rendered. @param {string} html */
export function parse(html) {
  const holder = document.createElement('template');
  holder.innerHTML = html;
  return holder.content;
}

let toastTimer = 0;

/**
 * @param {string} text
 * @param {() => void} [undo]
 * @param {string} [label] Of the button, where it does something else than undo.
 */
export function toast(text, undo, label = 'Undo') {
  const note = one('#bb-toast');
  const button = one('button', note);
  one('span', note).textContent = text;
  note.hidden = false;
  button.hidden = !undo;
  button.textContent = label;
  button.onclick = undo ?? null;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (note.hidden = true), undo ? 30_000 : 6_000);
}
