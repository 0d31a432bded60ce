// Asking the server about a question, and remembering a student's work in this browser.
import { button, element, openDialog, stored } from "./dom.js";
import { slug } from "./state.js";

// One entry a topic: {version: 1, answers: {id: {draw, solved, last: {ask, given, right, ...}}}}.
// A tour has an entry too, whose ids are the numbers of its stops.
let store = stored("localStorage", `popdyn.progress.${slug}`);
let tourName;
let room;
let unsaved = {};

export function answerInTour({ name, key }) {
  store = stored("localStorage", `popdyn.progress.tour.${key}`);
  tourName = name;
}

export const answerInRoom = (code) => (room = code);

function read() {
  try {
    const { version, answers } = JSON.parse(store.read());
    return version === 1 ? { ...answers, ...unsaved } : unsaved;
  } catch {
    return unsaved;
  }
}

export const recordOf = (id) => ({ draw: 0, ...read()[id] });

/** A live room asks every question afresh, whatever was answered alone or in an earlier room. */
export const isAskedAfresh = (id) => Boolean(room) && recordOf(id).last?.room !== room;
export const lastAnswer = (id) => (isAskedAfresh(id) ? undefined : recordOf(id).last);

export function remember(id, fields) {
  unsaved[id] = { ...recordOf(id), ...fields, ...(room && fields.last && { last: { ...fields.last, room } }) };
  if (store.write(JSON.stringify({ version: 1, answers: read() }))) unsaved = {};
}

/** For a shared computer: the answers to every topic and tour go, and the page starts afresh. */
export function offerToClear() {
  const warning = element("p", {}, "This removes your answers and predictions for every topic and tour from this browser. Print them first if you need them.");
  openDialog("Clear my answers?", "", warning, button("Clear them all", clearAnswers, "primary"));
}

function clearAnswers() {
  try {
    for (const key of Object.keys(localStorage)) if (key.startsWith("popdyn.progress.")) localStorage.removeItem(key);
  } catch {
    // Storage is blocked, so only this page held them.
  }
  location.reload();
}

export async function ask(id, request) {
  for (let attempt = 0; attempt < 3; attempt++) {
    try {
      const body = JSON.stringify(tourName ? { ...request, tour: tourName, stop: Number(id) } : request);
      const reply = await fetch(`_kit/questions/${slug}/${encodeURIComponent(id)}`, { method: "POST", body });
      if (reply.ok) return await reply.json();
    } catch {
      // The network is down, or the server is restarting.
    }
    await new Promise((resume) => setTimeout(resume, 700));
  }
  return { problem: "The server could not be reached. Try again in a moment." };
}

export function optionsOf({ id, options, order }) {
  const choice = (value) =>
    element("label", {}, element("input", { type: "radio", name: `answer-${id}`, value }), element("span", { html: options[value] }));
  const root = element("fieldset", { class: "options", "aria-label": "Your answer" }, ...order.map(choice));
  return {
    root,
    chosen() {
      const radio = root.querySelector(":checked");
      return radio && Number(radio.value);
    },
  };
}

export function askTheRoom({ id, draw }) {
  const href = `./?class=question&topic=${slug}&question=${id}&draw=${draw}`;
  const presenting = document.documentElement.classList.contains("present");
  return element("a", { class: "button quiet for-lecturers", href: href + (presenting ? "&present=1" : "") }, "Ask the room");
}
