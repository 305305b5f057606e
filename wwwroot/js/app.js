// The entry point of every page of the dashboard.
import { connect } from './connection.js';
import { queryOne } from './dom.js';
import { startFootnotes } from './footnotes.js';
import { bindKeysAndButtons } from './keys.js';
import { startLightbox } from './lightbox.js';
import { sendMarks } from './marks.js';
import { startKeeping } from './offline-choice.js';
import { startPlayer } from './player.js';
import { startReader } from './reader.js';
import { bindRegisterForms } from './register.js';
import { isOfflinePage } from './server.js';
import { startSidebar } from './sidebar.js';
import { keepTimesRelative } from './times.js';

if (isOfflinePage) {
  const { startOfflinePage } = await import('./offline-page.js');
  await startOfflinePage();
}

const main = document.querySelector('.bb-reader:not([data-blank])');
const reader = main instanceof HTMLElement ? startReader(main) : null;

keepTimesRelative();
bindKeysAndButtons(reader?.actions ?? {});
bindRegisterForms();
bindSkipLink();
startSidebar();
startLightbox();
startFootnotes();
startPlayer();
if (!isOfflinePage) {
  connect(reader);
  startKeeping();
}
sendMarks();
flagBrokenImages();

/** Moves the focus without following the link, which would add to the history and lose the place in a list. */
function bindSkipLink() {
  queryOne('.bb-skip').addEventListener('click', (event) => {
    event.preventDefault();
    const content = queryOne('main');
    content.tabIndex = -1;
    content.focus({ preventScroll: true });

    // Otherwise every click on the page's text would move the focus to its very start.
    content.addEventListener('blur', () => content.removeAttribute('tabindex'), { once: true });
  });
}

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
