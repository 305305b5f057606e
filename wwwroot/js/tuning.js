// A card's level explains itself, and "more" or "less like this" makes a rule of it.
import { cards, keyOf } from './cards.js';
import { all, one, parse, toast } from './dom.js';
import { ask, report } from './server.js';

/** Puts each card's explanation on its level. */
export function explainLevels() {
  for (const card of cards()) one('.bb-level', card).title = one('.bb-actions', card).dataset.why ?? '';
}

/** @param {Element | null} from @param {number} step */
async function togglePanel(from, step) {
  const card = from?.closest('.bb-page > li > .bb-card');
  if (!(card instanceof HTMLElement)) return;
  const wasOpen = card.querySelector('.bb-tune')?.getAttribute('data-step') === String(step);
  const fresh = parse(wasOpen ? '' : await (await ask('tune', { key: keyOf(card), step })).text());
  for (const old of all('.bb-tune', card)) old.remove();
  for (const button of all('[data-do=more], [data-do=less]', card))
    button.setAttribute('aria-pressed', String(!wasOpen && button === from));
  for (const panel of all('.bb-tune', fresh)) {
    panel.dataset.step = String(step);
    one(step === 0 ? '.bb-head' : '.bb-actions', card).after(panel);
  }
}

/** @param {HTMLElement} button */
async function nudge(button) {
  const card = /** @type {HTMLElement} */ (button.closest('.bb-card'));
  const [key, when, step] = [keyOf(card), button.dataset.when, Number(button.dataset.step)];
  /** @param {number} by */
  async function change(by) {
    await ask('nudge', { key, when, step: by });
    return /** @type {number} */ ((await (await ask('rerule', { key })).json()).count);
  }

  await togglePanel(card, step);
  const count = await change(step);
  toast(`Rule saved: ${when} ${step > 0 ? '+1' : '−1'}. ${count} unread changed.`, () =>
    change(-step).then(() => toast('The rule is taken back.'), report),
  );
}

/** @returns {import("./keys.js").Actions} */
export function tuningActions() {
  // A touch screen has no hover, so a tap on the level shows the same.
  document.addEventListener('click', ({ target }) => {
    if (
      target instanceof Element &&
      target.closest('.bb-page > li > .bb-card > .bb-head .bb-level') &&
      target.closest('.bb-list')
    )
      togglePanel(target, 0).catch(report);
  });
  return {
    more: (button) => togglePanel(button, +1).catch(report),
    less: (button) => togglePanel(button, -1).catch(report),
    nudge: (button) => button && nudge(button).catch(report),
  };
}
