// Announces the owner's twtxt file to a registry, from the settings page.
import { all, one } from './dom.js';
import { describe, send } from './sends.js';
import { explain } from './server.js';

export function bindRegistering() {
  for (const form of all('.bb-register')) {
    form.addEventListener('submit', async (event) => {
      event.preventDefault();
      const [line, registry] = [one('.bb-outcome', form), /** @type {HTMLInputElement} */ (one('input', form)).value];
      line.textContent = 'Registering…';
      const failure = await send({ action: 'register', accounts: [form.dataset.account], registry }).then(
        ([result]) => (result.outcome === 'sent' ? null : describe(result)),
        explain,
      );
      line.textContent = failure ?? 'Registered.';
      line.classList.toggle('bb-problem', failure !== null);
    });
  }
}
