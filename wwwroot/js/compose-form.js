// The controls of the compose box: what they hold, and what they show for each account.
import { all, one } from './dom.js';
import { describe } from './sends.js';

/** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Control */

/** As a datetime-local input takes it. @param {string} time */
function inOwnZone(time) {
  const date = new Date(time);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

/**
 * @param {HTMLElement} form
 * @param {(account: string) => void} sendAgain
 */
export function composeForm(form, sendAgain) {
  const controls = /** @type {Control[]} */ (all(':is(input, textarea, select)[name]', form));
  const ticks = /** @type {HTMLInputElement[]} */ (all('.bb-sender input', form));
  for (const control of controls) if (control.dataset.time) control.value = inOwnZone(control.dataset.time);
  const initial = new Map(controls.map((control) => [control, control.value]));

  /** @param {string} account */
  const rowOf = (account) => all('.bb-sender', form).find((row) => row.dataset.account === account);
  const ticked = () => ticks.filter((tick) => tick.checked).map((tick) => tick.value);

  /** @param {Control} control */
  const isTaken = (control) =>
    control
      .closest('[data-takers]')
      ?.getAttribute('data-takers')
      ?.split(' ')
      .some((account) => ticked().includes(account)) ?? true;

  return {
    ticked,
    /** Those that are ticked and have not taken it yet. */
    due: () => ticks.filter((tick) => tick.checked && !tick.disabled).map((tick) => tick.value),
    /** What the reader has changed. */
    changes: () =>
      Object.fromEntries(
        controls
          .filter((control) => control.value !== initial.get(control))
          .map((control) => [control.name, control.value]),
      ),

    /** The keys of the request. An edit leaves out what is unchanged, which the server then keeps. @param {boolean} isEdit */
    values: (isEdit) =>
      Object.fromEntries(
        controls
          .filter(
            (control) =>
              isTaken(control) &&
              (control.name === 'text' ||
                control.value !== (isEdit ? initial.get(control) : '') ||
                (control.name === 'warning' && !isEdit)),
          )
          .map((control) => [
            control.name,
            control.type === 'datetime-local' && control.value ? new Date(control.value).toISOString() : control.value,
          ]),
      ),

    /** @param {Record<string, string>} values @param {string[] | undefined} accounts */
    restore(values, accounts) {
      for (const control of controls) control.value = values[control.name] ?? control.value;
      if (ticks.some((tick) => accounts?.includes(tick.value)))
        for (const tick of ticks) tick.checked = accounts?.includes(tick.value) ?? false;
      for (const extras of all('.bb-extras', form))
        extras.toggleAttribute(
          'open',
          controls.some((control) => extras.contains(control) && control.name in values),
        );
    },

    /** Shows the fields that a ticked account takes. */
    showFields() {
      for (const control of controls) control.closest('[data-takers]')?.toggleAttribute('hidden', !isTaken(control));
      for (const extras of all('.bb-extras', form))
        extras.hidden = all('[data-takers]', extras).every((field) => field.hidden);
    },

    /** @param {import("./sends.js").Fit[]} fits */
    showFits(fits) {
      const isBlank = controls.some((control) => control.name === 'text' && control.value.trim() === '');
      for (const tick of ticks) {
        const [row, fit] = [
          /** @type {HTMLElement} */ (rowOf(tick.value)),
          tick.disabled ? undefined : fits.find(({ account }) => account === tick.value),
        ];
        const [length, note] = [one('.bb-length', row), one('.bb-fit', row)];
        const problem = isBlank && fit?.problem === 'The text is empty.' ? null : fit?.problem;
        length.textContent = !fit ? '' : fit.limit === null ? String(fit.length) : `${fit.length} / ${fit.limit}`;
        length.classList.toggle('bb-wanting', !!fit && fit.length > (fit.limit ?? Infinity));
        note.textContent =
          problem ??
          (fit?.isCrosspost
            ? 'Goes as a post of its own, not as a reply.'
            : fit?.opening
              ? `Starts with ${fit.opening}`
              : '');
        note.className = `bb-fit ${problem ? 'bb-problem' : 'bb-hint'}`;
      }
    },

    /** @param {import("./sends.js").Result[]} results */
    showResults(results) {
      for (const result of results) {
        const row = rowOf(result.account);
        if (!row) continue;
        const line = one('.bb-result', row);
        row.dataset.outcome = result.outcome;
        line.replaceChildren(describe(result), ' ');
        if (result.url)
          line.append(
            Object.assign(document.createElement('a'), {
              href: result.url,
              target: '_blank',
              rel: 'noopener noreferrer',
              textContent: 'View it',
            }),
          );
        if (result.needsDecision) {
          line.append(
            Object.assign(document.createElement('button'), {
              type: 'button',
              className: 'bb-button',
              textContent: 'It did not arrive: send again',
              onclick: () => sendAgain(result.account),
            }),
          );
        }
        if (result.outcome === 'sent') {
          Object.assign(one('input', row), { checked: true, disabled: true });
          for (const stale of all('.bb-length, .bb-fit', row)) stale.textContent = '';
        }
      }
    },
  };
}
