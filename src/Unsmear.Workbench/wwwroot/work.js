/** @import {Blur, Options, Picture, Result} from "./types.js" */
import * as api from "./api.js";
import { isWhole, partsOf } from "./blur.js";
import { changed } from "./choices.js";
import { complain, dismiss, isCancelled } from "./page.js";

// The full result waits for the hand to rest, so that it does not slow the previews.
const REST_MS = 350;

/** The picture in hand, the user's choices and their result. It fires "picture", "change" and "progress". */
export class Work extends EventTarget {
  /** @type {Picture | undefined} */
  picture;
  /** What the user has chosen; everything else is automatic. @type {Options} */
  options = {};
  /** The latest result, which is that of the options only while `isDone`. @type {Result | undefined} */
  result;
  /** The result with nothing chosen. @type {Result | undefined} */
  automatic;
  /** The share of the running restoration that is done. @type {number | undefined} */
  progress;
  isDone = false;
  /** The segment or object that the sliders act on. */
  part = 0;

  /** @type {Options[]} */
  #history = [];
  /** @type {string | undefined} */
  #gesture;
  #running = new AbortController();
  #timer = 0;

  /** The blur as far as it is known. @returns {Blur} */
  get blur() {
    // A box in which nothing was found stays, so that its smear can be set by hand.
    const found = this.isDone && this.result?.blur.kind !== "none" ? this.result?.blur : undefined;
    return found ?? this.options.blur ?? (this.#isPointed ? undefined : this.automatic?.blur) ?? { kind: "none" };
  }

  /** Options that need no search, if the blur is known. @returns {Options | undefined} */
  get previewOptions() {
    const { strength, method, frame } = this.options;
    const isKnown = isWhole(this.blur) && !this.#isPointed;
    return this.result && isKnown ? { blur: this.blur, gamma: this.result.gamma, strength, method, frame } : undefined;
  }

  /** Whether the result rests on something that a preview cannot show. */
  get #isPointed() {
    const { trail, measure, strokes, emptyView, fuse } = this.options;
    return Boolean(trail || measure || strokes || emptyView || fuse);
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  /** If the file is refused, the work in hand stays. @param {File} file */
  async open(file) {
    this.picture = await api.open(file).catch(error => {
      throw new Error(`${file.name}: ${error.message}`);
    });
    [this.#history, this.result, this.automatic, this.isDone] = [[], undefined, undefined, false];
    this.dispatchEvent(new Event("picture"));
    this.#apply({}, 0);
  }

  /** @param {Options} change @param {string} [gesture] Changes under one name are undone together, until `rest`. */
  change(change, gesture) {
    if (gesture === undefined || gesture !== this.#gesture) this.#history.push(this.options);
    this.#apply(changed(this.options, change), gesture ? REST_MS : 0);
    this.#gesture = gesture;
  }

  rest() {
    this.#gesture = undefined;
  }

  reset() {
    this.#history.push(this.options);
    this.#apply({ frame: this.options.frame }, 0);
  }

  undo() {
    const earlier = this.#history.pop();
    if (earlier) this.#apply(earlier, 0);
  }

  /** @param {number} part */
  select(part) {
    this.part = Math.max(0, Math.min(part, partsOf(this.blur).length - 1));
    this.dispatchEvent(new Event("change"));
  }

  /** @param {Options} options @param {number} delay */
  #apply(options, delay) {
    this.#running.abort();
    clearTimeout(this.#timer);
    dismiss();
    if (options.frame !== this.options.frame) [this.result, this.automatic] = [undefined, undefined];
    [this.options, this.isDone, this.progress, this.#gesture, this.#running] = [
      options,
      false,
      0,
      undefined,
      new AbortController(),
    ];
    this.#timer = setTimeout(() => this.#restore(this.#running.signal), delay);
    this.select(this.part);
  }

  /** @param {AbortSignal} signal */
  async #restore(signal) {
    if (!this.picture) return;
    try {
      const result = await api.restore(
        this.picture,
        this.options,
        share => {
          this.progress = share;
          this.dispatchEvent(new Event("progress"));
        },
        signal,
      );
      signal.throwIfAborted();
      [this.result, this.isDone, this.automatic] = [
        result,
        true,
        this.options.blur || this.#isPointed ? this.automatic : result,
      ];
    } catch (error) {
      if (isCancelled(error)) return;
      complain(error);
    }
    this.progress = undefined;
    this.select(this.part);
  }
}
