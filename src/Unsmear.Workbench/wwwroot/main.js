// Opens pictures, and starts the parts of the page.
import * as api from "./api.js";
import { startBoxes } from "./boxes.js";
import { Camera } from "./camera.js";
import { startCandidates } from "./candidates.js";
import { startClip } from "./clip.js";
import { startControls } from "./controls.js";
import { startFinding } from "./finding.js";
import { startMethods } from "./methods.js";
import { complain, dismiss, element, find, onClick } from "./page.js";
import { startSaving } from "./saving.js";
import { startTools } from "./tools.js";
import { startViewer } from "./viewer.js";
import { Work } from "./work.js";

const [work, camera, picker] = [new Work(), new Camera(element("viewport")), find("file", HTMLInputElement)];
let opening = Promise.resolve();

/** Files open in the order in which they came. @param {File | undefined} file */
function open(file) {
  if (!file) return;
  document.body.classList.add("opening");
  opening = opening
    .then(() => work.open(file))
    .catch(complain)
    .finally(() => document.body.classList.remove("opening"));
}

work.addEventListener("picture", () => {
  [element("welcome").hidden, element("bench").hidden] = [true, false];
  element("name").textContent = `${work.picture?.name}  ·  ${work.picture?.width} × ${work.picture?.height}`;
  document.title = `${work.picture?.name} – Unsmear`;
});
picker.addEventListener("change", () => {
  open(picker.files?.[0]);
  picker.value = "";
});
document.addEventListener("paste", event => open(event.clipboardData?.files[0]));
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  addEventListener(type, event => {
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") open(event.dataTransfer?.files[0]);
  });
}
["open", "pick"].forEach(id => onClick(id, () => picker.click()));
onClick("sample", async () => open(new File([await (await api.call("sample.png")).blob()], "plate.png")));
onClick("dismiss", dismiss);

[startViewer, startTools, startBoxes, startClip, startCandidates, startControls, startFinding, startSaving].forEach(
  start => start(work, camera),
);
api.about.then(({ largestUpload, methods, untilClosed }) => {
  if (untilClosed) api.stay().catch(() => {});
  element("limit").textContent = `, up to ${largestUpload >> 20} MB`;
  startMethods(work, camera, methods.split(" "));
}, complain);
