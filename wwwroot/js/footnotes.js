// Follows a link to a footnote, or back from it, within its article.
import { closest } from './dom.js';

export function startFootnotes() {
  // Left to the browser, the link would be resolved against the page's <base> and leave the page. It is captured, so
  // that Blazor does not navigate either.
  document.addEventListener('click', followIfFootnote, { capture: true });
}

/** @param {MouseEvent} event */
function followIfFootnote(event) {
  const link = closest(event.target, '.bb-html a[href^="#"]');
  if (!link) {
    return;
  }

  event.preventDefault();

  // The same item may be on the page twice, as in a thread.
  const id = link.getAttribute('href')?.slice(1) ?? '';
  const target = link.closest('.bb-html')?.querySelector(`#${CSS.escape(id)}`);
  if (target instanceof HTMLElement) {
    reveal(target);
  }
}

/** @param {HTMLElement} target */
function reveal(target) {
  for (let fold = target.closest('details'); fold; fold = fold.parentElement?.closest('details') ?? null) {
    fold.open = true;
  }

  if (!target.matches('a[href]')) {
    target.tabIndex = -1;
  }

  target.scrollIntoView({ block: 'center' });
  target.focus({ preventScroll: true });
}
