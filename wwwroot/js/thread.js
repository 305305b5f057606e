// Opens a card's thread in place: first what is stored, then with what its network has. The thread's cards are not
// the list's, so none of them is acked.
import { createElement, parseHtml, queryAll, queryOne, removeAll } from './dom.js';
import { networkTimeoutMs } from './sends.js';
import { describeError, postForText } from './server.js';
import { showRelativeTimes } from './times.js';

/** @param {HTMLElement} card */
export async function toggleThread(card) {
  const button = card.querySelector('[data-do=thread]');
  if (!button) {
    return;
  }

  const openPanel = panelOf(card);
  if (openPanel) {
    openPanel.remove();
    button.ariaExpanded = 'false';
    return;
  }

  const panel = await fetchPanel(card, { network: false });

  // A second press may have opened a panel meanwhile.
  panelOf(card)?.remove();
  button.ariaExpanded = 'true';
  queryOne(':scope > .bb-actions', card).after(panel);

  const hasNetworkToAsk = panel.ariaBusy === 'true';
  if (hasNetworkToAsk) {
    await reloadThread(card);
  }
}

/**
 * Reads the card's thread from its network, if the thread is open.
 * @param {HTMLElement} card
 */
export async function reloadThread(card) {
  const panel = panelOf(card);
  if (!panel) {
    return;
  }

  try {
    const reloaded = await fetchPanel(card, { network: true });
    panel.replaceWith(reloaded);
  } catch (error) {
    panel.ariaBusy = 'false';
    removeAll(':scope > p', panel);
    panel.append(createElement('p', { className: 'bb-problem', textContent: describeError(error) }));
  }
}

/** @param {HTMLElement} card */
function panelOf(card) {
  return queryAll(':scope > .bb-thread', card).at(0);
}

/**
 * @param {HTMLElement} card
 * @param {{ network: boolean }} options Whether to ask the post's network too, or only the store.
 */
async function fetchPanel(card, { network }) {
  const post = JSON.parse(queryOne('.bb-talk', card).dataset.name ?? '');
  const html = await postForText('thread', { post, network }, networkTimeoutMs);
  const panel = queryOne('.bb-thread', parseHtml(html));
  showRelativeTimes(panel);
  return panel;
}
