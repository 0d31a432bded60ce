// The lecturer's commands on a topic's page, which stay in the Teach menu until they are wanted.
import { byId, stored, toast } from "./dom.js";
import { linkOnScreen, newStop, readDraft, writeDraft } from "./draft.js";

const asking = stored("localStorage", "popdyn.lecturer");

function showAsking(shown) {
  document.documentElement.classList.toggle("lecturer", shown);
  byId("show-asking").setAttribute("aria-pressed", shown);
}

showAsking(asking.read() === "1");
byId("show-asking").onclick = () => {
  const shown = !document.documentElement.classList.contains("lecturer");
  asking.write(shown ? "1" : null);
  showAsking(shown);
  if (shown) byId("check-yourself").scrollIntoView();
};

let adding = false;
let failures = 0;

async function linkWithCounts() {
  // A browser never asks again for an address that has failed.
  const found = await import(`../tour/keep-counts.js${failures ? `?${failures}` : ""}`).catch(() => void failures++);
  return found ? found.linkForStop(window) : toast("The server cannot be reached, so no stop was made. Try again in a moment.", 6);
}

byId("add-stop").onclick = async () => {
  if (adding) return;
  adding = true;
  const link = byId("upload") ? await linkWithCounts() : linkOnScreen(window);
  adding = false;
  if (!link) return;
  const draft = readDraft();
  draft.stop.push(newStop(link));
  const asks = draft.stop.at(-1).own_file ? ", which asks each student for their own file" : "";
  if (writeDraft(draft)) toast(`Added as stop ${draft.stop.length}${asks}. Write its text under Teach, Make your own tour.`, 6);
  else toast("This browser blocks storage, so the stop could not be kept.", 6);
};
