/** @import {Options, Picture, Result, Tile, View} from "./types.js" */
import { isCancelled } from "./page.js";

/** @param {string} path @param {RequestInit} [request] */
export async function call(path, request) {
  const response = await fetch(path, request).catch(error => {
    throw isCancelled(error) ? error : new Error("Unsmear does not answer. Is `unsmear serve` still running?");
  });
  if (!response.ok) throw new Error((await response.json().catch(() => ({}))).error ?? "That did not work; try again.");
  return response;
}

/** @type {Promise<{largestUpload: number, methods: string, untilClosed: boolean}>} */
export const about = call("api/about").then(response => response.json());

/** Holds a request open, by which the server knows that this page still is. */
export const stay = () => call("api/presence").then(response => response.text());

/** @param {Picture} picture @param {Result} [result] */
export const pathOf = (picture, result) => `api/pictures/${picture.id}${result ? `/results/${result.number}` : ""}`;

/** @param {File} file @param {Picture} [beside] The picture that it is used with. @returns {Promise<Picture>} */
export async function open(file, beside) {
  const { largestUpload } = await about;
  if (file.size > largestUpload)
    throw new Error(`The file is over the limit of ${largestUpload >> 20} MB; the command takes larger ones.`);
  return (
    await call(`api/pictures?${new URLSearchParams({ name: file.name, beside: beside?.id ?? "" })}`, {
      method: "POST",
      body: file,
    })
  ).json();
}

/** @param {string} path @param {View} view @param {RequestInit} request @returns {Promise<Tile>} */
export async function tile(path, view, request) {
  const response = await call(
    `${path}?${new URLSearchParams(Object.entries(view).map(([name, value]) => [name, String(value)]))}`,
    request,
  );
  const bytes = await response.arrayBuffer();
  return {
    view,
    bitmap: await createImageBitmap(
      new ImageData(new Uint8ClampedArray(bytes, 4), new DataView(bytes).getInt32(0, true)),
    ),
  };
}

/** @param {Picture} picture @param {View} view @param {Options} options @param {AbortSignal} signal */
export const preview = (picture, view, options, signal) =>
  tile(`${pathOf(picture)}/preview`, view, { method: "POST", body: JSON.stringify(options), signal });

/**
 * @param {Picture} picture
 * @param {Options} options
 * @param {(share: number) => void} progress
 * @param {AbortSignal} signal
 * @returns {Promise<Result>}
 */
export async function restore(picture, options, progress, signal) {
  const response = await call(`${pathOf(picture)}/restore`, { method: "POST", body: JSON.stringify(options), signal });
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = "", chunk; (chunk = (await reader?.read())?.value) !== undefined;) {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop() ?? "";
    for (const message of lines.map(line => JSON.parse(line))) {
      if (message.error) throw new Error(message.error);
      if (message.blur) return message;
      progress(message.progress);
    }
  }
  throw new Error("The restoration broke off; try again.");
}
