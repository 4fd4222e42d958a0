// Changes one boxed thing, and leaves the others to come out as they did.
/** @import {Work} from "./work.js" */
/** @import {Blur, Box, Point, Thing} from "./types.js" */
import { textOfBox } from "./choices.js";

// The mixer needs this many pixels around a thing, beyond its smear.
const RIM = 16;

/** @param {Box} a @param {Box} b */
export const overlap = (a, b) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/** The place of the smallest thing at a point, or -1. @param {Thing[]} things @param {Point} point */
export function thingAt(things, point) {
  const [smallest] = things
    .filter(thing => overlap(thing, { ...point, width: 1, height: 1 }))
    .sort((a, b) => a.width * a.height - b.width * b.height);
  return things.indexOf(smallest);
}

/**
 * A thing in another box. Its smear is measured again, unless the user set it.
 * @param {Thing} thing
 * @param {Box} box
 */
export const movedTo = ({ isSet, length, angle, defocus }, box) =>
  isSet ? { ...box, length, angle, defocus, isSet } : box;

/**
 * The things as they stand, and a way to change some of them.
 * @param {Work} work
 * @returns {{things: Thing[], replaced: (goes: (thing: Thing, place: number) => boolean, by?: Thing) => Blur}}
 */
export function thingsOf(work) {
  const [shown, stated] = [work.blur, work.options.blur];
  const [found, asked] = [shown.objects ?? [], stated?.objects?.slice(0, stated.mixed?.solved) ?? []];

  // What the user asked is asked again. Things beyond the solved ones only describe what the mixer changed.
  const isAsked = asked.length > 0 && asked.every((own, i) => found[i] && textOfBox(own) === textOfBox(found[i]));
  const mixed = isAsked ? stated?.mixed : shown.mixed;
  const solved = isAsked ? asked.length : (mixed?.solved ?? found.length);
  const things = found.map((thing, i) => (isAsked && i < solved ? asked[i] : thing));
  const picture = work.picture ?? { width: 1, height: 1 };

  /** @param {Thing} thing */
  function windowOf({ x, y, width, height, length }) {
    const rim = Math.ceil(length ?? 0) + RIM;
    const [left, top] = [Math.max(0, x - rim), Math.max(0, y - rim)];
    const [right, bottom] = [Math.min(picture.width, x + width + rim), Math.min(picture.height, y + height + rim)];
    return textOfBox({ x: left, y: top, width: right - left, height: bottom - top });
  }

  return {
    things,
    replaced(goes, by) {
      const gone = things.map(goes);
      const place = gone.slice(0, solved).indexOf(true);
      const own = things.slice(0, solved).filter((_, i) => !gone[i]);
      own.splice(place < 0 ? own.length : place, 0, ...(by ? [by] : []));
      const all = [...own, ...things.filter((_, i) => mixed && i >= solved && !gone[i])];
      const within = all.filter(thing => thing.length !== undefined && !thing.isSet).map(windowOf);
      return mixed && within.length > 0
        ? { kind: "objects", objects: all, mixed: { confidence: mixed.confidence, solved: own.length, within } }
        : { kind: "objects", objects: own };
    },
  };
}

/**
 * Sets one thing's smear, and selects that thing.
 * @param {Work} work
 * @param {number} place
 * @param {{length?: number, angle?: number, defocus?: number}} smear
 * @param {string} [gesture]
 */
export function setSmear(work, place, smear, gesture) {
  const thing = { length: 0, angle: 0, ...work.blur.objects?.[place], ...smear, isSet: true };
  changeThings(work, (_, i) => i === place, /** @type {Thing} */ (thing), gesture);
}

/**
 * Puts a thing in the place of some others, and selects it.
 * @param {Work} work
 * @param {(thing: Thing, place: number) => boolean} goes
 * @param {Thing} by
 * @param {string} [gesture]
 */
export function changeThings(work, goes, by, gesture) {
  const blur = thingsOf(work).replaced(goes, by);
  work.change({ blur, method: undefined }, gesture);
  work.select(blur.objects?.indexOf(by) ?? 0);
}
