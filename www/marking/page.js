// The marking page: which homework is open, adding files to it, and keeping the rest of the page up to date.
import { choice } from "../kit/choice.js";
import { button, byId, download, element, refresh, showProblems, stored } from "../kit/dom.js";
import { textOf } from "../kit/plain-text.js";
import { droppedFiles, readFiles, REASONS, Refusal } from "./files.js";
import { showMissed } from "./missed.js";
import { showNotices } from "./notices.js";
import { now } from "./now.js";
import { noticeOf } from "./parts.js";
import { fileNameFor, offerWorksheet, showResults } from "./results.js";
import { counted, isVoid, questionsOf, scored, triesToCheck } from "./scores.js";
import { check, fetchHomework } from "./server.js";
import { begunHomework, forgetAll, isSavedMarking, keepAll, merge, onChanged, openStore, readSavedMarking, savedMarking, storageProblem, valueOf } from "./store.js";
import { classOf, groupsOf, noteContents } from "./students.js";
import { showWritten } from "./written.js";

const PAUSE_MS = 100;
const isPacked = (name) => name.startsWith("~");
const addressOf = (name, page = "mark", more = "") => (isPacked(name) ? `${page}?tour=own${more}#${name}` : `${page}?tour=${encodeURIComponent(name)}${more}`);
const say = (text) => refresh(byId("progress"), text, () => [text]);
let [isChecking, hasFailed, isReading, added] = [false, false, false, ""];
let turn = Promise.resolve();

/** Files that are chosen while others are being read wait for them. */
function inTurn(work) {
  turn = turn.then(work).catch((error) => {
    showProblem(error instanceof Refusal ? error.message : `These files could not be added: ${error.message}`);
    if (!(error instanceof Refusal || error instanceof DOMException)) reportError(error);
  }).finally(() => ((isReading = false), show()));
}

function showProblem(text, ...more) {
  byId("problem").replaceChildren(...(text ? [element("p", { class: "problem", role: "alert" }, text), ...more] : []));
}

/** One stop at a time, so that a later stop finds each student's fit ready. */
async function checkAll(waiting) {
  const { tour } = now;
  let left = waiting.reduce((sum, [, tries]) => sum + tries.length, 0);
  const onProgress = (done) => say(`Checking the answers… ${(left -= done).toLocaleString("en")} to go.`);
  isChecking = true;
  onProgress(0);
  for (const [stop, tries] of waiting) {
    const problem = tour === now.tour && (await check(tour, stop, tries, onProgress));
    if (!problem) continue;
    hasFailed = true;
    showProblem(`${problem} Your files and marks are kept.`, button("Try again", () => ((hasFailed = false), showProblem(""), show()), "primary"));
    break;
  }
  isChecking = false;
  show();
}

function show() {
  showProblems(byId("storage-problem"), [storageProblem()]);
  if (!now.tour) return say("");
  const { files, students } = classOf(now.tour);
  const waiting = now.questions.filter((stop) => !isVoid(stop)).map((stop) => [stop, students.flatMap(({ file }) => triesToCheck(file, stop, now.tour))]).filter(([, tries]) => tries.length);
  if (waiting.length && !isChecking && !hasFailed) checkAll(waiting);
  Object.assign(now, { files, students: students.map((student) => scored(student, now.questions, now.tour)) });
  // No mark is shown or saved until every answer has been checked.
  const isMarked = students.length > 0 && !waiting.length;
  byId("questions").hidden = byId("results").hidden = !isMarked;
  byId("notices").hidden = waiting.length > 0;
  byId("keeping").hidden = !files.length;
  byId("choose").className = students.length ? "" : "primary";
  const summary = files.length ? `${counted(students.length, "student")}, from ${counted(files.length, "file")}. ${added}`.trim() : "";
  if (!isReading && !isChecking) say(summary);
  if (!waiting.length) showNotices(now);
  if (hasFailed) byId("written").hidden = true;
  else showWritten();
  if (isMarked) [showMissed, showResults].forEach((each) => each());
}

/** Throws a `Refusal` if the server cannot give it. */
async function openHomework(name, isFromFiles = false) {
  const tour = await fetchHomework(name);
  const advice = tour.passing || isPacked(name) ? "" : " Mark it on the site that set it. If it is withdrawn, restore it first under Teach, My course.";
  if (tour.problem) throw new Refusal(tour.problem + advice);
  now.tour = null;
  await openStore(tour.key);
  Object.assign(now, { tour: { ...tour, plainTitle: textOf(tour.heading) }, questions: questionsOf(tour) });
  hasFailed = false;
  history.replaceState(null, "", addressOf(name));
  byId("homework-title").textContent = `: ${now.tour.plainTitle}`;
  byId("save-marking").hidden = byId("another").hidden = false;
  showSource(isFromFiles || valueOf("homework")?.isFromFiles);
}

/** A packed homework comes in the files themselves, so a student could bring an easier one. */
function showSource(isFromFiles) {
  const link = element("a", { href: addressOf(now.tour.name, "./", "&homework=1"), target: "_blank" }, "Check that it is the one that you set");
  const isDoubtful = isFromFiles && isPacked(now.tour.name);
  byId("begun").replaceChildren(...(isDoubtful ? [element("p", { class: "notice" }, "This homework’s questions come from the students’ files: it is the version that most of them have. ", link, ".")] : []));
  now.tour.isFromFiles = Boolean(isFromFiles);
}

