// Blurs as the controls see them: a length, an angle and a diameter for each part.
/** @import {Blur, Box, Point, Segment, Values} from "./types.js" */

/** @param {Blur} blur */
export const stepsOf = blur => blur.segments ?? blur.lanes;

/** @param {Blur} blur */
export const partsOf = blur => stepsOf(blur) ?? blur.objects ?? [];

/** Whether nothing in the blur is still to be measured. @param {Blur} blur */
export const isWhole = blur => partsOf(blur).every(part => part.length !== undefined);

/** @param {Blur} blur @param {number} part @returns {Values} */
export const valuesOf = (blur, part) => ({
  length: (partsOf(blur)[part] ?? blur.wanted ?? blur).length ?? 0,
  angle: (blur.objects?.[part] ?? blur.wanted ?? blur).angle ?? 0,
  diameter: blur.diameter ?? blur.defocus ?? 0,
});

/** Whether it has a shape of its own, which the sliders scale and turn. @param {Blur} blur */
export const isShaped = blur => Boolean(blur.kernel ?? blur.field);

/** @param {Blur} blur */
export function captionOf(blur) {
  if (blur.kind === "defocus") return `Defocus, ${Math.round(blur.diameter ?? 0)} px`;
  const { length, angle } = blur.objects?.[0] ?? blur;
  const kind = { path: "Bent, ", varying: "Varying, ", objects: "A thing, " }[blur.kind] ?? "";
  return `${kind}${Math.round(length ?? 0)} px at ${Math.round(angle ?? 0)}°`;
}

/** The blur with one part's values changed. Things are changed by `setSmear`.
 * @param {Blur} blur @param {number} part @param {Values} values @returns {Blur} */
export function withValues(blur, part, { length, angle, diameter }) {
  const steps = stepsOf(blur);
  if (steps)
    return withSteps(
      { ...blur, angle },
      steps.map((step, i) => (i === part ? { ...step, length } : step)),
    );
  if (isShaped(blur)) return { ...blur, mixed: undefined, wanted: { length, angle } };
  return length === 0 && diameter > 0
    ? { kind: "defocus", diameter, angle }
    : { kind: "line", length, angle, defocus: diameter };
}

/** The direction in which segments or lanes are counted: right or down. @param {Blur} blur @returns {Point} */
export function axisOf(blur) {
  const turn = (((blur.angle ?? 0) + (blur.lanes ? 90 : 0)) * Math.PI) / 180;
  const [x, y] = [Math.cos(turn), -Math.sin(turn)];
  return (Math.abs(x) + 1e-9 >= Math.abs(y) ? x : y) < 0 ? { x: -x, y: -y } : { x, y };
}

/** @param {Blur} blur @param {Point} point */
export const positionOf = (blur, point) => Math.round(point.x * axisOf(blur).x + point.y * axisOf(blur).y);

/**
 * Cuts the picture across the smear, and leaves both sides to be measured.
 * @param {Blur} blur
 * @param {Point} point
 * @param {Box} picture
 */
export function withCut(blur, point, picture) {
  const [at, near] = [
    positionOf(blur, point),
    Math.ceil(Math.min(0, axisOf(blur).x) * picture.width + Math.min(0, axisOf(blur).y) * picture.height),
  ];
  /** @type {Segment[]} */
  const steps = (stepsOf(blur) ?? [{ start: 0 }]).map((step, i) =>
    i === 0 ? { ...step, start: Math.min(step.start, near) } : step,
  );
  return withSteps(
    blur,
    steps.flatMap(step =>
      step.start < at && at < (step.end ?? Infinity)
        ? [
            { start: step.start, end: at },
            { start: at, end: step.end },
          ]
        : [step],
    ),
  );
}

/**
 * Moves the cut at which a segment starts.
 * @param {Blur} blur
 * @param {number} index
 * @param {number} position
 * @param {Box} picture
 */
export function withCutMoved(blur, index, position, picture) {
  const steps = stepsOf(blur) ?? [];
  const far = Math.floor(Math.max(0, axisOf(blur).x) * picture.width + Math.max(0, axisOf(blur).y) * picture.height);
  const at = Math.max(steps[index - 1].start + 1, Math.min(position, (steps[index].end ?? far) - 1));
  return withSteps(
    blur,
    steps.map((step, i) => (i === index ? { ...step, start: at } : i === index - 1 ? { ...step, end: at } : step)),
  );
}

/** @param {Blur} blur @param {Segment[]} steps @returns {Blur} */
const withSteps = (blur, steps) => ({
  kind: "varying",
  angle: blur.angle ?? 0,
  [blur.lanes ? "lanes" : "segments"]: steps.map(({ start, end, length }) => ({ start, end, length })),
});
