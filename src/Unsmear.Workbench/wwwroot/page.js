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

/**
 * A new element. Text among its children stays text.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {(Node | string)[]} children
 */
export function made(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/**
 * Follows a field for a number, and says when it is out of range. One that is too small may still be growing.
 * @param {HTMLInputElement} field
 * @param {string} name
 * @param {(value: number) => void} use
 */
export function onTyped(field, name, use) {
  const refuse = () =>
    complain(`${name} must be a ${field.step === "1" ? "whole " : ""}number from ${field.min} to ${field.max}.`);
  const isFit = () => field.value !== "" && field.validity.valid;
  field.addEventListener("input", () =>
    isFit() ? use(field.valueAsNumber) : field.validity.rangeOverflow && refuse(),
  );
  field.addEventListener("change", () => isFit() || refuse());
}

/** Asks before anything is lost. @param {string} loss @param {string} action @returns {Promise<boolean>} */
export function ask(loss, action) {
  const dialog = find("question", HTMLDialogElement);
  [element("question-text").textContent, element("agree").textContent, dialog.returnValue] = [loss, action, ""];
  [element("agree").onclick, element("decline").onclick] = [() => dialog.close("yes"), () => dialog.close()];
  dialog.showModal();
  return new Promise(resolve => (dialog.onclose = () => resolve(dialog.returnValue === "yes")));
}

/** Hands a file to the browser's downloads. @param {Blob} contents @param {string} name */
export function save(contents, name) {
  const KEPT_MS = 60_000;
  const href = URL.createObjectURL(contents);
  made("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}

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
