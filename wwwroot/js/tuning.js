// Explains a card's level, and makes a rule from the card with "more like this" or "less like this".
import { closestListCard, isHeadline, keyOf, listCardSelector, shownCards } from './cards.js';
import { closest, parseHtml, queryAll, queryOne, removeAll } from './dom.js';
import { post, postForJson, postForText, showError } from './server.js';
import { showToast } from './toast.js';
import { askForMoreOrLess, learnsFrom, sayWrong } from './verdicts.js';

/** @import { Cursor } from './cursor.js' */
/** @import { Actions } from './keys.js' */

/** The step of a panel that only explains the level. */
const explainOnly = 0;

/** Makes each card's explanation the tooltip of its level. */
export function showLevelExplanations() {
  for (const card of shownCards()) {
    queryOne('.bb-level', card).title = queryOne('.bb-actions', card).dataset.why ?? '';
  }
}

/**
 * @param {Cursor} cursor
 * @returns {Actions}
 */
export function createTuningActions(cursor) {
  // A touch screen has no hover, so a tap on the level shows the explanation too.
  document.addEventListener('click', (event) => {
    const levelBadge = closest(event.target, `${listCardSelector} > .bb-head .bb-level`);
    if (levelBadge) {
      togglePanel(levelBadge, explainOnly).catch(showError);
    }
  });

  return {
    more: cursor.cardAction((card) => tune(card, +1).catch(showError)),
    less: cursor.cardAction((card) => tune(card, -1).catch(showError)),
    wrong: cursor.cardAction(sayWrong),
    nudge: (button) => saveSuggestedRule(button).catch(showError),
  };
}

/**
 * Teaches learning, where that is on, and offers rules in any case.
 * @param {HTMLElement} card
 * @param {number} step +1 or -1.
 */
async function tune(card, step) {
  if (learnsFrom(card) && !hasPanelFor(card, step)) {
    await askForMoreOrLess(card, step);
  }

  await togglePanel(card, step);
}

/**
 * @param {HTMLElement} card
 * @param {number} step
 */
function hasPanelFor(card, step) {
  return card.querySelector('.bb-tune')?.getAttribute('data-step') === String(step);
}

/**
 * Opens the card's panel for this step in place of any other, or closes it if it is open.
 * @param {HTMLElement | null} trigger The card, or any part of it.
 * @param {number} step +1, -1 or `explainOnly`.
 */
async function togglePanel(trigger, step) {
  const card = closestListCard(trigger);
  if (!card) {
    return;
  }

  const wasOpen = hasPanelFor(card, step);
  const html = wasOpen ? '' : await postForText('tune', { key: keyOf(card), step });
  removeAll('.bb-tune', card);

  const panel = queryAll('.bb-tune', parseHtml(html)).at(0);
  if (panel) {
    panel.dataset.step = String(step);
    insertPanel(card, panel, step);
    queryAll('button', panel).at(0)?.focus({ preventScroll: true });
  }
}

/**
 * @param {HTMLElement} card
 * @param {HTMLElement} panel
 * @param {number} step
 */
function insertPanel(card, panel, step) {
  if (step === explainOnly) {
    queryOne('.bb-head', card).after(panel);
  } else if (isHeadline(card)) {
    card.append(panel);
  } else {
    // The footer stays in view all the way down a long article.
    queryOne(':scope > .bb-actions', card).append(panel);
  }
}

/** @param {HTMLElement | null} button One of the suggestions in an open panel. */
async function saveSuggestedRule(button) {
  const card = closest(button, '.bb-card');
  if (!button || !card) {
    return;
  }

  const key = keyOf(card);
  const query = button.dataset.when;
  const step = Number(button.dataset.step);

  async function undo() {
    try {
      await changeRule(key, query, -step);
      showToast('The rule is taken back.');
    } catch (error) {
      showError(error);
    }
  }

  await togglePanel(card, step);
  const changedCount = await changeRule(key, query, step);
  const effect = step > 0 ? '+1' : '−1';
  showToast(`Rule saved: ${query} ${effect}. ${changedCount} unread changed.`, undo);
}

/**
 * Adds a step to the query's rule in the card's timeline, and applies the rules to the unread statuses.
 * @param {number} key
 * @param {string | undefined} query
 * @param {number} step
 * @returns {Promise<number>} How many statuses changed.
 */
async function changeRule(key, query, step) {
  await post('nudge', { key, when: query, step });
  const reply = await postForJson('rerule', { key });
  return reply.count;
}
