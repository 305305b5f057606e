// The buttons of a card that act on its network. The reader's own star and pin are elsewhere, and send nothing.
import { compose, resumeComposing } from './compose.js';
import { all, one, parse, toast } from './dom.js';
import { describe, newKey, send } from './sends.js';
import { ask, report } from './server.js';
import { renewThread, toggleThread } from './thread.js';

/** @param {HTMLElement} card */
const barOf = (card) => all(':scope > .bb-actions > .bb-talk', card)[0];

/** @param {HTMLElement} bar @returns {import("./sends.js").PostName} */
const nameOf = (bar) => JSON.parse(bar.dataset.name ?? '');

/** The same button on every card of the same post. @param {HTMLElement} bar @param {string} action */
const twins = (bar, action) =>
  all('.bb-talk')
    .filter((other) => other.dataset.post === bar.dataset.post)
    .flatMap((other) => all(`[data-do=${action}]`, other));

/** @param {string} id */
const template = (id) =>
  /** @type {DocumentFragment} */ (/** @type {HTMLTemplateElement} */ (one(id)).content.cloneNode(true));

/**
 * Sends one action, and says so only if it went wrong.
 * @param {HTMLElement} bar
 * @param {object} request
 * @param {() => unknown} onSent
 */
async function act(bar, request, onSent, key = newKey(), again = false) {
  if (bar.ariaBusy === 'true') return;
  bar.ariaBusy = 'true';
  const [result] = await send({ ...nameOf(bar), ...request, key, again }).catch((fault) => (report(fault), []));
  bar.ariaBusy = null;
  if (result?.outcome === 'sent') await onSent();
  else if (result)
    toast(
      describe(result),
      () => ((one('#bb-toast').hidden = true), act(bar, request, onSent, key, result.needsDecision)),
      'Send again',
    );
}

/** @param {HTMLElement} bar @param {"like" | "repost"} action */
function toggle(bar, action) {
  const on = one(`[data-do=${action}]`, bar).ariaPressed !== 'true';
  return act(bar, { action: on ? action : `un${action}` }, () =>
    twins(bar, action).forEach((button) => (button.ariaPressed = String(on))),
  );
}

/** @param {HTMLElement} bar */
function togglePalette(bar) {
  const wasOpen = bar.querySelector('.bb-pins');
  for (const palette of all('.bb-pins')) palette.remove();
  if (wasOpen) return;
  one('[data-do=flag]', bar).after(template('#bb-pins'));
  for (const button of all('.bb-pins button', bar)) button.dataset.do = 'flag-as';
  one('.bb-pins button', bar).focus({ preventScroll: true });
}

/** @param {HTMLElement} bar @param {string} color */
function flag(bar, color) {
  togglePalette(bar);
  one('[data-do=flag]', bar).focus({ preventScroll: true });
  return act(bar, color === 'none' ? { action: 'unpin' } : { action: 'pin', color }, () => {
    for (const button of twins(bar, 'flag'))
      [button.dataset.pin, button.ariaPressed] = [color, String(color !== 'none')];
  });
}

/** @param {HTMLElement} bar */
function toggleConfirm(bar) {
  const footer = /** @type {HTMLElement} */ (bar.parentElement);
  const isOpen = footer.nextElementSibling?.matches('.bb-confirm');
  if (isOpen) footer.nextElementSibling?.remove();
  else footer.after(template('#bb-delete'));
  one('[data-do=delete]', isOpen ? bar : (footer.nextElementSibling ?? bar)).focus();
}

/**
 * @param {ReturnType<typeof import("./cursor.js").createCursor>["onCard"]} onCard
 * @param {(row: HTMLElement) => Promise<void>} renewRow
 */
export function createTalk(onCard, renewRow) {
  /** @param {(bar: HTMLElement, button: HTMLElement | null) => unknown} action */
  const onBar = (action) =>
    onCard((card, button) => barOf(card) && Promise.resolve(action(barOf(card), button)).catch(report));

  /** @param {HTMLElement} bar */
  const listCardOf = (bar) => /** @type {HTMLElement} */ (bar.closest('.bb-page > li > .bb-card'));

  /** Shows a post as it now is, wherever it is on the page. @param {HTMLElement} bar */
  function redraw(bar) {
    for (const other of all('.bb-talk').filter((other) => other.dataset.post === bar.dataset.post)) {
      const card = listCardOf(other);
      (other === barOf(card) ? renewRow(/** @type {HTMLElement} */ (card.parentElement)) : renewThread(card)).catch(
        report,
      );
    }
  }

  resumeComposing();
  return {
    /** Which posts are the reader's own is known only once the server has asked whose the account is. */
    async settle() {
      const bars = all('.bb-page > li > .bb-card > .bb-actions > [data-unsettled]');
      if (bars.length === 0) return;
      for (const bar of bars) delete bar.dataset.unsettled;
      /** @type {string[]} */
      const fresh = await ask('bars', { posts: bars.map(nameOf) })
        .then((reply) => reply.json())
        .catch(() => []);
      fresh.forEach((html, i) => {
        const added = all('[data-do]', parse(html)).filter(
          (button) => !bars[i].querySelector(`[data-do=${button.dataset.do}]`),
        );
        bars[i].querySelector('[data-do=thread]')?.before(...added);
      });
    },
    /** @type {import("./keys.js").Actions} */
    actions: {
      compose: () => compose({ action: 'post' }).catch(report),
      reply: onBar(
        (bar) =>
          bar.querySelector('[data-do=reply]') &&
          compose({ action: 'reply', post: nameOf(bar) }, () => bar.isConnected && renewThread(listCardOf(bar))),
      ),
      edit: onBar((bar) => compose({ action: 'edit', post: nameOf(bar) }, () => redraw(bar))),
      like: onBar((bar) => toggle(bar, 'like')),
      repost: onBar((bar) => toggle(bar, 'repost')),
      flag: onBar(togglePalette),
      'flag-as': onBar((bar, button) => flag(bar, button?.dataset.pin ?? 'none')),
      delete: onBar(toggleConfirm),
      'delete-now': onBar((bar) => act(bar, { action: 'delete' }, () => (toast('Deleted.'), redraw(bar)))),
      thread: onCard((card) => toggleThread(card).catch(report)),
    },
  };
}
