// The script of a SCORM package. It frames the app, and passes values between the app and the course site.
// Its copies stay in course sites for years, so it decides little, and the app must keep answering version 1.
const VERSION = 1;
const [AFTER_LOAD_MS, BEFORE_LOAD_MS] = [3000, 30000];
// Neither list has the student's name or id.
const READ = ["cmi.suspend_data", "cmi.core.lesson_location", "cmi.core.lesson_status", "cmi.core.score.raw"];
const WRITTEN = [...READ, "cmi.core.score.min", "cmi.core.score.max"];

const { app: address, tour } = document.documentElement.dataset;
const app = new URL(address);
const part = (id) => document.getElementById(id);
const frame = document.createElement("iframe");
const api = apiAbove(window);
const startedAt = Date.now();
const held = {}; // what the app has nowhere else to keep while its frame reloads
let mode = ""; // "normal", "review" or "browse", and "finished" once nothing more may be written
let [values, isCommitted, hasOpened, timer] = [{}, true, false, 0];

/** Looks in each parent, and then from the window that opened the topmost. */
function apiAbove(start) {
  for (let each = start, steps = 0; each && steps < 50; each = each.parent === each ? each.opener : each.parent, steps++) {
    try {
      if (each.API && each.API.LMSInitialize) return each.API;
    } catch {
      // That window is another site's.
    }
  }
  return null;
}

function call(method, ...given) {
  try {
    return String(api[method](...given) ?? "");
  } catch {
    return ""; // the course site's window has closed
  }
}

const get = (name) => call("LMSGetValue", name);
const set = (name, value) => call("LMSSetValue", name, String(value)) === "true";
const post = (message) => frame.contentWindow.postMessage({ popdyn: VERSION, ...message }, app.origin);
const isUntouched = () => ["", "not attempted", "browsed"].includes(get("cmi.core.lesson_status"));

function say(message, ...offers) {
  part("notice").hidden = !message;
  part("message").textContent = message;
  for (const id of ["again", "outside"]) part(id).hidden = !offers.includes(id);
}

function write({ values = {}, interactions = [] }) {
  if (mode !== "normal") return;
  const taken = Object.keys(values).map((name) => WRITTEN.includes(name) && set(name, values[name]));
  // A course site need not keep interactions, so their refusal is no failure.
  const count = interactions.length ? parseInt(get("cmi.interactions._count"), 10) : NaN;
  if (count >= 0) interactions.forEach((fields, index) => Object.keys(fields).forEach((name) => set(`cmi.interactions.${count + index}.${name}`, fields[name])));
  isCommitted = call("LMSCommit", "") === "true" && taken.every(Boolean);
}

function finish() {
  if (mode === "finished") return;
  if (mode === "normal") set("cmi.core.session_time", new Date(Math.min(Date.now() - startedAt, 86399000)).toISOString().slice(11, 19));
  // Finishing would turn a preview's "not attempted" into "completed".
  if (mode === "normal" || !isUntouched()) isCommitted = call("LMSFinish", "") === "true";
  mode = "finished";
}

function hear({ source, origin, data }) {
  if (source !== frame.contentWindow || origin !== app.origin || !data || data.popdyn !== VERSION) return;
  timer = clearTimeout(timer);
  hasOpened = true;
  say("");
  if (data.type === "hold") Object.assign(held, data.held);
  if (!["hello", "write", "finish"].includes(data.type)) return;
  if (data.type === "write") write(data);
  // Nothing can be read after finishing, and the frame may still be reloaded.
  if (mode !== "finished") values = Object.fromEntries(READ.map((name) => [name, get(name)]));
  if (data.type === "finish" && isCommitted) finish();
  post({ type: "state", mode, isCommitted, values, ...(data.type === "hello" && { held }) });
}

async function explainSilence() {
  const waited = timer;
  const stop = new AbortController();
  setTimeout(() => stop.abort(), 10000);
  const reply = await fetch(`${app}scorm/${encodeURIComponent(tour)}.zip`, { method: "HEAD", signal: stop.signal }).catch(() => null);
  if (timer !== waited) return;
  if (!reply || reply.status >= 500) return say(`The homework’s server, ${app}, cannot be reached. Check your connection and try again. If this goes on, tell your lecturer.`, "again");
  if (reply.status === 404) return say(`${app} no longer has the homework “${tour}”. Please tell your lecturer.`, "again");
  const allowed = /frame-ancestors ([^;]*)/.exec(reply.headers.get("Content-Security-Policy"));
  const refused = allowed ? [...new Set([window.origin, ...(location.ancestorOrigins ?? [])])].filter((each) => !allowed[1].split(" ").includes(each)) : [];
  if (refused.length && !hasOpened) return say(`${app} refuses to be shown inside this course site. Please tell your lecturer: its administrator must add ${refused.join(" and ")} to POPDYN_EMBED_ORIGINS.`, "again", "outside");
  say(`The homework is not showing yet. Its server, ${app}, may be busy, or your connection slow. Wait a moment, or try again.`, "again", "outside");
}

function awaitApp(patience) {
  clearTimeout(timer);
  timer = setTimeout(explainSilence, patience);
}

function openApp() {
  say("Opening the homework…");
  frame.src = `${app}?${new URLSearchParams({ tour, homework: 1, embed: 1, site: window.origin })}`;
  awaitApp(BEFORE_LOAD_MS);
}

function start() {
  if (!api) return say("This package is not open in a course site, so it has nowhere to send a mark. Students: open it from your course site. Lecturers: upload the zip there as a SCORM package.", "outside");
  if (call("LMSInitialize", "") !== "true") return say("Your course site did not start this activity. Go back to the course, and open it again.", "outside");
  mode = ["review", "browse"].find((each) => each === get("cmi.core.lesson_mode")) ?? "normal";
  if (mode === "normal") {
    // At once, or leaving would count as completing it, even if the app never opens.
    set("cmi.core.exit", "suspend");
    write({ values: isUntouched() ? { "cmi.core.lesson_status": "incomplete" } : {} });
  }
  addEventListener("pagehide", finish);
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  if (location.protocol === "https:" && app.protocol === "http:" && !["localhost", "127.0.0.1"].includes(app.hostname)) {
    return say(`A browser will not show ${app} inside a course site that uses https. Please tell your lecturer: popdyn needs an https address in POPDYN_PUBLIC_URL, and the package must then be downloaded again.`, "outside");
  }
  addEventListener("message", hear);
  part("again").firstChild.onclick = openApp;
  Object.assign(frame, { title: document.title, allow: "fullscreen; clipboard-write" });
  // A frame also "loads" an error page, or any other page that it is sent to.
  frame.onload = () => (awaitApp(AFTER_LOAD_MS), post({ type: "ping" }));
  openApp();
  part("notice").after(frame);
}

start();
