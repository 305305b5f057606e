// Small, typed helpers over the DOM.

/**
 * An element that the page is known to have.
 * @param {string} selector
 * @param {ParentNode} [root]
 */
export function queryOne(selector, root = document) {
  const element = root.querySelector(selector);
  if (!(element instanceof HTMLElement)) {
    throw new Error(`The page has no ${selector}.`);
  }

  return element;
}

/**
 * @param {string} selector
 * @param {ParentNode} [root]
 */
export function queryAll(selector, root = document) {
  return [...root.querySelectorAll(selector)].filter((element) => element instanceof HTMLElement);
}

/** @param {string} selector */
export function queryDialog(selector) {
  return /** @type {HTMLDialogElement} */ (queryOne(selector));
}

/**
 * Like `Element.closest`, but it takes any event target.
 * @param {EventTarget | null} target
 * @param {string} selector
 */
export function closest(target, selector) {
  const element = target instanceof Element ? target.closest(selector) : null;
  return element instanceof HTMLElement ? element : null;
}

/**
 * @param {string} selector
 * @param {ParentNode} [root]
 */
export function removeAll(selector, root = document) {
  for (const element of queryAll(selector, root)) {
    element.remove();
  }
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function createElement(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

/** @param {string} selector */
export function cloneTemplate(selector) {
  const template = /** @type {HTMLTemplateElement} */ (queryOne(selector));
  return template.content.cloneNode(true);
}

/** @param {string} html Only markup that our own server has rendered, as nothing is sanitised here. */
export function parseHtml(html) {
  const template = document.createElement('template');
  template.innerHTML = html;
  return template.content;
}

/**
 * Whether sound or video is playing anywhere under the root.
 * @param {ParentNode} root
 */
export function isPlaying(root) {
  return queryAll('audio, video', root).some((player) => player instanceof HTMLMediaElement && !player.paused);
}
