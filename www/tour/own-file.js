// The student's own file, and how it is read, which all the stops of a tour that ask for one share.
import { openEntry, otherRecords, remember, stopRecords } from "../kit/answers.js";
import { byId, showProblems, stored } from "../kit/dom.js";
import { heldFile, holdFile } from "../kit/held.js";
import { takeFiles } from "../kit/picker.js";
import { storageProblem } from "../kit/progress.js";
import { closeSheet } from "../kit/sheet-button.js";
import { currentFrame, layOut } from "../kit/stage.js";
import { attach, modes, on, openStop, state } from "../kit/state.js";

const USES_FILE = ["example", "upload"];
/** In base64, so 45 kB. The whole entry is written again with every answer. */
const LONGEST_KEPT = 60_000;
const NO_FILE = "CSV, Excel or ods, up to 5 MB. The server never stores it.";
/** Whose the file in this tab is: `{entry, mark, choices, at}`. It may also be that of the data topic's page. */
const inTab = stored("sessionStorage", "popdyn.upload.tour");

let [tour, file, choices, changedAt, lostName, isHeld] = [null, null, {}, 0, "", true];
let here = null; // the stop in sight, if it takes a file: its `number`, and its link at the `start`

const markOf = ({ name, content }) => `${content.length} ${name} ${content.slice(-40)}`;
const stopHere = () => tour.stops[here.number - 1];
const isSmall = () => file.content.length <= LONGEST_KEPT;
const keepsWork = () => modes.present !== "1";

function parsed(text) {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

/** Takes up the newest file of this tab and the stored work, which another tab or a saved file may have changed. */
function restore() {
  const records = keepsWork() ? [...stopRecords(), ...otherRecords().map(({ record }) => record)] : [];
  const [kept] = records.map((record) => record.file).filter(Boolean).sort((a, b) => b.at - a.at);
  // With no record of it, the file in this tab is that of a student whose work has been cleared.
  const tab = kept || !keepsWork() || storageProblem() ? parsed(inTab.read()) : {};
  if (!(Math.max(kept?.at ?? 0, tab.at ?? 0) > changedAt)) return;
  const held = tab.entry === openEntry() && !(kept?.at > tab.at) && heldFile();
  const found = held && markOf(held) === tab.mark ? { ...tab, ...held } : kept;
  if (!found || found.at <= changedAt) return;
  if (!found.content) return void (lostName = found.name);
  [choices, changedAt, lostName] = [found.choices, found.at, ""];
  if (file?.content === found.content) return;
  file = { name: found.name, content: found.content };
  isHeld = holdFile(file);
  attach(file, USES_FILE);
}

function keep(number) {
  changedAt = Math.max(Date.now(), changedAt + 1);
  inTab.write(JSON.stringify({ entry: openEntry(), mark: markOf(file), choices, at: changedAt }));
  if (!keepsWork()) return;
  // One copy is enough, so it stays with the stop that first had one.
  const holder = stopRecords().findIndex((record) => record.file) + 1 || number;
  remember(holder, { file: { name: file.name, content: isSmall() ? file.content : undefined, choices, at: changedAt } });
}

/** The stop's link, set to read the student's file as they have chosen. */
export function withFile(opened, stop, link) {
  tour = opened;
  restore();
  const query = new URLSearchParams(link);
  for (const [name, unchosen] of Object.entries(stop.file.readAs)) query.set(name, choices[name] ?? unchosen);
  return String(query);
}

function show(refusal = "") {
  byId("upload-name").textContent = file ? `Your data: ${file.name}.` : NO_FILE;
  const lasts = isHeld ? "It stays until you close this tab. Keep your own copy, to open here again." : "After a reload you will have to open it again.";
  const unkept = file && !isSmall() && keepsWork() && `This file is too large to keep with your work. ${lasts}`;
  byId("upload-note").textContent = unkept || (lostName && `Open ${lostName} again: it was too large to keep with your work.`);
  showProblems(byId("upload-problem"), [refusal]);
}

function reopen() {
  closeSheet();
  if (here) openStop(withFile(tour, stopHere(), here.start), stopHere().chart);
}

function offer(upload, isMended) {
  const { number } = here;
  return new Promise((resolve) => attach(upload, USES_FILE, (refused) => {
    if (!refused) {
      [file, choices, lostName, isHeld] = [upload, isMended ? choices : {}, "", holdFile(upload)];
      keep(number);
      reopen();
    }
    resolve(refused);
  }));
}

/** Shows the buttons at a stop, or with no `place` leaves it. */
export function offerFile(place = null) {
  here = place;
  if (!here) return closeSheet();
  byId("sheet-open").dataset.style = stopHere().file.style;
  show();
}

takeFiles({ inUse: () => file, offer, show });

byId("read-afresh").onclick = () => {
  choices = {};
  if (file) keep(here.number);
  reopen();
};

on("accepted", ({ link, edits }) => {
  if (!here || !file || link || !Object.keys(edits).length || state.values[USES_FILE[0]] !== USES_FILE[1]) return;
  const now = Object.fromEntries(Object.keys(stopHere().file.readAs).map((name) => [name, state.values[name]]));
  if (JSON.stringify(now) === JSON.stringify(choices)) return;
  choices = now;
  keep(here.number);
});

let unfitted = Boolean(currentFrame()?.unfitted);
on("frame", (frame) => (unfitted = Boolean(frame.unfitted)));

// A question about the file is the first figure, whichever chart the stop shows.
on("progress", () => {
  byId("lab").classList.toggle("unfitted", unfitted);
  const chart = unfitted ? "1" : here && stopHere().chart;
  if (!here || stopHere().chart === "all" || modes.chart === chart) return;
  modes.chart = chart;
  layOut();
});
