// The end of a tour: one sheet with the student's predictions, answers and charts.
import { offerToClear, recordOf } from "../kit/answers.js";
import { byId, element } from "../kit/dom.js";
import { imageOf } from "../kit/export.js";
import { entry } from "../kit/record.js";
import { currentFrame, inSight } from "../kit/stage.js";
import { isBusy, on, openStop } from "../kit/state.js";
import { linkAt, now } from "./stops.js";

let onIdle = null;
on("progress", () => isBusy() || onIdle?.());

async function chartAt(number, stop) {
  await new Promise((resolve) => {
    onIdle = resolve;
    openStop(linkAt(number), stop.chart);
  });
  const message = inSight()[0]?.message;
  if (!message?.plot && !message?.html?.startsWith("<svg")) return null;
  const caption = element("figcaption", {}, element("b", {}, `${number}. ${stop.title}`), element("div", { html: currentFrame().sentence }));
  return element("figure", {}, await imageOf(message), caption);
}

export async function showSheet() {
  const { title, stops } = now.tour;
  const numbered = stops.map((stop, index) => [index + 1, stop]);
  const section = (heading, ...content) => element("section", {}, element("h2", {}, heading), ...content);
  const answers = (heading, wanted) => {
    const items = numbered.filter(([, stop]) => stop.question && wanted(stop.question)).map(([number, stop]) => Object.assign(entry(number, stop.title), { value: number }));
    return items.length ? section(heading, element("ol", {}, ...items)) : "";
  };
  const charts = element("div", { class: "charts" });
  byId("sheet").replaceChildren(
    element("h2", { class: "title" }, title),
    element("p", {}, `Name: ${"_".repeat(24)}   ${new Date().toLocaleDateString()}`),
    answers("Predictions", (kind) => kind === "prediction"),
    answers("Questions", (kind) => kind !== "prediction"),
    section("Charts", charts),
  );
  byId("sheet").focus({ preventScroll: true });
  byId("print").disabled = true;
  const visited = numbered.filter(([number, stop]) => !stop.question && !stop.lost && recordOf(number).link);
  for (const [number, stop] of visited) {
    if (byId("ending").hidden || !charts.isConnected) return;
    charts.append((await chartAt(number, stop)) ?? "");
  }
  charts.parentElement.hidden = !visited.length;
  byId("print").disabled = false;
}

byId("print").onclick = () => print();
byId("clear").onclick = offerToClear;
