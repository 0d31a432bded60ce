// From what the marker chose to the text of each student's file, through any zips. Nothing here makes a page of one.
import { LARGEST_MB, readHandIn, UnreadableFile } from "../kit/work-file.js";

const [MOST_FILES, LARGEST_ZIP_MB, MOST_UNPACKED_MB, DEEPEST_ZIP] = [3000, 500, 1000, 3];
const STRAY = /(^|\/)(__MACOSX\/|\._[^/]*$|\.DS_Store$|Thumbs\.db$|desktop\.ini$)|\/$/i;
const OTHER_KIND = /\.(pdf|docx?|xlsx?|pptx?|odt|png|jpe?g|heic|mp4|mov)$/i;
const isZip = (path) => /\.zip$/i.test(path);

export const REASONS = new Map(Object.entries({
  wrong: "is not a file that “Save a file to hand in” made",
  damaged: "is damaged or cut short",
  newer: "comes from a newer popdyn than this site’s",
  large: `is over ${LARGEST_MB} MB, which no hand-in is`,
  largeZip: `is over ${LARGEST_ZIP_MB} MB. Unzip it, and choose the files`,
  unread: "could not be read. Copy it to this computer, and choose it again",
  deep: "is a zip inside too many others",
  empty: "is a zip with nothing in it",
}));

/** Something that stops the whole of what was chosen. */
export class Refusal extends Error {}

/** A short name for a text. `crypto.subtle` is missing from a page served over plain HTTP. */
export function digestOf(text) {
  let [a, b] = [0x811c9dc5, text.length];
  for (let index = 0; index < text.length; index++) {
    a = Math.imul(a ^ text.charCodeAt(index), 0x01000193);
    b = Math.imul(b ^ (a >>> 15), 0x5bd1e995) + 1;
  }
  return `${(a >>> 0).toString(36)}-${(b >>> 0).toString(36)}`;
}

/** Gives the `handIn` in a stored file, or the `reason` that it has none. */
export function contentOf({ text, reason }) {
  try {
    return text === undefined ? { reason } : { handIn: readHandIn(text) };
  } catch (error) {
    if (error instanceof UnreadableFile) return { reason: error.reason };
    throw error;
  }
}

/** Some tools write UTF-8 names without the flag that says so, and fflate then gives a character for each byte. */
function nameIn(name) {
  try {
    return /[\u0100-\uffff]/.test(name) ? name : new TextDecoder("utf-8", { fatal: true }).decode(Uint8Array.from(name, (each) => each.charCodeAt(0)));
  } catch {
    return name;
  }
}

let failedLoads = 0;

async function loadUnzip(address) {
  if (!address) throw new Refusal("This server lacks the part that opens zips, which `python tools/fetch.py` gets. Meanwhile, unzip the file yourself and drop its folder here.");
  try {
    // A browser never asks again for an address that has failed.
    return (await import(new URL(address + (failedLoads ? `?${failedLoads}` : ""), location.href))).unzipSync;
  } catch {
    failedLoads++;
    throw new Refusal("The part that opens zips could not be fetched from the server. Choose the zip again in a moment.");
  }
}

/**
 * `chosen` are pairs of a path and a `File`. Gives each file's `id`, what is `stored` of it, and its `content`.
 * `onProgress` is awaited with the number read so far.
 */
export async function readFiles(chosen, fflateAddress, onProgress) {
  const found = [];
  let [count, unpacked] = [0, 0];
  const requireRoom = (files, bytes) => {
    if ((count += files) > MOST_FILES) throw new Refusal(`These are over ${MOST_FILES.toLocaleString("en")} files, so none was added. Add them in several goes.`);
    if ((unpacked += bytes) > MOST_UNPACKED_MB * 1e6) throw new Refusal(`These files unpack to over ${MOST_UNPACKED_MB.toLocaleString("en")} MB, so none was added. Add them in several goes.`);
  };

  function note(path, read) {
    const content = contentOf(read);
    const { saved, student, seed, work } = content.handIn ?? {};
    // Without the name of the zip, which a second download changes.
    const id = digestOf(JSON.stringify([path.replace(/^[^/]*\.zip\//i, ""), content.reason, saved, student, seed, work]));
    found.push({ id, content, stored: content.handIn ? { path, text: read.text } : { path, reason: content.reason } });
  }

  async function readZip(path, bytes, depth) {
    const unzip = await loadUnzip(fflateAddress);
    const listed = new Map();
    function list({ name, size, originalSize }) {
      if (!STRAY.test(name)) listed.set(name, Math.max(size, originalSize));
      if (listed.size > MOST_FILES) requireRoom(listed.size, 0);
      return false;
    }
    try {
      unzip(bytes, { filter: list });
    } catch (error) {
      if (error instanceof Refusal) throw error;
      return note(path, { reason: "damaged" });
    }
    if (!listed.size) note(path, { reason: "empty" });
    for (const [name, size] of listed) {
      // One at a time, so that a damaged file spoils no other.
      let isTaken = false;
      const filter = (each) => !isTaken && each.name === name && each.originalSize <= size && (isTaken = true);
      await readOne(`${path}/${nameIn(name).replaceAll("\\", "/")}`, size, async () => unzip(bytes, { filter })[name], depth + 1);
    }
  }

  async function readOne(path, size, bytesOf, depth) {
    requireRoom(1, 0);
    await onProgress(found.length);
    if (OTHER_KIND.test(path)) return note(path, { reason: "wrong" });
    if (size > (isZip(path) ? LARGEST_ZIP_MB : LARGEST_MB) * 1e6) return note(path, { reason: isZip(path) ? "largeZip" : "large" });
    if (isZip(path) && depth >= DEEPEST_ZIP) return note(path, { reason: "deep" });
    requireRoom(0, isZip(path) && !depth ? 0 : size);
    const bytes = await bytesOf().catch(() => null);
    if (!ArrayBuffer.isView(bytes)) return note(path, { reason: depth ? "damaged" : "unread" });
    return isZip(path) ? readZip(path, bytes, depth) : note(path, { text: new TextDecoder().decode(bytes) });
  }

  for (const [path, file] of chosen) {
    if (!STRAY.test(path)) await readOne(path, file.size, async () => new Uint8Array(await file.arrayBuffer()), 0);
  }
  return found;
}

/** The pairs for `readFiles` in a drop. Safari unzips what it downloads, so Moodle's zip may come as a folder. */
export async function droppedFiles({ items, files }) {
  const entries = [...items].map((item) => item.webkitGetAsEntry?.()).filter(Boolean);
  if (!entries.some(({ isDirectory }) => isDirectory)) return [...files].map((file) => [file.name, file]);
  const pairs = [];
  for (const entry of entries) {
    if (pairs.length > MOST_FILES) break;
    if (entry.isFile) pairs.push([entry.fullPath.slice(1), await new Promise((...ends) => entry.file(...ends))]);
    const reader = entry.createReader?.();
    for (let more; reader && (more = await new Promise((...ends) => reader.readEntries(...ends))).length; ) entries.push(...more);
  }
  return pairs;
}
