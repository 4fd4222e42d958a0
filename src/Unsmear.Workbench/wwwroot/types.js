/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {Point & {width: number, height: number}} Box
 * @typedef {Box & {step: number}} View A box in the picture as it is when shrunk by the step.
 * @typedef {{bitmap: ImageBitmap, view: View}} Tile
 * @typedef {{id: string, name: string, width: number, height: number, pages: number}} Picture
 * @typedef {{start: number, end?: number, length?: number}} Segment
 * @typedef {Box & {length?: number, angle?: number, outline?: number[][]}} Thing
 * @typedef {{kind: string, length?: number, angle?: number, defocus?: number, diameter?: number, segments?: Segment[], lanes?: Segment[], objects?: Thing[]}} Blur
 * @typedef {{blur?: Blur, strength?: number, quality?: string, method?: string, gamma?: string}} Options
 * @typedef {{length: number, angle: number, diameter: number}} Values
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
 * @property {boolean} needsBlurFile
 * @property {Blur[]} [guesses]
 */
export {};
