// What is drawn over the picture: objects' outlines, the cuts between segments, and the shape being dragged.
/** @import {Camera} from "./camera.js" */
/** @import {Work} from "./work.js" */
/** @import {Box, Point} from "./types.js" */
import { axisOf, positionOf, stepsOf, withCutMoved } from "./blur.js";
import { arrowOf, drag, find } from "./page.js";

/** @param {Box} box @returns {Point[]} */
export const cornersOf = ({ x, y, width, height }) => [
  { x, y },
  { x: x + width, y },
  { x: x + width, y: y + height },
  { x, y: y + height },
];

/**
 * @param {Work} work
 * @param {Camera} camera
 * @returns {((shape: Point[]) => void)[]} Ways to show a shape that is being dragged, and four corners.
 */
export function startMarks(work, camera) {
  const svg = find("marks", SVGSVGElement);
  const [outlines, dashed, tracked, ...free] = ["", "dashed", "tracked", "", ""].map(newPath);
  /** @type {SVGPathElement[]} */
  const handles = [];

  /** @param {string} style */
  function newPath(style) {
    const path = svg.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "path"));
    path.setAttribute("class", style);
    return path;
  }

  /** @param {SVGPathElement} path @param {Point[][]} shapes */
  const trace = (path, shapes) =>
    path.setAttribute(
      "d",
      shapes
        .filter(shape => shape.length > 0)
        .map(
          shape =>
            `M${shape
              .map(point => camera.toScreen(point))
              .map(({ x, y }) => `${x} ${y}`)
              .join("L")}${shape.length > 2 ? "Z" : ""}`,
        )
        .join(""),
    );

  /** The ends of a cut, on the picture's border. @param {number} position */
  function cutAt(position) {
    const corners = cornersOf(camera.picture),
      axis = axisOf(work.blur);
    return corners.flatMap((from, i) => {
      const to = corners[(i + 1) % 4],
        share = (position - from.x * axis.x - from.y * axis.y) / ((to.x - from.x) * axis.x + (to.y - from.y) * axis.y);
      return share >= 0 && share < 1
        ? [{ x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) }]
        : [];
    });
  }

  /** @param {number} index The segment that starts at this cut. */
  function newHandle(index) {
    const handle = newPath("cut");
    /** @param {number} position */
    const move = position => work.change({ blur: withCutMoved(work.blur, index, position, camera.picture) }, "cut");
    Object.assign(handle, { tabIndex: 0, role: "slider", ariaLabel: `Cut ${index}` });
    handle.addEventListener("pointerdown", press =>
      drag(
        press,
        event => move(positionOf(work.blur, camera.under(event))),
        () => work.rest(),
      ),
    );
    handle.addEventListener("keydown", event => {
      const arrow = arrowOf(event);
      if (arrow) move(Number(handle.ariaValueNow) + (arrow.x + arrow.y) * (event.shiftKey ? 10 : 1));
    });
    return handle;
  }

  function draw() {
    const [cuts, things] = [
      stepsOf(work.blur)
        ?.slice(1)
        .map(step => step.start) ?? [],
      work.options.fuse ? [] : (work.blur.objects ?? []),
    ];
    const followed = work.isDone && work.result?.frames?.find(each => each.frame === work.peeked)?.region;
    trace(tracked, followed ? [cornersOf(followed)] : []);
    trace(
      outlines,
      things
        .flatMap(thing => thing.outline ?? [])
        .map(ring => ring.flatMap((x, i) => (i % 2 ? [] : [{ x, y: ring[i + 1] }]))),
    );
    trace(dashed, cuts.map(cutAt));
    handles.splice(cuts.length).forEach(handle => handle.remove());
    cuts.forEach((position, i) => {
      trace((handles[i] ??= newHandle(i + 1)), [cutAt(position)]);
      handles[i].ariaValueNow = String(position);
    });
  }

  camera.addEventListener("move", draw);
  work.addEventListener("change", draw);
  return free.map(path => shape => trace(path, [shape]));
}
