// The pictures of the compose box, each with a field for its description.
import { cloneTemplate, queryAll, queryOne } from './dom.js';
import { preparePicture } from './picture-files.js';

/** @import { Picture } from './picture-files.js' */

/**
 * @param {HTMLElement} form
 * @param {Picture[]} pictures Those of the draft. The list is changed in place.
 * @param {() => void} onChange
 * @param {(problem: string) => void} onProblem
 */
export function bindPictures(form, pictures, onChange, onProblem) {
  const [list] = queryAll('.bb-attached', form);
  let preparing = Promise.resolve();

  /** @param {Picture} picture */
  function show(picture) {
    list.append(cloneTemplate('#bb-picture'));
    const row = /** @type {HTMLElement} */ (list.lastElementChild);
    const description = /** @type {HTMLTextAreaElement} */ (queryOne('textarea', row));
    queryOne('img', row).setAttribute('src', picture.url);
    description.value = picture.alt;
    description.oninput = () => {
      picture.alt = description.value;
      onChange();
    };
    queryOne('button', row).onclick = () => {
      pictures.splice(pictures.indexOf(picture), 1);
      row.remove();
      onChange();
    };
    return description;
  }

  /** @param {File[]} files */
  async function add(files) {
    onProblem('');
    for (const file of files) {
      if (pictures.length >= Number(list.dataset.max)) {
        onProblem(`A post can have ${list.dataset.max} pictures at most.`);
        return;
      }

      const picture = await preparePicture(file).catch(() => null);
      if (picture) {
        pictures.push(picture);
        show(picture).focus();
        onChange();
      } else {
        onProblem(`${file.name} is not a picture that this browser can read.`);
      }
    }
  }

  /** @param {FileList | null | undefined} files */
  function queue(files) {
    const chosen = [...(files ?? [])];
    preparing = preparing.then(() => add(chosen));
  }

  if (list) {
    const chooser = /** @type {HTMLInputElement} */ (queryOne('input[type=file]', form));
    queryOne('[name=picture]', form).onclick = () => chooser.click();
    chooser.onchange = () => {
      queue(chooser.files);
      chooser.value = '';
    };
    form.addEventListener('paste', (event) => {
      // Text that is copied from a document comes with a picture of itself.
      if (!event.clipboardData?.types.includes('text/plain')) {
        queue(event.clipboardData?.files);
      }
    });
    pictures.forEach(show);
  }

  return {
    /** The pictures as a request has them, once all that were chosen are ready. */
    async requestValues() {
      await preparing;
      const attached = pictures.map(({ url, alt }) => ({ data: url.slice(url.indexOf(',') + 1), alt }));
      return attached.length > 0 ? { pictures: attached } : {};
    },
  };
}
