// What was found, how sure that is, how the work is getting on, and what to try next.
/** @import {Work} from "./work.js" */
/** @import {Options, Result} from "./types.js" */
import * as api from "./api.js";
import { partsOf } from "./blur.js";
import { element, find } from "./page.js";

export const SURE = 0.8;

/** @param {Result} result */
function headingOf({ outcome, confidence, frames }) {
  if ((frames ?? []).filter(frame => !frame.leftOut).length > 1) return "Fused";
  if (outcome === "restored") return confidence < 0.5 ? "Doubtful" : "Restored";

  // Only the user's own word is certain, and deleting every box does not say that the picture is sharp.
  if (outcome === "sharp") return confidence === 1 ? "Unchanged" : "Sharp";
  return "Unresolved";
}

/** @param {Result} result @param {Options} options */
function invitation({ outcome, confidence }, options) {
  if (options.fuse || confidence === 1) return "";
  if (outcome === "sharp") return "If something looks smeared, point at it";
  return outcome === "unresolved"
    ? "Pick a guess, or point at the blur"
    : confidence < SURE
      ? "If this looks wrong, point at the blur"
      : "";
}

/** @param {Work} work */
function waiting({ progress, options, result }) {
  if (progress === undefined) return "There is no result for these settings.";
  if (options.fuse) return "Fusing the frames…";
  return result && options.blur ? "Restoring the whole picture…" : "Finding the blur…";
}

/** @param {Work} work */
export function startFinding(work) {
  const [progress, details] = [find("progress", HTMLProgressElement), find("details", HTMLDetailsElement)];

  function showProgress() {
    progress.hidden = work.progress === undefined;
    // The bar's idle animation would take time from the previews.
    if (work.progress || work.result) progress.value = work.progress ?? 0;
    else progress.removeAttribute("value");
  }

  function show() {
    const { picture, result, isDone, options } = work;
    showProgress();
    find("compare", HTMLButtonElement).disabled = !isDone || work.blur.kind === "none" || options.fuse === true;
    element("verdict").textContent = isDone && result ? result.verdict : waiting(work);
    element("standing").hidden = !isDone;
    if (!result) element("kernel").removeAttribute("src");
    if (!result) element("warning").hidden = element("next").hidden = true;
    if (!isDone || !result || !picture) return;

    const meter = find("confidence", HTMLMeterElement);
    element("outcome").textContent = headingOf(result);
    [meter.value, meter.hidden] = [result.confidence, result.confidence === 1 || result.outcome === "unresolved"];
    meter.title = meter.ariaLabel = `${Math.floor(100 * result.confidence)}% sure`;
    element("percent").textContent = meter.hidden ? "" : `${Math.floor(100 * result.confidence)}%`;
    [element("next-title").textContent, element("next").hidden] = [
      invitation(result, options),
      !invitation(result, options),
    ];
    const notes = [
      options.blur?.objects &&
        result.blur.kind === "none" &&
        "The smear in the box could not be measured. Set it with Streak or the sliders.",
      options.method && `The method is ${options.method}, as published.`,
      result.warning,
      picture.pages > 1 && `This is the first of ${picture.pages} pages; the download has them all.`,
    ].filter(Boolean);
    [element("warning").textContent, element("warning").hidden] = [notes.join(" "), notes.length === 0];
    const longest = Math.max(...partsOf(result.blur).map(part => part.length ?? 0), 0);
    element("legend").textContent =
      `Smear from none (blue) to ${longest ? `${Math.round(longest)} px` : "the longest"} (yellow)`;
    for (const name of details.open ? ["kernel", "spectrum"] : ["kernel"]) {
      const path = `${api.pathOf(picture, result)}/${name}`;
      if (element(name).getAttribute("src") !== path) element(name).setAttribute("src", path);
    }
  }

  details.addEventListener("toggle", show);
  work.addEventListener("progress", showProgress);
  work.addEventListener("change", show);
}
