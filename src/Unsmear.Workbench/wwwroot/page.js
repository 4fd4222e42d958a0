/**
 * The element with this id.
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new TypeError(`The page has no ${id}.`);
  return found;
}

/** @param {string} id */
export const element = id => find(id, HTMLElement);

/** @param {string} id @param {() => unknown} action */
export const onClick = (id, action) =>
  element(id).addEventListener("click", () => Promise.resolve().then(action).catch(complain));

/** @param {unknown} error */
export const isCancelled = error => error instanceof DOMException && error.name === "AbortError";

/** @param {unknown} error */
export const textOf = error => (error instanceof Error ? error.message : String(error));

/** Shows what went wrong, unless the work was only cancelled. @param {unknown} error */
export function complain(error) {
  if (isCancelled(error)) return;
  element("message").hidden = false;
  element("message-text").textContent = textOf(error);
}

export function dismiss() {
  element("message").hidden = true;
}

/** @param {HTMLCanvasElement} canvas @param {ImageBitmap} bitmap */
export function paint(canvas, bitmap) {
  [canvas.width, canvas.height] = [bitmap.width, bitmap.height];
  canvas.getContext("2d")?.drawImage(bitmap, 0, 0);
}

/**
 * Follows the pointer from a press until it is let go.
 * @param {PointerEvent} press
 * @param {(event: PointerEvent) => void} move
 * @param {(event: PointerEvent) => void} [release]
 */
export function drag(press, move, release) {
  const over = new AbortController();
  /** @param {"pointermove" | "pointerup" | "pointercancel"} type @param {(event: PointerEvent) => void} listener */
  const on = (type, listener) =>
    addEventListener(type, event => event.pointerId === press.pointerId && listener(event), { signal: over.signal });
  on("pointermove", move);
  on("pointercancel", () => over.abort());
  on("pointerup", event => {
    over.abort();
    release?.(event);
  });
}

/** @param {KeyboardEvent} event @returns {import("./types.js").Point | undefined} */
export const arrowOf = event =>
  ({ ArrowLeft: { x: -1, y: 0 }, ArrowRight: { x: 1, y: 0 }, ArrowUp: { x: 0, y: -1 }, ArrowDown: { x: 0, y: 1 } })[
    event.key
  ];

/** @param {number} value @param {number} least @param {number} most */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
