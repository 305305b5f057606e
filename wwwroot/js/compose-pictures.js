// The pictures of the compose box, each with a field for its description.
import { cloneTemplate, queryAll, queryOne } from './dom.js';
import { preparePicture } from './picture-files.js';

/** @import { Picture } from './picture-files.js' */

/**
 * @param {HTMLElement} form
 * @param {Picture[]} pictures Those of the draft. The list is changed in place.
 * @param {() => void} onChange Called when a picture is added or removed. A description is input of the form.
 */
export function bindPictures(form, pictures, onChange) {
  const [list] = queryAll('.bb-attached', form);
  let preparing = Promise.resolve();

  /** @param {string} problem */
  function showProblem(problem) {
    for (const line of queryAll('.bb-picture-problem', form)) {
      line.textContent = problem;
    }
  }

  /** @param {Picture} picture */
  function show(picture) {
    list.append(cloneTemplate('#bb-picture'));
    const row = /** @type {HTMLElement} */ (list.lastElementChild);
    const description = /** @type {HTMLTextAreaElement} */ (queryOne('textarea', row));
    queryOne('img', row).setAttribute('src', picture.url);
    description.value = picture.alt;
    description.oninput = () => {
      picture.alt = description.value;
    };
    queryOne('button', row).onclick = () => {
      pictures.splice(pictures.indexOf(picture), 1);
      row.remove();
      showProblem('');
      queryOne('[name=picture]', form).focus();
      onChange();
    };
    return description;
  }

  /** @param {File[]} files */
  async function add(files) {
    showProblem('');
    const firstNew = pictures.length;
    for (const file of files) {
      if (pictures.length >= Number(list.dataset.max)) {
        showProblem(`A post can have ${list.dataset.max} pictures at most.`);
        return;
      }

      const picture = await preparePicture(file).catch(() => null);
      if (picture) {
        pictures.push(picture);
        const description = show(picture);
        onChange();

        // The reader may be describing the first picture by the time that the others are ready.
        if (pictures.length === firstNew + 1) {
          description.focus();
        }
      } else {
        showProblem(`${file.name} is not a picture that this browser can read.`);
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
    showProblem,

    /** The pictures as a request has them, once all that were chosen are ready. */
    async requestValues() {
      await preparing;
      const attached = pictures.map(({ url, alt }) => ({ data: url.slice(url.indexOf(',') + 1), alt }));
      return attached.length > 0 ? { pictures: attached } : {};
    },
  };
}
