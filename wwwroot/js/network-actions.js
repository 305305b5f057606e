// A card's network bar: the buttons that act on the post's network. The reader's own star and pin, which send nothing,
// are in cursor.js. A network's pin is called "flag" here, to keep the two apart.
import { closestListCard, listCardSelector } from './cards.js';
import { compose } from './compose.js';
import { cloneTemplate, parseHtml, queryAll, queryOne, removeAll } from './dom.js';
import { hideVerbsNotOffered } from './menus.js';
import { describeResult, newSendKey, send } from './sends.js';
import { postForJson, showError } from './server.js';
import { reloadThread, toggleThread } from './thread.js';
import { hideToast, showToast } from './toast.js';

/** @import { CardHandler } from './cursor.js' */
/** @import { Actions } from './keys.js' */
/** @import { PostName } from './sends.js' */

/** @type {Record<string, string>} */
const doneToAuthor = {
  follow: 'Followed',
  unfollow: 'Unfollowed',
  mute: 'Muted',
  unmute: 'Unmuted',
  block: 'Blocked',
  unblock: 'Unblocked',
};

/**
 * @param {(handler: CardHandler) => Actions[string]} cardAction
 * @param {(row: HTMLElement) => Promise<void>} reloadRow
 * @returns {Actions}
 */
export function createNetworkActions(cardAction, reloadRow) {
  /**
   * Makes an action that works on a card's bar, and does nothing for a card without one.
   * @param {(bar: HTMLElement, button: HTMLElement | null) => unknown} handler
   */
  function barAction(handler) {
    return cardAction((card, button) => {
      const bar = barOf(card);
      if (bar) {
        const result = handler(bar, button);
        Promise.resolve(result).catch(showError);
      }
    });
  }

  /**
   * Loads a post again wherever it is on the page: as a row of the list, or in an open thread.
   * @param {HTMLElement} bar
   */
  function reloadPost(bar) {
    for (const copy of barsOfSamePost(bar)) {
      const card = listCardOf(copy);
      const row = /** @type {HTMLElement} */ (card.parentElement);
      const isInThread = copy !== barOf(card);
      const reloading = isInThread ? reloadThread(card) : reloadRow(row);
      reloading.catch(showError);
    }
  }

  /** @param {HTMLElement} bar */
  function editPost(bar) {
    return compose({ action: 'edit', post: postNameOf(bar) }, () => reloadPost(bar));
  }

  /** @param {HTMLElement} bar */
  function deletePost(bar) {
    return sendAction(bar, { action: 'delete' }, () => {
      showToast('Deleted.');
      reloadPost(bar);
    });
  }

  return {
    compose: () => compose({ action: 'post' }).catch(showError),
    reply: barAction(replyToPost),
    quote: barAction((bar) => compose({ action: 'quote', post: postNameOf(bar) })),
    author: barAction(toggleAuthorChoices),
    'author-now': barAction((bar, button) => actOnAuthor(bar, button?.dataset.verb ?? '')),
    edit: barAction(editPost),
    like: barAction((bar) => toggleReaction(bar, 'like')),
    repost: barAction((bar) => toggleReaction(bar, 'repost')),
    flag: barAction(toggleFlagPalette),
    'flag-as': barAction((bar, button) => flagPost(bar, button?.dataset.pin ?? 'none')),
    delete: barAction(toggleDeleteQuestion),
    'delete-now': barAction(deletePost),
    thread: cardAction((card) => toggleThread(card).catch(showError)),
  };
}

/**
 * Adds the buttons for the reader's own posts to the bars that were rendered before the server knew whose each account
 * is. The server has to ask the network for that, and a page does not wait for it.
 */
export async function completeNetworkBars() {
  const bars = queryAll(`${listCardSelector} > .bb-actions > [data-unsettled]`);
  if (bars.length === 0) {
    return;
  }

  for (const bar of bars) {
    delete bar.dataset.unsettled;
  }

  /** @type {string[]} */
  const completeBars = await postForJson('bars', { posts: bars.map(postNameOf) }).catch(() => []);
  for (const [index, html] of completeBars.entries()) {
    const bar = bars[index];
    const buttons = queryAll('[data-do]', parseHtml(html));
    const missing = buttons.filter((button) => !bar.querySelector(`[data-do=${button.dataset.do}]`));
    bar.querySelector('[data-do=thread]')?.before(...missing);
    bar.dataset.verbs = queryAll('.bb-talk', parseHtml(html)).at(0)?.dataset.verbs ?? '';
  }
}

/** @param {HTMLElement} card */
function barOf(card) {
  return queryAll(':scope > .bb-actions > .bb-talk', card).at(0);
}

/**
 * The card in the list that holds the bar, either as its own or in its thread.
 * @param {HTMLElement} bar
 */
function listCardOf(bar) {
  return /** @type {HTMLElement} */ (closestListCard(bar));
}

/**
 * @param {HTMLElement} bar
 * @returns {PostName}
 */
function postNameOf(bar) {
  return JSON.parse(bar.dataset.name ?? '');
}

/**
 * One post can be on the page several times, as in a repost or a thread.
 * @param {HTMLElement} bar
 */
