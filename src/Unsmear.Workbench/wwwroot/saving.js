// The ways to take a result away.
/** @import {Case} from "./case.js" */
import * as api from "./api.js";
import { complain, element, find, onClick, save } from "./page.js";

/** @param {Case} files */
export function startSaving(files) {
  const { work } = files;
  const [dialog, progress] = [find("writing", HTMLDialogElement), find("writing-progress", HTMLProgressElement)];

  /** @param {string} route @param {string | undefined} name @param {RequestInit} [request] */
  async function download(route, name, request) {
    if (!work.picture || !name) return;
    save(await api.fetchFile(`${api.pathOf(work.picture, work.result)}/${route}`, request), name);
  }

  const needed = () =>
    [
      work.result?.needsBlurFile && "the blur file",
      work.result?.hasMask && "the mask file",
      work.options.emptyView && "the empty view",
    ].filter(Boolean);

  async function saveClip() {
    const [{ picture, options, wish }, running] = [work, new AbortController()];
    if (!picture) return;
    const { first, last, leftOut } = options;
    const hasOwn = !wish.fuse && (wish.trail || wish.measure || wish.strokes || wish.emptyView || wish.blur?.objects);
    element("writing-note").hidden = !hasOwn;
    progress.removeAttribute("value");
    dialog.onclose = () => running.abort();
    dialog.showModal();
    try {
      const asked = wish.fuse ? wish : { ...wish, first, last, leftOut };
      const { name, notice } = await api.writeClip(picture, asked, share => (progress.value = share), running.signal);
      save(await api.fetchFile(`${api.pathOf(picture)}/clip`, { signal: running.signal }), name);
      if (notice) complain(notice);
    } finally {
      dialog.close();
    }
  }

  onClick("download", () => download("file", work.result?.resultName));
  onClick("download-blur", () => download("blur", work.result?.blurName));
  onClick("download-mask", () => download("mask", work.result?.maskName));
  onClick("download-clip", saveClip);
  onClick("stop-writing", () => dialog.close());
  onClick("download-report", () => {
    const { file } = files;
    const body = JSON.stringify({ case: file.case, examiner: file.examiner, notes: work.entry?.notes.toWellFormed() });
    return download("report", work.result?.reportName, { method: "POST", body });
  });
  onClick("copy", async () => {
    await navigator.clipboard.writeText(work.result?.command ?? "");
    find("details", HTMLDetailsElement).open ||= needed().length > 0;
    element("copy").textContent = "Copied";
    setTimeout(() => (element("copy").textContent = "Copy command"), 1500);
  });

  work.addEventListener("change", () => {
    find("save", HTMLFieldSetElement).disabled = !work.isDone;
    element("download-clip").hidden = !work.picture?.frames;
    element("download-clip").textContent = `Save the ${work.options.fuse ? "stabilised" : "restored"} clip`;
    if (!work.isDone || !work.result) return;
    element("download-mask").hidden = !work.result.hasMask;
    element("command").textContent = work.result.command;
    element("needs").textContent = needed().length
      ? `This command needs ${needed().join(" and ")} beside the picture.`
      : "";
  });
}
