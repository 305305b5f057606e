// Fetches the article from an item's page, and shows it in place of the summary.
import { articleCard, findListCard, foldsOf, isHeadline, keyOf } from './cards.js';
import { post, showError } from './server.js';
import { hideToast, showToast } from './toast.js';

/** @import { Article } from './article.js' */
/** @import { Cursor } from './cursor.js' */
/** @import { Actions } from './keys.js' */
/** @import { List } from './list.js' */

/** Longer than the server waits for a site, also across a few redirects. */
const timeoutMs = 120_000;

/**
 * @param {{ cursor: Cursor, article: Article, list: List, onOpened: (card: HTMLElement) => void }} parts
 * @returns {Actions}
 */
export function createFullTextActions({ cursor, article, list, onOpened }) {
  /** @type {Set<number>} */
  const fetching = new Set();

  /** @param {HTMLElement} card */
  async function fetchFullText(card) {
    const key = keyOf(card);
    if (fetching.has(key)) {
      return;
    }

    if (!isHeadline(card)) {
      onOpened(card);
    } else if (!article.shows(card)) {
      cursor.openArticle(card);
    }

    fetching.add(key);
    showToast('Fetching the full text…');
    try {
      const response = await post('full-text', { key }, timeoutMs);
      const { problem } = await response.json();
      await showAgain(key, !problem);
      if (problem) {
        showToast(problem);
      } else {
        hideToast();
      }
    } catch (error) {
      showError(error);
    } finally {
      fetching.delete(key);
    }
  }

  /**
   * The reader may have gone on to another item meanwhile, which then stays open.
   * @param {number} key
   * @param {boolean} shouldUnfold
   */
  async function showAgain(key, shouldUnfold) {
    const open = articleCard();
    if (open && keyOf(open) === key) {
      await article.reload();
    }

    const card = findListCard(key);
    if (!card?.parentElement || isHeadline(card)) {
      return;
    }

    await list.reloadRow(card.parentElement);
    const reloaded = findListCard(key);
    const text = reloaded && foldsOf(reloaded).find((fold) => fold.matches('.bb-article'));
    if (text && shouldUnfold) {
      text.open = true;
    }
  }

  return { 'full-text': cursor.cardAction(fetchFullText) };
}
