// What the player remembers in the browser: its episode, its speed, and how far each episode has been heard.
import { ifAllowed, loadLocally, saveLocally } from './storage.js';

/** @typedef {{ src: string, title: string, publisher: string }} Episode */

/**
 * @typedef {object} Progress
 * @property {number} position In seconds.
 * @property {number} duration In seconds; 0 if it is not known.
 */

const episodeKey = 'bb-player-episode';
const speedKey = 'bb-player-speed';
const progressKey = 'bb-player-progress';
const leftPlayingKey = 'bb-player-left-playing';

const maxEpisodes = 300;

// Coming back from another site after longer than this does not start the sound by itself.
const maxResumeDelayMs = 30_000;

/** @returns {Episode | null} */
export function loadEpisode() {
  const episode = loadLocally(episodeKey);
  return typeof episode?.src === 'string' ? episode : null;
}

/** @param {Episode | null} episode */
export function saveEpisode(episode) {
  saveLocally(episodeKey, episode);
}

/** @returns {number} */
export function loadSpeed() {
  return loadLocally(speedKey) ?? 1;
}

/** @param {number} speed */
export function saveSpeed(speed) {
  saveLocally(speedKey, speed);
}

/**
 * @param {Episode} episode
 * @returns {Progress | undefined}
 */
export function loadProgress(episode) {
  return loadAllProgress().find(({ src }) => src === episode.src);
}

/**
 * @param {Episode} episode
 * @param {Progress} progress
 */
export function saveProgress(episode, progress) {
  const others = loadAllProgress().filter(({ src }) => src !== episode.src);
  saveLocally(progressKey, [{ ...progress, src: episode.src }, ...others].slice(0, maxEpisodes));
}

/** Tells this tab's next page to go on playing. */
export function noteLeftPlaying() {
  ifAllowed(() => sessionStorage.setItem(leftPlayingKey, String(Date.now())));
}

/** Whether this tab's last page was playing a moment ago. The note is used up, so that no copy of the tab plays too. */
export function takeLeftPlaying() {
  const leftAt = Number(ifAllowed(() => sessionStorage.getItem(leftPlayingKey)));
  ifAllowed(() => sessionStorage.removeItem(leftPlayingKey));
  return Date.now() - leftAt < maxResumeDelayMs;
}

/** @returns {(Progress & { src: string })[]} The latest first. */
function loadAllProgress() {
  const saved = loadLocally(progressKey);
  return Array.isArray(saved) ? saved : [];
}
