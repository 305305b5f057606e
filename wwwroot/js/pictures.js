// Tells which images of a card are pictures to enlarge, and what the lightbox shows for each.
import { closest, queryAll } from './dom.js';

const pictureSelector = '.bb-card :is(.bb-gallery, .bb-html) img:not(.bb-emoji)';
const pictureFile = /\/[^/:]+\.(avif|gif|jpe?g|png|svg|webp)$/i;
const maxIconPixels = 48;

/**
 * The picture that an event is aimed at: the image itself, or the link around it.
 * @param {EventTarget | null} target
 */
export function pictureAt(target) {
  const image = target instanceof HTMLAnchorElement ? target.querySelector('img:only-child') : target;
  return image instanceof HTMLImageElement && isPicture(image) ? image : null;
}

/**
 * The pictures of the element's card, apart from those that a fold or a warning hides.
 * @param {EventTarget | null} element
 */
export function picturesAround(element) {
  const card = closest(element, '.bb-card');
  const images = /** @type {HTMLImageElement[]} */ (card ? queryAll('img', card) : []);
  return images.filter((image) => image.closest('.bb-card') === card && isPicture(image) && image.checkVisibility());
}

/**
 * The server names the picture that a link leads to in `data-full`, as the page may not load it from its site.
 * @param {HTMLImageElement} picture
 */
export function fullAddressOf(picture) {
  return picture.dataset.full || picture.closest('a')?.href || largestSourceOf(picture) || picture.src;
}

/**
 * The sanitiser writes a srcset with a comma and a space between its candidates.
 * @param {HTMLImageElement} picture
 */
function largestSourceOf(picture) {
  const candidates = picture.srcset.split(', ').map((candidate) => candidate.split(' '));
  candidates.sort(([, left = '1x'], [, right = '1x']) => parseFloat(right) - parseFloat(left));
  return candidates[0][0];
}

/** @param {HTMLImageElement} picture */
export function descriptionOf(picture) {
  // A gallery's alt text is a stand-in when there is no description, while its title is only ever the description.
  if (picture.closest('.bb-gallery')) {
    return picture.title;
  }

  const caption = picture.closest('figure')?.querySelector('figcaption')?.textContent ?? '';
  const texts = [caption, picture.alt, picture.title].map((text) => text.trim());
  return [...new Set(texts)].filter((text) => text !== '').join(' · ');
}

/** @param {HTMLImageElement} image */
function isPicture(image) {
  if (!image.matches(pictureSelector)) {
    return false;
  }

  return image.closest('.bb-gallery') !== null || (!isIcon(image) && !linksToPage(image));
}

/** @param {HTMLImageElement} image */
function isIcon(image) {
  const isLoaded = image.naturalWidth > 0;
  return isLoaded && Math.max(image.width, image.height) <= maxIconPixels;
}

/** @param {HTMLImageElement} image */
function linksToPage(image) {
  const link = image.closest('a');
  if (!link?.href || image.dataset.full) {
    return false;
  }

  return link.href !== image.src && !pictureFile.test(link.pathname);
}
