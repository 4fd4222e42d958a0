/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {Point & {width: number, height: number}} Box
 * @typedef {Box & {step: number, frame?: number}} View A box in the picture as it is when shrunk by the step.
 * @typedef {{bitmap: ImageBitmap, view: View}} Tile
 * @typedef {{name: string, sha256: string}} Input
 * @typedef {Input & {id: string, width: number, height: number, pages: number, frames?: number}} Picture
 * @typedef {{time: number, extent: number}} SurveyedFrame The extent is the size of its blur, in pixels.
 * @typedef {{start: number, end?: number, length?: number}} Segment
 * @typedef {Box & {length?: number, angle?: number, defocus?: number, outline?: number[][], subject?: string,
 *   isSet?: boolean}} Thing With `isSet`, its smear is the user's own.
 * @typedef {{kind: string, length?: number, angle?: number, defocus?: number, diameter?: number,
 *   segments?: Segment[], lanes?: Segment[], objects?: Thing[], kernel?: number[][], field?: object,
 *   mixed?: {confidence: number, solved: number, within?: string[]}, wanted?: {length: number, angle: number}}} Blur
 *   A kernel or a field is scaled and turned to the `wanted` smear.
 * @typedef {{length: number, angle: number, diameter: number}} Values
 *
 * @typedef {object} Options
 * @property {Blur} [blur]
 * @property {number} [strength]
 * @property {string} [quality]
 * @property {string} [prior]
 * @property {string} [subject]
 * @property {boolean} [inFull] Whether a preview is to be what the result would be.
 * @property {boolean} [isGuess] Whether a preview is to be compared with those of other blurs.
 * @property {string} [method]
 * @property {string} [gamma]
 * @property {string} [trail] A box as X,Y,W,H, as are the next two.
 * @property {string} [measure]
 * @property {string} [region] The thing to follow while fusing.
 * @property {string} [corners] The same by its corners, as X,Y,X,Y,X,Y,X,Y.
 * @property {number[][]} [strokes] Each is a radius, negative for the eraser, and then its points' x and y.
 * @property {Input & {id?: string}} [emptyView]
 * @property {number} [frame]
 * @property {boolean} [fuse]
 * @property {string} [combine]
 * @property {number} [first] The frame of the in mark.
 * @property {number} [last] The frame of the out mark.
 * @property {string} [leftOut] Frames, parted by commas.
 *
 * @typedef {Input & {options: Options, notes: string, levels?: {black: number, white: number}}} SavedEntry
 * @typedef {SavedEntry & {undo: Options[], redo: Options[]}} Entry A file of the case, and the work on it.
 * @typedef {{format: string, version: number, release: string, case: string, examiner: string,
 *   files: SavedEntry[]}} CaseFile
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
 * @property {string} subject
 * @property {number} width
 * @property {number} height
 * @property {string} resultName
 * @property {string} blurName
 * @property {string} maskName
 * @property {string} reportName
 * @property {boolean} [needsBlurFile]
 * @property {boolean} [hasMask]
 * @property {{frame: number, weight: number, leftOut: string | null, region?: Box}[]} [frames]
 * @property {Blur[]} [guesses]
 * @property {boolean} [rival] Whether the first guess is nearly as likely, and gives text other shapes.
 */
export {};
