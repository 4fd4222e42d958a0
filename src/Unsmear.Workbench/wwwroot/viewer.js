// Draws the picture before and after, on either side of the divider.
/** @import {Camera} from "./camera.js" */
/** @import {Work} from "./work.js" */
/** @import {View} from "./types.js" */
import * as api from "./api.js";
import { Layer } from "./layer.js";
import { arrowOf, clamp, drag, element, find } from "./page.js";

const OVERVIEW_SIDE = 1200;

/** @param {Work} work @param {Camera} camera */
export function startViewer(work, camera) {
  const [canvas, divider, showMap] = [
    find("canvas", HTMLCanvasElement),
    element("divider"),
    find("show-map", HTMLInputElement),
  ];
  const layers = Array.from({ length: 5 }, () => new Layer(draw));
  const [wholeBefore, before, wholeAfter, after, map] = layers;
  let split = 0.5;
  /** What the canvas shows. @type {unknown[]} */
  let drawn = [];

  /** @param {Layer} layer @param {string} path @param {View} view */
  const show = (layer, path, view) => layer.want([path, view], signal => api.tile(path, view, { signal }));

  function refresh() {
    const { picture, result, previewOptions } = work;
    if (!picture) return;
    const [visible, step] = [
      camera.visible(Math.min(devicePixelRatio, 2)),
      Math.ceil(Math.max(picture.width, picture.height) / OVERVIEW_SIDE),
    ];
    const [whole, frame] = [{ ...camera.picture, step }, work.frame];
    show(before, `${api.pathOf(picture)}/view`, { ...visible, frame });
    show(wholeBefore, `${api.pathOf(picture)}/view`, { ...whole, frame });
    element("map-switch").hidden = !["varying", "objects"].includes(work.blur.kind);
    element("before-label").textContent = picture.frames ? `Frame ${frame}` : "Before";
    element("after-label").textContent =
      work.isDone || !result ? (work.options.fuse ? "Still" : "After") : previewOptions ? "Preview" : "Earlier result";

    // A thing that is seen square on, or lies elsewhere in this frame, is shown only in the close-up.
    divider.hidden = Boolean(work.options.corners || (work.peeked && work.options.region));
    if (divider.hidden) {
      [wholeAfter, after].forEach(layer => layer.clear());
    } else if (work.isDone) {
      show(after, `${api.pathOf(picture, result)}/view`, visible);
      show(wholeAfter, `${api.pathOf(picture, result)}/view`, whole);
    } else if (previewOptions && !previewOptions.method) {
      const coarse = camera.visible(1);
      wholeAfter.clear();
      after.want([previewOptions, coarse], async signal => {
        const tile = await api.preview(picture, coarse, previewOptions, signal);
        performance.mark("preview");
        return tile;
      });
    } else if (!result) {
      [wholeAfter, after].forEach(layer => layer.clear());
    }
    element("legend").hidden = !(work.isDone && showMap.checked && !element("map-switch").hidden);
    if (element("legend").hidden) map.clear();
    else show(map, `${api.pathOf(picture, result)}/lengths`, whole);
    draw();
  }

  function draw() {
    const context = canvas.getContext("2d");
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];

    // Without a graphics card, drawing costs as much as a preview.
    const now = [
      width,
      height,
      devicePixelRatio,
      camera.zoom,
      camera.centre,
      split,
      before.tile,
      after.tile,
      map.tile,
      wholeBefore.tile,
      wholeAfter.tile,
    ];
    if (!context || now.every((value, index) => value === drawn[index])) return;
    drawn = now;
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    context.scale(devicePixelRatio, devicePixelRatio);
    context.imageSmoothingEnabled = camera.zoom < 3;

    /** @param {Layer} layer */
    const lay = ({ tile }) => {
      if (!tile) return;
      const { bitmap, view } = tile;
      const corner = camera.toScreen({ x: view.x * view.step, y: view.y * view.step });
      const size =
        tile === map.tile ? camera.picture : { width: bitmap.width * view.step, height: bitmap.height * view.step };
      context.drawImage(bitmap, corner.x, corner.y, size.width * camera.zoom, size.height * camera.zoom);
    };
    [wholeBefore, before].forEach(lay);
    context.save();
    context.rect(split * width, 0, width, height);
    context.clip();
    [wholeAfter, after].forEach(lay);
    context.restore();
    context.globalAlpha = 0.4;
    lay(map);
    divider.style.left = `${split * 100}%`;
    divider.ariaValueNow = String(Math.round(split * 100));
  }

  /** @param {number} share */
  function divide(share) {
    split = clamp(share, 0, 1);
    draw();
  }

  divider.addEventListener("pointerdown", press =>
    drag(press, event => divide((event.clientX - canvas.getBoundingClientRect().left) / canvas.clientWidth)),
  );
  divider.addEventListener("keydown", event => divide(split + 0.05 * (arrowOf(event)?.x ?? 0)));
  showMap.addEventListener("change", refresh);
  camera.addEventListener("move", refresh);
  work.addEventListener("change", refresh);
  work.addEventListener("picture", () => {
    layers.forEach(layer => layer.clear());
    camera.picture = { x: 0, y: 0, width: work.picture?.width ?? 1, height: work.picture?.height ?? 1 };
    [split, showMap.checked] = [0.5, false];
    camera.fit();
  });
}
