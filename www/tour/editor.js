// Making a tour in the browser. Every change goes into the draft at once, and can be undone.
import { all, button, byId, copy, download, element, openDialog, showProblems, toast } from "../kit/dom.js";
import { DRAFT_KEY, emptyDraft, readDraft, writeDraft } from "../kit/draft.js";
import { packed as packedFile } from "../kit/upload.js";
import { earlierDrafts, setAside } from "./earlier.js";
import { formFor } from "./form.js";
import { post } from "./requests.js";
import { addressOf, chooseScreen, preview } from "./screens.js";

const REVIEW_PAUSE_MS = 1000;
const MOST_UNDOS = 200;
/** Lets the server drop this page's last review, even behind a proxy that hides an abort. */
const EDITOR = Math.random().toString(36).slice(2);

let draft = readDraft();
let chosen = Math.max(0, draft.stop.findIndex((stop) => !stop.text));
let faults = [];
let notice = "";
let typingIn = null;
let reviewTimer;
let whileTyping = null; // can abort the review that no button asked for
const undos = [];

/** A run of typing in one box is undone as one step. */
function edit(change, redraw = false) {
  if (redraw || typingIn !== document.activeElement) undos.push([JSON.stringify(draft), chosen]);
  undos.splice(0, undos.length - MOST_UNDOS);
  typingIn = !redraw && document.activeElement.matches("[type=text], textarea") && document.activeElement;
  change();
  keep(redraw);
}

function keep(redraw) {
  notice = writeDraft(draft) ? "" : "This browser cannot keep the draft. Save it as a file before you leave.";
  if (redraw) showStop();
  showOutline();
  clearTimeout(reviewTimer);
  reviewTimer = setTimeout(() => review(), REVIEW_PAUSE_MS);
}

function replaceDraft(next) {
  if (draft.stop.length) toast(`${setAside(draft) ? "File → Earlier drafts" : "Undo"} brings back the draft that was here.`, 5);
  edit(() => ([draft, chosen, faults] = [next, 0, []]), true);
}

function offerEarlier() {
  const item = (each) => element("p", {}, button(`${each.title || "No title"} (stops: ${each.stop.length})`, () => (dialog.close(), replaceDraft(each))));
  const items = earlierDrafts().map(item);
  const dialog = openDialog("Earlier drafts", "", ...(items.length ? items : ["A draft is kept here when another takes its place."]));
}

/** After a press, a sound draft's link and notes come too, and later typing does not cancel it. */
async function review(pressed = false) {
  clearTimeout(reviewTimer);
  whileTyping?.abort();
  whileTyping = pressed ? null : new AbortController();
  const [sent, signal] = [JSON.stringify(draft), whileTyping?.signal];
  const path = `review?editor=${EDITOR}${pressed ? "" : "&only=faults"}`;
  const found = draft.stop.length ? await post(path, draft, signal) : { faults: [] };
  if (!signal?.aborted && sent === JSON.stringify(draft)) {
    faults = found.problem ? [[0, found.problem]] : found.faults;
    showOutline();
  }
  return found;
}

/** Runs `use` if the server finds the draft sound. Otherwise shows the first stop that is not. */
const whenSound = (use) => async () => {
  const found = await review(true);
  if (found.packed) return use(found);
  if (faults[0]?.[0]) choose(faults[0][0] - 1);
  else scrollTo(0, 0);
  document.querySelector(".problem")?.animate({ opacity: [1, 0.2, 1] }, 600);
  if (!draft.stop.length) toast("Add a stop first.", 4);
};

function choose(index) {
  chosen = index;
  showStop();
  showOutline();
}

function move(index, by) {
  edit(() => {
    draft.stop.splice(index + by, 0, ...draft.stop.splice(index, 1));
    chosen = index + by;
  }, true);
  const [pick, up, down] = byId("stops").children[chosen].children;
  [by < 0 ? up : down, pick].find((each) => !each.disabled).focus();
}

const sentence = (cause) => cause[0].toUpperCase() + cause.slice(1).replace(/\.?$/, ".");

