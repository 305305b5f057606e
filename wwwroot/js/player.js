// The one player for the sound of every card. Each page is a full load, so each page takes the episode up again.
import { closest, queryOne } from './dom.js';
import { publishHeight, showEpisode, showPlaying, showProgress } from './player-bar.js';
import * as memory from './player-memory.js';
import { ifAllowed } from './storage.js';
import { showToast } from './toast.js';

/** @import { Episode, Progress } from './player-memory.js' */

// Player.razor names these on its buttons.
const backSeconds = 15;
const forwardSeconds = 30;

const saveEverySeconds = 5;

/** @type {Progress} */
const unheard = { position: 0, duration: 0 };

const audio = /** @type {HTMLAudioElement} */ (queryOne('#bb-player audio'));
const speedSelect = /** @type {HTMLSelectElement} */ (queryOne('#bb-player select'));
const slider = /** @type {HTMLInputElement} */ (queryOne('#bb-player input'));

/** Carries the episode that a tab has started to play, or null when it has closed the player. */
const otherTabs = new BroadcastChannel('bb-player');

/** @type {Episode | null} */
let episode = null;
let progress = unheard;
let savedPosition = 0;

/** Whether the audio element holds the episode and stands at its position. Nothing is fetched until it is played. */
let isLoaded = false;
let isDragging = false;

export function startPlayer() {
  // Play events do not bubble, so they are captured.
  document.addEventListener('play', takeOverFromCard, { capture: true });
  bindBar();
  bindAudio();
  bindMediaSession();

  otherTabs.addEventListener('message', (event) => {
    saveIfPlaying();
    select(event.data);
  });
  addEventListener('pagehide', onLeaving);
  addEventListener('pageshow', (event) => event.persisted && resume());
  resume();
}

function bindBar() {
  /** @type {Record<string, () => void>} */
  const actions = {
    toggle: () => (audio.paused ? play() : audio.pause()),
    back: () => skip(-backSeconds),
    forward: () => skip(forwardSeconds),
    close,
  };

  const bar = queryOne('#bb-player');
  new ResizeObserver(publishHeight).observe(bar);
  bar.addEventListener('click', (event) => {
    const button = closest(event.target, '[data-player]');
    actions[button?.dataset.player ?? '']?.();
  });

  slider.addEventListener('input', () => {
    isDragging = true;
    showProgress({ ...progress, position: slider.valueAsNumber });
  });
  slider.addEventListener('change', () => seekTo(slider.valueAsNumber));
  slider.addEventListener('pointerup', () => isDragging && seekTo(slider.valueAsNumber));
  speedSelect.addEventListener('change', () => {
    setSpeed(Number(speedSelect.value));
    memory.saveSpeed(audio.playbackRate);
  });
}

function bindAudio() {
  audio.addEventListener('play', () => {
    showPlaying(!audio.paused);
    otherTabs.postMessage(episode);
  });
  audio.addEventListener('pause', () => {
    showPlaying(!audio.paused);
    if (isLoaded) {
      recordProgress();
      saveProgress();
    }
  });
  audio.addEventListener('loadedmetadata', () => {
    audio.currentTime = progress.position;
    isLoaded = true;
    recordProgress();
  });
  audio.addEventListener('timeupdate', () => isLoaded && recordProgress());
  audio.addEventListener('error', () => {
    unload();
    showToast('This episode could not be played.');
  });
}

function bindMediaSession() {
  /** @type {[MediaSessionAction, MediaSessionActionHandler][]} */
  const handlers = [
    ['play', play],
    ['pause', () => audio.pause()],
    ['stop', close],
    ['seekbackward', ({ seekOffset }) => skip(-(seekOffset ?? backSeconds))],
    ['seekforward', ({ seekOffset }) => skip(seekOffset ?? forwardSeconds)],
    ['seekto', ({ seekTime }) => seekTo(seekTime ?? 0)],
  ];
  for (const [action, handler] of handlers) {
    ifAllowed(() => navigator.mediaSession.setActionHandler(action, handler));
  }
}

