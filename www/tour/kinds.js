// Changing what a stop asks. Whatever the new kind of question cannot hold is kept for a change back.
import { stored } from "../kit/dom.js";

const FIELDS = {
  number: ["answer", "unit", "tolerance", "within", "wrong"],
  choice: ["option"],
  prediction: ["option", "sketch", "sketch_top", "sketch_guides"],
  challenge: ["goal", "solution", "not_yet"],
  open: [],
};
const store = stored("localStorage", "popdyn.draft.unused");
let unused = {}; // by a stop's id, its last question with the fields of every kind that it has been
try {
  unused = { ...JSON.parse(store.read()) };
} catch {
  // Nothing is kept.
}

export function forgetUnused() {
  unused = {};
  store.write(null);
}

const without = (question, names) => Object.fromEntries(Object.entries(question ?? {}).filter(([name]) => !names.includes(name)));
const fieldsOf = (kind) => (Object.hasOwn(FIELDS, kind) ? FIELDS[kind] : []);
const OF_ANY_KIND = Object.values(FIELDS).flat();

/** Takes the stop's question away, and gives it one of that `kind`, if any. */
export function changeKind(stop, kind) {
  const key = `stop ${stop.id}`;
  if (stop.question instanceof Object) {
    const ofOtherKinds = Object.entries(unused[key] ?? {}).filter(([name]) => OF_ANY_KIND.includes(name) && !fieldsOf(stop.question.kind).includes(name));
    unused[key] = { ...Object.fromEntries(ofOtherKinds), ...stop.question };
    store.write(JSON.stringify(unused));
  }
  delete stop.question;
  if (!kind) return;
  const kept = without(unused[key], OF_ANY_KIND.filter((name) => !fieldsOf(kind).includes(name)));
  stop.question = { kind, ask: "", ...structuredClone(without(kept, ["kind"])) };
  if (fieldsOf(kind).includes("option")) stop.question.option ??= [{ text: "", right: true }, { text: "" }];
}

/** The kind of question that a stop had, which the editor may have no other way to offer. */
export const lastKind = (stop) => (stop.question instanceof Object ? stop.question : unused[`stop ${stop.id}`])?.kind;
