// A plate or a label, enlarged beside the picture, with levels and the next likeliest restorations.
/** @import {Case} from "./case.js" */
/** @import {Work} from "./work.js" */
/** @import {Blur, Box} from "./types.js" */
import * as api from "./api.js";
import { captionOf } from "./blur.js";
import { boxOfText } from "./choices.js";
import { complain, element, find, made, onClick, save } from "./page.js";
import { setSmear } from "./things.js";

// A picture of text that is larger than this is enlarged enough as it is.
const LARGEST_CROP = 100_000;

const FULL = { black: 0, white: 1 },
  LEAST_RANGE = 0.02;

/** What to enlarge, in the result's pixels, and which thing that is. @param {Work} work */
function subjectOf({ result, options, part }) {
  if (!result) return undefined;
  const whole = { x: 0, y: 0, width: result.width, height: result.height };
  if (options.corners) return { box: whole, place: -1 };
  if (options.region) return { box: boxOfText(options.region), place: -1 };
  const things = options.fuse ? [] : (result.blur.objects ?? []);
  const isText = things.map(thing => thing.subject === "text" && !thing.outline?.length);
  const place = isText[part] ? part : isText.indexOf(true);
  if (place >= 0) return { box: things[place], place };
  return result.subject === "text" && whole.width * whole.height <= LARGEST_CROP ? { box: whole, place } : undefined;
}

/** @param {Case} files */
export function startCloseUp(files) {
  const { work } = files;
  const [black, white] = [find("black", HTMLInputElement), find("white", HTMLInputElement)];
  /** The result and the box that are shown, as the start and the query of their routes. */
  let shown = { path: "", query: "" };
  let asking = new AbortController();

  /** @param {number} place @param {{black: number, white: number}} [levels] */
  const cropPath = (place, { black, white } = work.entry?.levels ?? FULL) =>
    `${shown.path}/close-up?${shown.query}&place=${place}&black=${black}&white=${white}`;

  function showCrops() {
    const levels = work.entry?.levels ?? FULL;
    [black.valueAsNumber, white.valueAsNumber] = [levels.black, levels.white];
    element("close-up")
      .querySelectorAll("img")
      .forEach((image, place) => (image.src = cropPath(place)));
  }

  /** @param {{black: number, white: number} | undefined} levels */
  function setLevels(levels) {
    if (work.entry) work.entry.levels = levels;
    showCrops();
    files.changed();
  }

  /** @param {Blur} blur @param {number} place */
  function runnerUp(blur, place) {
    const button = made("button", { title: "Use this blur" }, made("img", { alt: "" }), captionOf(blur));
    const smear = { length: blur.length ?? 0, angle: blur.angle ?? 0, defocus: blur.diameter ?? blur.defocus };
    button.addEventListener("click", () => (place < 0 ? work.change({ blur }) : setSmear(work, place, smear)));
    return button;
  }

  /** @param {string} path @param {Box} box @param {number} place */
  async function show(path, { x, y, width, height }, place) {
    const query = `x=${x}&y=${y}&width=${width}&height=${height}&step=1`;
    if (path === shown.path && query === shown.query) return;
    const own = (shown = { path, query });
    asking.abort();
    const { signal } = (asking = new AbortController());
    element("runners-up").replaceChildren();
    element("runners-title").hidden = true;
    showCrops();
    try {
      const { blurs } = await (await api.call(`${path}/runners-up?${query}`, { signal })).json();
      if (shown !== own) return;
      element("runners-up").replaceChildren(...blurs.map((/** @type {Blur} */ blur) => runnerUp(blur, place)));
      element("runners-title").hidden = blurs.length === 0;
      showCrops();
    } catch (error) {
      if (shown === own && work.isDone) complain(error);
    }
  }

  // The darkest and the brightest hundredth are let go.
  async function stretch() {
    const bitmap = await createImageBitmap(await (await api.call(cropPath(0, FULL))).blob());
    const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext("2d");
    context?.drawImage(bitmap, 0, 0);
    const values = context?.getImageData(0, 0, bitmap.width, bitmap.height).data.filter((_, i) => i % 4 < 3);
    if (!values) return;
    values.sort();
    const [low, high] = [0.01, 0.99].map(share => Math.round(values[Math.floor(share * values.length)] / 2.55) / 100);
    setLevels(high - low < LEAST_RANGE ? undefined : { black: low, white: high });
  }

  black.addEventListener("input", () =>
    setLevels({ black: Math.min(black.valueAsNumber, white.valueAsNumber - LEAST_RANGE), white: white.valueAsNumber }),
  );
  white.addEventListener("input", () =>
    setLevels({ black: black.valueAsNumber, white: Math.max(white.valueAsNumber, black.valueAsNumber + LEAST_RANGE) }),
  );
  onClick("auto-levels", stretch);
  onClick("reset-levels", () => setLevels(undefined));
  onClick("export-crop", async () =>
    save(await (await api.call(cropPath(0))).blob(), `${work.picture?.name.replace(/\.[^.]*$/, "")}.crop.png`),
  );
  work.addEventListener("picture", () => {
    element("close-up").hidden = true;
    shown = { path: "", query: "" };
  });
  work.addEventListener("change", () => {
    // It stays while the next result is made, so that the picture does not jump.
    find("close-up", HTMLFieldSetElement).disabled = !work.isDone;
    if (!work.isDone || !work.picture) return;
    const subject = subjectOf(work);
    element("close-up").hidden = !subject;
    if (subject) show(api.pathOf(work.picture, work.result), subject.box, subject.place);
  });
}
