// Writing CSV in which text stays text.

export function csvCell(cell) {
  if (typeof cell !== "string") return cell ?? "";
  // A leading apostrophe stops a spreadsheet from running text as a formula.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** The first character tells Excel that it is UTF-8. */
export const csvOf = (rows) => `\ufeff${rows.map((row) => `${row.map(csvCell).join(",")}\r\n`).join("")}`;
