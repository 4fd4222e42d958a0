// The leading blurs side by side, when the search is unsure.
/** @import {Camera} from "./camera.js" */
/** @import {Work} from "./work.js" */
/** @import {Blur, Result} from "./types.js" */
import * as api from "./api.js";
import { captionOf } from "./blur.js";
import { SURE } from "./finding.js";
import { Layer } from "./layer.js";
import { element, paint } from "./page.js";

const WIDTH = 300,
  HEIGHT = 150,
  PIXELS_OF_SMEAR = 24;

/** The box on which a result and its rival differ, if they are of things. @param {Result | undefined} result */
function disputed(result) {
  const theirs = result?.rival ? result.guesses?.[0]?.objects : undefined;
  const thing = result?.blur.objects?.find(
    (own, i) => theirs && (own.length !== theirs[i]?.length || own.angle !== theirs[i]?.angle),
  );
  return thing && { x: thing.x, y: thing.y, width: thing.width, height: thing.height };
}

/** @param {Work} work @param {Camera} camera */
export function startCandidates(work, camera) {
  /** @type {Result | undefined} */
  let shown;
  /** @type {{blur: Blur, layer: Layer}[]} */
  let guesses = [];

  function refresh() {
    const { picture, options } = work;
    const step = Math.max(1, Math.floor((guesses[0]?.blur.length ?? 0) / PIXELS_OF_SMEAR)),
      box = disputed(shown),
      view = box ? { ...box, step: 1 } : camera.around(WIDTH, HEIGHT, step);
    // Rival readings of text are worth comparing only as they would really come out.
    const asked = {
      frame: options.frame,
      isGuess: true,
      ...(shown?.rival && { inFull: true, subject: options.subject }),
    };
    if (picture)
      guesses.forEach(({ blur, layer }) =>
        layer.want(view, signal => api.preview(picture, view, { blur, ...asked }, signal)),
      );
  }

  /** @param {Blur} blur */
  function offer(blur) {
    const [button, canvas] = [document.createElement("button"), document.createElement("canvas")];
    const layer = new Layer(() => layer.tile && paint(canvas, layer.tile.bitmap));
    button.append(canvas, captionOf(blur));
    button.addEventListener("click", () => work.change({ blur }));
    element("thumbnails").append(button);
    return { blur, layer };
  }

  work.addEventListener("change", () => {
    // Text in a box can be in doubt too.
    const automatic = work.options.fuse ? undefined : work.result?.rival ? work.result : work.automatic;
    if (automatic === shown) return;
    const found = automatic && automatic.blur.kind !== "none" ? [automatic.blur] : [];
    guesses.forEach(({ layer }) => layer.clear());
    element("thumbnails").replaceChildren();
    guesses = (
      automatic?.guesses && (automatic.rival || automatic.confidence < SURE) ? [...found, ...automatic.guesses] : []
    )
      .slice(0, 3)
      .map(offer);
    element("candidates-title").textContent = automatic?.rival
      ? "These are nearly as likely, and give other shapes. Compare them before reading."
      : "Does one of these look sharper? They follow the middle of the view.";
    element("thumbnails").classList.toggle("rivals", automatic?.rival === true);
    [shown, element("candidates").hidden] = [automatic, guesses.length === 0];
    refresh();
  });
  camera.addEventListener("move", refresh);
}
