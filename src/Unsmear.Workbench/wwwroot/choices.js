// Which of the user's choices go together. A new one takes the place of those that it contradicts.
/** @import {Box, Options} from "./types.js" */

/** @type {(keyof Options)[]} */
const FUSION = ["fuse", "region", "corners"];

/** @type {[keyof Options, (keyof Options)[]][]} */
const REPLACES = [
  ["trail", ["blur", "measure", "emptyView", ...FUSION]],
  ["measure", ["blur", "trail", "emptyView", ...FUSION]],
  ["blur", ["trail", "measure", ...FUSION]],
  ["strokes", FUSION],
  ["emptyView", ["trail", "measure", "method", ...FUSION]],
  ["method", ["emptyView", ...FUSION]],
  ["fuse", ["blur", "trail", "measure", "strokes", "emptyView", "method"]],
  ["region", ["corners"]],
  ["corners", ["region"]],
  // Whatever was pointed at lies elsewhere in another frame.
  ["frame", ["blur", "trail", "measure", "strokes", ...FUSION]],
];

/** @param {Options} options @param {Options} change @returns {Options} */
export function changed(options, change) {
  const kept = { ...options };
  for (const name of REPLACES.flatMap(([chosen, replaced]) => (change[chosen] ? replaced : []))) delete kept[name];

  // The empty view helps only with things.
  if (change.blur && !change.blur.objects) delete kept.emptyView;
  if (change.emptyView && !kept.blur?.objects) delete kept.blur;
  return { ...kept, ...change };
}

/** The frames that the user left out. @param {Options} options */
export const leftOutOf = ({ leftOut }) => leftOut?.split(",").map(Number) ?? [];

/** @param {Box} box */
export const textOfBox = ({ x, y, width, height }) => [x, y, width, height].join(",");

/** @param {string} text @returns {Box} */
export function boxOfText(text) {
  const [x, y, width, height] = text.split(",").map(Number);
  return { x, y, width, height };
}
