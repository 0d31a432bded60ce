// Written answers, one question and one student at a time.
import { aside, button, byId, element, refresh, showProblems, stored } from "../kit/dom.js";
import { now } from "./now.js";
import { chartOf, givenText, seedAt, showScheme } from "./parts.js";
import { answersIn, counted, isVoid, readMark, setComment, setMark } from "./scores.js";
import { schemeOf } from "./server.js";

const [points, comment] = [byId("points"), byId("comment")];
const place = stored("sessionStorage", "popdyn.marking.place");
let [stopKey, fileId] = (place.read() ?? "").split(" ");
let shown; // the score in sight
let seesOtherCharts = false;

const isToMark = (score) => score.points === null;
const writtenQuestions = () => now.questions.filter((stop) => stop.question === "open" && !isVoid(stop));
const answersTo = (key) => now.students.flatMap(({ scores }) => scores.filter((score) => score.stop.key === key && (score.isAnswered || score.typed)));
const isInSight = ({ student }) => student.files.some(({ id }) => id === fileId);

/** The next to mark at this question, and then at the others. */
function nextToMark() {
  const here = answersTo(stopKey);
  return [...here.slice(here.findIndex(isInSight) + 1), ...here, ...writtenQuestions().flatMap(({ key }) => answersTo(key))].find(isToMark);
}

function go(score) {
  [stopKey, fileId] = [score.stop.key, score.student.file.id];
  place.write(`${stopKey} ${fileId}`);
  showWritten();
  byId("answer").scrollIntoView({ block: "nearest" });
  points.focus();
  points.select();
}

function answerParts({ student, stop, text, charts, markedBefore, typed }) {
  const others = answersIn(student.file, now.tour).charts.filter((chart) => !charts.includes(chart));
  const ontoggle = ({ target }) => (seesOtherCharts = target.open);
  const before = markedBefore && element("details", { class: "notice" },
    element("summary", {}, `This answer has changed since you gave it ${typed}. Enter keeps that mark. The answer was:`),
    givenText(answersIn(markedBefore, now.tour).at.get(stop.key).text));
  const more = others.length > 0 && element("details", { open: seesOtherCharts, ontoggle }, element("summary", {}, `${counted(others.length, "chart")} from other stops`), ...others.map(chartOf));
  return [before, text ? givenText(text) : aside("Nothing was written."), ...charts.map(chartOf), more].filter(Boolean);
}

export function showWritten() {
  const questions = writtenQuestions().filter(({ key }) => answersTo(key).length);
  byId("written").hidden = !questions.length;
  if (!questions.length) return;
  if (!questions.some(({ key }) => key === stopKey)) [stopKey, fileId] = [(questions.find(({ key }) => answersTo(key).some(isToMark)) ?? questions[0]).key];
  const [answers, before] = [answersTo(stopKey), shown];
  shown = answers.find(isInSight) ?? answers.find(isToMark) ?? answers[0];
  fileId = shown.student.file.id;
  const [{ stop, student }, index] = [shown, answers.indexOf(shown)];

  const tabs = questions.map(({ key, label }) => ({ key, label, left: answersTo(key).filter(isToMark).length, isOpen: key === stopKey }));
  refresh(byId("written-questions"), tabs, () => tabs.map(({ key, label, left, isOpen }) => {
    const tab = button(`${label} (${left ? `${left} to mark` : "done"})`, () => go(answersTo(key).find(isToMark) ?? answersTo(key)[0]));
    tab.setAttribute("aria-pressed", isOpen);
    return tab;
  }));
  refresh(byId("writer"), `${index + 1} of ${answers.length}: ${student.label}`, (text) => [text]);
  refresh(byId("writing"), [fileId, stopKey, Boolean(shown.markedBefore)], () => answerParts(shown));
  if (before?.stop !== stop || before.student.file.id !== fileId) {
    byId("writing").scrollTop = 0;
    showScheme(byId("scheme"), now.tour, stop, seedAt(shown));
    const next = nextToMark();
    if (next) schemeOf(now.tour, next.stop, seedAt(next));
  }
  byId("points-label").textContent = `Mark, of ${stop.points}`;
  if (points.value !== shown.typed) points.value = shown.typed;
  if (comment.value !== shown.comment) comment.value = shown.comment;
  points.setAttribute("aria-invalid", Boolean(shown.problem));
  showProblems(byId("points-problem"), [shown.problem]);
  const left = tabs.reduce((sum, tab) => sum + tab.left, 0);
  refresh(byId("remaining"), left ? `${counted(left, "answer")} left to mark. Enter goes to the next.` : "Every written answer is marked.", (text) => [text]);
}

function step(by) {
  const answers = answersTo(stopKey);
  go(answers.at((answers.findIndex(isInSight) + by) % answers.length));
}

byId("previous").onclick = () => step(-1);
byId("next").onclick = () => step(1);
points.oninput = () => setMark(shown, points.value);
comment.oninput = () => setComment(shown, comment.value);
comment.onkeydown = (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  byId("marks").querySelector("button").click();
};
byId("answer").onsubmit = (event) => {
  event.preventDefault();
  const { points: given, problem = `Type a mark from 0 to ${shown.stop.points}, or press Next to skip this answer.` } = readMark(points.value, shown.stop.points);
  if (given === undefined && (shown.stop.points || points.value)) return (showProblems(byId("points-problem"), [problem]), points.focus());
  if (shown.markedBefore) setMark(shown, points.value);
  const next = nextToMark();
  if (next) go(next);
  else byId("fill").focus();
};
