// A card's thread, in place: first what is stored, then with what its network has. Its cards are not the list's, so none is acked.
import { all, one, parse } from './dom.js';
import { patience } from './sends.js';
import { ask, explain } from './server.js';
import { showTimes } from './times.js';

/** @param {HTMLElement} card */
const panelOf = (card) => all(':scope > .bb-thread', card)[0];

/** @param {HTMLElement} card @param {boolean} network */
async function fetchPanel(card, network) {
  const post = JSON.parse(one('.bb-talk', card).dataset.name ?? '');
  const panel = one('.bb-thread', parse(await (await ask('thread', { post, network }, patience)).text()));
  showTimes(panel);
  return panel;
}

/** Reads an open thread again. @param {HTMLElement} card */
export async function renewThread(card) {
  const old = panelOf(card);
  if (!old) return;
  try {
    old.replaceWith(await fetchPanel(card, true));
  } catch (fault) {
    old.ariaBusy = 'false';
    for (const line of all(':scope > p', old)) line.remove();
    old.append(Object.assign(document.createElement('p'), { className: 'bb-problem', textContent: explain(fault) }));
  }
}

/** @param {HTMLElement} card */
export async function toggleThread(card) {
  const button = card.querySelector('[data-do=thread]');
  if (!button) return;
  const fresh = panelOf(card) ? null : await fetchPanel(card, false);
  panelOf(card)?.remove();
  button.ariaExpanded = String(fresh !== null);
  if (fresh) one(':scope > .bb-actions', card).after(fresh);
  if (fresh?.ariaBusy === 'true') await renewThread(card);
}
