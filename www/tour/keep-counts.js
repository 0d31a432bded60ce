// A stop that is made from a lecturer's file keeps its counts: in its link, or else in the course.
import { button, element, openDialog, showProblems } from "../kit/dom.js";
import { linkOnScreen, needsFile } from "../kit/draft.js";
import { publishData } from "./publish.js";
import { post } from "./requests.js";

const LONGEST_SENT = 54_000; // in base64, which leaves room for the link in one request
const isOfFile = (run) => run.includes(",file:");

/** Resolves to the link of the topic's page in that window, or to null if no stop can be made. It says why. */
export async function linkForStop(page) {
  const link = linkOnScreen(page);
  const query = new URLSearchParams(link);
  const file = page.document.getElementById("upload")?.fileInUse?.();
  const keepsRuns = query.getAll("keep").some(isOfFile);
  if (!keepsRuns && !(file && needsFile(link))) return link;
  if (!file) return refuse("A kept run is of a file that is no longer open. Remove that run first.");
  const found = file.content.length > LONGEST_SENT ? {} : await post("carry", { link, content: file.content });
  if (found.problem) return refuse(found.problem);
  if (found.link) return linkOnScreen(page, `${found.link}${query.has("chart") ? `&chart=${query.get("chart")}` : ""}`);
  return needsFile(link) ? offerCourse(file, query, keepsRuns) : refuse(`The kept runs of ${file.name} are too large for a link. Remove them first.`);
}

function refuse(problem) {
  openDialog("No stop was made", "", element("p", { class: "problem", role: "alert" }, problem));
  return null;
}

function offerCourse(file, query, keepsRuns) {
  const problem = element("div");
  let link = null;
  const publish = button("Put them in my course", async () => {
    if (publish.getAttribute("aria-busy") === "true") return;
    publish.setAttribute("aria-busy", true);
    const found = await publishData(new File([Uint8Array.from(atob(file.content), (letter) => letter.charCodeAt(0))], file.name));
    publish.setAttribute("aria-busy", false);
    showProblems(problem, [found.problem]);
    if (found.problem) return;
    query.set("example", found.name);
    link = String(new URLSearchParams([...query].filter(([name, text]) => name !== "keep" || !isOfFile(text))));
    dialog.close();
  }, "primary");
  const dialog = openDialog("These counts are too large for a link", "",
    element("p", {}, `A stop cannot carry ${file.name}, so students would see no data. Put the file in your course, where anyone who visits this site can see its cells.`),
    element("p", {}, `Or close this, and paste only the rows and columns that you need.${keepsRuns ? " Kept runs take room too, and do not go into the course." : ""}`),
    problem, publish);
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(link)));
}
