// Shows a card's pictures over the whole window, one at a time.
import { closest, createElement, queryAll, queryDialog, queryOne } from './dom.js';
import { descriptionOf, fullAddressOf, pictureAt, picturesAround } from './pictures.js';

const minSwipePixels = 50;

/** @type {Record<string, number | undefined>} */
const stepsByKey = { ArrowLeft: -1, ArrowRight: 1, k: -1, j: 1 };

/** @type {HTMLImageElement[]} The card's own images, while the lightbox is open. */
let pictures = [];
let shownIndex = 0;

/** @type {HTMLElement | undefined} What gets the focus back. */
let opener;

export function startLightbox() {
  // These are captured, so that the card around a picture does not act on the same click or key.
  document.addEventListener('click', openIfPicture, { capture: true });
  document.addEventListener('keydown', (event) => event.key === 'Enter' && openIfPicture(event), { capture: true });
  document.addEventListener('focusin', (event) => picturesAround(event.target).forEach(makeOperable));
  document.addEventListener('pointerover', (event) => makeOperable(pictureAt(event.target)));

  dialog().addEventListener('click', onClick);
  dialog().addEventListener('keydown', onKeyDown);
  dialog().addEventListener('close', onClose);
  bindSwipes(queryOne('.bb-lightbox-stage'));

  // Opening adds an entry to the history, so that Back closes the picture and stays on the page.
  addEventListener('popstate', () => dialog().close());
  if (history.state?.lightbox) {
    history.replaceState({ ...history.state, lightbox: false }, '');
  }
}

function dialog() {
  return queryDialog('#bb-lightbox');
}

/**
 * Lets the keyboard reach a picture that has no link around it.
 * @param {HTMLImageElement | null} picture
 */
function makeOperable(picture) {
  picture?.toggleAttribute('data-enlarges', true);
  if (picture && !picture.closest('a')) {
    picture.tabIndex = 0;
    picture.role = 'button';
    picture.ariaLabel = `Enlarge: ${picture.alt || 'picture'}`;
  }
}

/** @param {MouseEvent | KeyboardEvent} event */
function openIfPicture(event) {
  const picture = pictureAt(event.target);
  const hasModifier = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (!picture || hasModifier) {
    return;
  }

  event.preventDefault();
  event.stopPropagation();
  makeOperable(picture);
  opener = picture.closest('a') ?? picture;
  pictures = picturesAround(picture);
  show(pictures.indexOf(picture));
  history.pushState({ ...history.state, lightbox: true }, '');
  dialog().showModal();
}

/** @param {number} index Past the last picture comes the first. */
function show(index) {
  shownIndex = (index + pictures.length) % pictures.length;
  const picture = pictures[shownIndex];
  const isAlone = pictures.length === 1;
  const description = descriptionOf(picture);

  queryOne('.bb-lightbox-stage').replaceChildren(createLargeImage(picture));
  queryOne('.bb-lightbox-place').textContent = isAlone ? '' : `${shownIndex + 1} of ${pictures.length}`;
  queryOne('.bb-lightbox-caption').textContent = description;
  queryOne('.bb-lightbox-caption').tabIndex = description === '' ? -1 : 0;
  queryOne('a', dialog()).setAttribute('href', fullAddressOf(picture));

  // A browser does not open an embedded picture in a tab of its own.
  queryOne('a', dialog()).hidden = fullAddressOf(picture).startsWith('data:');
  for (const button of queryAll('[data-step]', dialog())) {
    button.hidden = isAlone;
  }
}

/**
 * The picture at its full size or, if that cannot be loaded, as the card has it.
 * @param {HTMLImageElement} picture
 */
function createLargeImage(picture) {
  const image = createElement('img', { referrerPolicy: 'no-referrer', alt: picture.alt, src: fullAddressOf(picture) });
  image.addEventListener('error', () => {
    if (image.src === picture.src) {
      image.replaceWith(createElement('p', { textContent: 'This picture could not be loaded.' }));
    } else {
      image.src = picture.src;
    }
  });
  return image;
}

/** @param {number} distance */
function step(distance) {
  if (pictures.length > 1) {
    show(shownIndex + distance);
  }
}

/** @param {MouseEvent} event */
function onClick(event) {
  const stepButton = closest(event.target, '[data-step]');
  const isBesidePicture = event.target === queryOne('.bb-lightbox-stage');
  if (stepButton) {
    step(Number(stepButton.dataset.step));
  } else if (isBesidePicture || closest(event.target, '.bb-lightbox-close')) {
    dialog().close();
  }
}

/** @param {KeyboardEvent} event */
function onKeyDown(event) {
  // The page behind must not act on these keys too.
  event.stopPropagation();

  const distance = stepsByKey[event.key];
  if (distance && !event.altKey && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    step(distance);
  }
}

function onClose() {
  // The event is queued, so another picture may have been opened since.
  if (dialog().open) {
    return;
  }

  queryOne('.bb-lightbox-stage').replaceChildren();
  opener?.focus({ preventScroll: true });
  opener = undefined;
  pictures = [];
  if (history.state?.lightbox) {
    history.back();
  }
}

/** @param {HTMLElement} stage */
function bindSwipes(stage) {
  /** @type {Touch | null} Null while the fingers are zooming, or moving a zoomed picture. */
  let start = null;

  /** @param {TouchEvent} event */
  function onStart(event) {
    const isZoomed = (visualViewport?.scale ?? 1) > 1;
    start = event.touches.length === 1 && !isZoomed ? event.touches[0] : null;
  }

  /** @param {TouchEvent} event */
  function onEnd(event) {
    if (!start) {
      return;
    }

    const across = event.changedTouches[0].clientX - start.clientX;
    const down = event.changedTouches[0].clientY - start.clientY;
    if (Math.abs(across) >= Math.max(minSwipePixels, Math.abs(down))) {
      step(-Math.sign(across));
    }
  }

  stage.addEventListener('touchstart', onStart, { passive: true });
  stage.addEventListener('touchend', onEnd);
}
