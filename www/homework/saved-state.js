// A student's tries as the text that a course site keeps. It is a stored format: see docs/developers/course-sites.md.
const [VERSION, LONGEST] = [1, 4096];
const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const BITS = { key: 24, asks: 20, ending: 2, count: 4, width: 6 };
const ENDINGS = ["", "right", "seen", "written"];
const MOST_TRIES = 10;
const WHOLE = /^popdyn1\|(\d{1,6})\|([\da-z]+)\|(\d+)\|([\w-]*)\|([^|]*)\|+$/;

/** FNV-1a. Course sites store these, so a change to the recipe would lose every student's tries. */
function hashOf(text, bits) {
  let hash = 0x811c9dc5;
  for (const character of text) hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
  return ((hash >>> bits) ^ hash) & (2 ** bits - 1);
}

/** What a saved state calls a question, given its stop's `key` and its digest `asks`. */
export const hashesOf = ({ key, asks }) => ({ key: hashOf(key, BITS.key), asks: hashOf(asks, BITS.asks) });

/** No try can count after a right answer, or after the worked answer was seen. */
export function carriedTries(tries = []) {
  const last = tries.findIndex(({ right, seen }) => right || seen);
  return tries.slice(0, last < 0 ? MOST_TRIES : Math.min(last + 1, MOST_TRIES));
}

const binary = (number, width) => number.toString(2).padStart(width, "0");

function bitsOf({ key, asks, tries, isWritten }, start) {
  const gaps = tries.map(({ at }, index) => Math.round(at) - Math.round(tries[index - 1]?.at ?? start));
  const width = Math.max(0, ...gaps).toString(2).length;
  const ending = ENDINGS.indexOf(isWritten ? "written" : (["seen", "right"].find((each) => tries.at(-1)?.[each]) ?? ""));
  const fields = { key, asks, ending, count: tries.length, width };
  return [...Object.keys(BITS).map((name) => binary(fields[name], BITS[name])), ...gaps.map((gap) => binary(gap, width))].join("");
}

/**
 * Each of the `questions` has its hashes, its `tries`, and whether it `isWritten`.
 * The first have the first claim to room, and then answers take what is left.
 */
export function savedText({ seed, questions }) {
  const isTimed = ({ at }) => at >= 0 && at <= Number.MAX_SAFE_INTEGER;
  const all = questions.map((each) => ({ ...each, tries: carriedTries(each.tries.filter(isTimed).sort((a, b) => a.at - b.at)) }));
  const times = all.flatMap(({ tries }) => tries.map(({ at }) => Math.round(at)));
  const start = times.length ? Math.min(...times) : 0;
  const head = `popdyn${VERSION}|${seed}|${start.toString(36)}|`;
  // The count of questions, the bars, and one more bar for a text that is sent again.
  let room = LONGEST - head.length - "999||||".length;
  let bits = "";
  const kept = all.filter((question) => {
    const longer = bits + bitsOf(question, start);
    return longer.length <= 6 * room && (bits = longer);
  });
  const packed = (bits.match(/.{1,6}/g) ?? []).map((six) => DIGITS[parseInt(six.padEnd(6, "0"), 2)]).join("");
  room -= packed.length;

  const tries = kept.flatMap(({ tries }) => tries.map((each, index) => ({ ...each, rank: each.right ? 0 : tries.slice(index).filter(({ seen }) => !seen).length })));
  const answers = [...tries.entries()]
    .filter(([, each]) => each.answer != null && each.seed === seed)
    .sort(([, a], [, b]) => a.rank - b.rank)
    .map(([index, { answer }]) => index.toString(36) + (typeof answer === "number" ? `:${answer}` : `=${new URLSearchParams([["", answer]]).toString().slice(1)}`))
    .filter((text) => text.length < room && (room -= text.length + 1) >= 0);
  return `${head}${kept.length}|${packed}|${answers.join(",")}|`;
}

/** Gives `seed` and `questions`, or a `fault` that is "newer" or "damaged", or null if the text is not ours. */
export function readSaved(text) {
  const version = /^popdyn(\d+)/.exec(text)?.[1];
  if (!version) return null;
  if (version > VERSION) return { fault: "newer" };
  const [, seed, start, length, packed, answers] = WHOLE.exec(text.trim()) ?? [];
  if (!seed || length > LONGEST) return { fault: "damaged" };
  const bits = [...packed].map((digit) => binary(DIGITS.indexOf(digit), 6)).join("");
  let place = 0;
  const take = (width) => parseInt(bits.slice(place, (place += width)), 2);
  const questions = Array.from({ length }, () => {
    const [key, asks, ending, count, width] = Object.values(BITS).map(take);
    let at = parseInt(start, 36);
    const outcome = (isLast) => (isLast && ENDINGS[ending] === "seen" ? { seen: true } : { right: isLast && ENDINGS[ending] === "right" });
    const tries = Array.from({ length: count }, (_, index) => ({ ...outcome(index === count - 1), seed: Number(seed), at: (at += take(width)) }));
    return { key, asks, tries, isWritten: ENDINGS[ending] === "written" };
  });
  if (place > bits.length) return { fault: "damaged" };
  const tries = questions.flatMap((each) => each.tries);
  for (const [, index, kind, answer] of answers.matchAll(/([\da-z]+)([:=])([^,]*)/g)) {
    Object.assign(tries[parseInt(index, 36)] ?? {}, { answer: kind === ":" ? Number(answer) : new URLSearchParams(`=${answer}`).get("") });
  }
  return { seed: Number(seed), questions };
}
