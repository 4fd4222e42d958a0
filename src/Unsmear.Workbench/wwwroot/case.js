/** @import {CaseFile, Entry, Options, Picture} from "./types.js" */
/** @import {Work} from "./work.js" */
import * as api from "./api.js";
import { ask, complain, textOf } from "./page.js";

/** @param {Options} options */
const isChosen = options => Object.values(options).some(value => value !== undefined);

/** Whether closing a file would lose anything. @param {Entry} entry */
const holdsWork = entry => isChosen(entry.options) || Boolean(entry.notes || entry.levels);

/** The hashes of a file and of the empty views that it has or had. @param {Entry} entry */
const inputsOf = entry => [
  entry.sha256,
  ...[entry.options, ...entry.undo, ...entry.redo].flatMap(options => options.emptyView?.sha256 ?? []),
];

/** @param {{name: string}[]} files */
const namesOf = files => files.map(file => file.name).join(", ");

/** The open files, each with its own work. The server keeps a copy for after a reload. It fires "change". */
export class Case extends EventTarget {
  /** @type {Entry[]} */
  entries = [];
  number = "";
  examiner = "";

  /** The case file as it was last saved or opened. */
  #saved = "";
  #about = { release: "", caseVersion: 0 };
  #holder = 0;
  /** The files of a saved case that are still to be dropped. @type {Set<string>} */
  #awaited = new Set();
  /** What the server has, and what it is yet to be sent. */
  #kept = { sent: "", latest: "", isSending: false };

  /** @param {Work} work */
  constructor(work) {
    super();
    this.work = work;
  }

  /** What Save case writes. @returns {CaseFile} */
  get file() {
    return {
      format: "unsmear-case",
      version: this.#about.caseVersion,
      release: this.#about.release,
      case: this.number.toWellFormed(),
      examiner: this.examiner.toWellFormed(),
      files: this.entries.map(({ name, sha256, options, levels, notes }) => ({
        name,
        sha256,
        options,
        levels,
        notes: notes.toWellFormed(),
      })),
    };
  }

  get hasUnsavedWork() {
    const hasWork = this.entries.some(holdsWork) || Boolean(this.number || this.examiner);
    return hasWork && JSON.stringify(this.file) !== this.#saved;
  }

  /** Whether the server lacks a change that a reload would lose. */
  get isAhead() {
    return this.#kept.sent !== this.#kept.latest;
  }

