// Scrubbing through a clip, fusing its frames, and how much each of them counted.
/** @import {Work} from "./work.js" */
/** @import {Result} from "./types.js" */
import { textOfBox } from "./choices.js";
import { element, find, onClick } from "./page.js";

/** @param {Work} work */
export function startClip(work) {
  const inputs = [find("frame", HTMLInputElement), find("scrubber", HTMLInputElement)];
  /** @type {Result["frames"]} */
  let listed;

  /** @param {NonNullable<Result["frames"]>} frames */
  function list(frames) {
    const most = Math.max(...frames.map(each => each.weight));
    element("shares").replaceChildren(
      ...frames.map(({ frame, weight, leftOut }) => {
        const button = document.createElement("button");
        const part = leftOut ? `left out, ${leftOut}` : `${Math.round(100 * weight)}% of the still`;
        const label = `Frame ${frame}: ${part}`;
        Object.assign(button, {
          textContent: frame,
          title: label,
          ariaLabel: label,
          className: leftOut ? "left-out" : "",
        });
        button.style.setProperty("--share", `${(100 * weight) / most}%`);
        button.addEventListener("click", () => work.change({ frame }));
        return button;
      }),
    );
  }

  for (const input of inputs) {
    input.addEventListener(
      "input",
      () => input.value !== "" && input.validity.valid && work.change({ frame: input.valueAsNumber }, "scrub"),
    );
    input.addEventListener("change", () => work.rest());
  }
  onClick("fuse", () => {
    const boxed = work.blur.objects?.[work.part];
    work.change({ fuse: true, region: boxed && textOfBox(boxed) });
  });
  work.addEventListener("change", () => {
    const [count, frames] = [work.picture?.frames, work.options.fuse && work.isDone ? work.result?.frames : undefined];
    [element("clip").hidden, element("shares").hidden, element("frame-count").textContent] = [
      !count,
      !frames,
      `of ${count}`,
    ];
    inputs.forEach(input => Object.assign(input, { max: count ?? 1, value: work.options.frame ?? 1 }));
    find("fuse", HTMLButtonElement).disabled = work.options.fuse === true;
    if (frames && frames !== listed) list((listed = frames));
  });
}
