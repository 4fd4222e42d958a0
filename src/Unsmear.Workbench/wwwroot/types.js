/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {Point & {width: number, height: number}} Box
 * @typedef {Box & {step: number, frame?: number}} View A box in the picture as it is when shrunk by the step.
 * @typedef {{bitmap: ImageBitmap, view: View}} Tile
 * @typedef {{id: string, name: string, width: number, height: number, pages: number, frames?: number}} Picture
 * @typedef {{start: number, end?: number, length?: number}} Segment
 * @typedef {Box & {length?: number, angle?: number, outline?: number[][]}} Thing
 * @typedef {{kind: string, length?: number, angle?: number, defocus?: number, diameter?: number,
 *   segments?: Segment[], lanes?: Segment[], objects?: Thing[]}} Blur
 * @typedef {{length: number, angle: number, diameter: number}} Values
 *
 * @typedef {object} Options
 * @property {Blur} [blur]
 * @property {number} [strength]
 * @property {string} [quality]
 * @property {string} [prior]
 * @property {string} [subject]
 * @property {boolean} [inFull] Whether a preview is to be what the result would be.
 * @property {string} [method]
 * @property {string} [gamma]
 * @property {string} [trail] A box as X,Y,W,H, as are the next two.
 * @property {string} [measure]
 * @property {string} [region] The thing to follow while fusing.
 * @property {number[][]} [strokes] Each is a radius, negative for the eraser, and then its points' x and y.
 * @property {{id: string, name: string}} [emptyView]
 * @property {number} [frame]
 * @property {boolean} [fuse]
 *
 * @typedef {object} Result
 * @property {number} number
 * @property {Blur} blur
 * @property {number} confidence
 * @property {string} gamma
 * @property {"restored" | "sharp" | "unresolved"} outcome
 * @property {string} verdict
 * @property {string} warning
 * @property {string} command
 * @property {string} reportName
 * @property {boolean} [needsBlurFile]
 * @property {boolean} [hasMask]
 * @property {{frame: number, weight: number, leftOut: string | null}[]} [frames]
 * @property {Blur[]} [guesses]
 * @property {boolean} [rival] Whether the first guess is nearly as likely, and gives text other shapes.
 */
export {};
