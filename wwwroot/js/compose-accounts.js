// Each account's row in the compose box: whether the text fits its network, and how its send went.
import { createElement, queryAll, queryOne } from './dom.js';
import { describeResult } from './sends.js';

/** @import { Fit, Result } from './sends.js' */

/**
 * @param {HTMLElement} form
 * @param {Fit[]} fits
 * @param {boolean} isTextBlank
 */
export function showFits(form, fits, isTextBlank) {
  for (const row of queryAll('.bb-sender', form)) {
    const hasSent = checkboxOf(row).disabled;
    const fit = hasSent ? undefined : fits.find((candidate) => candidate.account === row.dataset.account);

    const counter = queryOne('.bb-length', row);
    const isTooLong = fit !== undefined && fit.length > (fit.limit ?? Infinity);
    counter.textContent = formatLength(fit);
    counter.classList.toggle('bb-wanting', isTooLong);

    // That nothing has been typed yet is not worth a complaint.
    const isOnlyBlank = isTextBlank && fit?.problem === 'The text is empty.';
    const problem = isOnlyBlank ? null : fit?.problem;
    const note = queryOne('.bb-fit', row);
    note.textContent = problem ?? hintFor(fit);
    note.className = problem ? 'bb-fit bb-problem' : 'bb-fit bb-hint';
  }
}

/**
 * @param {HTMLElement} form
 * @param {Result[]} results
 * @param {(account: string) => void} sendAgain
 */
export function showResults(form, results, sendAgain) {
  const rows = queryAll('.bb-sender', form);
  for (const result of results) {
    const row = rows.find((candidate) => candidate.dataset.account === result.account);
    if (row) {
      showResult(row, result, sendAgain);
    }
  }
}

/**
 * @param {HTMLElement} row
 * @param {Result} result
 * @param {(account: string) => void} sendAgain
 */
function showResult(row, result, sendAgain) {
  row.dataset.outcome = result.outcome;
  const line = queryOne('.bb-result', row);
  line.replaceChildren(describeResult(result), ' ');

  if (result.url) {
    const link = createElement('a', {
      href: result.url,
      target: '_blank',
      rel: 'noopener noreferrer',
      textContent: 'View it',
    });
    line.append(link);
  }

  if (result.needsDecision) {
    const button = createElement('button', {
      type: 'button',
      className: 'bb-button',
      textContent: 'It did not arrive: send again',
      onclick: () => sendAgain(result.account),
    });
    line.append(button);
  }

  if (result.outcome === 'sent') {
    const checkbox = checkboxOf(row);
    checkbox.checked = true;
    checkbox.disabled = true;
    queryOne('.bb-length', row).textContent = '';
    queryOne('.bb-fit', row).textContent = '';
  }
}

/** @param {HTMLElement} row */
function checkboxOf(row) {
  return /** @type {HTMLInputElement} */ (queryOne('input', row));
}

/** @param {Fit | undefined} fit */
function formatLength(fit) {
  if (!fit) {
    return '';
  }

  return fit.limit === null ? String(fit.length) : `${fit.length} / ${fit.limit}`;
}

/** @param {Fit | undefined} fit */
function hintFor(fit) {
  if (fit?.isCrosspost) {
    return 'Goes as a post of its own, not as a reply.';
  }

  return fit?.opening ? `Starts with ${fit.opening}` : '';
}
