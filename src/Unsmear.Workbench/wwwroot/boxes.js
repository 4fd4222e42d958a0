// The boxes on the picture, which can be moved, resized and deleted by pointer or keyboard.
/** @import {Camera} from "./camera.js" */
/** @import {Work} from "./work.js" */
/** @import {Box, Options, Point} from "./types.js" */
import { boxOfText, textOfBox } from "./choices.js";
import { arrowOf, clamp, drag, element } from "./page.js";
import { movedTo, thingsOf } from "./things.js";

/**
 * @typedef {{kind: string, label: string, box: Box, least: number, to: (box?: Box) => Options}} Marked
 *   `to` with no box deletes it.
 */

export const SMALLEST = { thing: 16, measure: 16, trail: 6 };

const KEY_STEP = 4,
  TAB_HEIGHT = 34;
const CORNERS = [
  { x: 0, y: 0 },
  { x: 1, y: 0 },
  { x: 0, y: 1 },
  { x: 1, y: 1 },
];

/** @param {Work} work @returns {Marked[]} */
function markedIn(work) {
  if (work.peeked) return [];
  const { things, replaced } = thingsOf(work);
  const named = /** @type {const} */ ([
    ["trail", "Trail", SMALLEST.trail],
    ["measure", "Measured area", SMALLEST.measure],
    ["region", "Followed thing", SMALLEST.thing],
  ]);

  /** @param {number} index @param {Box} [box] @returns {Options} */
  function withThing(index, box) {
    const blur = replaced((_, i) => i === index, box && movedTo(things[index], box));

    // Left to itself, the search would find a deleted thing again.
    const { automatic, options } = work;
    const wouldReturn = !automatic || automatic.blur.objects || options.emptyView || options.strokes;
    return { blur: blur.objects?.length ? blur : wouldReturn ? { kind: "none" } : undefined };
  }

  return [
    ...(work.options.fuse ? [] : things).map((box, i) => ({
      kind: "thing",
      label: `Thing ${i + 1}`,
      box,
      least: SMALLEST.thing,
      to: (/** @type {Box | undefined} */ now) => withThing(i, now),
    })),
    ...named.flatMap(([name, label, least]) => {
      const text = work.options[name];
      return text
        ? [
            {
              kind: name,
              label,
              box: boxOfText(text),
              least,
              to: (/** @type {Box | undefined} */ now) => ({ [name]: now && textOfBox(now) }),
            },
          ]
        : [];
    }),
  ];
}

/**
 * @param {Marked} marked
 * @param {Point} by
 * @param {Point | undefined} corner Which corner moves, if not all do.
 * @param {Box} picture
 * @returns {Box}
 */
function reshaped({ box, least }, by, corner, picture) {
  /**
   * @param {number} start
   * @param {number} size
   * @param {number} shift
   * @param {number | undefined} end
   * @param {number} room
   */
  function along(start, size, shift, end, room) {
    if (end === undefined) return [clamp(start + shift, 0, room - size), size];
    if (end === 1) return [start, Math.min(Math.max(size + shift, least), room - start)];
    const first = Math.max(Math.min(start + shift, start + size - least), 0);
    return [first, start + size - first];
  }

  const [x, width] = along(box.x, box.width, Math.round(by.x), corner?.x, picture.width);
  const [y, height] = along(box.y, box.height, Math.round(by.y), corner?.y, picture.height);
  return { x, y, width, height };
}

/** @param {Work} work @param {Camera} camera */
export function startBoxes(work, camera) {
  const shelf = element("boxes");

  /** @param {number} index */
  function newFrame(index) {
    const [frame, tab, remove] = [
      document.createElement("div"),
      document.createElement("div"),
      document.createElement("button"),
    ];
    const own = () => markedIn(work)[index];
    Object.assign(frame, {
      className: "box",
      tabIndex: 0,
      role: "group",
      title: "Arrows move it, Shift and arrows resize it, Delete removes it",
    });
    tab.className = "tab";
    tab.append(document.createElement("span"), Object.assign(remove, { textContent: "×" }));
    const corners = CORNERS.map(({ x, y }) => {
      const corner = Object.assign(document.createElement("i"), { className: "corner" });
      Object.assign(corner.style, {
        left: `${100 * x}%`,
        top: `${100 * y}%`,
        cursor: x === y ? "nwse-resize" : "nesw-resize",
      });
      return corner;
    });
    frame.append(tab, ...corners);

    function discard() {
      work.change(own().to());
      element("canvas").focus();
    }

    remove.addEventListener("click", discard);
    frame.addEventListener("pointerdown", press => {
      if (press.target === remove || press.button !== 0) return;
      const [start, from, corner] = [
        own(),
        camera.under(press),
        CORNERS[corners.findIndex(each => each === press.target)],
      ];
      let last = textOfBox(start.box);
      if (work.blur.objects) work.select(index);
      drag(
        press,
        event => {
          const to = camera.under(event),
            box = reshaped(start, { x: to.x - from.x, y: to.y - from.y }, corner, camera.picture);
          if (textOfBox(box) !== last) work.change(start.to(box), "box");
          last = textOfBox(box);
        },
        () => work.rest(),
      );
    });
    frame.addEventListener("keydown", event => {
      const [arrow, step] = [arrowOf(event), Math.max(1, KEY_STEP / camera.zoom)];
      if (arrow)
        work.change(
          own().to(
            reshaped(
              own(),
              { x: arrow.x * step, y: arrow.y * step },
              event.shiftKey ? CORNERS[3] : undefined,
              camera.picture,
            ),
          ),
          "box",
        );
      else if (event.key === "Delete" || event.key === "Backspace") discard();
      else return;
      event.preventDefault();
    });
    frame.addEventListener("blur", () => work.rest());
    return shelf.appendChild(frame);
  }

  function draw() {
    const all = markedIn(work),
      frames = [...shelf.querySelectorAll("div")].filter(each => each.parentElement === shelf);
    frames.slice(all.length).forEach(frame => frame.remove());
    all.forEach(({ kind, label, box }, index) => {
      const [frame, corner] = [frames[index] ?? newFrame(index), camera.toScreen(box)];
      Object.assign(frame.style, {
        left: `${corner.x}px`,
        top: `${corner.y}px`,
        width: `${box.width * camera.zoom}px`,
        height: `${box.height * camera.zoom}px`,
      });
      frame.classList.toggle("high", corner.y < TAB_HEIGHT);
      frame.dataset.kind = kind;
      frame.ariaLabel = `${label} at ${textOfBox(box)}`;
      frame.querySelector("span")?.replaceChildren(label);
      frame.querySelector("button")?.setAttribute("aria-label", `Delete ${label}`);
    });
  }

  camera.addEventListener("move", draw);
  work.addEventListener("change", draw);
}
