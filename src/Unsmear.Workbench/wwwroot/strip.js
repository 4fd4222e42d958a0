// The strip of open files, and the case's details.
/** @import {Case} from "./case.js" */
/** @import {Entry} from "./types.js" */
import * as api from "./api.js";
import { complain, element, find, made, onClick, save } from "./page.js";

/** @param {Case} files */
export function startStrip(files) {
  const { work } = files;
  const [number, examiner] = [find("case-number", HTMLInputElement), find("examiner", HTMLInputElement)];
  const notes = find("notes", HTMLTextAreaElement);
  /** @type {Map<Entry, HTMLElement>} */
  const tabs = new Map();

  /** @param {Entry} entry */
  function newTab(entry) {
    const open = made("button", { className: "open" }, made("img", { alt: "" }), made("span", {}, entry.name));
    const close = made("button", { className: "close", ariaLabel: `Close ${entry.name}` }, "×");
    open.addEventListener("click", () => work.entry !== entry && work.show(entry));
    close.addEventListener("click", () => files.close(entry).catch(complain));
    return element("strip").appendChild(made("li", {}, open, close));
  }

  /** @param {Entry} entry @param {HTMLElement} tab */
  function showTab(entry, tab) {
    const [picture, image] = [work.pictures.get(entry.sha256), tab.querySelector("img")];
    const isCurrent = entry === work.entry;
    if (isCurrent && tab.ariaCurrent !== "true") tab.scrollIntoView({ block: "nearest", inline: "nearest" });
    if (picture && image && !image.src) image.src = `${api.pathOf(picture)}/thumbnail`;
    tab.ariaCurrent = String(isCurrent);
    tab.classList.toggle("missing", !picture);
    tab.title = picture ? `${entry.name}, ${picture.width} × ${picture.height}` : `${entry.name} is not open yet`;
  }

  files.addEventListener("change", () => {
    for (const [entry, tab] of tabs) if (!files.entries.includes(entry) && tabs.delete(entry)) tab.remove();
    for (const entry of files.entries) {
      const tab = tabs.get(entry) ?? newTab(entry);
      tabs.set(entry, tab);
      showTab(entry, tab);
    }
    [element("save-case").hidden, element("unsaved").hidden] = [!files.entries.length, !files.hasUnsavedWork];
    element("case-shown").textContent = files.number && `: ${files.number}`;
    for (const [field, text] of /** @type {const} */ ([
      [number, files.number],
      [examiner, files.examiner],
      [notes, work.entry?.notes ?? ""],
    ]))
      if (field.value !== text) field.value = text;
  });

  // A case has many pictures. Notes are about one.
  for (const field of [number, examiner, notes])
    field.addEventListener("input", () => {
      [files.number, files.examiner] = [number.value, examiner.value];
      if (work.entry) work.entry.notes = notes.value;
      files.changed();
    });
  onClick("save-case", () => {
    const name = files.number.replace(/[^\p{L}\p{N}_-]+/gu, "-").slice(0, 80) || "case";
    save(new Blob([`${JSON.stringify(files.file)}\n`]), `${name}.unsmear.json`);
    files.markSaved();
  });
}
