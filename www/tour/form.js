// The editor's form for one stop. It changes the stop in place, and leaves fields that it does not know.
import { button, element } from "../kit/dom.js";
import { post } from "./requests.js";
import { chooseScreen, offered, queryOf } from "./screens.js";

const MOST_OPTIONS = 8;
const NEW_QUESTIONS = { "+prediction": "A new prediction", "+choice": "A new choice of answers", "+number": "A new number to work out" };

/** `edit(change, redraw)` makes a change that can be undone. */
export function formFor(stop, edit) {
  const put = (target, name, value, redraw = false) =>
    edit(() => (value === "" && name !== "text" ? delete target[name] : (target[name] = value)), redraw);
  const field = (label, control, hint) => element("label", { class: "field" }, label, control, hint && element("span", { class: "aside" }, hint));
  const box = (target, name, rows, more) => {
    const made = element(rows ? "textarea" : "input", { ...(rows ? { rows } : { type: "text" }), autocomplete: "off", ...more });
    made.value = target[name] ?? "";
    made.oninput = () => put(target, name, made.value);
    return made;
  };
  const menu = (id, options, chosen, onChosen) => {
    const made = element("select", { id, onchange: () => onChosen(made.value) });
    made.append(...Object.entries(options).map(([value, label]) => element("option", { value, selected: value === chosen }, label)));
    return made;
  };

  const query = queryOf(stop.link);
  const topic = offered[query.get("topic")];
  const [viewLabel, main, more] = topic?.views[query.get("view")] ?? Object.values(topic?.views ?? {})[0] ?? ["", [], []];

  function screen() {
    const change = () => chooseScreen(stop.link, (link) => edit(() => {
      const chosen = queryOf(link);
      if (chosen.get("view") !== query.get("view")) for (const name of ["controls", "readouts"]) delete stop[name];
      if (chosen.get("topic") !== query.get("topic")) {
        for (const name of ["controls", "readouts", "goal", "game"]) delete stop[name];
        if (typeof stop.question === "string") delete stop.question;
      }
      stop.link = link;
    }, true));
    const charts = { 1: "The first chart", 2: "The second", 3: "The third", 4: "The fourth", all: "All its charts" };
    const chart = menu("chart", charts, query.get("chart") ?? "1", (value) => {
      query.set("chart", value);
      put(stop, "link", String(query));
    });
    chart.setAttribute("aria-label", "Chart shown");
    return element("div", { class: "row" }, element("b", {}, topic ? `${topic.title}: ${viewLabel}` : "No topic"), button("Change the screen", change), chart);
  }

  function controls() {
    const shown = Array.isArray(stop.controls) ? stop.controls : stop.question ? [] : main.slice(0, 2);
    const tick = (value, label) => element("label", {}, element("input", { type: "checkbox", value, checked: shown.includes(value) }), ` ${label}`);
    const ticks = element("div", { class: "ticks" }, ...[...main, ...more].map((name) => tick(name, topic.labels[name])));
    const addParts = ({ labels = {} }) => ticks.append(...Object.entries(labels).map((part) => tick(...part)));
    if (topic?.typed) post("parts", { link: stop.link }).then(addParts);
    const onchange = () => put(stop, "controls", [...ticks.querySelectorAll(":checked")].map((each) => each.value));
    return element("fieldset", { onchange }, element("legend", {}, "Controls to show (one or two work best)"), ticks);
  }

  function activity() {
    const ours = Object.entries(topic?.questions ?? {}).map(([id, kind]) => [id, `Our ${kind === "prediction" ? kind : "question"}: ${id.replaceAll("-", " ")}`]);
    const own = stop.question instanceof Object && stop.question;
    const choices = { "": "Nothing", ...Object.fromEntries(ours), ...NEW_QUESTIONS, ...(topic?.game && { "+game": "The topic’s game, when run live" }) };
    if (own) choices[`+${own.kind}`] ??= "A question from the file";
    const choose = (value) => edit(() => {
      delete stop.game;
      delete stop.question;
      if (value === "+game") stop.game = true;
      else if (value === "+number") stop.question = { kind: "number", ask: own?.ask ?? "" };
      else if (value[0] === "+") stop.question = { kind: value.slice(1), ask: own?.ask ?? "", option: own?.option ?? [{ text: "", right: true }, { text: "" }] };
      else if (value) stop.question = value;
    }, true);
    const hint = typeof stop.question === "string" && "Our questions bring their own screen. Preview shows it.";
    return [field("Then ask or play", menu("activity", choices, stop.game ? "+game" : own ? `+${own.kind}` : (stop.question ?? ""), choose), hint), ...(own ? question(own) : [])];
  }

  function question(own) {
    const answer = Array.isArray(own.option)
      ? [options(own.option)]
      : own.kind === "number" ? [field("Right answer", box(own, "answer"), "A number such as 62.5, or a formula such as rk/4. Within 2% counts as right."), field("Unit", box(own, "unit"))] : [];
    return [field("Question", box(own, "ask", 2)), ...answer, field("Explanation, shown afterwards", box(own, "worked", 2))];
  }

  function options(list) {
    const row = (option, index) => {
      const mark = () => edit(() => list.forEach((each) => (delete each.when, (each.right = each === option))));
      const right = element("input", { type: "radio", name: "right", checked: Boolean(option.right), "aria-label": `Answer ${index + 1} is right`, onchange: mark });
      const remove = button("✕", () => edit(() => list.splice(index, 1), true), "quiet");
      remove.setAttribute("aria-label", `Remove answer ${index + 1}`);
      return element("div", { class: "option" }, right, box(option, "text", 0, { "aria-label": `Answer ${index + 1}` }), remove);
    };
    const add = list.length < MOST_OPTIONS && button("Add an answer", () => edit(() => list.push({ text: "" }), true));
    return element("fieldset", {}, element("legend", {}, "Answers: mark the right one"), ...list.map(row), add);
  }

  const names = topic?.typed ? "the model’s own letters, and time" : [...main, ...more].join(", ");
  const notice = element("details", { open: Boolean(stop.goal) }, element("summary", {}, "Notice when the student has done it"),
    field("When", box(stop, "goal"), `A test such as r > 2. Write formulas as in a typed model, and join tests with “and” or “or”. The names here: ${names}.`),
    field("Then say", box(stop, "done", 2)));
  return [
    screen(),
    field("Heading", box(stop, "title")),
    field("Text", box(stop, "text", 5, { id: "text" }), "A few sentences. Use **bold**, *italics*, and $rN$ for an equation."),
    controls(),
    ...activity(),
    field("Speaker’s notes", box(stop, "notes", 2), "Printable, and never projected."),
    notice,
  ];
}
