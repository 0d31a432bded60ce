// What the marker has for one homework: files, marks and choices. Each is an item of its own, so tabs keep each other's work.
// An item is {id, value, at}. docs/developers/marking.md lists them, and describes the saved file.
import { isTable } from "../kit/progress.js";

const [NAME, ITEMS, FORMAT, VERSION] = ["popdyn.marking", "items", "popdyn-marking", 1];
const items = new Map();
const unkept = new Set();
const tabs = new BroadcastChannel(NAME);
let [homework, database, failure] = [];

/** Who wants to hear that an item, or `storageProblem`, has changed. */
export const onChanged = [];
const announce = () => onChanged.forEach((listener) => listener());
export const itemOf = (...id) => items.get(id.join(" "));
export const valueOf = (...id) => itemOf(...id)?.value;
export const itemsOf = (kind) => [...items.values()].filter(({ id, value }) => id.startsWith(`${kind} `) && value !== null);
export const storageProblem = () => (unkept.size ? `This browser’s storage is ${failure?.name === "QuotaExceededError" ? "full" : "off"}, so a reload would lose your work. Press “Save my marking” before you leave.` : "");

function opened() {
  return (database ??= new Promise((resolve, reject) => {
    const request = indexedDB.open(NAME, VERSION);
    request.onupgradeneeded = () => request.result.createObjectStore(ITEMS, { keyPath: ["homework", "id"] }).createIndex("id", "id");
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  }));
}

/** Gives the result of the request that `use` makes, once its transaction is complete. */
async function inStore(mode, use) {
  try {
    const transaction = (await opened()).transaction(ITEMS, mode);
    const request = use(transaction.objectStore(ITEMS));
    transaction.commit?.(); // or a reload just after a keystroke could lose it
    return await new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request?.result);
      transaction.onabort = () => reject(transaction.error);
    });
  } catch (error) {
    database = null; // Safari closes the connection of a tab that is long out of sight
    throw error;
  }
}

const isLater = ({ id, at }) => at > (items.get(id)?.at ?? -1);
const take = (arrived) => arrived.filter(isLater).forEach((item) => items.set(item.id, item));

async function write(written) {
  const before = storageProblem();
  take(written);
  announce();
  const putAll = () => inStore("readwrite", (store) => written.forEach(({ id }) => store.put({ ...items.get(id), homework })));
  tabs.postMessage({ homework, written });
  try {
    await putAll().catch(putAll);
    written.forEach(({ id }) => unkept.delete(id));
  } catch (error) {
    failure = error;
    written.forEach(({ id }) => unkept.add(id));
  }
  if (storageProblem() !== before) announce();
}

/** `pairs` are of an id, in parts, and its value. Null takes a value away. */
export const keepAll = (pairs) => write(pairs.map(([id, value]) => ({ id: id.join(" "), value, at: Math.max(Date.now(), (itemOf(...id)?.at ?? 0) + 1) })));
export const keep = (id, value) => keepAll([[id, value]]);

export async function openStore(key) {
  homework = key;
  items.clear();
  unkept.clear();
  take(await inStore("readonly", (store) => store.getAll(IDBKeyRange.bound([key], [key, []]))).catch(() => []));
}

/** The `name` and `title` of each homework that this browser has marking for. */
export const begunHomework = async () => (await inStore("readonly", (store) => store.index("id").getAll("homework")).catch(() => [])).map(({ value }) => value);

function startAfresh() {
  unkept.clear();
  location.replace("mark");
}

export async function forgetAll() {
  if (await opened().catch(() => null)) await inStore("readwrite", (store) => store.clear());
  tabs.postMessage({ isForgotten: true });
  startAfresh();
}

tabs.onmessage = ({ data }) => {
  if (data.isForgotten) return startAfresh();
  if (data.homework !== homework) return;
  take(data.written);
  announce();
};
addEventListener("beforeunload", (event) => unkept.size && event.preventDefault());

/** The text of the file, in pieces, since the whole may be longer than a string can be. */
export function savedMarking() {
  const pieces = [...items.values()].map(({ id, value, at }, index) => `${index ? "," : ""}\n${JSON.stringify({ id, value, at })}`);
  return new Blob([`{"format":"${FORMAT}","version":${VERSION},"items":[`, ...pieces, "\n]}\n"]);
}

export const isSavedMarking = async (file) => (await file.slice(0, 100).text().catch(() => "")).match(/^\s*\{\s*"format":\s*"([\w-]+)"/)?.[1] === FORMAT;

const isText = (value) => typeof value === "string";
const SHAPES = new Map(Object.entries({
  homework: (value) => isText(value?.name) && isText(value.title),
  file: (value) => value === null || (isText(value?.path) && isText(value.text ?? value.reason)),
  mark: (value) => isText(value?.typed) && isText(value.of),
  comment: isText,
}));

/** Gives its `homework` and `items`, or a `problem`. */
export async function readSavedMarking(file) {
  const content = await file.text().then(JSON.parse).catch(() => null);
  if (content?.version > VERSION) return { problem: `${file.name} comes from a newer popdyn. Open it on the site that saved it.` };
  const isItem = (item) => isTable(item) && isText(item.id) && Number.isFinite(item.at) && (SHAPES.get(item.id.split(" ")[0])?.(item.value) ?? true);
  const named = Array.isArray(content?.items) && content.items.every(isItem) && content.items.find(({ id }) => id === "homework");
  return named ? { homework: named.value, items: content.items } : { problem: `${file.name} is damaged or cut short, so nothing of it was opened.` };
}

/** The later of each item stands, so opening a file twice changes nothing. */
export const merge = (saved) => write(saved.filter(isLater));
