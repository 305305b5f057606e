// The entry point of every page of the dashboard.
import { connect } from './connection.js';
import { bindKeysAndButtons } from './keys.js';
import { sendMarks } from './marks.js';
import { startReader } from './reader.js';
import { bindRegisterForms } from './register.js';
import { keepTimesRelative } from './times.js';

const main = document.querySelector('.bb-reader');
const reader = main instanceof HTMLElement ? startReader(main) : null;

keepTimesRelative();
bindKeysAndButtons(reader?.actions ?? {});
bindRegisterForms();
connect(reader);
sendMarks();
flagBrokenImages();

/** The stylesheet replaces a broken avatar by the initial behind it, and a broken picture by its description. */
function flagBrokenImages() {
  // Error events do not bubble, so they are captured.
  document.addEventListener('error', (event) => flagAsBroken(event.target), { capture: true });

  for (const image of document.images) {
    const hasFailedAlready = image.complete && image.currentSrc !== '' && image.naturalWidth === 0;
    if (hasFailedAlready) {
      flagAsBroken(image);
    }
  }
}

/** @param {EventTarget | null} element */
function flagAsBroken(element) {
  if (element instanceof HTMLImageElement) {
    element.dataset.broken = '';
  }
}
