// The marks on their way out: a list, a CSV, or Moodle's grading worksheet filled in.
import { pointsText } from "../homework/marks.js";
import { csvOf } from "../kit/csv.js";
import { aside, button, byId, download, element, openDialog, refresh } from "../kit/dom.js";
import { asFileName } from "../kit/work-file.js";
import { now } from "./now.js";
import { noticeOf, tableOf } from "./parts.js";
import { counted, isVoid, possibleIn, rounded } from "./scores.js";
import { showStudent } from "./student.js";
import { plainName } from "./students.js";
import { filledText, gradeIn, participantOf, readWorksheet } from "./worksheet.js";

const LARGEST_WORKSHEET_MB = 20;
const counting = ({ scores }) => scores.filter(({ stop }) => !isVoid(stop));
export const fileNameFor = (ending) => `${asFileName(now.tour.plainTitle) || "homework"}-${ending}`;

function saveCsv() {
  const [possible, questions] = [possibleIn(now.questions), now.questions.filter((stop) => !isVoid(stop))];
  const headings = ["Name", "Participant", "Points", "Out of", "Per cent", "Answers not marked", ...questions.map(({ label, points }) => `${label} (${points})`), "Comments", "File"];
  const rowOf = (student) => {
    const { name, participant, total, unmarked, file } = student;
    const comments = counting(student).filter(({ comment }) => comment.trim()).map(({ stop, comment }) => `${stop.label}. ${comment.trim()}`);
    const percentage = possible && !unmarked.length ? rounded((100 * total) / possible, 2) : null;
    return [name, participant, unmarked.length ? null : total, possible, percentage, unmarked.length, ...counting(student).map(({ points }) => points), comments.join("\n"), file.path];
  };
  download(fileNameFor("marks.csv"), csvOf([headings, ...now.students.map(rowOf)]), "text/csv");
}

/** Moodle shows a feedback comment as HTML. */
function feedbackFor(student) {
  const said = ({ stop, points, comment }) => (isVoid(stop) ? `${stop.label}. Voided: it counts for nobody.` : `${stop.label}. ${points} of ${stop.points}. ${comment.trim()}`.trim());
  const lines = [`${student.total} of ${pointsText(possibleIn(now.questions))}.`, ...student.scores.map(said)];
  return lines.flatMap((line) => line.split("\n")).map((line) => element("p", {}, line).innerHTML).join("<br>");
}

/** The cells to change, how many students are `filled` in, and lists of those that the marker should know of. */
function plan(sheet, grade, feedback) {
  const rows = new Map(sheet.people.map((row) => [participantOf(sheet, row), row]));
  const matched = now.students.filter(({ participant }) => rows.has(participant));
  const ready = matched.filter(({ unmarked }) => !unmarked.length);
  const changes = new Map(ready.flatMap((student) => {
    const row = rows.get(student.participant);
    return [[row[grade], gradeIn(row, grade, student.total / possibleIn(now.questions))], ...(feedback === null ? [] : [[row[feedback], feedbackFor(student)]])];
  }));
  const isReplaced = (cell) => changes.has(cell) && !["", "-", changes.get(cell)].includes(cell.text);
  const isNamedIn = (row, name) => plainName(name).split(" ").every((word) => plainName(row.map(({ text }) => text).join(" ")).includes(word));
  const labels = (students) => students.map(({ label }) => label);
  const withFiles = new Set(matched.map(({ participant }) => participant));
  const lists = [
    ["Left as they are, since written answers are not marked", matched.filter(({ unmarked }) => unmarked.length).map(({ label, unmarked }) => `${label}: ${unmarked.map(({ stop }) => stop.label).join("; ")}`)],
    ["Marked, but not in the worksheet", now.students.filter((each) => !matched.includes(each)).map(({ label, participant }) => (participant ? label : `${label} (no participant number: the file is not from Moodle’s zip)`))],
    ["In the worksheet, with no file that is marked", [...rows].filter(([number]) => !withFiles.has(number)).map(([, row]) => row.slice(sheet.identifier, sheet.identifier + 2).map(({ text }) => text).join(", "))],
    ["Filled in, but under another name in the worksheet", labels(ready.filter(({ participant, name }) => !isNamedIn(rows.get(participant), name)))],
    ["A grade or comment in the worksheet is replaced", labels(ready.filter(({ participant }) => rows.get(participant).some(isReplaced)))],
  ];
  return { changes, filled: ready.length, lists: lists.filter(([, lines]) => lines.length) };
}