async function leaveFor(name, isFromFiles) {
  if (storageProblem()) throw new Refusal("Another homework cannot be opened while this one is not kept. Press “Save my marking”, and then “Mark another homework”.");
  await openHomework(name, isFromFiles);
}

/** Opens the homework that most of the files are of, unless another is open and the marker wants them there. */
async function findHomework(found) {
  const tours = found.flatMap(({ content }) => content.handIn?.tour ?? []);
  const [commonest] = [...groupsOf(tours, ({ name }) => name).values()].sort((a, b) => b.length - a.length);
  if (!now.tour && commonest) await openHomework(commonest[0].name, true);
  if (!now.tour || tours.length < 2 || tours.some(({ name }) => name === now.tour.name)) return Boolean(now.tour);
  const [{ name, title }] = commonest;
  const other = title === now.tour.plainTitle ? "another version of it" : `“${title.slice(0, 100)}”`;
  const chosen = await choice("These are of another homework", `You are marking “${now.tour.plainTitle}”, but these files are of ${other}. Your marking so far is kept either way.`, { leave: "Mark that homework instead", add: "Add them here" });
  if (chosen === "leave") await leaveFor(name, true);
  return Boolean(chosen);
}

async function addFiles(chosen) {
  let pausedAt = 0;
  isReading = true;
  const found = await readFiles(chosen, byId("marking").dataset.fflate, async (count) => {
    if (performance.now() - pausedAt < PAUSE_MS || document.hidden) return;
    say(`Reading the files… ${count || ""}`);
    await new Promise((resume) => setTimeout(resume));
    pausedAt = performance.now();
  });
  if (!(await findHomework(found))) {
    const reasons = noticeOf(`Files that cannot be marked (${found.length})`, found.map(({ stored: { path, reason } }) => `${path} ${REASONS.get(reason)}.`), true);
    return now.tour || showProblem("None of these is a file that a student saved to hand in.", found.length ? reasons : "");
  }
  const fresh = [...new Map(found.map((file) => [file.id, file])).values()].filter(({ id }) => !valueOf("file", id));
  added = fresh.length < found.length ? `${counted(found.length - fresh.length, "file")} that you chose had been added already.` : "";
  noteContents(fresh);
  const { name, plainTitle: title, isFromFiles } = now.tour;
  keepAll([[["homework"], { name, title, isFromFiles }], ...fresh.map(({ id, stored: value }) => [["file", id], value])]);
}

async function openSaved(file) {
  const { homework, items, problem } = await readSavedMarking(file);
  if (problem) throw new Refusal(problem);
  if (homework.name !== now.tour?.name) await leaveFor(homework.name, homework.isFromFiles);
  merge(items);
}

async function take(chosen) {
  hasFailed = false;
  showProblem("");
  if (chosen.length === 1 && /\.csv$/i.test(chosen[0][0]) && !byId("results").hidden) return offerWorksheet(chosen[0][1]);
  const others = [];
  for (const pair of chosen) {
    if (await isSavedMarking(pair[1])) await openSaved(pair[1]);
    else others.push(pair);
  }
  if (others.length) await addFiles(others);
}

async function start() {
  const name = location.hash.startsWith("#~") ? location.hash.slice(1) : new URLSearchParams(location.search).get("tour");
  if (name) return openHomework(name);
  const links = (await begunHomework()).map((each) => element("li", {}, element("a", { href: addressOf(each.name) }, each.title)));
  if (!links.length) return;
  byId("begun").replaceChildren(element("p", {}, "Or go on with marking that this browser has kept:"), element("ul", {}, ...links));
  byId("keeping").hidden = false;
  byId("save-marking").hidden = byId("another").hidden = true;
}

byId("choose").onclick = () => byId("chosen-files").click();
byId("chosen-files").onchange = ({ target }) => {
  const chosen = [...target.files].map((file) => [file.name, file]);
  target.value = "";
  inTurn(() => take(chosen));
};
// A browser would open a file that is dropped beside the box as a page, so the whole window takes it.
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    byId("marking").classList.toggle("dragging", type === "dragover");
    const dropped = type === "drop" && droppedFiles(event.dataTransfer);
    if (dropped) inTurn(async () => take(await dropped));
  });
}
byId("save-marking").onclick = ({ detail }) => detail > 1 || download(fileNameFor("marking.json"), savedMarking(), "application/json");
byId("forget").onclick = async () => {
  if (!(await choice("Forget it all?", "This removes the students’ files and your marking, for every homework, from this browser. Files that you saved stay in your downloads.", { yes: "Forget it all" }))) return;
  for (const name of ["instructor-key", "marking.place"]) stored("sessionStorage", `popdyn.${name}`).write(null);
  await forgetAll().catch(() => showProblem("The browser would not remove them. Clear this site’s data in its settings."));
};
addEventListener("hashchange", () => location.hash.startsWith("#~") && location.reload());
onChanged.push(show);
inTurn(start);
