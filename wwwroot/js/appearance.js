// Applies the theme and the text size that were chosen in this browser, and keeps the Settings page's choices.
// This is a classic script in the head, and not a module, so that it has run before anything is painted.
'use strict';

{
  const storageKey = 'bb-appearance';
  const defaults = { theme: 'system', textSize: 'medium' };

  /** @returns {Record<string, string>} */
  function load() {
    try {
      return { ...defaults, ...JSON.parse(localStorage.getItem(storageKey) ?? '{}') };
    } catch {
      return defaults;
    }
  }

  /** @param {Record<string, string>} appearance */
  function save(appearance) {
    try {
      localStorage.setItem(storageKey, JSON.stringify(appearance));
    } catch {
      // The browser refuses storage, so the choice lasts for this page only.
    }
  }

  /** @param {Record<string, string>} appearance */
  function show(appearance) {
    document.documentElement.dataset.theme = appearance.theme;
    document.documentElement.dataset.textSize = appearance.textSize;
    showThemeInBrowserBar(appearance.theme);

    for (const radio of document.querySelectorAll('.bb-appearance input')) {
      if (radio instanceof HTMLInputElement) {
        radio.checked = appearance[radio.name] === radio.value;
      }
    }
  }

  /** @param {string} theme */
  function showThemeInBrowserBar(theme) {
    for (const meta of document.querySelectorAll('meta[name=theme-color]')) {
      const scheme = meta.getAttribute('data-scheme');
      const mediaIfChosen = scheme === theme ? 'all' : 'not all';
      meta.setAttribute('media', theme === 'system' ? `(prefers-color-scheme: ${scheme})` : mediaIfChosen);
    }
  }

  /** @param {Event} event */
  function onChange({ target }) {
    if (target instanceof HTMLInputElement && target.form?.matches('.bb-appearance')) {
      const appearance = /** @type {Record<string, string>} */ (Object.fromEntries(new FormData(target.form)));
      save(appearance);
      show(appearance);
    }
  }

  function showSaved() {
    show(load());
  }

  showSaved();
  document.addEventListener('change', onChange);
  document.addEventListener('DOMContentLoaded', showSaved);

  // The choice may change in another tab, or while this page waits in the back-forward cache.
  addEventListener('storage', (event) => event.key === storageKey && showSaved());
  addEventListener('pageshow', (event) => event.persisted && showSaved());
}