function columnChoice(label, options, chosen) {
  const select = element("select", {}, chosen === undefined && element("option", { value: "" }, "Choose…"), ...options.map(([value, text]) => element("option", { value, selected: value === chosen }, text)));
  return { select, root: element("label", {}, label, select) };
}

export async function offerWorksheet(file) {
  const refuse = (problem) => openDialog("The worksheet cannot be filled in", "", element("p", { class: "problem", role: "alert" }, problem));
  if (!possibleIn(now.questions)) return refuse("No question that counts has any points, so there is no grade to give.");
  if (file.size > LARGEST_WORKSHEET_MB * 1e6) return refuse(`${file.name} is over ${LARGEST_WORKSHEET_MB} MB, which no worksheet is.`);
  const sheet = await file.arrayBuffer().then(readWorksheet, () => ({ problem: `${file.name} could not be read. Choose it again.` }));
  if (sheet.problem) return refuse(sheet.problem);
  const named = (columns) => columns.map((column) => [column, sheet.headings[column]]);
  const sole = (columns) => (columns.length === 1 ? columns[0] : undefined);
  const grade = columnChoice("Column for the grade", named(sheet.grades), sole(sheet.grades));
  const feedback = columnChoice("Column for feedback comments", [["none", "None: fill in grades only"], ...named(sheet.later)], sole(sheet.feedback));
  const outcome = element("div", { role: "status" });
  const chosenPlan = () => plan(sheet, Number(grade.select.value), feedback.select.value === "none" ? null : Number(feedback.select.value));
  const save = button("Save the filled worksheet", ({ detail }) => detail > 1 || download(file.name.replace(/(\.csv)?$/i, "-filled.csv"), filledText(sheet, chosenPlan().changes), "text/csv"), "primary");
  function show() {
    save.disabled = true;
    if (!grade.select.value || !feedback.select.value) return outcome.replaceChildren(element("p", {}, "The headings do not tell which column is which. Choose above."));
    const { filled, lists } = chosenPlan();
    save.disabled = !filled;
    const most = sheet.people[0][Number(grade.select.value) + 1].text;
    const said = `${filled} of the worksheet’s ${counted(sheet.people.length, "student")} ${filled === 1 ? "gets" : "get"} a grade, scaled from ${pointsText(possibleIn(now.questions))} to ${most}.`;
    outcome.replaceChildren(element("p", {}, said), ...lists.map(([heading, lines]) => noticeOf(`${heading} (${lines.length})`, lines, lines.length <= 3)));
  }
  openDialog("Fill in the worksheet", "", element("div", { class: "columns", onchange: show }, grade.root, feedback.root), outcome,
    element("p", {}, save), aside("Then choose “Upload grading worksheet” in Moodle. It lists the changes before it makes them."));
  show();
}

function showStudents() {
  if (!byId("students").open) return;
  const rows = now.students.map(({ id, label, total, unmarked }) => [id, label, unmarked.length ? `${total} so far` : String(total)]);
  const headings = ["Student", `Points, of ${possibleIn(now.questions)}`];
  refresh(byId("student-list"), [headings, rows.map(([id, label]) => id + label)], () => [tableOf(headings, rows.map(([id, label]) => [button(label, () => showStudent(id), "quiet"), ""]))]);
  // The buttons stay, so that focus can go back to one from its dialog.
  byId("student-list").querySelectorAll("td").forEach((cell, index) => refresh(cell, rows[index][2], (text) => [text]));
}

export function showResults() {
  const waiting = now.students.filter(({ unmarked }) => unmarked.length).length;
  byId("unmarked").textContent = waiting ? `${counted(waiting, "student")} will have no total until you have marked their written answers.` : "";
  byId("fill").className = waiting || !now.students.some(({ participant }) => participant) ? "" : "primary";
  byId("save-csv").className = waiting || byId("fill").className ? "" : "primary";
  showStudents();
}

byId("students").ontoggle = showStudents;
byId("save-csv").onclick = ({ detail }) => detail > 1 || saveCsv();
byId("fill").onclick = () => byId("worksheet").click();
byId("worksheet").onchange = ({ target }) => {
  if (target.files.length) offerWorksheet(target.files[0]);
  target.value = "";
};
