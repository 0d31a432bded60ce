// Whose each file is, and which of a student's files stands.
import { contentOf } from "./files.js";
import { itemOf, itemsOf, valueOf } from "./store.js";

const MOODLE = /(?:^|\/)([^/]*?)_(\d+)_assignsubmission_/;
const contents = new Map();

/** Spares a second reading of files that were just added. */
export const noteContents = (found) => found.forEach(({ id, content }) => contents.set(id, content));
export const plainName = (name) => name.normalize("NFKC").toLowerCase().replace(/[^\p{L}\p{M}\p{N}]+/gu, " ").trim();

export function groupsOf(list, keyOf) {
  const groups = new Map();
  for (const each of list) {
    const key = keyOf(each);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(each);
  }
  return groups;
}

/** Two files that share a seed and the millisecond of an answer come from one piece of work. Seeds alone are alike by chance. */
function momentsOf({ seed, work }) {
  return Object.values(work.answers).flatMap(({ tries = [], last, at }) => [
    ...tries.map((each) => `${each.seed} ${each.at}`),
    ...(last?.written && at?.last ? [`${seed} ${at.last}`] : []),
  ]);
}

function fileOf({ id: itemId, value, at }, tour) {
  const id = itemId.split(" ")[1];
  if (!contents.has(id)) contents.set(id, contentOf(value));
  const content = contents.get(id);
  const { handIn, reason } = content;
  const [, folder, participant] = value.path.normalize().match(MOODLE) ?? [];
  const path = value.path.replace(/^[^/]*\.zip\//i, "");
  const isOther = Boolean(handIn) && handIn.tour.name !== tour.name;
  const isUsed = Boolean(handIn) && !valueOf("out", id) && (!isOther || Boolean(valueOf("accepted", id)));
  // Moodle's name comes first, since it hides the student's own where marking is blind.
  const name = (folder ?? handIn?.student.slice(0, 80) ?? "").trim();
  return { id, path, added: at, handIn, reason, participant, name, isOther, isUsed, moments: (content.moments ??= handIn ? momentsOf(handIn) : []) };
}

const namesOf = ({ name, handIn }) => [plainName(name), plainName(handIn.student)].filter(Boolean);
export const sharesWork = (a, b) => a.moments.some((each) => b.moments.includes(each));
const byTime = (a, b) => Date.parse(a.handIn.saved) - Date.parse(b.handIn.saved) || a.added - b.added || a.id.localeCompare(b.id);

/** By participant number, else by name, else by the work itself. A file sent by email joins its writer's file from Moodle. */
function ownersOf(files) {
  const [owners, byName, byMoment] = [new Map(), new Map(), new Map()];
  const rank = ({ participant, name }) => (participant ? 0 : name ? 1 : 2);
  for (const file of [...files].sort((a, b) => rank(a) - rank(b) || byTime(a, b))) {
    const namesakes = byName.get(plainName(file.name)) ?? new Set();
    const known = file.name ? namesakes.size === 1 && [...namesakes][0] : file.moments.map((each) => byMoment.get(each)).find(Boolean);
    const isApart = valueOf("apart", file.id);
    const owner = file.participant ?? ((!isApart && known) || `file ${file.id}`);
    owners.set(file, owner);
    if (isApart) continue;
    for (const name of namesOf(file)) byName.set(name, new Set(byName.get(name)).add(owner));
    for (const moment of file.moments) byMoment.set(moment, byMoment.get(moment) ?? owner);
  }
  return owners;
}

/** The latest, unless the marker chose another and none has come since. */
function standing(files) {
  const chosenAt = (file) => itemOf("chosen", file.id)?.at ?? 0;
  const chosen = files.reduce((a, b) => (chosenAt(b) > chosenAt(a) ? b : a));
  return files.filter((file) => file === chosen || file.added > chosenAt(chosen)).at(-1);
}

/** All the `files`, and the `students` in order of name, each with their `files` oldest first and the `file` that stands. */
export function classOf(tour) {
  const files = itemsOf("file").map((item) => fileOf(item, tour)).sort((a, b) => a.path.localeCompare(b.path));
  const owners = ownersOf(files.filter(({ isUsed }) => isUsed));
  const students = [...groupsOf(owners.keys(), (file) => owners.get(file))].map(([id, own]) => {
    const { participant, name, path } = own[0];
    own.sort(byTime);
    return { id, participant, name: name || path, label: (name || path) + (participant ? ` (${participant})` : ""), files: own, file: standing(own) };
  });
  const order = new Intl.Collator(undefined, { numeric: true });
  return { files, students: students.sort((a, b) => order.compare(a.label, b.label)) };
}
