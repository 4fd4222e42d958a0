/** @import {Blur, Entry, Options, Picture, Result} from "./types.js" */
import * as api from "./api.js";
import { isWhole, partsOf } from "./blur.js";
import { changed } from "./choices.js";
import { complain, dismiss, isCancelled } from "./page.js";

// The full result waits for the hand to rest, so that it does not slow the previews.
const REST_MS = 350;

const MOST_UNDONE = 100;

/** The file in hand, the user's choices for it and their result. It fires "picture", "change" and "progress". */
export class Work extends EventTarget {
  /** The files that the server has, by their SHA-256. @type {Map<string, Picture>} */
  pictures = new Map();
  /** @type {Entry | undefined} */
  entry;
  /** The latest result, which is that of the options only while `isDone`. @type {Result | undefined} */
  result;
  /** The result with nothing chosen. @type {Result | undefined} */
  automatic;
  /** The share of the running restoration that is done. @type {number | undefined} */
  progress;
  isDone = false;
  /** The segment or object that the sliders act on. */
  part = 0;
  /** Another frame that is shown beside a fused still. @type {number | undefined} */
  peeked;

  /** @type {string | undefined} */
  #gesture;
  #running = new AbortController();
  #timer = 0;
  /** The wish that is being or has been met. */
  #asked = "";
  /** The latest blur that was found, and what had been pointed at for it. @type {[string, Blur] | undefined} */
  #found;

  /** The entry's file; undefined while a case waits for it. */
  get picture() {
    return this.entry && this.pictures.get(this.entry.sha256);
  }

  /** What the user has chosen; everything else is automatic. @returns {Options} */
  get options() {
    return this.entry?.options ?? {};
  }

  /** The number of the frame in view. */
  get frame() {
    return this.peeked ?? this.options.frame ?? 1;
  }

  /** The blur as far as it is known. @returns {Blur} */
  get blur() {
    // A box in which nothing was found stays, so that its smear can be set by hand.
    const [pointing, latest] = this.#found ?? [];
    const found = pointing === this.#pointing && latest?.kind !== "none" && !this.options.blur?.wanted;
    return (
      (found ? latest : undefined) ??
      this.options.blur ??
      (this.#isPointed ? undefined : this.automatic?.blur) ?? { kind: "none" }
    );
  }

  /** Options that need no search, if the blur is known. @returns {Options | undefined} */
  get previewOptions() {
    const { strength, method, frame } = this.options;
    const isKnown = isWhole(this.blur) && !this.#isPointed;
    return this.result && isKnown ? { blur: this.blur, gamma: this.result.gamma, strength, method, frame } : undefined;
  }

  /** The options as the server takes them. Only a fusion heeds the timeline. @returns {Options} */
  get wish() {
    const { emptyView, first, last, leftOut, combine, ...rest } = this.options;
    return {
      ...rest,
      ...(rest.fuse && { first, last, leftOut, combine }),
      emptyView: emptyView && { ...emptyView, id: this.pictures.get(emptyView.sha256)?.id },
    };
  }

  /** Whether the result rests on something that a preview cannot show. */
  get #isPointed() {
    const { trail, measure, strokes, emptyView, fuse } = this.options;
    return Boolean(trail || measure || strokes || emptyView || fuse);
  }

  get #pointing() {
    const { blur, trail, measure, strokes, emptyView, fuse, frame } = this.options;
    return JSON.stringify([blur, trail, measure, strokes, emptyView, fuse, frame]);
  }

  /** Takes up a file where its work was left. @param {Entry | undefined} entry */
  show(entry) {
    this.entry = entry;
    this.result = this.automatic = this.peeked = this.#found = undefined;
    [this.isDone, this.part, this.#asked] = [false, 0, ""];
    this.dispatchEvent(new Event("picture"));
    this.#apply(this.options, 0);
  }

  /** @param {Options} change @param {string} [gesture] Changes under one name are undone together, until `rest`. */
  change(change, gesture) {
    if (gesture === undefined || gesture !== this.#gesture) this.#remember();
    this.#apply(changed(this.options, change), gesture ? REST_MS : 0);
    this.#gesture = gesture;
  }

  rest() {
    this.#gesture = undefined;
  }

  reset() {
    this.#remember();
    this.#apply({ frame: this.options.frame }, 0);
  }

  undo() {
    this.#step(this.entry?.undo, this.entry?.redo);
  }

  redo() {
    this.#step(this.entry?.redo, this.entry?.undo);
  }

  /** @param {number} part */
  select(part) {
    this.part = Math.max(0, Math.min(part, partsOf(this.blur).length - 1));
    this.dispatchEvent(new Event("change"));
  }

  /** Shows a frame. A fused still stays as it is. @param {number} frame @param {string} [gesture] */
  goTo(frame, gesture) {
    if (frame === this.frame) return;
    if (!this.options.fuse) return this.change({ frame }, gesture);
    this.peeked = frame === (this.options.frame ?? 1) ? undefined : frame;
    this.select(this.part);
  }

  /** @param {Options[] | undefined} from @param {Options[] | undefined} to */
  #step(from, to) {
    const options = from?.pop();
    if (!options) return;
    to?.push(this.options);
    this.#apply(options, 0);
  }

  #remember() {
    if (!this.entry) return;
    [this.entry.undo, this.entry.redo] = [[...this.entry.undo, this.options].slice(-MOST_UNDONE), []];
  }

  /** @param {Options} options @param {number} delay */
  #apply(options, delay) {
    dismiss();
    if (options.frame !== this.options.frame) this.result = this.automatic = this.peeked = undefined;
    if (!options.fuse) this.peeked = undefined;
    if (this.entry) this.entry.options = options;
    this.#gesture = undefined;
    const asked = JSON.stringify([this.picture?.id, this.wish]);
    if (asked !== this.#asked) {
      this.#running.abort();
      clearTimeout(this.#timer);
      [this.#asked, this.isDone, this.progress, this.#running] = [asked, false, 0, new AbortController()];
      this.#timer = setTimeout(() => this.#restore(this.#running.signal), delay);
    }
    this.select(this.part);
  }

  /** @param {AbortSignal} signal */
  async #restore(signal) {
    const { picture, wish } = this;
    if (!picture) return;
    try {
      if (wish.emptyView && !wish.emptyView.id)
        throw new Error(`This picture needs its empty view, ${wish.emptyView.name}. Drop that file here.`);
      /** @param {number} share */
      const advance = share => {
        this.progress = share;
        this.dispatchEvent(new Event("progress"));
      };
      const result = await api.restore(picture, wish, advance, signal);
      signal.throwIfAborted();
      [this.result, this.isDone, this.#found] = [result, true, [this.#pointing, result.blur]];
      if (!this.options.blur && !this.#isPointed) this.automatic = result;
    } catch (error) {
      if (isCancelled(error)) return;
      this.#asked = "";
      complain(error);
    }
    this.progress = undefined;
    this.select(this.part);
  }
}