function barsOfSamePost(bar) {
  return queryAll('.bb-talk').filter((other) => other.dataset.post === bar.dataset.post);
}

/**
 * @param {HTMLElement} bar
 * @param {string} action
 */
function buttonsOfSamePost(bar, action) {
  return barsOfSamePost(bar).flatMap((other) => queryAll(`[data-do=${action}]`, other));
}

/**
 * Sends one action on the bar's post, and shows a toast only if it went wrong.
 * @param {HTMLElement} bar
 * @param {object} request
 * @param {() => void} onSent
 * @param {string} [key] A retry has the key of the first try.
 * @param {boolean} [again] Repeats a send whose outcome is unknown.
 */
async function sendAction(bar, request, onSent, key = newSendKey(), again = false) {
  if (bar.ariaBusy === 'true') {
    return;
  }

  bar.ariaBusy = 'true';
  const [result] = await send({ ...postNameOf(bar), ...request, key, again }).catch((error) => {
    showError(error);
    return [];
  });
  bar.ariaBusy = null;
  if (!result) {
    return;
  }

  if (result.outcome === 'sent') {
    onSent();
    return;
  }

  const retry = () => {
    hideToast();
    sendAction(bar, request, onSent, key, result.needsDecision);
  };
  showToast(describeResult(result), retry, 'Send again');
}

/** @param {HTMLElement} bar */
async function replyToPost(bar) {
  // The key can be pressed on a post that has no reply button.
  if (!bar.querySelector('[data-do=reply]')) {
    return;
  }

  await compose({ action: 'reply', post: postNameOf(bar) }, () => {
    if (bar.isConnected) {
      reloadThread(listCardOf(bar));
    }
  });
}

/**
 * @param {HTMLElement} bar
 * @param {'like' | 'repost'} reaction
 */
function toggleReaction(bar, reaction) {
  const wasPressed = queryOne(`[data-do=${reaction}]`, bar).ariaPressed === 'true';
  const action = wasPressed ? `un${reaction}` : reaction;
  return sendAction(bar, { action }, () => {
    for (const button of buttonsOfSamePost(bar, reaction)) {
      button.ariaPressed = String(!wasPressed);
    }
  });
}

/** @param {HTMLElement} bar */
function toggleFlagPalette(bar) {
  const wasOpen = bar.querySelector('.bb-pins') !== null;
  removeAll('.bb-pins');
  if (wasOpen) {
    return;
  }

  // The palette is that of the reader's own pins, with another action on its buttons.
  queryOne('[data-do=flag]', bar).after(cloneTemplate('#bb-pins'));
  for (const button of queryAll('.bb-pins button', bar)) {
    button.dataset.do = 'flag-as';
  }

  queryOne('.bb-pins button', bar).focus({ preventScroll: true });
}

/**
 * @param {HTMLElement} bar
 * @param {string} color A colour, or "none".
 */
function flagPost(bar, color) {
  toggleFlagPalette(bar);
  queryOne('[data-do=flag]', bar).focus({ preventScroll: true });

  const isPinned = color !== 'none';
  const request = isPinned ? { action: 'pin', color } : { action: 'unpin' };
  return sendAction(bar, request, () => {
    for (const button of buttonsOfSamePost(bar, 'flag')) {
      button.dataset.pin = color;
      button.ariaPressed = String(isPinned);
    }
  });
}

/**
 * The bar's delete button and the question's "Keep it" both come here, and the focus goes from one to the other.
 * @param {HTMLElement} bar
 */
function toggleDeleteQuestion(bar) {
  const footer = /** @type {HTMLElement} */ (bar.parentElement);
  if (footer.nextElementSibling?.matches('.bb-confirm')) {
    footer.nextElementSibling.remove();
    queryOne('[data-do=delete]', bar).focus();
    return;
  }

  footer.after(cloneTemplate('#bb-delete'));
  const question = /** @type {HTMLElement} */ (footer.nextElementSibling);
  queryOne('[data-do=delete]', question).focus();
}

/** @param {HTMLElement} bar */
function toggleAuthorChoices(bar) {
  const footer = /** @type {HTMLElement} */ (bar.parentElement);
  if (footer.nextElementSibling?.matches('.bb-confirm')) {
    footer.nextElementSibling.remove();
    queryOne('[data-do=menu]', footer).focus();
    return;
  }

  footer.after(cloneTemplate('#bb-author'));
  const choices = /** @type {HTMLElement} */ (footer.nextElementSibling);
  queryOne('bdi', choices).textContent = `@${bar.dataset.author}, as ${bar.dataset.who}`;
  hideVerbsNotOffered(choices, footer);
  queryOne('[data-do=author]', choices).focus();
}

/**
 * @param {HTMLElement} bar
 * @param {string} verb
 */
function actOnAuthor(bar, verb) {
  return sendAction(bar, { action: verb }, () => {
    // The reader may have closed the choices in the meantime.
    if (bar.parentElement?.nextElementSibling?.matches('.bb-confirm')) {
      toggleAuthorChoices(bar);
    }

    showToast(`${doneToAuthor[verb]} @${bar.dataset.author}.`);
  });
}
