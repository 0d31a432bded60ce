// The values from which a question draws its numbers, so that students get different ones.
import { isTable } from "../kit/progress.js";
import { byId, element } from "../kit/dom.js";
import { asNumber, fieldsFor } from "./fields.js";
import { post } from "./requests.js";

const MOST_VALUES = 50;
const HOW = "In the question, write {{r}} where the value of r belongs, and make the answer a formula. In homework each student draws their own.";

/** "2 4 6", "2, 4, 6", "0,2; 0,4", or "100 to 500 step 100". A comma alone between digits is a decimal mark. */
export function valuesIn(text) {
  const [from, to, step] = text.match(/^\s*(\S+)\s+to\s+(\S+?),?\s+(?:step|by)\s+(\S+)\s*$/i)?.slice(1).map(signed) ?? [];
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  // One too many is enough for the review to name the limit.
  if (count > 0 && step) return Array.from({ length: Math.min(count, MOST_VALUES + 1) }, (_, index) => Number((from + index * step).toPrecision(12)));
  const words = text.split(/,?[\s;]+|,$/).flatMap((word) => (/,.*,|\..*,|,.*\./.test(word) ? word.split(",") : [word]));
  return words.filter(Boolean).map(signed);
}

function signed(word) {
  const size = asNumber(word.replace(/^[-−]/, ""));
  return typeof size !== "number" ? word : /^[-−]/.test(word) ? -size : size;
}

/** `labels` name what can be varied. The server names the rest, given the `link` of a typed model. */
export function variantsFor(question, labels, link, edit, { id = "draw", summary = "Variants", how = HOW } = {}) {
  const isQuestion = id === "draw";
  const { field, menu, fold, remover } = fieldsFor(edit);
  const drawn = isTable(question.draw) ? question.draw : {};
  function row([name, values]) {
    const reading = () => (Array.isArray(drawn[name]) && drawn[name].length ? `Draws from: ${drawn[name].join(" · ")}` : "Such as 2 4 6, or 100 to 500 step 50.");
    const box = element("input", { type: "text", id: `${id}-${name}`, autocomplete: "off", value: [values].flat().join(" ") });
    const made = field(`Values of ${isQuestion ? `{{${name}}}` : name}${labels[name] ? `: ${labels[name]}` : ""}`, box, reading());
    box.oninput = () => edit(() => ((drawn[name] = valuesIn(box.value)), (made.lastChild.textContent = reading())));
    return element("div", { class: "variant" }, made, remover(`Stop varying ${name}`, () => (Object.keys(drawn).length > 1 ? delete drawn[name] : delete question.draw)));
  }
  const add = menu(isQuestion ? "vary" : `vary-${id}`, { "": "Choose…" }, "", (name) => {
    edit(() => (question.draw = { ...drawn, [name]: [] }), true);
    byId(`${id}-${name}`).focus();
  });
  const offer = (more) => add.append(...Object.entries(more).filter(([name]) => !(name in drawn)).map(([value, label]) => element("option", { value }, `${label} (${value})`)));
  offer(labels);
  if (link) post("parts", { link }).then((found) => offer(found.labels ?? {}));
  const count = Object.values(drawn).reduce((product, values) => product * [values].flat().length, 1);
  return fold(isQuestion ? "variants" : id, `${summary}${count > 1 ? ` (${count})` : ""}`, element("p", { class: "aside" }, how), ...Object.entries(drawn).map(row), field("Vary a value", add));
}
