// Whether this browser keeps items for reading offline. The code that does so is loaded only if it does.
import { deleteCopies, isOfThisStore } from './offline-copy.js';
import { loadLocally, saveLocally } from './storage.js';

/** @typedef {{ isOn: boolean, megabytes: number }} OfflineChoice */

const storageKey = `bb-offline:${new URL(document.baseURI).pathname}`;
const defaultMegabytes = 20;

/** Browsers allow a service worker only on https and on localhost. */
export const canKeep = 'serviceWorker' in navigator && 'caches' in window && 'locks' in navigator;

/** @returns {OfflineChoice} */
export function offlineChoice() {
  return loadLocally(storageKey) ?? { isOn: false, megabytes: defaultMegabytes };
}

/** @param {OfflineChoice} choice */
export function saveOfflineChoice(choice) {
  saveLocally(storageKey, choice);
}

/** To be called on each page that has come from the server. */
export async function startKeeping() {
  const isInstalled = matchMedia('(display-mode: standalone)').matches;
  if (canKeep && isInstalled && !loadLocally(storageKey)) {
    saveOfflineChoice({ isOn: true, megabytes: defaultMegabytes });
  }

  const isOn = canKeep && offlineChoice().isOn;
  await deleteCopies((name) => isOn && isOfThisStore(name));

  const form = document.querySelector('.bb-offline-settings');
  if (form instanceof HTMLFormElement) {
    await whenLoaded(import('./offline-settings.js'), (settings) => settings.bindOfflineSettings(form));
  }

  if (isOn) {
    await whenLoaded(import('./offline-schedule.js'), (schedule) => schedule.keepCopyFresh());
  }
}

/**
 * The connection may be lost before a module has come. The next page then tries again.
 * @template Module
 * @param {Promise<Module>} loading
 * @param {(module: Module) => void} use
 */
function whenLoaded(loading, use) {
  return loading.then(use, () => {});
}
