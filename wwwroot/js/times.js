// Shows the times on cards as ages, such as "5 min".
import { queryAll } from './dom.js';

const msPerMinute = 60_000;
const minutesPerHour = 60;
const minutesPerDay = 24 * minutesPerHour;
const maxAgeInDays = 30;
const refreshMs = 30_000;

export function keepTimesRelative() {
  showRelativeTimes(document);
  setInterval(() => showRelativeTimes(document), refreshMs);
}

/**
 * The exact time stays in each element's title.
 * @param {ParentNode} root
 */
export function showRelativeTimes(root) {
  for (const element of queryAll('.bb-head time, .bb-quote-head time, .bb-row time', root)) {
    const time = new Date(element.getAttribute('datetime') ?? '');
    const text = formatAge(time);
    if (element.textContent !== text) {
      element.textContent = text;
    }

    element.dataset.relative = '';
  }
}

/**
 * A time that is in the future, or too long ago, is shown as its date.
 * @param {Date} time
 */
function formatAge(time) {
  const minutes = (Date.now() - time.getTime()) / msPerMinute;
  if (Math.abs(minutes) < 1) {
    return 'now';
  }

  const isRecent = minutes > 0 && minutes < maxAgeInDays * minutesPerDay;
  if (!isRecent) {
    return time.toLocaleDateString(undefined, { day: 'numeric', month: 'short', year: 'numeric' });
  }

  if (minutes < minutesPerHour) {
    return `${Math.floor(minutes)} min`;
  }

  if (minutes < minutesPerDay) {
    return `${Math.floor(minutes / minutesPerHour)} h`;
  }

  return `${Math.floor(minutes / minutesPerDay)} d`;
}
