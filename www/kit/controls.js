// Sliders, boxes and choices: they send text as it is typed, and show what the server accepted.
import { all, byId, element, refresh, setAttributes, showProblems } from "./dom.js";
import { refusedCell } from "./cells.js";
import { change, isUnsettled, on, state } from "./state.js";

const TYPING_PAUSE_MS = 300;
const NEW_ENTRY_MS = 3000;
const LOG_POSITIONS = 200;

const tidy = (value) => Number(value.toPrecision(12));

/** A page shows its controls before this script comes. The copy rounds a value as the browser did. */
const wasUsed = (input) => input.value !== Object.assign(input.cloneNode(), { value: input.defaultValue }).value;

/** Report typing after a short pause, and at once on Enter or on leaving the box. */
function onTyped(box, report) {
  let timer;
  let gesture;
  let typedAt = -Infinity;
  const flush = () => {
    clearTimeout(timer);
    if (!box.dataset.typing) return;
    delete box.dataset.typing;
    box.dataset.own = "true";
    report({ gesture });
  };
  const finish = () => {
    flush();
    box.dataset.finished = "true";
    if (!box.dataset.own && box.dataset.accepted) box.value = box.dataset.accepted;
  };
  box.addEventListener("input", () => {
    if (box.dataset.finished || performance.now() - typedAt > NEW_ENTRY_MS) gesture = {};
    typedAt = performance.now();
    box.dataset.typing = "true";
    delete box.dataset.finished;
    clearTimeout(timer);
    timer = setTimeout(flush, TYPING_PAUSE_MS);
  });
  box.addEventListener("change", finish);
  box.addEventListener("blur", finish);
  box.addEventListener("keydown", (event) => event.key === "Enter" && finish());
}

/** Never rewrite what someone is typing: "0." on its way to "0.5" must not turn into "0". */
function fillBox(box, text, refused) {
  const own = box.dataset.own && (refused || (box === document.activeElement && !box.dataset.finished));
  box.dataset.accepted = text;
  if (!box.dataset.typing && !own && box.value !== text) box.value = text;
  if (!refused) delete box.dataset.own;
  setAttributes(box, { "aria-invalid": Boolean(own && refused) });
}

function numberControl(root, name) {
  const box = root.querySelector("[type=text]");
  const slider = root.querySelector("[type=range]");
  const off = root.querySelector("[type=checkbox]");
  const declared = () => root.dataset.slider.split(" ").map(Number);
  const log = "log" in root.dataset;
  let [low, high, step] = declared();
  const declaredUnit = root.dataset.unit;
  let menu = null;
  let lastNumber = null;
  let drag = {};

  const position = (value) => (log ? (LOG_POSITIONS * Math.log(value / low)) / Math.log(high / low) : value);
  const valueAt = (place) => {
    if (!log) return Number(place);
    const value = Number((low * (high / low) ** (place / LOG_POSITIONS)).toPrecision(2));
    return tidy(Math.max(low, Math.round(value / step) * step));
  };
  const speak = (text) => setAttributes(slider, { "aria-valuetext": `${text} ${text === "off" ? "" : root.dataset.unit}`.trim() });
  const set = (text, gesture) => {
    delete box.dataset.own;
    speak((box.value = text));
    change({ [name]: text }, { gesture });
  };
  const place = (text) => {
    setAttributes(slider, log ? { min: 0, max: LOG_POSITIONS, step: 1 } : { min: low, max: high, step });
    if (text !== "off" && valueAt(slider.value) !== Number(text)) {
      const wanted = position(Math.max(low, Number(text)));
      if (slider.valueAsNumber !== wanted) slider.value = wanted;
    }
  };

  slider.addEventListener("input", () => set(String(valueAt(slider.value)), drag));
  slider.addEventListener("change", () => (drag = {}));
  off?.addEventListener("change", () => set(off.checked ? "off" : (lastNumber ?? String(valueAt(slider.value)))));
  onTyped(box, (how) => change({ [name]: box.value }, how));

  const early = off?.checked ? "off" : [box, slider].find(wasUsed)?.value;
  if (early !== undefined) {
    place(early);
    set(early);
    box.dataset.own = "true";
  }

  return {
    range: () => ({ low, high, step, log }),
    show(text, refused) {
      fillBox(box, text, refused);
      place(text);
      speak(text);
      if (off) off.checked = text === "off";
      if (text !== "off") lastNumber = text;
      if (menu) menu.value = text;
    },
    tweak({ slider: range, options, unit = declaredUnit }) {
      if (unit !== root.dataset.unit) {
        root.dataset.unit = root.querySelector(".unit").textContent = unit;
        speak(box.value);
      }
      if (String(range ?? declared()) !== String([low, high, step])) {
        [low, high, step] = range ?? declared();
        if (!isUnsettled(name)) place(state.values[name]);
      }
      if (!options) {
        menu?.remove();
        menu = null;
        return;
      }
      if (!menu) {
        menu = element("select", { "aria-labelledby": `param-${name}-label`, onchange: () => set(menu.value) });
        slider.after(menu);
      }
      refresh(menu, options, () => options.map(([value, label]) => element("option", { value }, label)));
      if (!isUnsettled(name)) menu.value = state.values[name];
    },
  };
}

