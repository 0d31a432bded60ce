// All that the marking page asks of the server. It sends the homework, seeds and short answers, and nothing else.
import { fetchWithKey } from "../kit/instructor-key.js";
import { post } from "../tour/requests.js";

const [MOST_TRIES, MOST_BYTES, LONGEST_ANSWER] = [1000, 62_000, 2000];
const verdicts = new Map();
const schemes = new Map();
const varied = new Set();

const whereIs = (tour, { key, asks }) => ({ tour: tour.name, stop: key, asks });
const idOf = (tour, { key, asks }, ...more) => JSON.stringify([tour.key, key, asks, ...more]);
const sizeOf = (value) => new TextEncoder().encode(JSON.stringify(value)).length + 1;
const isCheckable = ({ answer }) => answer != null && String(answer).length <= LONGEST_ANSWER;

export const fetchHomework = (name) => post("fetch", { tour: name, query: "homework=1" });
/** True or false, null if the try cannot be checked, and undefined until the server has been asked. */
export const verdictOn = (tour, stop, made) => (isCheckable(made) ? verdicts.get(idOf(tour, stop, made.seed, made.answer)) : null);
/** Whether students had different numbers, so that their answers cannot be compared. */
export const isVaried = (tour, stop) => varied.has(idOf(tour, stop));

/** Has these tries at one stop marked, and calls `onProgress` as they are. Gives a problem, if there is one. */
export async function check(tour, stop, tries, onProgress) {
  const where = whereIs(tour, stop);
  const waiting = tries.map(({ seed, answer }) => ({ seed, answer }));
  while (waiting.length) {
    let room = MOST_BYTES - sizeOf(where);
    const batch = waiting.slice(0, MOST_TRIES).filter((made, index) => (room -= sizeOf(made)) >= 0 || !index);
    const { right, isShared, problem } = await post("mark", { ...where, tries: batch }, undefined, fetchWithKey);
    if (problem) return problem;
    if (!isShared) varied.add(idOf(tour, stop));
    // The server may have had time for only the first of them.
    waiting.splice(0, right.length).forEach(({ seed, answer }, index) => verdicts.set(idOf(tour, stop, seed, answer), right[index]));
    onProgress(right.length);
  }
  return "";
}

/** The question that a student with this seed had: its `ask`, `options`, `answer` and `worked`, or a `problem`. */
export async function schemeOf(tour, stop, seed) {
  const id = idOf(tour, stop, seed);
  if (!schemes.has(id)) schemes.set(id, post("scheme", { ...whereIs(tour, stop), seed }, undefined, fetchWithKey));
  const scheme = await schemes.get(id);
  if (scheme.problem) schemes.delete(id);
  return scheme;
}
