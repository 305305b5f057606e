// Shows the player's state: in its bar, and in the system's own media controls.
import { queryOne } from './dom.js';

/** @import { Episode, Progress } from './player-memory.js' */

/** Publishes the bar's height as --player-height, so that the page can keep clear of it. */
export function publishHeight() {
  const bar = queryOne('#bb-player');
  document.documentElement.style.setProperty('--player-height', `${bar.offsetHeight}px`);
}

/** @param {Episode | null} episode Null closes the bar. */
export function showEpisode(episode) {
  queryOne('#bb-player').hidden = !episode;
  queryOne('.bb-player-title').textContent = episode?.title ?? '';
  queryOne('.bb-player-publisher').textContent = episode?.publisher ?? '';
  publishHeight();

  if ('mediaSession' in navigator) {
    navigator.mediaSession.metadata = episode && new MediaMetadata({ title: episode.title, artist: episode.publisher });
  }
}

/** @param {boolean} isPlaying */
export function showPlaying(isPlaying) {
  queryOne('#bb-player').toggleAttribute('data-playing', isPlaying);
  queryOne('[data-player=toggle]').ariaLabel = isPlaying ? 'Pause' : 'Play';
}

/** @param {Progress} progress */
export function showProgress({ position, duration }) {
  const slider = /** @type {HTMLInputElement} */ (queryOne('#bb-player input'));
  slider.max = String(Math.floor(duration));
  slider.value = String(Math.floor(position));
  slider.disabled = duration === 0;
  slider.ariaValueText = `${formatTime(position)} of ${formatTime(duration)}`;

  const times = duration === 0 ? [position] : [position, duration];
  queryOne('.bb-player-time').textContent = times.map(formatTime).join(' / ');
}

/** @param {number} seconds */
function formatTime(seconds) {
  const hours = Math.floor(seconds / 3600);
  const minutes = Math.floor(seconds / 60) % 60;
  const paddedSeconds = String(Math.floor(seconds) % 60).padStart(2, '0');
  return hours > 0 ? `${hours}:${String(minutes).padStart(2, '0')}:${paddedSeconds}` : `${minutes}:${paddedSeconds}`;
}
