// A file's sheet with the cells in use lit. The visitor selects cells, and says what they hold.
import { changeScreen } from "./back.js";
import { button, byId, element, refresh, setAttributes } from "./dom.js";
import { SheetGrid, columnNumber, letters } from "./sheet-grid.js";
import { layOut } from "./stage.js";
import { askAgain, inTour, isBusy, narrow, on, sheetFields } from "./state.js";

const HINT = "To change what is lit, tap a column or a row, and say what it holds.";
const KEYS = "Arrow keys move, and with Shift they select a block. Enter goes to the buttons that say what the selection holds.";

const rangeName = ([top, left, bottom, right]) => `${letters(left)}${top}:${letters(right)}${bottom}`;

function linesName(line, first, last) {
  const [from, to] = [first, last].map(line === "row" ? String : letters);
  return `${line === "row" ? "Row" : "Column"}${last > first ? `s ${from} to ${to}` : ` ${from}`}`;
}

export class Sheet {
  #sheet = null;
  #shownOf = ""; // the table that the grid was last scrolled to
  #points = []; // not yet sent
  #whenSent = null;
  #step = -1;
  #isMissing = false;
  #wantsFocus = false;
  #words = element("p", { class: "words", role: "status" });
  #tabs = element("div", { class: "sheet-tabs", role: "group", "aria-label": "Sheets" });
  #problem = element("p", { class: "aside" });
  #leftOut = element("div", { class: "left-out-steps" });
  #about = element("p", { class: "about", "aria-live": "polite" });
  #choices = element("div", { class: "choices", role: "group", "aria-label": "What the selection holds" });
  #grid = new SheetGrid({
    onSelect: () => this.#offer(),
    onScroll: () => this.#fetch(),
    onEnter: () => this.#choices.querySelector("button")?.focus(),
  });

  constructor(onClose) {
    const done = () => (this.#points.length ? (this.#whenSent = onClose) : onClose());
    const head = element("div", { class: "sheet-head" }, this.#words, button("Done", done, "primary"));
    const keys = element("p", { id: "sheet-keys", hidden: true }, KEYS);
    const bar = element("div", { class: "sheet-bar" }, this.#about, this.#choices);
    this.root = element("section", { id: inTour ? "file-sheet" : "sheet", class: "file-sheet", "aria-label": "The sheet", hidden: true }, head, this.#tabs, this.#problem, this.#grid.root, this.#leftOut, bar, keys);
    this.root.onkeydown = ({ key, target }) => {
      if (key !== "Escape") return;
      if (this.#choices.contains(target)) this.#grid.root.focus();
      else if (this.#grid.cursor) this.#deselect();
      else done();
    };
    document.querySelector(".story").before(this.root);
    on("progress", () => this.#next());
    // Points were meant for the table that was on the screen, which any other change may replace.
    on("accepted", ({ link, edits }) => (link || (!edits.point && Object.keys(edits).length > 1)) && (this.#points = []));
  }

  open(frame) {
    [this.#shownOf, this.#wantsFocus] = ["", true];
    this.#grid.clear();
    // Until the server answers, the frame at hand may be of the file before.
    if (frame && !isBusy()) this.show(frame);
    this.#next();
  }

  /** Says whether the focus was in it. */
  close() {
    const focused = this.root.contains(document.activeElement);
    if (!this.root.hidden && narrow.matches) byId("topic").scrollIntoView({ block: "nearest" });
    this.#points = [];
    this.#display(false);
    return focused;
  }

  #display(isOpen) {
    if (this.root.hidden !== isOpen) return;
    this.root.hidden = !isOpen;
    byId("lab").classList.toggle("with-sheet", isOpen);
    layOut();
  }

  show({ sheet, words }) {
    this.#isMissing = Boolean(words) && !sheet;
    if (!words) return void this.close();
    if (!sheet) return;
    if (sheet.reading !== this.#sheet?.reading) this.#step = -1;
    this.#sheet = sheet;
    this.#display(true);
    refresh(this.#words, words, () => [words]);
    this.#problem.textContent = sheet.problem;
    this.#showTabs();
    this.#grid.root.hidden = !sheet.height;
    this.#grid.show(sheet);
    const corner = sheet.blocks[0]?.slice(0, 2) ?? [1, 1];
    const table = String([sheet.sheet, corner, sheet.height]);
    if (table !== this.#shownOf) this.#grid.reveal(corner, true);
    this.#shownOf = table;
    this.#showLeftOut();
    this.#offer();
    if (this.#wantsFocus) {
      this.#grid.root.focus({ preventScroll: true });
      if (!narrow.matches || !document.querySelector("#figures [role=alert]")) this.root.scrollIntoView({ block: "nearest" });
      else byId("topic").scrollIntoView({ block: "nearest" });
    }
    this.#wantsFocus = false;
  }

  #showTabs() {
    const { sheets, sheet } = this.#sheet;
    const tab = (name, i) => button(name, () => i + 1 !== this.#sheet.sheet && this.#point({ use: "sheet", sheet: i + 1, cells: [1, 1, 1, 1] }));
    refresh(this.#tabs, sheets, () => (sheets.length > 1 ? sheets.map(tab) : []));
    [...this.#tabs.children].forEach((each, i) => setAttributes(each, { "aria-pressed": i + 1 === sheet }));
  }

  /** One button walks through the rows that were left out, however far down they are. */
  #showLeftOut() {
    const { leftOut: { count, first }, across } = this.#sheet;
    const line = across ? "column" : "row";
    const step = () => {
      const [from] = first[(this.#step = (this.#step + 1) % first.length)];
      const place = across ? [0, from] : [from, 0];
      this.#grid.reveal(place);
      this.#grid.select(place);
    };
    const said = ([from, to, reason]) => `${linesName(line, from, to)}: ${reason}.`;
    const summary = first.length === 1 ? `Left out. ${said(first[0])}` : `Left out, wholly or in part: ${count.toLocaleString("en")} ${line}s.`;
    refresh(this.#leftOut, [first, count, across], () => (count ? [element("span", {}, summary), button(first.length > 1 ? "Show the next" : "Show", step)] : []));
  }

  /** Says what is selected, and offers what it could hold. */
  #offer() {
    const { selected, extending } = this.#grid;
    const { actions, across } = this.#sheet;
    let about = this.#sheet.height ? HINT : "";
    let choices = actions.map(({ label, values }) => ({ label, values }));
    if (this.root.hasAttribute("aria-busy")) [about, choices] = ["Reading the cells again…", []];
    if (extending) [about, choices] = ["Now tap the block’s opposite corner.", []];
    else if (selected) {
      const { cells, whole } = selected;
      const isBlock = !whole && cells[0] < cells[2] && cells[1] < cells[3];
      [about, choices] = isBlock ? ["A block of cells:", [{ range: cells }]] : this.#forLines(whole || (across ? "row" : "column"), selected);
    }
    refresh(this.#about, about, () => [about]);
    const focused = this.#choices.contains(document.activeElement);
    refresh(this.#choices, choices, () => choices.map((choice) => this.#control(choice)));
    if (focused && !this.#choices.contains(document.activeElement)) this.#grid.root.focus({ preventScroll: true });
  }

  #forLines(line, { cells, whole }) {
    const { uses, heldBy, window: shown, blocks } = this.#sheet;
    const [first, last] = line === "row" ? [cells[0], cells[2]] : [cells[1], cells[3]];
    const held = new Map(heldBy[line]);
    const holders = (use) => heldBy[line].filter(([, name]) => name === use.name).length;
    const now = uses.find((use) => use.name === held.get(first));
    const choices = uses.filter((use) => use.lines.includes(line) && (first === last || use.another)).flatMap((use) => {
      const point = { use: use.name, line, cells };
      const own = { label: use.label, colour: use.colour, pressed: use === now && first === last, point };
      return use.another && use !== now && holders(use) ? [own, { label: use.another, colour: use.colour, point: { ...point, add: true } }] : [own];
    });
    if (now?.lines.length && (now.optional || holders(now) > last - first + 1)) choices.push({ label: "Not used", point: { use: "", line, cells } });
    if (whole === "row" && first === last) choices.unshift({ label: "Column names", point: { use: "header", line, cells } });
    if (!whole) choices.push({ label: "Select a block from here", extend: true });

    const name = line === "column" && first === last && this.#grid.cellAt(blocks[0]?.[0], first);
    const reason = this.#sheet.across ? whole !== "row" && shown.columnReasons[cells[1] - shown.column] : whole !== "column" && shown.reasons[cells[0] - shown.row];
    const why = reason ? `${this.#sheet.across ? linesName("column", cells[1], 0) : linesName("row", cells[0], 0)} is left out: ${reason}. ` : "";
    const named = name?.[0] && name[1] === "header" ? `, “${name[0].slice(0, 30)}”,` : "";
    const same = why && first === last && line === (this.#sheet.across ? "column" : "row");
    return [`${why}${same ? "It" : linesName(line, first, last)}${named} ${first === last ? "holds" : "hold"}:`, choices];
  }

  #control({ label, colour, pressed, point, values, extend, range }) {
    if (range) return this.#blockForm(range);
    const press = ({ detail }) => {
      if (detail > 1) return; // a double press's second half, on whichever button has taken the place
      if (point) return this.#point(point);
      if (values) return changeScreen(values);
      this.#grid.extending = extend;
      this.#offer();
    };
    const attributes = { type: "button", onclick: press, "aria-pressed": colour && String(Boolean(pressed)), style: colour && `--lit:var(--${colour})` };
    return values ? element("button", { ...attributes, html: label }) : element("button", attributes, label);
  }

  /** The block's name can be typed, since its last row may be a long way down. */
  #blockForm(range) {
    const box = element("input", { type: "text", value: rangeName(range), "aria-label": "Block of cells", autocapitalize: "characters", autocomplete: "off", spellcheck: "false" });
    const problem = element("div");
    const onsubmit = (event) => {
      event.preventDefault();
      const found = /^([A-Z]{1,2}|[A-W][A-Z]{2})([1-9]\d{0,6}):([A-Z]{1,2}|[A-W][A-Z]{2})([1-9]\d{0,6})$/.exec(box.value.replace(/[\s$]/g, "").toUpperCase());
      if (!found) return problem.replaceChildren(element("p", { class: "problem", role: "alert" }, "Write the block as its two corners, such as B4:F30."));
      const [rows, columns] = [[found[2], found[4]].map(Number), [found[1], found[3]].map(columnNumber)];
      this.#point({ use: "block", cells: [Math.min(...rows), Math.min(...columns), Math.max(...rows), Math.max(...columns)] });
    };
    return element("form", { onsubmit }, box, element("button", { type: "submit" }, "Read only these cells"), problem);
  }

  #deselect() {
    this.#grid.clear();
    this.#offer();
  }

  #point(point) {
    this.#points.push({ line: "column", sheet: this.#sheet.sheet, ...point });
    this.root.setAttribute("aria-busy", "true");
    this.#deselect();
    this.#next();
  }

  /** Each point amends what the one before it led to, so it waits for that answer. */
  #next() {
    if (isBusy()) return;
    if (this.#points.length) return changeScreen({ point: { reading: this.#sheet.reading, ...this.#points.shift() } });
    this.#whenSent?.();
    this.#whenSent = null;
    if (this.root.hasAttribute("aria-busy")) {
      this.root.removeAttribute("aria-busy");
      this.#offer();
    }
    this.#fetch();
  }

  #fetch() {
    if (!sheetFields.window) return;
    // The request that was under way as it opened did not ask for the sheet.
    if (!this.#shownOf) return void (this.#isMissing && askAgain());
    if (this.root.hidden) return;
    const { wanted } = this.#grid;
    const { row, column } = this.#sheet.window;
    sheetFields.window = wanted;
    if (row !== wanted[0] || column !== wanted[1]) askAgain();
  }
}