  /** Takes up whatever the server kept. */
  async resume() {
    const [about, { holder, kept, pictures }] = await Promise.all([api.about, api.takeCase()]);
    const was = JSON.parse(kept ?? "{}");
    [this.#about, this.#holder, this.#saved] = [about, holder, was.saved ?? ""];
    [this.entries, this.number, this.examiner] = [was.entries ?? [], was.number ?? "", was.examiner ?? ""];
    pictures.forEach(picture => this.work.pictures.set(picture.sha256, picture));

    // A file may have arrived just as the page went.
    pictures.forEach(picture => this.#entryFor(picture, false));
    this.#awaited = new Set(this.entries.flatMap(inputsOf).filter(hash => !this.work.pictures.has(hash)));
    this.work.addEventListener("change", () => this.changed());
    this.work.show(this.entries[was.current] ?? this.entries[0]);
  }

  /** Opens pictures, clips and saved cases. One that is refused leaves the others open. @param {File[]} files */
  async open(files) {
    const isCase = (/** @type {File} */ file) => /\.json$/i.test(file.name);
    /** @type {string[]} */
    const problems = [];
    const hasCase = files.some(isCase);
    let shows = !hasCase;
    for (const file of [...files.filter(isCase), ...files.filter(file => !isCase(file))]) {
      try {
        if (isCase(file)) {
          problems.push(...(await this.#load(file)));
          continue;
        }
        const picture = await this.upload(file);
        const expected = this.entries.find(entry => entry.name === file.name && !this.work.pictures.has(entry.sha256));
        if (expected) problems.push(`${file.name} is not the file that the case names: its SHA-256 differs.`);
        const wasAwaited = this.#awaited.delete(picture.sha256);
        const entry = this.#entryFor(picture, !hasCase && !wasAwaited);
        if (entry && entry.name !== file.name && !wasAwaited)
          problems.push(`${file.name} has the same bytes as ${entry.name}.`);
        if (entry && shows) this.work.show(entry);
        else if (this.work.entry && inputsOf(this.work.entry).includes(picture.sha256)) this.work.show(this.work.entry);
        shows &&= !entry;
        this.changed();
      } catch (error) {
        problems.push(`${file.name}: ${textOf(error)}`);
      }
    }
    if (problems.length) complain(problems.join(" "));
  }

  /** Gives the server a file, unless it has the same bytes already. @param {File} file */
  async upload(file) {
    const picture = await api.open(file, this.work.picture);
    const known = this.work.pictures.get(picture.sha256);
    if (known) await api.close(this.#holder, picture);
    else this.work.pictures.set(picture.sha256, picture);
    return known ?? picture;
  }

  /** @param {Entry} entry */
  async close(entry) {
    const isLost = holdsWork(entry) && this.hasUnsavedWork;
    if (isLost && !(await ask(`The work on ${entry.name} has not been saved in a case.`, "Close it anyway"))) return;
    const place = this.entries.indexOf(entry);
    this.entries = this.entries.filter(each => each !== entry);
    if (this.work.entry === entry) this.work.show(this.entries[place] ?? this.entries.at(-1));
    await this.#closeUnused();
  }

  markSaved() {
    this.#saved = JSON.stringify(this.file);
    this.changed();
  }

  /** To be called after any change to the case. */
  changed() {
    const { entries, number, examiner } = this;
    const current = entries.findIndex(entry => entry === this.work.entry);
    this.#kept.latest = JSON.stringify({ entries, number, examiner, current, saved: this.#saved });
    this.#send().catch(complain);
    this.dispatchEvent(new Event("change"));
  }

  /** @param {Picture} picture @param {boolean} insists Whether even a file that serves as an empty view gets one. */
  #entryFor({ name, sha256 }, insists) {
    const own = this.entries.find(entry => entry.sha256 === sha256);
    if (own || (!insists && this.entries.flatMap(inputsOf).includes(sha256))) return own;
    this.entries.push({ name, sha256, options: {}, undo: [], redo: [], notes: "" });
    return this.entries.at(-1);
  }

  /** @param {File} file @returns {Promise<string[]>} What the user should know. */
  async #load(file) {
    const saved = await api.readCase(file);
    /** @type {Entry[]} */
    const entries = saved.files.map(each => ({ ...each, notes: each.notes ?? "", undo: [], redo: [] }));
    const needed = entries.flatMap(inputsOf);
    const closed = this.entries.filter(entry => !needed.includes(entry.sha256));
    const losses = [
      closed.length > 0 && `closes ${namesOf(closed)}`,
      this.hasUnsavedWork && "replaces work that has not been saved",
    ].filter(Boolean);
    if (losses.length && !(await ask(`Opening ${file.name} ${losses.join(", and ")}.`, "Open the case"))) return [];

    [this.entries, this.number, this.examiner] = [entries, saved.case ?? "", saved.examiner ?? ""];
    this.#awaited = new Set(needed.filter(hash => !this.work.pictures.has(hash)));
    this.#saved = JSON.stringify(this.file);
    this.work.show(entries[0]);
    await this.#closeUnused();
    return saved.release === this.#about.release
      ? []
      : [`The case was saved by another release of Unsmear (${saved.release}), so its results may differ.`];
  }

  async #closeUnused() {
    const needed = this.entries.flatMap(inputsOf);
    const unused = [...this.work.pictures.values()].filter(picture => !needed.includes(picture.sha256));
    unused.forEach(picture => this.work.pictures.delete(picture.sha256));
    this.changed();
    await Promise.all(unused.map(picture => api.close(this.#holder, picture)));
  }

  // One at a time, so that an older state cannot overtake a newer.
  async #send() {
    const kept = this.#kept;
    if (kept.isSending) return;
    kept.isSending = true;
    try {
      while (kept.sent !== kept.latest) {
        const text = kept.latest;
        await api.keepCase(this.#holder, text);
        kept.sent = text;
      }
    } finally {
      kept.isSending = false;
    }
  }
}
