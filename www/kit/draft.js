// The tour that a lecturer is making, kept in this browser in the form of its file.
import { stored } from "./dom.js";

export const DRAFT_KEY = "popdyn.draft";
const store = stored("localStorage", DRAFT_KEY);

export const emptyDraft = () => ({ version: 1, title: "My tour", stop: [] });
export const writeDraft = (draft) => store.write(JSON.stringify(draft));

/** Students' answers are kept by a stop's id, so no other stop, even a deleted one, may have had it. */
export const newId = () => `s-${[...crypto.getRandomValues(new Uint8Array(4))].map((byte) => byte.toString(16).padStart(2, "0")).join("")}`;
/** Whether a link shows the visitor's file, and has no counts of its own. */
export const needsFile = (link) => /(^|[?&])example=upload(&|$)/.test(link) && !/[?&]counts=[^&]/.test(link);
export const newStop = (link) => ({ id: newId(), link, ...(needsFile(link) && { own_file: true }), text: "" });

export function readDraft() {
  try {
    const draft = JSON.parse(store.read());
    return Array.isArray(draft.stop) ? draft : emptyDraft();
  } catch {
    return emptyDraft();
  }
}

/** The link of the topic's page in this window, less the values that go without saying. */
export function linkOnScreen({ document, location }, link = location.search) {
  const defaults = JSON.parse(document.getElementById("defaults").textContent);
  const wanted = ([name, text]) => defaults[name] !== text && !["embed", "present", "table", "predict"].includes(name);
  return String(new URLSearchParams([...new URLSearchParams(link)].filter(wanted))).replaceAll("%3A", ":").replaceAll("%2C", ",");
}
