import { all } from './dom.js';

/** @param {Date} time */
function relative(time) {
  const minutes = (Date.now() - time.getTime()) / 60_000;
  if (Math.abs(minutes) < 1) return 'now';
  if (minutes > 0 && minutes < 60) return `${Math.floor(minutes)} min`;
  if (minutes > 0 && minutes < 24 * 60) return `${Math.floor(minutes / 60)} h`;
  if (minutes > 0 && minutes < 30 * 24 * 60) return `${Math.floor(minutes / (24 * 60))} d`;
  return time.toLocaleDateString(undefined, { day: 'numeric', month: 'short', year: 'numeric' });
}

/**
 * The exact time stays in each element's title.
 * @param {ParentNode} root
 */
export function showTimes(root) {
  for (const time of all('.bb-head time, .bb-quote-head time', root)) {
    const text = relative(new Date(time.getAttribute('datetime') ?? ''));
    if (time.textContent !== text) time.textContent = text;
    time.dataset.relative = '';
  }
}

export function keepTimesRelative() {
  showTimes(document);
  setInterval(showTimes, 30_000, document);
}
