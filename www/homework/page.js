// Makes a tour's page one of homework. Only such a page loads these scripts.
import { onRemembered, seedOf } from "../kit/answers.js";
import { all, button, byId, element } from "../kit/dom.js";
import { keepWriting } from "../kit/writing.js";
import { go } from "../tour/steps.js";
import { now, takeTour } from "../tour/stops.js";
import { mendRestored, poseHomework } from "./asking.js";
import { addChart, addedCharts, setChart } from "./charts.js";
import { siteOrigin, takeFromCourseSite } from "./course-site.js";
import { saveHandIn } from "./hand-in.js";
import { pointsText, totalOf } from "./marks.js";
import { sheetParts, unfinishedText } from "./sheet.js";
import { showSending } from "./site-notes.js";
import { standings } from "./standings.js";

const unfinished = element("p", { class: "aside" });
const outcome = element("p", { role: "status" });

function showTotal() {
  const { earned, possible } = totalOf(standings());
  byId("room-note").textContent = possible ? `${earned} of ${pointsText(possible)}` : "";
}

function fillSheet() {
  function onRemove(id) {
    const chart = addedCharts().find((each) => each.id === id);
    const figure = all("#sheet img").find(({ dataset }) => dataset.chart === id).parentElement;
    const back = button("Bring the chart back", () => (setChart(id, chart), fillSheet()), "quiet");
    setChart(id);
    figure.replaceChildren(back);
    back.focus();
  }
  unfinished.textContent = unfinishedText();
  byId("sheet").replaceChildren(element("h2", { class: "title", html: now.tour.heading }), ...sheetParts({ onStop: go, onRemove }));
}

function showSheet() {
  keepWriting();
  outcome.textContent = "";
  fillSheet();
  standings().filter(({ record, tries }) => tries.length && !record.last).forEach(mendRestored);
  byId("sheet").focus({ preventScroll: true });
}

function offerHandIn() {
  const name = element("input", { type: "text", maxlength: 80, autocomplete: "off" });
  let savedAt = 0;
  function onsubmit(event) {
    event.preventDefault();
    if (Date.now() - savedAt < 1000) return;
    savedAt = Date.now();
    outcome.textContent = `Look for ${saveHandIn(name.value.trim())} in your downloads, and hand it in as your lecturer asks. If you change anything, save it again.`;
  }
  const field = element("label", {}, "Your name or number, if your lecturer asks", name);
  byId("ending").prepend(element("form", { id: "hand-in", onsubmit }, field, element("button", { class: "primary" }, "Save a file to hand in"), unfinished, outcome));
  byId("print").className = "";
  for (const other of all("#ending a.button")) other.remove();
}

function offerCharts() {
  const add = element("button", { type: "button", id: "add-chart", class: "quiet", hidden: true, onclick: addChart }, "Add this chart");
  const lab = byId("lab");
  byId("my-work").parentElement.append(add); // last, so that no note which appears beside it can move it from under a finger
  new MutationObserver(() => (add.hidden = lab.hidden || lab.dataset.beside !== "chart")).observe(lab, { attributeFilter: ["hidden", "data-beside"] });
}

export async function takeHomework(tour) {
  if (siteOrigin && parent !== window) await takeFromCourseSite(tour);
  else takeTour(tour);
  if (siteOrigin && parent === window) showSending("outside");
  seedOf();
  byId("topic").classList.add("homework");
  Object.assign(now, { pose: poseHomework, showSheet });
  // These would show a question's chart, or its answer.
  for (const other of all("#explore, #present, [data-go-live]")) other.hidden = true;
  offerCharts();
  offerHandIn();
  showTotal();
  const showWork = () => (showTotal(), byId("ending").hidden || fillSheet());
  onRemembered.push(showWork);
  addEventListener("storage", showWork);
}
