import { connect } from './connection.js';
import { bindKeys } from './keys.js';
import { sendMarks } from './marks.js';
import { startReader } from './reader.js';
import { bindRegistering } from './register.js';
import { keepTimesRelative } from './times.js';

const main = document.querySelector('.bb-reader');
const reader = main instanceof HTMLElement ? startReader(main) : null;

keepTimesRelative();
bindKeys(reader?.actions ?? {});
bindRegistering();
connect(reader);
sendMarks();

/** A broken avatar gives way to the initial behind it, and a broken picture to its description. @param {unknown} image */
function noteBroken(image) {
  if (image instanceof HTMLImageElement) image.dataset.broken = '';
}

document.addEventListener('error', ({ target }) => noteBroken(target), true);
[...document.images]
  .filter((image) => image.complete && image.currentSrc && image.naturalWidth === 0)
  .forEach(noteBroken);
