// Going through a clip, marking its frames, and fusing them.
/** @import {Work} from "./work.js" */
import { leftOutOf, textOfBox } from "./choices.js";
import { complain, element, find, onClick, onTyped } from "./page.js";
import { startTimeline } from "./timeline.js";

/** @param {Work} work */
export function startClip(work) {
  const [field, scrubber] = [find("frame", HTMLInputElement), find("scrubber", HTMLInputElement)];
  const combine = find("combine", HTMLSelectElement);

  function show() {
    const { picture, options } = work;
    element("clip").hidden = !picture?.frames;
    if (!picture?.frames) return;
    const { frames, isWhole } = surveyOf(picture);
    element("frame-count").textContent = `of ${isWhole ? "" : "about "}${picture.frames}`;
    element("frame-time").textContent = frames[work.frame - 1] ? `${frames[work.frame - 1].time.toFixed(3)} s` : "";
    field.max = scrubber.max = String(picture.frames);
    scrubber.value = String(work.frame);
    if (document.activeElement !== field) field.value = String(work.frame);
    combine.value = options.combine ?? "auto";
    [element("fuse").hidden, element("unfuse").hidden] = [options.fuse === true, !options.fuse];
    find("sharpest", HTMLButtonElement).disabled = frames.length === 0;
    find("clear-marks", HTMLButtonElement).disabled = !(options.first || options.last || options.leftOut);
  }

  /** A mark beyond the other takes that one away. @param {"first" | "last"} end */
  function mark(end) {
    const { first, last, fuse, frame = 1 } = work.options;
    const [from, to] = end === "first" ? [work.frame, last] : [first, work.frame];
    if (fuse && (frame < (from ?? 1) || frame > (to ?? Infinity)))
      return complain(`The still shows frame ${frame}, so that one must lie between the marks.`);
    const crosses = (from ?? 1) > (to ?? Infinity);
    work.change({ ...(crosses && { first: undefined, last: undefined }), [end]: work.frame });
  }

  function goToSharpest() {
    const [{ first = 1, last = Infinity }, out] = [work.options, leftOutOf(work.options)];
    const [sharpest] = (work.picture ? surveyOf(work.picture).frames : [])
      .map(({ extent }, i) => ({ extent, frame: i + 1 }))
      .filter(({ frame }) => frame >= first && frame <= last && !out.includes(frame))
      .sort((a, b) => a.extent - b.extent);
    if (sharpest) work.goTo(sharpest.frame);
  }

  // The timeline can measure itself only once its section is shown.
  work.addEventListener("change", show);
  work.addEventListener("survey", show);
  const surveyOf = startTimeline(work);

  onTyped(field, "The frame", frame => work.goTo(frame, "scrub"));
  scrubber.addEventListener("input", () => work.goTo(scrubber.valueAsNumber, "scrub"));
  [field, scrubber].forEach(input => input.addEventListener("change", () => work.rest()));
  field.addEventListener("blur", show);
  combine.addEventListener("change", () =>
    work.change({ combine: combine.value === "auto" ? undefined : combine.value }),
  );
  onClick("sharpest", goToSharpest);
  onClick("mark-in", () => mark("first"));
  onClick("mark-out", () => mark("last"));
  onClick("clear-marks", () => work.change({ first: undefined, last: undefined, leftOut: undefined }));
  onClick("fuse", () => {
    const { first = 1, last = Infinity } = work.options;
    if (work.frame < first || work.frame > last || leftOutOf(work.options).includes(work.frame))
      return complain(`Frame ${work.frame} is left out or outside the marks. Go to one that the still may use.`);
    const boxed = work.blur.objects?.[work.part];
    work.change({ fuse: true, region: boxed && textOfBox(boxed) });
  });
  onClick("unfuse", () => work.change({ frame: work.frame }));
}