function listControl(root, name) {
  const entries = root.querySelector(".entries");
  const boxes = () => all("input", entries);
  const entry = (_, index) => {
    const box = element("input", {
      type: "text",
      inputmode: "decimal",
      autocomplete: "off",
      "aria-label": `${root.dataset.label} ${index + 1}`,
      "aria-describedby": `param-${name}-problem`,
    });
    const textOf = (each) => (each !== box && each.getAttribute("aria-invalid") === "true" ? each.dataset.accepted : each.value);
    onTyped(box, (how) => change({ [name]: boxes().map(textOf).join("_") }, how));
    return element("label", {}, String(index + 1), box);
  };
  return {
    show(text, refused) {
      const texts = text.split("_");
      refresh(entries, texts.length, () => texts.map(entry));
      boxes().forEach((box, index) => fillBox(box, texts[index], refused));
    },
  };
}

function textControl(root, name) {
  const box = root.querySelector("input");
  const menu = element("select", { "aria-labelledby": `param-${name}-label`, onchange: () => change({ [name]: menu.value }) });
  onTyped(box, (how) => change({ [name]: box.value }, how));
  if (wasUsed(box)) change({ [name]: box.value });
  return {
    show(text, refused) {
      fillBox(box, text, refused);
      menu.value = text;
    },
    tweak({ options }) {
      if (!options) return menu.remove();
      if (!menu.parentNode) box.after(menu);
      refresh(menu, options, () => options.map(([value, label]) => element("option", { value }, label)));
      if (!isUnsettled(name)) menu.value = state.values[name];
    },
  };
}

function choiceControl(root, name) {
  root.addEventListener("change", (event) => change({ [name]: event.target.value }));
  const early = all(":checked", root).find((each) => !each.defaultChecked && !each.defaultSelected);
  if (early && root.querySelector("[checked], [selected]")) change({ [name]: early.value });
  return {
    show(text) {
      for (const radio of all("input", root)) radio.checked = radio.value === text;
      for (const menu of all("select", root)) menu.value = text;
    },
  };
}

const KINDS = { number: numberControl, numbers: listControl, choice: choiceControl, text: textControl, own: () => ({ show() {} }) };

export const controls = {};

/** Takes up the controls now in the page. Each stop of a tour brings its own. */
export function findControls() {
  const known = new Map(Object.values(controls).map((control) => [control.root, control]));
  for (const name of Object.keys(controls)) delete controls[name];
  for (const root of all("[data-param]")) {
    const { param, kind } = root.dataset;
    controls[param] = known.get(root) ?? { root, ...KINDS[kind](root, param) };
  }
}
findControls();

export const isInUse = (name) => [...state.controls.main, ...state.controls.more].includes(name);

function arrange(container, names) {
  for (const child of [...container.children]) {
    if (!names.includes(child.dataset.param)) byId("idle-controls").append(child);
  }
  names.forEach((name, index) => {
    const { root } = controls[name];
    if (container.children[index] !== root) container.insertBefore(root, container.children[index] ?? null);
  });
}

on("state", ({ values, problems, controls: { main, more } }) => {
  arrange(byId("main-controls"), main);
  arrange(byId("more-controls"), more);
  byId("more").toggleAttribute("hidden", !more.length);
  const presenting = document.documentElement.classList.contains("present");
  const besideCell = (name) => refusedCell()?.dataset.entry === name;
  const besideControl = (name) => main.includes(name) || (more.includes(name) && !presenting);
  for (const [name, control] of Object.entries(controls)) {
    if (!isUnsettled(name)) control.show(values[name], name in problems);
    const slot = byId(`param-${name}-problem`);
    const wasEmpty = !slot.firstChild;
    showProblems(slot, [besideControl(name) && !besideCell(name) && problems[name]]);
    if (wasEmpty && slot.firstChild && control.root.contains(document.activeElement) && control.root.dataset.kind !== "own") slot.scrollIntoView({ block: "nearest" });
    if (problems[name] && more.includes(name) && !besideCell(name)) byId("more").open = true;
    if (problems[name]) control.root.hidden = false;
  }
  showProblems(byId("keep-problem"), [problems.keep]);
  const elsewhere = Object.keys(problems).filter((name) => name !== "keep" && !besideControl(name) && !besideCell(name));
  showProblems(byId("page-problems"), elsewhere.map((name) => problems[name]));
});

export function showTweaks({ tweaks, play }) {
  for (const [name, control] of Object.entries(controls)) {
    const tweak = { ...tweaks[name] };
    if (play?.name === name && !tweak.slider) {
      const { low, step } = control.range();
      tweak.slider = [low, Math.max(low, play.last), step];
    }
    control.tweak?.(tweak);
    control.root.toggleAttribute("hidden", Boolean(tweak.hidden) && !(name in state.problems));
  }
}
on("frame", showTweaks);

// A bifurcation diagram's range was chosen for one parameter.
byId("lab").addEventListener("change", ({ target }) => target.closest("[data-param=sweep]") && change({ sweep_from: "off", sweep_to: "off" }));
