// The sliders, the number fields and the way back.
/** @import {Case} from "./case.js" */
import { isShaped, partsOf, valuesOf, withValues } from "./blur.js";
import { complain, element, find, onClick, onTyped } from "./page.js";
import { setSmear } from "./things.js";

/** @param {Case} files */
export function startControls(files) {
  const { work } = files;
  const [part, quality] = [find("part", HTMLSelectElement), find("quality", HTMLSelectElement)];
  const subject = find("subject", HTMLSelectElement);
  const [classic, emptyFile] = [find("classic", HTMLInputElement), find("empty-file", HTMLInputElement)];
  const controls = /** @type {const} */ (["length", "angle", "diameter", "strength"]).map(name => ({
    name,
    field: find(name, HTMLInputElement),
    slider: find(`${name}-slider`, HTMLInputElement),
  }));

  for (const { name, field, slider } of controls) {
    /** @param {number} value */
    const set = value => {
      const { blur, part } = work;
      if (name === "strength") work.change({ strength: value }, name);
      else if (blur.objects) setSmear(work, part, { [name]: value }, name);
      else work.change({ blur: withValues(blur, part, { ...valuesOf(blur, part), [name]: value }) }, name);
    };
    const usualMost = slider.max;
    work.addEventListener("picture", () => (slider.max = usualMost));
    slider.addEventListener("input", () =>
      set(name === "strength" ? Number((2 ** slider.valueAsNumber).toPrecision(3)) : slider.valueAsNumber),
    );
    onTyped(field, `The ${name}`, set);
    field.addEventListener("blur", show);
    [field, slider].forEach(input => input.addEventListener("change", () => work.rest()));
  }

  function show() {
    const [parts, isNamed] = [partsOf(work.blur), work.options.method !== undefined];
    const values = { ...valuesOf(work.blur, work.part), strength: work.options.strength ?? 1 };
    for (const { name, field, slider } of controls) {
      const value = values[name];
      if (
        document.activeElement !== field ||
        (work.isDone &&
          field.value !== "" &&
          field.validity.valid &&
          Math.abs(field.valueAsNumber - value) % 180 > 0.01)
      )
        field.value = String(Number(value.toFixed(name === "strength" ? 3 : 2)));
      if (value > Number(slider.max) && ["length", "diameter"].includes(name))
        slider.max = String(Math.min(1000, Math.ceil(1.5 * value)));
      slider.value = String(
        name === "strength"
          ? Math.log2(value)
          : name === "angle" && value !== 180
            ? ((value % 180) + 180) % 180
            : value,
      );
      slider.ariaValueText = field.value;
      field.disabled = slider.disabled =
        name === "strength"
          ? isNamed
          : work.options.fuse || (name === "diameter" && (parts.length > 0 || isShaped(work.blur)));
    }
    element("part-field").hidden = parts.length < 2;
    part.replaceChildren(
      ...parts.map(
        (_, i) =>
          new Option(
            `${work.blur.objects ? "Thing" : work.blur.lanes ? "Lane" : "Segment"} ${i + 1}`,
            "",
            false,
            i === work.part,
          ),
      ),
    );
    [quality.value, quality.disabled] = [work.options.quality ?? "balanced", isNamed];
    [subject.value, subject.disabled] = [work.options.subject ?? "auto", isNamed];
    [classic.checked, classic.disabled] = [work.options.prior === "classic", isNamed];
    const empty = work.options.emptyView;
    [element("empty-name").textContent, element("give-empty").hidden, element("remove-empty").hidden] = [
      `Empty view${empty ? `: ${empty.name}` : ""}`,
      !!empty,
      !empty,
    ];
    find("undo", HTMLButtonElement).disabled = !work.entry?.undo.length;
    find("redo", HTMLButtonElement).disabled = !work.entry?.redo.length;
    find("automatic", HTMLButtonElement).disabled = Object.values({ ...work.options, frame: undefined }).every(
      value => value === undefined,
    );
  }

  part.addEventListener("change", () => work.select(part.selectedIndex));
  quality.addEventListener("change", () => work.change({ quality: quality.value }));
  subject.addEventListener("change", () =>
    work.change({ subject: subject.value === "auto" ? undefined : subject.value }),
  );
  classic.addEventListener("change", () => work.change({ prior: classic.checked ? "classic" : undefined }));
  emptyFile.addEventListener("change", () => {
    const [file, entry] = [emptyFile.files?.[0], work.entry];
    if (file)
      files
        .upload(file)
        .then(({ name, sha256 }) => entry === work.entry && work.change({ emptyView: { name, sha256 } }), complain);
    emptyFile.value = "";
  });
  onClick("give-empty", () => emptyFile.click());
  onClick("remove-empty", () => work.change({ emptyView: undefined }));
  onClick("undo", () => work.undo());
  onClick("redo", () => work.redo());
  onClick("automatic", () => work.reset());
  addEventListener("keydown", event => {
    // Typed notes have an undo of their own.
    const key = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : "";
    if (!["z", "y"].includes(key) || element("case").contains(document.activeElement)) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) work.redo();
    else work.undo();
  });
  work.addEventListener("change", show);
}
