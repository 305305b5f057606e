// Announces the owner's twtxt file to a registry, from the settings page.
import { queryAll, queryOne } from './dom.js';
import { describeResult, send } from './sends.js';
import { describeError } from './server.js';

export function bindRegisterForms() {
  for (const form of queryAll('.bb-register')) {
    form.addEventListener('submit', (event) => {
      event.preventDefault();
      submit(form);
    });
  }
}

/** @param {HTMLElement} form */
async function submit(form) {
  const outcomeLine = queryOne('.bb-outcome', form);
  const input = /** @type {HTMLInputElement} */ (queryOne('input', form));

  outcomeLine.textContent = 'Registering…';
  const failure = await register(form.dataset.account, input.value);
  outcomeLine.textContent = failure ?? 'Registered.';
  outcomeLine.classList.toggle('bb-problem', failure !== null);
}

/**
 * @param {string | undefined} account
 * @param {string} registry
 * @returns {Promise<string | null>} What went wrong, or null.
 */
async function register(account, registry) {
  let results;
  try {
    results = await send({ action: 'register', accounts: [account], registry });
  } catch (error) {
    return describeError(error);
  }

  const [result] = results;
  return result.outcome === 'sent' ? null : describeResult(result);
}
