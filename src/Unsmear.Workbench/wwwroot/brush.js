// Paints the mask. The server paints the same strokes again, at full size.
/** @import {Camera} from "./camera.js" */
/** @import {Work} from "./work.js" */
/** @import {Point} from "./types.js" */
import { find, onClick } from "./page.js";

/** @param {number} value */
const rounded = value => Math.round(10 * value) / 10;

/** @param {Work} work @param {Camera} camera */
export function startBrush(work, camera) {
  const [group, size, eraser] = [
    find("strokes", SVGGElement),
    find("brush-size", HTMLInputElement),
    find("eraser", HTMLInputElement),
  ];
  /** The stroke under the hand. @type {number[][]} */
  let wet = [];

  function draw() {
    const { x, y } = camera.toScreen({ x: 0, y: 0 });
    group.setAttribute("transform", `translate(${x} ${y}) scale(${camera.zoom})`);
    group.replaceChildren(
      ...[...(work.options.strokes ?? []), ...wet].map(([radius, ...points]) => {
        const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
        path.setAttribute("d", `M${points.slice(0, 2).join(" ")} ${points.join(" ")}`);
        path.setAttribute("stroke", radius < 0 ? "black" : "white");
        path.setAttribute("stroke-width", String(2 * Math.abs(radius)));
        return path;
      }),
    );
    find("clear-mask", HTMLButtonElement).disabled = !work.options.strokes;
  }

  onClick("clear-mask", () => work.change({ strokes: undefined }));
  work.addEventListener("picture", () => ([eraser.checked, size.value] = [false, size.defaultValue]));
  camera.addEventListener("move", draw);
  work.addEventListener("change", draw);
  return {
    /** Starts a stroke, and drops any that was broken off. @param {Point} point */
    press(point) {
      wet = [[rounded(Math.max(1, size.valueAsNumber / 2 / camera.zoom)) * (eraser.checked ? -1 : 1)]];
      this.extend(point);
    },
    /** @param {Point} point */
    extend({ x, y }) {
      wet[0].push(rounded(x), rounded(y));
      draw();
    },
    lift() {
      const strokes = [...(work.options.strokes ?? []), ...wet];
      wet = [];
      work.change({ strokes });
    },
  };
}
