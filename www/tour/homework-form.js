// The editor's form that sets a tour as homework.
import { sum } from "../homework/marks.js";
import { isTable } from "../kit/progress.js";
import { element } from "../kit/dom.js";
import { asNumber, fieldsFor } from "./fields.js";

const AT_A_TIME = "time";
const WHEN = { "after-tries": "After a student’s last try", [AT_A_TIME]: "From a date and time", never: "Never" };
const WEEK_MS = 7 * 24 * 3600e3;
const CAUTION = "A student’s own browser counts the tries and reports the marks, and “Link for students” holds the answers unless the tour is published. That suits small credit, not exams.";

const padded = (number) => String(Math.floor(Math.abs(number))).padStart(2, "0");
const localText = (time) => new Date(time - time.getTimezoneOffset() * 60e3).toISOString().slice(0, 16);
/** With its offset, since the server may be in another time zone. */
function textOfTime(time) {
  const ahead = -time.getTimezoneOffset();
  return `${localText(time)}${ahead < 0 ? "-" : "+"}${padded(ahead / 60)}:${padded(ahead % 60)}`;
}

export const pointsIn = ({ stop }) => sum(stop.filter(({ question }) => question).map((each) => Number(each.points ?? 1) || 0));

let setAside = {}; // so that a slip of the tick loses nothing

export function homeworkFormFor(draft, edit) {
  const { put, field, box, menu } = fieldsFor(edit);
  const rules = isTable(draft.homework) && draft.homework;
  const onchange = () => edit(() => (rules ? ((setAside = rules), delete draft.homework) : (draft.homework = { ...setAside })), true);
  const tick = element("label", { class: "ticks" }, element("input", { type: "checkbox", id: "is-homework", checked: Boolean(rules), onchange }), element("span", {}, "Set as homework", element("span", { id: "points-in-all" })));
  if (!rules) return [tick];
  const time = new Date(Date.parse(rules.answers));
  const isTimed = !Number.isNaN(time.getTime());
  const inAWeek = () => textOfTime(new Date(new Date(Date.now() + WEEK_MS).setMinutes(0)));
  const when = menu("answers", WHEN, isTimed ? AT_A_TIME : (rules.answers ?? "after-tries"), (value) => put(rules, "answers", value === AT_A_TIME ? inAWeek() : value, true));
  const oninput = ({ target }) => Date.parse(target.value) && put(rules, "answers", textOfTime(new Date(target.value)));
  return [
    tick,
    field("Tries at each question", box(rules, "tries", 0, { id: "tries", inputmode: "numeric", placeholder: 2 }, asNumber)),
    field("Show worked answers", when),
    isTimed && field("From, by your own clock", element("input", { type: "datetime-local", id: "answers-from", value: localText(time), max: "9999-12-31T23:59", oninput })),
    element("p", { class: "aside" }, CAUTION),
  ].filter(Boolean);
}
