// Says why there are no rows, in each unloaded page and at the end of a list that has more to come.
import { createElement, queryAll, queryOne } from './dom.js';
import { RefusedError } from './server.js';

const loadingText = 'Loading…';
const outOfReachText = 'The server cannot be reached. The list will carry on when it is back.';

/** @param {HTMLElement} main */
export function createLoadNotes(main) {
  let text = loadingText;

  function createNote() {
    return createElement('p', { className: 'bb-load-note', textContent: text });
  }

  /** @param {string} newText */
  function show(newText) {
    if (newText === text) {
      return;
    }

    text = newText;
    for (const note of queryAll('.bb-load-note', main)) {
      note.textContent = text;
    }
  }

  const endNote = createNote();
  endNote.role = 'status';
  queryOne('.bb-end', main).prepend(endNote);

  return {
    /** @param {HTMLElement} page An unloaded page. The note goes when its rows come back. */
    addTo(page) {
      const item = createElement('li', { className: 'bb-unloaded' });
      item.append(createNote());
      page.append(item);
    },

    /** @param {unknown} error */
    showFailure(error) {
      show(error instanceof RefusedError ? error.message : outOfReachText);
    },

    clearFailure() {
      show(loadingText);
    },
  };
}
