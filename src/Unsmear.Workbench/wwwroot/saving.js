// The ways to take a result away.
/** @import {Work} from "./work.js" */
import * as api from "./api.js";
import { element, find, onClick } from "./page.js";

/** @param {string} href @param {string} name Empty to take the server's. */
const save = (href, name) => Object.assign(document.createElement("a"), { href, download: name }).click();

/** @param {Work} work */
export function startSaving(work) {
  const fields = {
    case: find("case-number", HTMLInputElement),
    examiner: find("examiner", HTMLInputElement),
    notes: find("notes", HTMLTextAreaElement),
  };
  let report = "";

  /** @param {string} name */
  const pathOf = name => (work.picture ? `${api.pathOf(work.picture, work.result)}/${name}` : "");

  const needed = () =>
    [
      work.result?.needsBlurFile && "the blur file",
      work.result?.hasMask && "the mask file",
      work.options.emptyView && "the empty view",
    ].filter(Boolean);

  for (const [id, name] of [
    ["download", "file"],
    ["download-blur", "blur"],
    ["download-mask", "mask"],
  ])
    onClick(id, () => save(pathOf(name), ""));
  onClick("download-report", async () => {
    const body = JSON.stringify(
      Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field.value.toWellFormed()])),
    );
    URL.revokeObjectURL(report);
    report = URL.createObjectURL(await (await api.call(pathOf("report"), { method: "POST", body })).blob());
    save(report, work.result?.reportName ?? "report.html");
  });
  onClick("copy", async () => {
    await navigator.clipboard.writeText(work.result?.command ?? "");
    find("details", HTMLDetailsElement).open ||= needed().length > 0;
    element("copy").textContent = "Copied";
    setTimeout(() => (element("copy").textContent = "Copy command"), 1500);
  });

  // A case has many pictures, so its number stays, in plain view. Notes are about one.
  fields.case.addEventListener(
    "input",
    () => (element("case-shown").textContent = fields.case.value && `: ${fields.case.value}`),
  );
  work.addEventListener("picture", () => (fields.notes.value = ""));
  work.addEventListener("change", () => {
    find("save", HTMLFieldSetElement).disabled = !work.isDone;
    if (!work.isDone || !work.result) return;
    element("download-mask").hidden = !work.result.hasMask;
    element("command").textContent = work.result.command;
    element("needs").textContent = needed().length
      ? `This command needs ${needed().join(" and ")} beside the picture.`
      : "";
  });
}
