// Makes a chosen file fit to send. Drawing it anew also drops its metadata, such as where a photo was taken.

/**
 * @typedef {object} Picture
 * @property {string} url Its bytes, as a data address.
 * @property {string} alt Its description.
 */

const maxSidePx = 2_000;

/** In base64, just under the megabyte that the strictest network takes. */
const maxLength = 1_300_000;

const jpegQuality = 0.85;
const shrinkFactor = 0.8;

/**
 * @param {File} file
 * @returns {Promise<Picture>} It is rejected if the file is no picture.
 */
export async function preparePicture(file) {
  const bitmap = await createImageBitmap(file);

  // Drawing would stop an animation.
  const url = file.type === 'image/gif' ? await readAsAddress(file) : redraw(bitmap, file.type);
  bitmap.close();
  return { url, alt: '' };
}

/**
 * @param {ImageBitmap} bitmap
 * @param {string} type
 */
function redraw(bitmap, type) {
  let scale = Math.min(1, maxSidePx / Math.max(bitmap.width, bitmap.height));
  let url = draw(bitmap, scale, type === 'image/png' ? type : 'image/jpeg');
  while (url.length > maxLength) {
    url = draw(bitmap, scale, 'image/jpeg');
    scale *= shrinkFactor;
  }

  return url;
}

/**
 * @param {ImageBitmap} bitmap
 * @param {number} scale
 * @param {string} type
 */
function draw(bitmap, scale, type) {
  const canvas = document.createElement('canvas');
  canvas.width = Math.ceil(bitmap.width * scale);
  canvas.height = Math.ceil(bitmap.height * scale);
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));

  // JPEG would make what is transparent black.
  if (type === 'image/jpeg') {
    context.fillStyle = 'white';
    context.fillRect(0, 0, canvas.width, canvas.height);
  }

  context.drawImage(bitmap, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL(type, jpegQuality);
}

/**
 * @param {File} file
 * @returns {Promise<string>}
 */
function readAsAddress(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result));
    reader.onerror = reject;
    reader.readAsDataURL(file);
  });
}