function showOutline() {
  const hadFocus = all("#stops button").indexOf(document.activeElement);
  const item = (stop, index) => {
    const name = `${index + 1}. ${stop.title || stop.text || "No text yet"}`;
    const pick = button(name, () => choose(index), `quiet pick${faults.some(([at]) => at === index + 1) ? " faulty" : ""}`);
    pick.setAttribute("aria-current", index === chosen);
    const mover = (by, sign, way) =>
      element("button", { type: "button", class: "quiet", disabled: !draft.stop[index + by], "aria-label": `Move stop ${index + 1} ${way}`, onclick: () => move(index, by) }, sign);
    return element("li", {}, pick, mover(-1, "↑", "up"), mover(1, "↓", "down"));
  };
  byId("stops").replaceChildren(...draft.stop.map(item));
  all("#stops button")[hadFocus]?.focus();
  if (document.activeElement !== byId("title")) byId("title").value = draft.title ?? "";
  byId("undo").disabled = !undos.length;
  const causesAt = (number) => faults.filter(([at]) => at === number).map(([, cause]) => sentence(cause));
  showProblems(byId("problems"), [notice, ...causesAt(0)]);
  if (byId("stop-problems")) showProblems(byId("stop-problems"), causesAt(chosen + 1));
}

function showStop() {
  chosen = Math.max(0, Math.min(chosen, draft.stop.length - 1));
  const [stop, focused] = [draft.stop[chosen], document.activeElement.id];
  if (!stop) return byId("stop").replaceChildren();
  const remove = button("Delete this stop", () => edit(() => draft.stop.splice(chosen, 1), true), "quiet");
  const look = button("Preview", whenSound(({ packed }) => preview(packed, chosen + 1)));
  const head = element("div", { class: "row" }, element("h2", {}, `Stop ${chosen + 1}`), remove, look);
  byId("stop").replaceChildren(head, ...formFor(stop, edit), element("div", { id: "stop-problems" }));
  if (focused) byId(focused)?.focus();
}

async function openDraft(request) {
  const { draft: opened, problem } = await post("open", request);
  if (opened) return replaceDraft(opened);
  notice = problem;
  showOutline();
}

const COMMANDS = {
  add: () => chooseScreen(draft.stop[chosen]?.link, (link) => {
    edit(() => draft.stop.splice((chosen = Math.min(chosen + 1, draft.stop.length)), 0, { link, text: "" }), true);
    byId("text").focus();
  }),
  undo() {
    const [text, index] = undos.pop();
    [draft, chosen, typingIn] = [JSON.parse(text), index, null];
    keep(true);
  },
  new: () => replaceDraft(emptyDraft()),
  earlier: offerEarlier,
  open: () => byId("file").click(),
  async save() {
    const { file, problem = "Add a stop first." } = draft.stop.length ? await post("file", draft) : {};
    const name = String(draft.title ?? "").toLowerCase().replace(/[^a-z0-9]+/g, "-").replace(/^-|-$/g, "").slice(0, 60);
    if (file) download(`${name || "tour"}.toml`, file, "application/toml");
    else toast(problem, 6);
  },
  "print-notes": whenSound(({ notes }) => {
    byId("notes").innerHTML = notes;
    print();
  }),
  link: whenSound(({ packed }) => copy("Link", addressOf(packed, "stop=1"))),
  present: whenSound(({ packed }) => location.assign(addressOf(packed, "present=1"))),
  live: whenSound(({ packed }) => location.assign(addressOf(packed, "present=1&live=1"))),
};
for (const [id, command] of Object.entries(COMMANDS)) byId(id).onclick = command;

byId("stop").onsubmit = (event) => event.preventDefault();
byId("title").oninput = ({ target }) => edit(() => (draft.title = target.value));
byId("file").onchange = async ({ target }) => {
  const [file] = target.files;
  if (file) await openDraft({ content: (await packedFile(file.name, file.slice(0, 100_000))).content });
  target.value = "";
};
addEventListener("pagehide", () => whileTyping?.abort());
addEventListener("pageshow", ({ persisted }) => persisted && review());
// A stop may be added from a topic's page in another tab.
addEventListener("storage", ({ key }) => {
  if (key !== DRAFT_KEY) return;
  draft = readDraft();
  choose(chosen);
});

choose(chosen);
review();
const original = new URLSearchParams(location.search).get("from");
if (original) {
  history.replaceState(null, "", location.pathname);
  openDraft({ tour: original });
}
