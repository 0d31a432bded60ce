// A page's one connection to its room, whether it is a student's or a lecturer's.
import { element } from "../kit/dom.js";
import { openSocket } from "../kit/socket.js";
import { Newest } from "./newest.js";
import { RECONNECTING, ROOT, Refused, once, persist, sweep } from "./requests.js";
import { randomText } from "./secrets.js";

const POLL_MS = 1000;
const SILENCE_MS = 4000; // the server beats every 1.5 s
const CHECK_MS = 250;

/** `tab` is the part of the scene that a lecturer chose. `sending` is set while a student's move is on its way. */
export const room = { code: "", token: "", view: null, tab: "", sending: false };
export const cutOff = () => troubles.has("line");

const listeners = { view: [], refused: [], "cut-off": [] };
export const on = (event, listener) => listeners[event].push(listener);
const announce = (event, ...detail) => listeners[event].forEach((listener) => listener(...detail));

const newest = new Newest();
const troubles = new Map();
const notice = element("p", { id: "trouble", role: "status" });
document.querySelector("main").prepend(notice);

/** The line and each request have their own trouble, and the page has one notice for them all. */
function trouble(source, message) {
  if (message) troubles.set(source, message);
  else troubles.delete(source);
  const [first = ""] = [...troubles.values()].sort((a, b) => b.length - a.length);
  if (notice.textContent !== first) notice.textContent = first;
  document.documentElement.classList.toggle("cut-off", Boolean(first));
  if (source === "line" && message) announce("cut-off");
}

/** Tries until the server answers. That is safe, since an id or a ticket only ever acts once. */
export function insist(path, request, options) {
  const attempt = (abort) => once(typeof path === "function" ? path() : path, request, abort);
  return persist(attempt, { onTrouble: (message) => trouble(attempt, message), ...options });
}

/** `beat` tells the server that this page is here, and so that it need not wait for it. */
export const queryOf = (beat) => `?page=${encodeURIComponent(room.tab)}${beat ? "&beat" : ""}`;
export const isView = (answer) => Number.isInteger(answer.revision) && answer.now > 0;

let clockLead = -Infinity;

/** An action with its id, and the time by the server's clock, which decides whether it was in time. */
export const stamped = (action) => ({ id: randomText(), sent: room.view ? Date.now() / 1000 + clockLead : null, ...action });

export function show(view) {
  if (view.code !== room.code) return;
  // Every view is a little old by now, so the one that came fastest is the best clock.
  clockLead = Math.max(clockLead, view.now - Date.now() / 1000);
  const before = room.view;
  // The server was upgraded while this page stood open. Unconfirmed moves outlive the reload.
  if (before && view.scripts !== before.scripts) return location.reload();
  room.view = view;
  announce("view", view, before);
}

/** Sends a stamped action, and shows the view that confirms it. */
export async function act(action, { beat = () => true, patience, ...options }) {
  const request = { token: room.token, body: action, patience, isOurs: (answer) => answer.receipt === action.id };
  const path = () => `/${room.code}/actions${queryOf(beat())}`;
  const view = await newest.after(() => insist(path, request, options));
  trouble("line", "");
  show(view);
}

let line = { stop() {}, redial() {} };
export const leave = () => line.stop();
export const redial = () => line.redial();

/**
 * Announces each pushed view, and polls for as long as no socket is delivering. While a move is on
 * its way, that is the page's only sign of life, so that the server waits for it after an outage.
 */
export function follow(code, token, sendFirst = () => {}) {
  leave();
  Object.assign(room, { code, token, view: null });
  sendFirst();
  let socket;
  let heard = 0;
  let answered = Date.now();
  let dialled = 0;
  let nextPoll = 0;
  let owesEcho = false;
  let stopped = false;

  const well = () => {
    answered = Date.now();
    trouble("line", "");
  };
  const hangUp = () => {
    owesEcho = false;
    if (!socket) return;
    socket.onopen = socket.onmessage = socket.onclose = null;
    socket.close();
  };
  const echo = () => {
    if (!owesEcho || room.sending) return;
    owesEcho = false;
    socket.send("");
  };
  const dial = () => {
    hangUp();
    dialled = Date.now();
    socket = openSocket(new URL(`api/rooms/${code}/live${queryOf(true)}`, ROOT).href.replace("http", "ws"));
    socket.onopen = () => socket.send(token);
    socket.onmessage = ({ data }) => {
      heard = Date.now();
      well();
      owesEcho ||= !data;
      if (!data) return echo();
      const view = JSON.parse(data);
      if (newest.accepts(view)) show(view);
      else ask();
    };
    socket.onclose = () => {
      owesEcho = false;
      if (heard < dialled) return;
      heard = dialled = 0;
      ask();
    };
  };
  const ask = async () => {
    nextPoll = Date.now() + 2 * POLL_MS; // if this one hangs, the next takes another connection
    const [asked, { tab }] = [Date.now(), room];
    try {
      const view = await newest.after(() => once(`/${code}${queryOf(!room.sending)}`, { token, isOurs: isView }));
      if (stopped) return;
      well();
      if (tab === room.tab) show(view);
    } catch (error) {
      if (stopped) return;
      if (error instanceof Refused) return stop(), announce("refused", error);
      if (answered <= asked) trouble("line", error.message);
    }
    nextPoll = Math.min(nextPoll, asked + POLL_MS);
  };
  const check = () => {
    const now = Date.now();
    echo();
    if (now - heard < SILENCE_MS) return;
    if (!document.hidden) {
      if (now - answered >= SILENCE_MS && !cutOff()) {
        trouble("line", RECONNECTING);
        sweep();
      }
      if (now >= nextPoll) ask();
    }
    if (now - dialled > SILENCE_MS && !room.sending) dial();
  };
  // A phone that was locked may hold a socket that looks open and is dead.
  const wake = () => {
    if (document.hidden) return;
    heard = dialled = nextPoll = 0;
    answered = Date.now();
    check();
  };
  const stop = () => {
    stopped = true;
    clearInterval(checking);
    document.removeEventListener("visibilitychange", wake);
    removeEventListener("online", wake);
    hangUp();
    well();
  };
  document.addEventListener("visibilitychange", wake);
  addEventListener("online", wake);
  const checking = setInterval(check, CHECK_MS);
  line = { stop, redial: () => stopped || wake() };
  check();
}
