// Keeps the sidebar's scroll position from page to page. This is a classic script in the head, and not a module: the
// element that it defines restores the position as soon as the sidebar is parsed, before the page is painted.
'use strict';

{
  /**
   * @typedef {object} SidebarPlace
   * @property {number} scrollTop
   * @property {string} here The address of the page that saved it.
   * @property {{ href: string | null, top: number }} [clicked] The link that was followed, and where it stood.
   */

  const storageKey = 'bb-sidebar-place';

  /** @returns {SidebarPlace | null} */
  function load() {
    try {
      return JSON.parse(sessionStorage.getItem(storageKey) ?? 'null');
    } catch {
      return null;
    }
  }

  /**
   * @param {HTMLElement} scroller
   * @param {Element | null} [link] The link that is being followed.
   */
  function save(scroller, link) {
    const clicked = link ? { href: link.getAttribute('href'), top: link.getBoundingClientRect().top } : undefined;
    const place = { scrollTop: scroller.scrollTop, here: scroller.dataset.here, clicked };
    try {
      sessionStorage.setItem(storageKey, JSON.stringify(place));
    } catch {
      // The browser refuses storage, so each page shows its current row instead.
    }
  }

  /** @param {HTMLElement} scroller */
  function restore(scroller) {
    const place = load();
    scroller.scrollTop = place?.scrollTop ?? 0;

    const current = scroller.querySelector('[aria-current]');
    if (!current || place?.here === scroller.dataset.here) {
      return;
    }

    const row = current.getBoundingClientRect();
    const view = scroller.getBoundingClientRect();
    if (place?.clicked?.href === current.getAttribute('href')) {
      // Rows above it may have closed or gone, but the clicked row stays under the pointer.
      scroller.scrollTop += row.top - place.clicked.top;
    } else if (row.top < view.top || row.bottom > view.bottom) {
      scroller.scrollTop += row.top - view.top - view.height / 3;
    }
  }

  class SidebarEnd extends HTMLElement {
    connectedCallback() {
      const sidebar = /** @type {HTMLElement} */ (this.parentElement);
      const scroller = /** @type {HTMLElement} */ (sidebar.querySelector('.bb-sidebar-scroll'));
      const isShown = () => scroller.clientHeight > 0;

      restore(scroller);
      scroller.addEventListener('scroll', () => isShown() && save(scroller));
      scroller.addEventListener('click', ({ target }) => save(scroller, /** @type {Element} */ (target).closest('a')));

      // In a narrow window the sidebar has nothing to scroll until it is opened.
      sidebar.addEventListener('beforetoggle', () => requestAnimationFrame(() => restore(scroller)));
    }
  }

  customElements.define('bb-sidebar-end', SidebarEnd);
}
