// Takes files in, and starts the parts of the page.
import * as api from "./api.js";
import { startBoxes } from "./boxes.js";
import { Camera } from "./camera.js";
import { startCandidates } from "./candidates.js";
import { Case } from "./case.js";
import { startClip } from "./clip.js";
import { startCloseUp } from "./closeup.js";
import { startControls } from "./controls.js";
import { startFinding } from "./finding.js";
import { startMethods } from "./methods.js";
import { complain, dismiss, element, find, onClick } from "./page.js";
import { startSaving } from "./saving.js";
import { startStrip } from "./strip.js";
import { startTools } from "./tools.js";
import { startViewer } from "./viewer.js";
import { Work } from "./work.js";

const [work, camera, picker] = [new Work(), new Camera(element("viewport")), find("file", HTMLInputElement)];
const files = new Case(work);

work.addEventListener("picture", () => {
  const { entry, picture } = work;
  [element("welcome").hidden, element("bench").hidden] = [Boolean(picture), !picture];
  element("invitation").textContent = entry ? `Drop ${entry.name} here` : "Drop smeared pictures or clips here";
  element("awaited").textContent = entry ? `The case needs the file whose SHA-256 is ${entry.sha256}.` : "";
  element("size").textContent = picture ? `${picture.width} × ${picture.height}` : "";
  document.title = entry ? `${entry.name} – Unsmear` : "Unsmear";
});
[startViewer, startTools, startBoxes, startClip, startCandidates, startFinding].forEach(start => start(work, camera));
[startControls, startStrip, startCloseUp, startSaving].forEach(start => start(files));

let opening = files.resume().catch(complain);

/** Files open in the order in which they came. @param {Iterable<File> | null | undefined} given */
function open(given) {
  const all = [...(given ?? [])];
  if (all.length === 0) return;
  document.body.classList.add("opening");
  opening = opening
    .then(() => files.open(all))
    .catch(complain)
    .finally(() => document.body.classList.remove("opening"));
}

picker.addEventListener("change", () => {
  open(picker.files);
  picker.value = "";
});
document.addEventListener("paste", event => open(event.clipboardData?.files));
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  addEventListener(type, event => {
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") open(event.dataTransfer?.files);
  });
}
["open", "pick"].forEach(id => onClick(id, () => picker.click()));
onClick("sample", async () => open([new File([await api.fetchFile("sample.png")], "plate.png")]));
onClick("dismiss", dismiss);

api.about.then(({ largestUpload, methods, untilClosed }) => {
  element("limit").textContent = `, up to ${largestUpload >> 20} MB`;
  startMethods(work, camera, methods.split(" "));
  if (untilClosed) api.stay().catch(() => {});

  // A server that stops with its last page takes the work along.
  addEventListener("beforeunload", event => {
    if (files.hasUnsavedWork && (untilClosed || files.isAhead)) event.preventDefault();
  });
}, complain);
