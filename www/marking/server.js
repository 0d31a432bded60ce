// All that the marking page asks of the server. It sends the homework, seeds and short answers, and nothing else.
import { fetchWithKey } from "../kit/instructor-key.js";
import { textOf } from "../kit/plain-text.js";
import { post } from "../tour/requests.js";

const [MOST_TRIES, MOST_BYTES, LONGEST_ANSWER] = [1000, 62_000, 2000];
const schemes = new Map();
const checks = new WeakMap(); // by stop

const whereIs = (tour, { key, asks }) => ({ tour: tour.name, stop: key, asks });
const checkOf = (stop) => checks.get(stop) ?? checks.set(stop, { verdicts: new Map(), rightOptions: new Map(), isVaried: false }).get(stop);
const sizeOf = (value) => new TextEncoder().encode(JSON.stringify(value)).length + 1;
const isCheckable = ({ answer }) => answer != null && !(answer.length > LONGEST_ANSWER);

export const fetchHomework = (name) => post("fetch", { tour: name, query: "homework=1" });
/** True or false, null if the try cannot be checked, and undefined until the server has been asked. */
export const verdictOn = (stop, made) => (isCheckable(made) ? checkOf(stop).verdicts.get(made) : null);
/** For a try from before its question was changed. An option may have moved since, so it is known by its words. */
export const laterVerdictOn = (stop, made) => (stop.question === "choice" ? Boolean(made.given) && checkOf(stop).rightOptions.get(made) === made.given : verdictOn(stop, made));
/** Whether students had different numbers, so that their answers cannot be compared. */
export const isVaried = (stop) => checkOf(stop).isVaried;

/** Has these tries at one stop marked, and calls `onProgress` as they are. Gives a problem, if there is one. */
export async function check(tour, stop, tries, onProgress) {
  const where = whereIs(tour, stop);
  const waiting = [...tries];
  while (waiting.length) {
    let room = MOST_BYTES - sizeOf(where);
    const batch = waiting.slice(0, MOST_TRIES).map(({ seed, answer }) => ({ seed, answer })).filter((made, index) => (room -= sizeOf(made)) >= 0 || !index);
    const { right, options, isShared, problem } = await post("mark", { ...where, tries: batch }, undefined, fetchWithKey);
    if (problem) return problem;
    checkOf(stop).isVaried ||= !isShared;
    // The server may have had time for only the first of them.
    waiting.splice(0, right.length).forEach((made, index) => {
      checkOf(stop).verdicts.set(made, right[index]);
      if (options?.[index]) checkOf(stop).rightOptions.set(made, textOf(options[index]));
    });
    onProgress(right.length);
  }
  return "";
}

/** The question that a student with this seed had: its `ask`, `options`, `answer` and `worked`, or a `problem`. */
export async function schemeOf(tour, stop, seed) {
  const id = [tour.key, stop.key, stop.asks, seed].join();
  if (!schemes.has(id)) schemes.set(id, post("scheme", { ...whereIs(tour, stop), seed }, undefined, fetchWithKey));
  const scheme = await schemes.get(id);
  if (scheme.problem) schemes.delete(id);
  return scheme;
}
