// Registers the service worker. A browser gets one only when a feature that needs it is turned on.

/**
 * Registers the worker if need be, and waits until it is active.
 * @returns {Promise<ServiceWorkerRegistration | null>} Null where the browser allows none, as on plain http.
 */
export async function workerRegistration() {
  try {
    const registration = await navigator.serviceWorker.register('service-worker.js', { updateViaCache: 'none' });
    return (await becomesActive(registration)) ? registration : null;
  } catch {
    return null;
  }
}

/**
 * @param {ServiceWorkerRegistration} registration
 * @returns {Promise<boolean>} False if the worker fails to install.
 */
async function becomesActive(registration) {
  const worker = registration.active ?? registration.waiting ?? registration.installing;
  while (worker && worker.state !== 'activated' && worker.state !== 'redundant') {
    await new Promise((resolve) => worker.addEventListener('statechange', resolve, { once: true }));
  }

  return registration.active !== null;
}
