// The one file that a student hands in: a page with no script, which also holds the work as data.
import { openEntry, seedOf } from "../kit/answers.js";
import { download, element } from "../kit/dom.js";
import { textOf } from "../kit/plain-text.js";
import { chartsOfEntry, readEntry } from "../kit/progress.js";
import { asFileName, handInBlock } from "../kit/work-file.js";
import { now } from "../tour/stops.js";
import { sheetParts } from "./sheet.js";

const STYLE = `
body { max-width: 46rem; margin: 1.5rem auto; padding: 0 1rem; color: #1d232b; background: #fff; font: 17px/1.4 Georgia, serif; overflow-wrap: anywhere;
  --ink: #1d232b; --muted: #555d68; --grid: #e4e1d9; --edge: #8a9099; --accent: #a8480b; --population: #1b5fa6; }
p { margin: 0.3em 0; } li, figure { margin: 0 0 1em; } figure { break-inside: avoid; } img, svg { max-width: 100%; } .sketch { max-width: 22rem; }
.points { float: right; margin-left: 1em; } .points, .aside, figcaption { color: #555d68; font: 14px/1.6 sans-serif; }
.written { padding-left: 0.75em; border-left: 3px solid #d5d1c7; white-space: pre-wrap; }`;
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

/** Gives the file's name. The student's own name, if they gave one, goes into the file and nowhere else. */
export function saveHandIn(student) {
  const [{ name, key, heading }, saved] = [now.tour, new Date()];
  const title = textOf(heading);
  const block = handInBlock({ saved: saved.toISOString(), student, tour: { name, key, title }, seed: seedOf() }, readEntry(openEntry()), readEntry(chartsOfEntry(openEntry())));
  const when = saved.toLocaleString("en-GB", { dateStyle: "long", timeStyle: "short" });
  const body = element("body", {},
    element("h1", {}, title),
    element("p", {}, [student, `Saved on ${when}`].filter(Boolean).join(". "), "."),
    ...sheetParts(),
    element("p", { class: "aside" }, "The student’s own browser counted these tries and marks. To go on, open the homework in popdyn, press My work, and open this file."));
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><meta http-equiv="Content-Security-Policy" content="${POLICY}">`;
  const file = `${[asFileName(title) || "homework", asFileName(student)].filter(Boolean).join("-")}.html`;
  download(file, `<!doctype html>\n<html lang="en-GB"><head>${head}\n${block}\n${element("title", {}, title).outerHTML}<style>${STYLE}</style></head>${body.outerHTML}</html>\n`, "text/html");
  return file;
}
