// What the pointer and the keys do on the picture.
/** @import {Camera} from "./camera.js" */
/** @import {Work} from "./work.js" */
/** @import {Box, Point} from "./types.js" */
import { isShaped, positionOf, stepsOf, valuesOf, withCut, withValues } from "./blur.js";
import { SMALLEST } from "./boxes.js";
import { startBrush } from "./brush.js";
import { textOfBox } from "./choices.js";
import { startCorners } from "./corners.js";
import { cornersOf, startMarks } from "./marks.js";
import { arrowOf, complain, drag, element, find, onClick } from "./page.js";
import { changeThings, overlap, setSmear, thingAt } from "./things.js";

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
  corners: "Click the four corners of a flat thing, such as a plate. It is followed, fused and shown square on.",
};

/** @param {Point} a @param {Point} b @returns {Box} */
function boxOf(a, b) {
  const [x, y] = [Math.round(Math.min(a.x, b.x)), Math.round(Math.min(a.y, b.y))];
  return { x, y, width: Math.round(Math.max(a.x, b.x)) - x, height: Math.round(Math.max(a.y, b.y)) - y };
}

/** @param {Work} work @param {Camera} camera */
export function startTools(work, camera) {
  const [canvas, hide] = [find("canvas", HTMLCanvasElement), find("hide-marks", HTMLInputElement)];
  const [sketch, outline] = startMarks(work, camera);
  const [brush, corners] = [startBrush(work, camera), startCorners(work, camera, outline)];
  const choices = [...element("toolbar").querySelectorAll("input")].filter(input => input.name === "tool");

  /** @param {string} tool */
  function choose(tool) {
    choices.forEach(choice => (choice.checked = choice.value === tool));
    [canvas.dataset.tool, element("tool-hint").textContent] = [tool, HINTS[tool]];
    element("brush").hidden = tool !== "mask";
    hide.checked &&= tool === "move";
    corners.drop();
  }

  /** Sets the smear of the thing or the segment that a streak lies on. @param {Point} from @param {Point} to */
  function streak(from, to) {
    const length = Math.round(10 * Math.hypot(to.x - from.x, to.y - from.y)) / 10;
    const angle = ((Math.round((1800 / Math.PI) * Math.atan2(from.y - to.y, to.x - from.x)) + 1800) % 1800) / 10;
    const [{ blur, options }, middle] = [work, { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 }];
    if (length < 1) return;
    if (options.fuse) return complain("A fused still has a smear for each frame. Go back to the frame to set one.");
    if (blur.objects || options.emptyView) {
      const place = thingAt(blur.objects ?? [], middle);
      if (place < 0) return complain("Drag the streak within a thing's box. If the thing has none, box it first.");
      return setSmear(work, place, { length, angle });
    }
    const part = stepsOf(blur)?.findLastIndex(step => step.start <= positionOf(blur, middle)) ?? 0;
    const own = isShaped(blur) ? { kind: "line" } : blur;
    work.change({ blur: withValues(own, Math.max(0, part), { ...valuesOf(own, part), length, angle }) });
    work.select(part);
  }

  /** @param {string} tool @param {Box} box */
  function mark(tool, box) {
    if (tool !== "box") work.change({ ...(work.peeked && { frame: work.frame }), [tool]: textOfBox(box) });
    else if (work.options.fuse) work.change({ frame: work.frame, fuse: true, region: textOfBox(box) });
    else changeThings(work, thing => overlap(thing, box), box);
  }

  /** @param {Point} from @param {Point} to */
  function apply(from, to) {
    const [tool, box] = [canvas.dataset.tool ?? "", boxOf(from, to)];
    if (tool === "streak") {
      streak(from, to);
    } else if (tool === "corners") {
      corners.place(to);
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
      BOXING[tool] || tool === "corners" ? side / camera.zoom / 4 : 0,
    );
    if (tool === "mask") {
      brush.press({ x, y });
      brush.lift();
    } else {
      const [from, to] = [-1, 1].map(way => camera.inside({ x: x + way * across, y: y + way * down }));
      if (tool === "corners") corners.place(...cornersOf(boxOf(from, to)));
      else apply(from, to);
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
  work.addEventListener("picture", () => {
    [hide.checked, element("corners-tool").hidden] = [false, !work.picture?.frames];
    choose("move");
  });
  hide.addEventListener("change", () => hide.checked && choose("move"));
  onClick("zoom-in", () => camera.zoomBy(ZOOM_STEP));
  onClick("zoom-out", () => camera.zoomBy(1 / ZOOM_STEP));
  onClick("actual", () => camera.zoomBy(1 / camera.zoom));
  onClick("fit", () => camera.fit());
  camera.addEventListener("move", () => (element("zoom").textContent = `${Math.round(camera.zoom * 100)}%`));
}
