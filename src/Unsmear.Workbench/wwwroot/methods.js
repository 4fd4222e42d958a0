// Two named methods side by side.
/** @import {Camera} from "./camera.js" */
/** @import {Work} from "./work.js" */
import * as api from "./api.js";
import { element, find, isCancelled, onClick, paint, textOf } from "./page.js";

const WIDTH = 512,
  HEIGHT = 384;

/** @param {Work} work @param {Camera} camera @param {string[]} names */
export function startMethods(work, camera, names) {
  const dialog = find("methods", HTMLDialogElement);
  const sides = ["tikhonov-2d", "richardson-lucy"].map((first, side) => {
    const [choice, canvas, use] = [
      find(`method-${side}`, HTMLSelectElement),
      find(`method-view-${side}`, HTMLCanvasElement),
      find(`use-method-${side}`, HTMLButtonElement),
    ];
    const note = element(`method-note-${side}`);
    let loading = new AbortController();

    async function show() {
      if (!work.picture) return;
      loading.abort();
      [loading, note.textContent, use.disabled] = [new AbortController(), "Restoring…", true];
      canvas.getContext("2d")?.reset();
      try {
        paint(
          canvas,
          (
            await api.preview(
              work.picture,
              camera.around(WIDTH, HEIGHT, 1),
              { blur: work.blur, method: choice.value || undefined, frame: work.options.frame },
              loading.signal,
            )
          ).bitmap,
        );
        [note.textContent, use.disabled] = ["", false];
      } catch (error) {
        if (!isCancelled(error)) note.textContent = textOf(error);
      }
    }

    choice.append(
      new Option("Unsmear's own, fast", ""),
      ...names.map(name => new Option(name, name, false, name === first)),
    );
    choice.addEventListener("change", show);
    dialog.addEventListener("close", () => loading.abort());
    use.addEventListener("click", () => {
      dialog.close();
      work.change({
        method: choice.value || undefined,
        strength: undefined,
        quality: undefined,
        prior: undefined,
        subject: undefined,
      });
    });
    return show;
  });

  onClick("close-methods", () => dialog.close());
  onClick("compare", () => {
    dialog.showModal();
    sides.forEach(show => show());
  });
}
