/** @import {Box, Point, View} from "./types.js" */
import { clamp } from "./page.js";

const MOST_ZOOM = 48,
  MARGIN = 16,
  NARROW = 760;

/** Which part of the picture is on screen. It fires "move". */
export class Camera extends EventTarget {
  /** @type {Box} */
  picture = { x: 0, y: 0, width: 1, height: 1 };
  /** Screen pixels for each of the picture's. */
  zoom = 1;
  /** @type {Point} */
  centre = { x: 0, y: 0 };
  #fitted = true;

  /** @param {HTMLElement} screen */
  constructor(screen) {
    super();
    this.screen = screen;
    new ResizeObserver(() => (this.#fitted ? this.fit() : this.pan(0, 0))).observe(screen);
  }

  get #fittingZoom() {
    const margin = innerWidth > NARROW ? MARGIN : 0;
    return clamp(
      Math.min(
        (this.screen.clientWidth - 2 * margin) / this.picture.width,
        (this.screen.clientHeight - 2 * margin) / this.picture.height,
      ),
      1e-4,
      4,
    );
  }

  fit() {
    [this.zoom, this.centre] = [this.#fittingZoom, { x: this.picture.width / 2, y: this.picture.height / 2 }];
    this.#fitted = true;
    this.dispatchEvent(new Event("move"));
  }

  /** @param {number} across @param {number} down Screen pixels. */
  pan(across, down) {
    this.centre = this.inside({ x: this.centre.x + across / this.zoom, y: this.centre.y + down / this.zoom });
    this.#fitted = false;
    this.dispatchEvent(new Event("move"));
  }

  /** @param {number} factor @param {Point} fixed The point of the picture that stays where it is. */
  zoomBy(factor, fixed = this.centre) {
    const before = this.zoom;
    this.zoom = clamp(before * factor, Math.min(1, this.#fittingZoom), MOST_ZOOM);
    this.pan((fixed.x - this.centre.x) * (this.zoom - before), (fixed.y - this.centre.y) * (this.zoom - before));
  }

  /** @param {Point} point @returns {Point} */
  toScreen({ x, y }) {
    return {
      x: (x - this.centre.x) * this.zoom + this.screen.clientWidth / 2,
      y: (y - this.centre.y) * this.zoom + this.screen.clientHeight / 2,
    };
  }

  /** @param {MouseEvent} event @returns {Point} */
  under(event) {
    const { left, top, width, height } = this.screen.getBoundingClientRect();
    return {
      x: this.centre.x + (event.clientX - left - width / 2) / this.zoom,
      y: this.centre.y + (event.clientY - top - height / 2) / this.zoom,
    };
  }

  /** @param {Point} point @returns {Point} */
  inside({ x, y }) {
    return { x: clamp(x, 0, this.picture.width), y: clamp(y, 0, this.picture.height) };
  }

  /** What is on screen, no finer than it can be seen. @param {number} density Device pixels for each screen pixel. */
  visible(density) {
    const step = Math.max(1, Math.floor(1 / (this.zoom * density) + 0.3));
    return this.around(this.screen.clientWidth / this.zoom / step, this.screen.clientHeight / this.zoom / step, step);
  }

  /**
   * A view about the centre, of this size once shrunk.
   * @param {number} width
   * @param {number} height
   * @param {number} step
   * @returns {View}
   */
  around(width, height, step) {
    const [columns, rows] = [this.picture.width, this.picture.height].map(side => Math.max(1, Math.floor(side / step)));
    const [x, y] = [
      clamp(Math.floor(this.centre.x / step - width / 2), 0, columns - 1),
      clamp(Math.floor(this.centre.y / step - height / 2), 0, rows - 1),
    ];
    return {
      x,
      y,
      width: Math.min(Math.ceil(width) + 1, columns - x),
      height: Math.min(Math.ceil(height) + 1, rows - y),
      step,
    };
  }
}
