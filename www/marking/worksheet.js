// Moodle's grading worksheet. Its headings are in the site's language, so columns are known by what they hold.
// Cells keep their own text, so that all but those that are filled in go back exactly as they came.
import { csvCell } from "../kit/csv.js";

const NUMBER = /^\d+([.,]\d+)?$/;
const PARTICIPANT = /^[^\d@]*\p{L}[^\d@]*?(\d+)$/u;
const FEEDBACK = /feedback|[ck]omment|coment/i;
const numberIn = (text) => Number(text.replace(",", "."));

/** Rows of cells, each with its `raw` text and what `ends` it. Null if the quotes do not pair up. */
function rowsOf(text, separator) {
  const cell = new RegExp(`("[^"]*(?:""[^"]*)*"|(?!")[^${separator}\\r\\n]*)(${separator}|\\r\\n|\\r|\\n|$)`, "y");
  const rows = [[]];
  for (;;) {
    const [, raw, ends] = cell.exec(text) ?? [];
    if (raw === undefined) return null;
    rows.at(-1).push({ raw, ends, text: (raw.startsWith('"') ? raw.slice(1, -1).replaceAll('""', '"') : raw).trim() });
    if (!ends) return rows;
    if (ends !== separator) rows.push([]);
  }
}

/**
 * Gives a `problem`, or the sheet with its `headings`, its `people` (the rows below them), and the columns that could be
 * the `grades` and the `feedback`. The column after a grade's holds its maximum.
 */
export function readWorksheet(bytes) {
  const again = "Download it from Moodle again, and choose it without opening it in a spreadsheet.";
  let whole;
  try {
    whole = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return { problem: `This is not a CSV file in UTF-8, as Moodle’s worksheet is. ${again}` };
  }
  const mark = whole.startsWith("\ufeff") ? "\ufeff" : "";
  const [rows] = [",", ";", "\t"].map((separator) => rowsOf(whole.slice(mark.length), separator)).filter(Boolean).sort((a, b) => b[0].length - a[0].length);
  const people = rows?.slice(1).filter((row) => row.some(({ text }) => text)) ?? [];
  if (!people.length || people.some((row) => row.length !== rows[0].length)) return { problem: `This file has no students, or its rows are damaged. ${again}` };
  const headings = rows[0].map(({ text }) => text);
  const columns = [...headings.keys()];
  const isAll = (column, wanted) => people.every((row) => wanted(row[column]?.text ?? ""));
  const identifier = columns.find((column) => isAll(column, (text) => PARTICIPANT.test(text)));
  if (identifier === undefined) return { problem: "This is not Moodle’s grading worksheet: no column names each student as in “Participant 123”." };
  const isMaximum = (column) => isAll(column, (text) => NUMBER.test(text) && text === people[0][column].text && numberIn(text) > 0);
  const grades = columns.filter((column) => isAll(column, (text) => !text || text === "-" || NUMBER.test(text)) && isMaximum(column + 1));
  if (!grades.length) return { problem: "This worksheet has no maximum grade. In Moodle, set the assignment’s grade type to Point, and download the worksheet again." };
  const later = columns.filter((column) => column > grades.at(-1) + 1);
  // Moodle's feedback columns are its last, after those of the submission.
  const feedback = later.filter((column) => FEEDBACK.test(headings[column]));
  return { mark, rows, headings, people, identifier, grades, later, feedback };
}

export const participantOf = (sheet, row) => row[sheet.identifier].text.match(PARTICIPANT)[1];

/** A share of the row's maximum, with that cell's decimal sign. */
export function gradeIn(row, column, share) {
  const most = row[column + 1].text;
  const places = Math.max(2, most.split(/[.,]/)[1]?.length ?? 0);
  return (share * numberIn(most)).toFixed(Math.min(places, 5)).replace(".", most.includes(",") ? "," : ".");
}

/** `changes` maps a cell to its new text. */
export const filledText = ({ mark, rows }, changes) => mark + rows.flat().map((cell) => (changes.has(cell) ? csvCell(changes.get(cell)) : cell.raw) + cell.ends).join("");
