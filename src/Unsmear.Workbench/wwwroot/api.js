/** @import {CaseFile, Options, Picture, Result, SurveyedFrame, Tile, View} from "./types.js" */
import { isCancelled } from "./page.js";

/** @param {string} path @param {RequestInit} [request] */
export async function call(path, request) {
  const response = await fetch(path, request).catch(error => {
    throw isCancelled(error) ? error : new Error("Unsmear does not answer. Is `unsmear serve` still running?");
  });
  if (!response.ok) throw new Error((await response.json().catch(() => ({}))).error ?? "That did not work; try again.");
  return response;
}

/** @type {Promise<{largestUpload: number, methods: string, untilClosed: boolean, release: string,
 *   caseVersion: number}>} */
export const about = call("api/about").then(response => response.json());

/** The whole of a file, so that a failure is seen here and not only in the browser's list of downloads.
 * @param {string} path @param {RequestInit} [request] */
export const fetchFile = async (path, request) =>
  (await call(path, request)).blob().catch(error => {
    throw isCancelled(error) ? error : new Error("The download broke off; try again.");
  });

/** @returns {Promise<{holder: number, kept: string | null, pictures: Picture[]}>} */
export const takeCase = async () => (await call("api/case/take", { method: "POST" })).json();

// A short request may outlive its page, so that the last change before a reload is kept.
const LONGEST_LASTING = 15_000;

/** @param {number} holder @param {string} body */
export const keepCase = async (holder, body) =>
  (await call(`api/case?holder=${holder}`, { method: "PUT", body, keepalive: body.length < LONGEST_LASTING })).json();

/** @param {File} body @returns {Promise<CaseFile>} */
export const readCase = async body => (await call("api/case/read", { method: "POST", body })).json();

/** Holds a request open, by which the server knows that this page still is. */
export const stay = () => call("api/presence").then(response => response.text());

/** @param {Picture} picture @param {Result} [result] */
export const pathOf = (picture, result) => `api/pictures/${picture.id}${result ? `/results/${result.number}` : ""}`;

/** @param {File} file @param {Picture} [beside] The picture that is in use. @returns {Promise<Picture>} */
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

/** @param {number} holder @param {Picture} picture */
export const close = (holder, picture) => call(`${pathOf(picture)}?holder=${holder}`, { method: "DELETE" });

/** @param {Picture} picture @param {number} from @returns {Promise<{frames: SurveyedFrame[], count?: number}>} */
export const timeline = async (picture, from) => (await call(`${pathOf(picture)}/timeline?from=${from}`)).json();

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
 * @template T
 * @typedef {(picture: Picture, options: Options, progress: (share: number) => void, signal: AbortSignal) =>
 *   Promise<T>} Job
 */

/** A route that answers with a line for each step of progress, and then one more. @param {string} route */
function job(route) {
  /** @type {Job<any>} */
  return async (picture, options, progress, signal) => {
    const request = { method: "POST", body: JSON.stringify(options), signal };
    const response = await call(`${pathOf(picture)}/${route}`, request);
    const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = "", chunk; (chunk = (await reader?.read())?.value) !== undefined;) {
      const lines = (rest + chunk).split("\n");
      rest = lines.pop() ?? "";
      for (const message of lines.map(line => JSON.parse(line))) {
        if (message.error) throw new Error(message.error);
        if (message.progress === undefined) return message;
        progress(message.progress);
      }
    }
    throw new Error("The work broke off; try again.");
  };
}

/** @type {Job<Result>} */
export const restore = job("restore");

/** @type {Job<{name: string, notice: string | null}>} */
export const writeClip = job("clip");
