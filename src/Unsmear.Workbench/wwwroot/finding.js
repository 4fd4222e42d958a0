// What was found, how the work is getting on, and the ways to take the result away.
/** @import {Work} from "./work.js" */
import * as api from "./api.js";
import { partsOf } from "./blur.js";
import { element, find, onClick } from "./page.js";

const NEXT_STEPS = {
  restored: "",
  sharp: "If something looks smeared, drag along a streak with Streak, or around the thing with Box.",
  unresolved: "Pick the sharpest of the guesses, or drag along a streak with Streak, or around the thing with Box.",
};

/** @param {Work} work */
export function startFinding(work) {
  const [progress, details] = [find("progress", HTMLProgressElement), find("details", HTMLDetailsElement)];

  /** @param {string} name */
  const pathOf = name => (work.picture ? `${api.pathOf(work.picture, work.result)}/${name}` : "");

  function showProgress() {
    progress.hidden = work.progress === undefined;
    // The bar's idle animation would take time from the previews.
    if (work.progress || work.result) progress.value = work.progress ?? 0;
    else progress.removeAttribute("value");
  }

  function show() {
    const { picture, result, isDone, options } = work;
    showProgress();
    find("save", HTMLFieldSetElement).disabled = !isDone;
    find("compare", HTMLButtonElement).disabled = !isDone || work.blur.kind === "none";
    element("verdict").textContent = isDone && result ? result.verdict
      : work.progress === undefined ? "There is no result for these settings." : result ? "Restoring the whole picture…" : "Finding the blur…";
    if (!result) element("kernel").removeAttribute("src");
    if (!result) element("warning").hidden = true;
    if (!isDone || !result || !picture) return;

    const notes = [
      options.blur?.objects && result.blur.kind === "none" ? "The smear in the box could not be measured. Set it with Streak or the sliders." : NEXT_STEPS[result.outcome],
      options.method && `The method is ${options.method}, as published.`,
      result.warning,
      picture.pages > 1 && `This is the first of ${picture.pages} pages; the download has them all.`,
    ].filter(Boolean);
    [element("warning").textContent, element("warning").hidden] = [notes.join(" "), notes.length === 0];
    [element("command").textContent, element("needs-blur").hidden] = [result.command, !result.needsBlurFile];
    const longest = Math.max(...partsOf(result.blur).map(part => part.length ?? 0), 0);
    element("legend").textContent = `Smear from none (blue) to ${longest ? `${Math.round(longest)} px` : "the longest"} (yellow)`;
    for (const name of details.open ? ["kernel", "spectrum"] : ["kernel"]) {
      if (element(name).getAttribute("src") !== pathOf(name)) element(name).setAttribute("src", pathOf(name));
    }
  }

  for (const [id, name] of [["download", "file"], ["download-blur", "blur"], ["download-report", "report"]]) {
    onClick(id, () => Object.assign(document.createElement("a"), { href: pathOf(name), download: "" }).click());
  }
  onClick("copy", async () => {
    const label = element("copy");
    await navigator.clipboard.writeText(work.result?.command ?? "");
    details.open ||= work.result?.needsBlurFile ?? false;
    label.textContent = "Copied";
    setTimeout(() => (label.textContent = "Copy command"), 1500);
  });
  details.addEventListener("toggle", show);
  work.addEventListener("progress", showProgress);
  work.addEventListener("change", show);
}
