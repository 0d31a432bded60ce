// The editor's two windows on the app: choosing a stop's screen, and previewing the tour.
import { button, byId, element, openDialog } from "../kit/dom.js";
import { linkOnScreen } from "../kit/draft.js";
import { changeEntry, entryNames, readEntry } from "../kit/progress.js";
import { linkForStop } from "./keep-counts.js";

export const offered = JSON.parse(byId("offered").textContent);
export const queryOf = (link) => new URLSearchParams(String(link ?? "").split("?").pop());
export const addressOf = (packed, more) => new URL(`./?tour=own&${more}#${packed}`, location.href).href;

const HOW = "Choose a view, and set its controls as the stop should open.";

/** With `dropsData`, the stop gets its counts elsewhere, so a file on the screen is only a sample. */
export function chooseScreen(link, onChosen, { title = "Set up the screen", how = HOW, topics = Object.keys(offered), dropsData = false } = {}) {
  const slug = queryOf(link).get("topic");
  const frame = element("iframe", { title: "The topic" });
  const failure = element("div", { class: "row" });
  const lab = () => frame.contentDocument?.getElementById("lab");
  function load(query) {
    const again = [element("p", { class: "problem", role: "alert" }, "This screen could not be loaded."), button("Try again", () => load(query))];
    frame.onload = () => failure.replaceChildren(...(lab() ? [] : again));
    frame.src = `./?${query}&embed=1`;
  }
  const menu = element("select", { "aria-label": "Topic", onchange: () => load(`topic=${menu.value}`) });
  menu.append(...topics.map((value) => element("option", { value, selected: value === slug }, offered[value].title)));
  let isUsing = false;
  const use = button("Use this screen", async () => {
    if (isUsing) return;
    isUsing = true;
    // The address follows the controls a moment later.
    while (dialog.open && lab()?.dataset.settled !== "true") await new Promise((resume) => setTimeout(resume, 50));
    if (!dialog.open) return;
    const chosen = await (dropsData ? linkOnScreen : linkForStop)(frame.contentWindow);
    isUsing = false;
    if (!chosen || !dialog.open) return;
    dialog.close();
    onChosen(chosen);
  }, "primary");
  const dialog = openDialog(title, "screen", element("div", { class: "row" }, menu, use, element("span", { class: "aside" }, how)), failure, frame);
  load(topics.includes(slug) ? queryOf(link) : `topic=${menu.value}`);
}

export function preview(packed, stop) {
  // Homework would otherwise remember that its tries are used up.
  for (const name of entryNames().filter((each) => each.endsWith(".homework") && readEntry(each).packed === packed)) changeEntry(name, (entry) => ({ ...entry, answers: {}, seed: undefined }));
  openDialog("Preview", "screen", element("iframe", { title: "The tour", src: addressOf(packed, `stop=${stop}&embed=1`) }));
}
