// Between the records of a browser and the questions of a saved state, in a tour that may have changed.
import { recordId, stopKeyOf } from "../kit/placing.js";
import { mergedTries } from "../kit/progress.js";
import { standingAt } from "./marks.js";
import { carriedTries, hashesOf } from "./saved-state.js";

const isSame = (a, b) => a.key === b.key && a.asks === b.asks;
const questionsOf = (tour) => tour.stops.filter(({ question }) => question).map((stop) => ({ ...hashesOf(stop), stop }));

/** A question that was changed before this browser met it is known only by its hash, as in `half:_5021`. */
function hashesOfRecord(id) {
  const [key, asks = ""] = id.split(":");
  return { ...hashesOf({ key, asks }), ...(asks.startsWith("_") && { asks: Number(asks.slice(1)) }) };
}

/** The stop that has this question's key. If that has gone, it is the one new stop that asks the same, as in placing.js. */
function placeOf(question, saved, present) {
  const exact = present.find((each) => isSame(each, question)) ?? present.find(({ key }) => key === question.key);
  const alike = present.filter(({ key, asks }) => asks === question.asks && !saved.some((each) => each.key === key));
  return exact ?? (alike.length === 1 ? alike[0] : undefined);
}

/** The `answers` with the `saved` tries among them. Tries that the course site never heard of cost no point that it has. */
export function withSaved(answers, saved, tour) {
  const [merged, present] = [{ ...answers }, questionsOf(tour)];
  for (const question of saved.filter(({ tries }) => tries.length)) {
    const { stop, asks } = placeOf(question, saved, present) ?? {};
    if (!stop) continue;
    const byHash = `${stop.key}:_${question.asks}`;
    const id = [recordId(stop), ...Object.keys(answers)].find((each) => stopKeyOf(each) === stop.key && hashesOfRecord(each).asks === question.asks) ?? byHash;
    if (asks === question.asks) delete merged[byHash]; // the change was undone
    const tries = mergedTries(merged[id]?.tries ?? [], question.tries);
    const isLowered = standingAt(stop, question).isEarned && !standingAt(stop, { tries }).isEarned;
    merged[id] = { ...merged[id], tries: isLowered ? tries.filter(({ at }) => question.tries.some((each) => each.at === at)) : tries };
  }
  return merged;
}

/** Whether the student has written at this stop, on any device. */
export const wasWritten = (stop, saved) => saved.some((each) => each.isWritten && isSame(each, hashesOf(stop)));

/** The questions for the next saved state: all that the mark needs, and then those that an undone edit would bring back. */
export function toSave(answers, saved, tour) {
  const present = questionsOf(tour);
  const current = present.map(({ stop, ...hashes }) => {
    const { tries = [], last } = answers[recordId(stop)] ?? {};
    return { ...hashes, tries, isWritten: stop.question === "open" && (last ? Boolean(last.given?.trim()) : wasWritten(stop, saved)) };
  });
  const records = Object.entries(answers).map(([id, { tries = [] }]) => ({ ...hashesOfRecord(id), tries }));
  const unplaced = saved.filter((question) => !placeOf(question, saved, present));
  const former = [...records, ...unplaced].filter((question, index, all) => question.tries.length && ![...current, ...all.slice(0, index)].some((each) => isSame(each, question)));
  const earns = (question) => present.some(({ key, stop }) => key === question.key && standingAt(stop, question).isEarned);
  const earning = former.filter(earns).map((question) => ({ ...question, tries: carriedTries(question.tries).slice(-1) }));
  const isTried = ({ tries }) => tries.length > 0;
  return [...earning, ...current.filter(isTried), ...current.filter((each) => !isTried(each)), ...former.filter((each) => !earns(each))];
}
