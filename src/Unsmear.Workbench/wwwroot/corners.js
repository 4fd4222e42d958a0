// The four corners of a flat thing in a clip, which is then followed and shown square on.
/** @import {Camera} from "./camera.js" */
/** @import {Work} from "./work.js" */
/** @import {Point} from "./types.js" */
import { arrowOf, drag, element, made } from "./page.js";

const NAMES = ["Top left", "Top right", "Bottom right", "Bottom left"];

/** @param {Point[]} points */
const textOf = points => points.flatMap(({ x, y }) => [x, y].map(value => Math.round(10 * value) / 10)).join(",");

/** @param {string | undefined} text @returns {Point[]} */
function pointsOf(text) {
  const numbers = text?.split(",").map(Number) ?? [];
  return numbers.flatMap((x, i) => (i % 2 ? [] : [{ x, y: numbers[i + 1] }]));
}

/** Clockwise from the top left, in whatever order they were clicked. @param {Point[]} points */
function inOrder(points) {
  const middle = points.reduce((sum, { x, y }) => ({ x: sum.x + x / 4, y: sum.y + y / 4 }), { x: 0, y: 0 });
  /** @param {Point} point */
  const turn = ({ x, y }) => Math.atan2(y - middle.y, x - middle.x);
  const ring = [...points].sort((a, b) => turn(a) - turn(b));

  // The top is the side that runs most nearly to the right.
  const rightness = ring.map((from, i) => {
    const to = ring[(i + 1) % 4];
    return (to.x - from.x) / Math.hypot(to.x - from.x, to.y - from.y);
  });
  const first = Math.max(0, rightness.indexOf(Math.max(...rightness)));
  return [...ring.slice(first), ...ring.slice(0, first)];
}

/** @param {Work} work @param {Camera} camera @param {(shape: Point[]) => void} outline Draws their sides. */
export function startCorners(work, camera, outline) {
  /** Those that have been clicked, until there are four. @type {Point[]} */
  let placed = [];

  /** @param {number} index @param {Point} to */
  function move(index, to) {
    const points = pointsOf(work.options.corners).map((point, i) => (i === index ? camera.inside(to) : point));
    work.change({ corners: textOf(points) }, "corner");
  }

  const handles = NAMES.map((name, index) => {
    const handle = made("button", { className: "corner-handle", ariaLabel: `${name} corner`, hidden: true });
    handle.addEventListener("pointerdown", press =>
      drag(
        press,
        event => move(index, camera.under(event)),
        () => work.rest(),
      ),
    );
    handle.addEventListener("keydown", event => {
      const [arrow, { x, y }] = [arrowOf(event), pointsOf(work.options.corners)[index]];
      if (!arrow) return;
      event.preventDefault();
      move(index, { x: x + arrow.x, y: y + arrow.y });
    });
    return element("corners").appendChild(handle);
  });

  function draw() {
    const points = placed.length || work.peeked ? placed : pointsOf(work.options.corners);
    outline(points);
    handles.forEach((handle, i) => {
      const { x, y } = camera.toScreen(points[i] ?? camera.centre);
      [handle.hidden, handle.disabled] = [!points[i], placed.length > 0];
      Object.assign(handle.style, { left: `${x}px`, top: `${y}px` });
    });
  }

  camera.addEventListener("move", draw);
  work.addEventListener("change", draw);
  return {
    /** @param {Point[]} points */
    place(...points) {
      placed = [...placed, ...points].slice(-4);
      if (placed.length < 4) return draw();
      const corners = textOf(inOrder(placed));
      placed = [];
      work.change({ frame: work.frame, fuse: true, corners });
    },
    drop() {
      placed = [];
      draw();
    },
  };
}