/** @param {Event} event */
function takeOverFromCard({ target }) {
  const card = closest(target, '.bb-card');
  if (!card || !(target instanceof HTMLAudioElement)) {
    return;
  }

  const chosen = describeEpisode(target, card);
  if (chosen.src === '') {
    return;
  }

  // Loading anew ends the download that the card's own element has begun.
  target.pause();
  target.load();

  if (chosen.src !== episode?.src) {
    saveIfPlaying();
    select(chosen);
    memory.saveEpisode(chosen);
  }

  play();
}

/**
 * @param {HTMLAudioElement} cardAudio
 * @param {HTMLElement} card
 * @returns {Episode}
 */
function describeEpisode(cardAudio, card) {
  /** @param {string} selector */
  const textOf = (selector) => card.querySelector(selector)?.textContent?.trim();

  return {
    src: cardAudio.currentSrc || cardAudio.src || cardAudio.querySelector('source')?.src || '',
    title: textOf('.bb-title') || cardAudio.ariaLabel || 'Audio',
    publisher: textOf('.bb-source') || textOf('.bb-status-username') || '',
  };
}

/**
 * Shows an episode, paused where it was last heard.
 * @param {Episode | null} chosen Null closes the player.
 */
function select(chosen) {
  unload();
  episode = chosen;
  progress = unheard;
  showEpisode(chosen);
  recall();
}

/** Takes up the saved position and speed, which another tab may have changed. */
function recall() {
  progress = (episode && memory.loadProgress(episode)) ?? progress;
  savedPosition = progress.position;
  showProgress(progress);
  setSpeed(memory.loadSpeed());
}

function unload() {
  isLoaded = false;
  if (audio.hasAttribute('src')) {
    audio.pause();
    audio.removeAttribute('src');
    audio.load();
  }

  showPlaying(false);
}

function play() {
  if (!episode) {
    return;
  }

  if (!audio.hasAttribute('src')) {
    recall();
    audio.src = episode.src;
  }

  // If the browser wants a tap first, the bar waits with its Play button. A file that fails raises the error event.
  audio.play().catch(() => {});
}

function close() {
  saveIfPlaying();
  select(null);
  memory.saveEpisode(null);
  otherTabs.postMessage(null);
}

/** @param {number} seconds */
function skip(seconds) {
  if (!isLoaded) {
    recall();
  }

  seekTo(progress.position + seconds);
}

/** @param {number} seconds */
function seekTo(seconds) {
  isDragging = false;
  const position = Math.max(0, Math.min(seconds, progress.duration || Infinity));
  progress = { ...progress, position };
  if (isLoaded) {
    audio.currentTime = position;
  }

  showProgress(progress);
  saveProgress();
}

/** @param {number} speed One that the bar does not offer counts as 1. */
function setSpeed(speed) {
  const isOffered = [...speedSelect.options].some((option) => option.value === String(speed));
  speedSelect.value = isOffered ? String(speed) : '1';

  // Loading a file resets the rate to the default one.
  audio.defaultPlaybackRate = Number(speedSelect.value);
  audio.playbackRate = audio.defaultPlaybackRate;
}

function recordProgress() {
  // A stream has an infinite duration.
  const duration = Number.isFinite(audio.duration) ? audio.duration : 0;
  progress = { position: audio.currentTime, duration };
  if (!isDragging) {
    showProgress(progress);
  }

  if (Math.abs(progress.position - savedPosition) >= saveEverySeconds) {
    saveProgress();
  }
}

function saveProgress() {
  savedPosition = progress.position;
  if (episode) {
    const isFinished = progress.duration > 0 && progress.position >= progress.duration;
    memory.saveProgress(episode, isFinished ? { ...progress, position: 0 } : progress);
  }
}

/** A paused player has saved already, and must not overwrite what another tab has heard since. */
function saveIfPlaying() {
  if (isLoaded && !audio.paused) {
    recordProgress();
    saveProgress();
  }
}

function onLeaving() {
  saveIfPlaying();
  if (!audio.paused) {
    memory.noteLeftPlaying();
  }

  // The page may wait in the back-forward cache, and must not come back playing from its old position.
  unload();
}

function resume() {
  select(memory.loadEpisode());
  if (memory.takeLeftPlaying()) {
    play();
  }
}
