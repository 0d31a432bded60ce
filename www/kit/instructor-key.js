// Requests that only a lecturer may make. The key is asked for once, and kept until this tab is closed.
import { element, openDialog, showProblems, stored } from "./dom.js";

const store = stored("sessionStorage", "popdyn.instructor-key");
let key = store.read() ?? "";
let asking = null;

export const heldKey = () => key;

/** A header holds bytes, so a key in any alphabet goes as UTF-8. */
export const asToken = (given) => String.fromCharCode(...new TextEncoder().encode(given));
const headersOf = (given) => (given ? { "X-Popdyn-Token": asToken(given) } : {});
const refusalIn = async (reply) => ([401, 429].includes(reply.status) ? reply.clone().json().then((body) => body.needsKey && body.problem, () => "") : "");

/** Gives the first reply that takes a typed key, or null if the dialog is closed. */
function askForKey(reason, send) {
  const box = element("input", { type: "password", name: "key", autocomplete: "current-password", required: true });
  const problem = element("div");
  let [accepted, isWaiting] = [null, false];
  async function onsubmit(event) {
    event.preventDefault();
    if (isWaiting) return;
    isWaiting = true;
    const typed = box.value.trim();
    const reply = await send(typed).catch(() => null);
    const refusal = reply ? await refusalIn(reply) : "The server cannot be reached just now. Try again in a moment.";
    isWaiting = false;
    showProblems(problem, [reply?.status === 401 && refusal ? "That is not the key. Whoever runs this server has it." : refusal]);
    if (refusal) return box.select();
    [accepted, key] = [reply, typed];
    store.write(key);
    dialog.close();
  }
  const field = element("label", { class: "field" }, "Instructor key ", box);
  const dialog = openDialog("This server needs its instructor key", "", element("form", { onsubmit }, element("p", {}, reason), field, problem, element("p", {}, element("button", { class: "primary" }, "Go on"))));
  box.focus();
  return new Promise((closed) => dialog.addEventListener("close", () => closed(accepted)));
}

/** Like `fetch`, but asks for the key if the server does. If none is given, the reply is that refusal. */
export async function fetchWithKey(url, options = {}) {
  const send = (given) => fetch(url, { ...options, headers: { ...options.headers, ...headersOf(given) } });
  const reply = await send(key);
  const reason = await refusalIn(reply);
  if (!reason) return reply;
  if (asking) return (await asking) ? send(key) : reply;
  asking = askForKey(reason, send);
  return (await asking.finally(() => (asking = null))) ?? reply;
}
