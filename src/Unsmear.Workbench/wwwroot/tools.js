// What the pointer and the keys do on the picture.
/** @import {Camera} from "./camera.js" */
/** @import {Work} from "./work.js" */
/** @import {Box, Point} from "./types.js" */
import { valuesOf, withBox, withCut, withValues } from "./blur.js";
import { SMALLEST } from "./boxes.js";
import { startBrush } from "./brush.js";
import { textOfBox } from "./choices.js";
import { cornersOf, startMarks } from "./marks.js";
import { arrowOf, complain, drag, element, find, onClick } from "./page.js";

const ZOOM_STEP = 1.5,
  PAN_STEP = 60;

/** The tools that draw a box, and its least side. @type {Record<string, number | undefined>} */
const BOXING = { box: SMALLEST.thing, trail: SMALLEST.trail, measure: SMALLEST.measure };

/** @type {Record<string, string>} */
const HINTS = {
  move: "Drag to pan, scroll to zoom.",
  streak: "Drag along a streak, from end to end.",
  box: "Drag a close box around one smeared thing.",
  trail: "Box the whole trail of one point of light, with a little dark around it. A faint one is best.",
  measure: "Box clear edges, over an area several times as wide as the blur.",
  mask: "Paint over what should be restored. The rest stays as it is.",
  cut: "Click where the smear's length changes.",
};

/** @param {Point} a @param {Point} b @returns {Box} */
function boxOf(a, b) {
  const [x, y] = [Math.round(Math.min(a.x, b.x)), Math.round(Math.min(a.y, b.y))];
  return { x, y, width: Math.round(Math.max(a.x, b.x)) - x, height: Math.round(Math.max(a.y, b.y)) - y };
}

/** @param {Work} work @param {Camera} camera */
export function startTools(work, camera) {
  const [canvas, sketch, brush] = [
    find("canvas", HTMLCanvasElement),
    startMarks(work, camera),
    startBrush(work, camera),
  ];
  const choices = [...element("toolbar").querySelectorAll("input")].filter(input => input.name === "tool");

  /** @param {string} tool */
  function choose(tool) {
    choices.forEach(choice => (choice.checked = choice.value === tool));
    [canvas.dataset.tool, element("tool-hint").textContent] = [tool, HINTS[tool]];
    element("brush").hidden = tool !== "mask";
  }

  /** @param {string} tool @param {Box} box */
  function mark(tool, box) {
    if (tool !== "box" || work.options.fuse) {
      work.change({ [tool === "box" ? "region" : tool]: textOfBox(box) });
    } else {
      work.change({ blur: withBox(work.blur, box), method: undefined });
      work.select(Infinity);
    }
  }

  /** @param {Point} from @param {Point} to */
  function apply(from, to) {
    const [tool, box, length] = [
      canvas.dataset.tool ?? "",
      boxOf(from, to),
      Math.round(10 * Math.hypot(to.x - from.x, to.y - from.y)) / 10,
    ];
    if (tool === "streak" && length >= 1) {
      const angle = ((Math.round((1800 / Math.PI) * Math.atan2(from.y - to.y, to.x - from.x)) + 1800) % 1800) / 10;
      work.change({ blur: withValues(work.blur, work.part, { ...valuesOf(work.blur, work.part), length, angle }) });
    } else if (BOXING[tool] && Math.min(box.width, box.height) >= BOXING[tool]) {
      mark(tool, box);
    } else if (BOXING[tool]) {
      complain(`This box needs at least ${BOXING[tool]} pixels a side.`);
    } else if (tool === "cut") {
      work.change({ blur: withCut(work.blur, to, camera.picture) });
    }
  }

  canvas.addEventListener("pointerdown", press => {
    const [tool, from] = [canvas.dataset.tool ?? "", camera.inside(camera.under(press))];
    let last = press;
    if (tool === "move" || press.button !== 0) {
      drag(press, event => {
        camera.pan(last.clientX - event.clientX, last.clientY - event.clientY);
        last = event;
      });
      return;
    }
    if (tool === "mask") {
      brush.press(from);
      drag(
        press,
        event => brush.extend(camera.inside(camera.under(event))),
        () => brush.lift(),
      );
      return;
    }
    drag(
      press,
      event => {
        const to = camera.inside(camera.under(event));
        sketch(BOXING[tool] ? cornersOf(boxOf(from, to)) : tool === "streak" ? [from, to] : []);
      },
      event => {
        sketch([]);
        apply(from, camera.inside(camera.under(event)));
      },
    );
  });

  function applyInMiddle() {
    const [tool, { x, y }] = [canvas.dataset.tool ?? "", camera.centre];
    const [across, down] = [canvas.clientWidth, canvas.clientHeight].map(side =>
      BOXING[tool] ? side / camera.zoom / 4 : 0,
    );
    if (tool === "mask") {
      brush.press({ x, y });
      brush.lift();
    } else {
      apply(camera.inside({ x: x - across, y: y - down }), camera.inside({ x: x + across, y: y + down }));
    }
  }

  canvas.addEventListener("keydown", event => {
    const arrow = arrowOf(event);
    if (arrow) camera.pan(arrow.x * PAN_STEP, arrow.y * PAN_STEP);
    else if ("+=-".includes(event.key) && !event.ctrlKey && !event.metaKey)
      camera.zoomBy(event.key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
    else if (event.key === "Enter") applyInMiddle();
    else return;
    event.preventDefault();
  });

  element("viewport").addEventListener(
    "wheel",
    event => {
      event.preventDefault();
      camera.zoomBy(
        Math.exp(-event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 0.002 : 0.06)),
        camera.under(event),
      );
    },
    { passive: false },
  );

  choices.forEach(choice => choice.addEventListener("change", () => choose(choice.value)));
  element("next")
    .querySelectorAll("button")
    .forEach(button => button.addEventListener("click", () => choose(button.dataset.tool ?? "move")));
  work.addEventListener("picture", () => choose("move"));
  onClick("zoom-in", () => camera.zoomBy(ZOOM_STEP));
  onClick("zoom-out", () => camera.zoomBy(1 / ZOOM_STEP));
  onClick("actual", () => camera.zoomBy(1 / camera.zoom));
  onClick("fit", () => camera.fit());
  camera.addEventListener("move", () => (element("zoom").textContent = `${Math.round(camera.zoom * 100)}%`));
}
