// The files and marks that the marker should look at, by kind, each with what can be done about it.
import { all, button, byId, refresh } from "../kit/dom.js";
import { REASONS } from "./files.js";
import { noticeOf, savedAt } from "./parts.js";
import { answersIn, counted, isVoid, setMark } from "./scores.js";
import { keep, keepAll, valueOf } from "./store.js";
import { showStudent } from "./student.js";
import { groupsOf, sharesWork } from "./students.js";

/** A line's `actions` are pairs of a button's label and what it does. */
const line = (text, ...actions) => ({ text, actions: actions.filter(Boolean) });
const look = (student) => ["Open", () => showStudent(student.id)];

function unusable({ files, students }) {
  const marked = new Set(students.map(({ participant }) => participant));
  const outcome = ({ participant }) => (!participant ? "" : marked.has(participant) ? " Their other file is marked." : " This student has no mark.");
  return files.filter(({ reason }) => reason).map((file) => line(`${file.path} ${REASONS.get(file.reason) ?? REASONS.get("damaged")}.${outcome(file)}`, ["Remove", () => keep(["file", file.id], null)]));
}

function ofOtherHomework({ files, tour }) {
  const others = files.filter(({ isOther }) => isOther);
  const what = ({ title }) => (title === tour.plainTitle ? `another version of “${title}”` : `“${title.slice(0, 100)}”`);
  const waiting = others.filter(({ isUsed }) => !isUsed);
  const lines = others.map((file) => line(
    `${file.path} is of ${what(file.handIn.tour)}, and ${file.isUsed ? "is marked against this homework’s questions" : "is not marked"}.`,
    [file.isUsed ? "Leave it out" : "Mark it as this homework", () => keepAll([[["accepted", file.id], !file.isUsed], [["out", file.id], false]])]));
  const acceptAll = () => keepAll(waiting.map(({ id }) => [["accepted", id], true]));
  return { lines, first: waiting.length > 1 && line("If you corrected the homework after setting it, these may be yours.", ["Mark them all as this homework", acceptAll]) };
}

const doubled = ({ students }) => students.flatMap((student) => student.files.filter((file) => file !== student.file).map((file) => {
  const isCopy = file.handIn.saved === student.file.handIn.saved && sharesWork(file, student.file);
  const loose = [file, student.file].find(({ participant }) => !participant);
  return line(
    isCopy ? `${student.label}: ${file.path} is the same as ${student.file.path}, and counts once.` : `${student.label}: the file saved on ${savedAt(student.file)} stands, not ${file.path}, saved on ${savedAt(file)}.`,
    !isCopy && ["Use that one", () => keep(["chosen", file.id], true)],
    loose && ["They are two students", () => keep(["apart", loose.id], true)]);
}));

function sameWork({ students }) {
  const sharing = groupsOf(students.flatMap((student) => [...new Set(student.file.moments)].map((moment) => ({ moment, student }))), ({ moment }) => moment);
  const groups = [...sharing.values()].filter((group) => group.length > 1).map((group) => group.map(({ student }) => student));
  return [...new Map(groups.map((group) => [group.map(({ id }) => id).join(), group])).values()]
    .map((group) => line(`${group.map(({ label }) => label).join(" and ")} have the same numbers, answered at the same moments. Each is marked.`, ...group.map((student) => [`Open ${student.label}`, look(student)[1]])));
}

function leftOut({ files }) {
  const undo = (kind, label, text) => files.filter(({ id, isOther }) => valueOf(kind, id) && !isOther).map(({ id, path }) => line(`${path} ${text}.`, [label, () => keep([kind, id], false)]));
  return [...undo("out", "Bring it back", "is left out"), ...undo("apart", "Undo", "counts as a student of its own")];
}

function partlyRead({ students, tour }) {
  return students.flatMap((student) => {
    const [{ damaged }, { strays }] = [student.file.handIn, answersIn(student.file, tour)];
    return [
      damaged > 0 && line(`${student.label}: ${counted(damaged, "part")} of the file could not be read. The rest is marked.`, look(student)),
      strays > 0 && line(`${student.label}: ${counted(strays, "answer")} to questions that this homework does not have now.`, look(student)),
    ].filter(Boolean);
  });
}

function noticesOf(marking) {
  const scores = marking.students.flatMap((student) => student.scores).filter(({ stop }) => !isVoid(stop));
  const about = (wanted, say, more) => scores.filter(wanted).map((score) =>
    line(`${score.student.label}, ${score.stop.label}: ${say(score)}${score.isByHand ? ` You gave ${score.points}.` : ""}`, more?.(score), look(score.student)));
  const others = ofOtherHomework(marking);
  const outdated = ({ isKept, isRight }) => (isKept ? "the file says it was right before the change, so the points stand, unchecked." : `${isRight ? "right" : "not right"} for the question as it is now.`);
  return [
    ["Stops that this site cannot show", marking.tour.stops.flatMap(({ lost, question }, index) => (lost && !question ? line(`Stop ${index + 1} counts for nobody. ${lost}`) : []))],
    ["Files that cannot be marked", unusable(marking)],
    ["Files of another homework", others.lines, others.first],
    ["Answers that changed after you marked them", about(({ markedBefore }) => markedBefore, ({ typed, isWritten }) => `you gave ${typed} to the answer in another file. ${isWritten ? "Mark it again." : "This one is marked afresh."}`)],
    ["Doubled files", doubled(marking)],
    ["Students with the same work", sameWork(marking)],
    ["Files that claim a different mark", about(({ differs }) => differs, ({ isClaimed }) => `the file says ${isClaimed ? "right, but the answer is not" : "not right, but the answer is right"}. The fresh mark counts.`)],
    ["Answers that cannot be checked", about(({ isUnchecked }) => isUnchecked, () => "the file says right, but lacks the answer, as after a change of device on a course site, or the question cannot be worked out. It earns nothing unless you say so.", (score) => !score.isByHand && ["Give the points", () => setMark(score, String(score.stop.points))])],
    ["Answers from before a question was changed", about(({ superseded, isWritten }) => superseded.length && !isWritten, outdated)],
    ["Marks that are not numbers in range", about(({ problem, isWritten }) => problem && !isWritten, ({ problem }) => problem)],
    ["Files with parts that are not marked", partlyRead(marking)],
    ["Files that you set aside", leftOut(marking)],
  ].filter(([, lines]) => lines.length);
}

let shown = [];

export function showNotices(marking) {
  const slot = byId("notices");
  shown = noticesOf(marking).map(([kind, lines, first]) => ({ kind, count: lines.length, lines: first ? [first, ...lines] : lines }));
  const open = new Map(all("details", slot).map((each) => [each.dataset.kind, each.open && each.lastChild.scrollTop]));
  const focused = slot.contains(document.activeElement) && document.activeElement.closest("details").dataset.kind;
  refresh(slot, shown, () => shown.map(({ kind, count, lines }, group) => {
    // A button finds its action when it is pressed, since a line may outlast the scores that it was made from.
    const parts = ({ text, actions }, row) => [text, ...actions.map(([label], index) => button(label, ({ detail }) => detail > 1 || shown[group].lines[row].actions[index][1]()))];
    const notice = noticeOf(`${kind} (${count})`, lines.map(parts), Number.isFinite(open.get(kind)));
    notice.dataset.kind = kind;
    return notice;
  }));
  for (const notice of all("details[open]", slot)) {
    notice.lastChild.scrollTop = open.get(notice.dataset.kind);
    if (notice.dataset.kind === focused && !slot.contains(document.activeElement)) notice.firstChild.focus({ preventScroll: true });
  }
}
