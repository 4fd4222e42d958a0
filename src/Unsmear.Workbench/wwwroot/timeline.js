// A clip's frames in a row: each with its sharpness, and after a fusion with its share and the thing as it was tracked.
/** @import {Work} from "./work.js" */
/** @import {Picture, SurveyedFrame} from "./types.js" */
import * as api from "./api.js";
import { leftOutOf } from "./choices.js";
import { complain, element, made } from "./page.js";

// A long clip has too many frames for the page, so only those in view are made.
const CELL_WIDTH = 88,
  SPARE_CELLS = 4;

const POLL_MS = 300,
  RETRY_MS = 2000;

/**
 * @param {Work} work
 * @returns {(picture: Picture) => {frames: SurveyedFrame[], isWhole: boolean}} What is known of a clip's frames.
 */
export function startTimeline(work) {
  const [scroller, row] = [element("timeline"), element("frames")];
  /** @type {WeakMap<Picture, {frames: SurveyedFrame[], isWhole: boolean}>} */
  const surveys = new WeakMap();
  /** @type {Map<number, HTMLElement>} */
  const cells = new Map();
  let centred = 0;

  /** @param {Picture} picture */
  function surveyOf(picture) {
    const survey = surveys.get(picture) ?? { frames: [], isWhole: false };
    if (!surveys.has(picture)) follow(picture, survey).catch(complain);
    surveys.set(picture, survey);
    return survey;
  }

  /** @param {Picture} picture @param {{frames: SurveyedFrame[], isWhole: boolean}} survey */
  async function follow(picture, survey) {
    let hasFailed = false;
    while (!survey.isWhole && work.pictures.get(picture.sha256) === picture) {
      try {
        const { frames, count } = await api.timeline(picture, survey.frames.length + 1);
        survey.frames.push(...frames);
        survey.isWhole = count === survey.frames.length;
        picture.frames = count ?? Math.max(picture.frames ?? 0, survey.frames.length);
        if (work.picture === picture) work.dispatchEvent(new Event("survey"));
        hasFailed = false;
      } catch (error) {
        // A fault that lasts is told once.
        if (!hasFailed && work.picture === picture) complain(error);
        hasFailed = true;
      }
      await new Promise(resolve => setTimeout(resolve, hasFailed ? RETRY_MS : POLL_MS));
    }
  }

  /** @param {number} frame */
  function toggle(frame) {
    const out = leftOutOf(work.options);
    const isOut = out.includes(frame);
    if (!isOut && work.options.fuse && frame === (work.options.frame ?? 1))
      return complain(`The still shows frame ${frame}, so that one cannot be left out.`);
    const now = isOut ? out.filter(each => each !== frame) : [...out, frame].sort((a, b) => a - b);
    work.change({ leftOut: now.join(",") || undefined });
  }

  /** @param {number} frame */
  function newCell(frame) {
    const go = made("button", { className: "go" }, made("img", { alt: "" }), made("i", {}), made("span", {}));
    const leave = made("button", { className: "leave", ariaLabel: `Leave frame ${frame} out` }, "×");
    go.addEventListener("click", () => work.goTo(frame));
    leave.addEventListener("click", () => toggle(frame));
    const cell = made("div", { className: "frame" }, go, leave);
    cell.style.left = `${(frame - 1) * CELL_WIDTH}px`;
    const later = [...cells].filter(([other]) => other > frame).sort(([a], [b]) => a - b)[0]?.[1];
    cells.set(frame, row.insertBefore(cell, later ?? null));
    return cell;
  }

  /** @param {Picture} picture @param {number} frame @param {number} least The smallest blur of any frame. */
  function showCell(picture, frame, least) {
    const { options, result } = work;
    const [cell, known] = [cells.get(frame) ?? newCell(frame), surveyOf(picture).frames[frame - 1]];
    const [go, leave] = cell.querySelectorAll("button");
    const part = options.fuse && work.isDone ? result?.frames?.find(each => each.frame === frame) : undefined;
    const isOut = leftOutOf(options).includes(frame);
    const isOutside = frame < (options.first ?? 1) || frame > (options.last ?? Infinity);
    const share = part && !part.leftOut ? `${Math.round(100 * part.weight)}%` : "";
    const facts = [
      isOut ? "left out by you" : isOutside ? "outside the marks" : part?.leftOut && `left out, ${part.leftOut}`,
      share && `${share} of the still`,
      known && `blur of about ${known.extent.toFixed(1)} px`,
    ];
    go.title = go.ariaLabel = `Frame ${frame}: ${facts.filter(Boolean).join("; ")}`;
    go.ariaCurrent = String(frame === work.frame);
    go.querySelector("span")?.replaceChildren(String(frame), made("b", {}, share));
    leave.ariaPressed = String(isOut);
    cell.style.setProperty("--sharpness", known ? `${(100 * (least + 1)) / (known.extent + 1)}%` : "0%");
    for (const [name, holds] of Object.entries({
      "left-out": isOut || Boolean(part?.leftOut),
      outside: isOutside || (Boolean(options.fuse) && work.isDone && !part),
      tracked: Boolean(part?.region),
      first: frame === options.first,
      last: frame === options.last,
    }))
      cell.classList.toggle(name, holds);

    const path = part?.region
      ? `${api.pathOf(picture, result)}/tracked?frame=${frame}`
      : known && `${api.pathOf(picture)}/timeline/${frame}`;
    const image = go.querySelector("img");
    if (path && image?.getAttribute("src") !== path) image?.setAttribute("src", path);
  }

  function draw() {
    const { picture } = work;
    if (!picture?.frames) return;
    row.style.width = `${picture.frames * CELL_WIDTH}px`;
    const from = (work.frame - 1) * CELL_WIDTH - scroller.scrollLeft;
    if (work.frame !== centred && (from < 0 || from + CELL_WIDTH > scroller.clientWidth))
      scroller.scrollLeft += from - (scroller.clientWidth - CELL_WIDTH) / 2;
    centred = work.frame;
    const first = Math.max(1, Math.floor(scroller.scrollLeft / CELL_WIDTH) - SPARE_CELLS);
    const last = Math.min(picture.frames, first + Math.ceil(scroller.clientWidth / CELL_WIDTH) + 2 * SPARE_CELLS);
    for (const [frame, cell] of cells) if ((frame < first || frame > last) && cells.delete(frame)) cell.remove();
    const least = surveyOf(picture).frames.reduce((so, each) => Math.min(so, each.extent), Infinity);
    for (let frame = first; frame <= last; frame++) showCell(picture, frame, least);
  }

  work.addEventListener("picture", () => {
    cells.clear();
    row.replaceChildren();
    centred = 0;
  });
  work.addEventListener("change", draw);
  work.addEventListener("survey", draw);
  scroller.addEventListener("scroll", draw);
  new ResizeObserver(draw).observe(scroller);
  return surveyOf;
}
