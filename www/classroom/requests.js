// Getting a request through, when some of the browser's connections have died without a word.

const OVERDUE_MS = 2000;
const HOPELESS_MS = 8000;
const BROWSER_CONNECTIONS = 6;
const SWEEP_MS = 200;
export const ROOT = new URL("../../../", import.meta.url);
export const RECONNECTING = "Reconnecting…";
const NOT_OURS = "Reconnecting… If this lasts, reload: you may have to sign in again. A reload loses nothing.";

/** The server's own no, which trying again would not change. */
export class Refused extends Error {
  constructor({ error, reason }) {
    super(error);
    this.reason = reason;
  }
}

/**
 * One try. Any failure but `Refused` has a message that is fit to show. A proxy may answer with a
 * page of its own, so a reply counts only if it `isOurs`.
 */
export async function once(path, { token, body, isOurs, patience = HOPELESS_MS }, abort = new AbortController()) {
  const timer = setTimeout(() => abort.abort(), patience);
  let response;
  let answer;
  try {
    response = await fetch(new URL(`api/rooms${path}`, ROOT), {
      method: body ? "POST" : "GET",
      // Authorization is left to a proxy that asks for a password.
      headers: { "Content-Type": "application/json", ...(token && { "X-Popdyn-Token": token }) },
      body: body && JSON.stringify(body),
      cache: "no-store", // or Chrome queues a GET behind an earlier one that hangs
      redirect: "manual",
      signal: abort.signal,
    });
    const type = response.headers.get("Content-Type") ?? "";
    if (type.includes("json")) answer = await response.json();
    else if (type.includes("csv")) answer = { csv: await response.text() };
  } catch {
    throw new Error(RECONNECTING);
  } finally {
    clearTimeout(timer);
  }
  if (response.ok && answer && isOurs(answer)) return answer;
  const passing = response.status >= 500 || response.status === 408;
  if (!answer?.error || !answer.reason) throw new Error(passing ? RECONNECTING : NOT_OURS);
  throw passing ? new Error(answer.error) : new Refused(answer);
}

/**
 * A browser's idle connections die together, and each would swallow one try. A request that is
 * abandoned closes its connection, so this leaves the next try with a fresh one.
 */
export async function sweep() {
  const abort = new AbortController();
  const probe = () => fetch(new URL("healthz", ROOT), { cache: "no-store", signal: abort.signal }).catch(() => {});
  setTimeout(() => abort.abort(), SWEEP_MS);
  await Promise.all(Array.from({ length: BROWSER_CONNECTIONS }, probe));
}

/**
 * Tries until the server answers, until `signal` ends it, or for as long as `mayTry` allows. An
 * overdue try may be dead or only slow, so with `overlap` it is left to run beside the next, and
 * the first answer wins.
 */
export function persist(attempt, { onTrouble = () => {}, overlap = true, mayTry = () => true, signal }) {
  return new Promise((resolve, reject) => {
    const running = new Set();
    let wait = 200;
    let timer;
    let settled = false;
    let cleared;

    const settle = (finish, outcome) => {
      settled = true;
      clearTimeout(timer);
      for (const abort of running) abort.abort();
      onTrouble("");
      finish(outcome);
    };
    const overdue = async () => {
      const mine = timer;
      onTrouble(RECONNECTING);
      await (cleared ??= sweep());
      if (overlap && !settled && timer === mine && mayTry()) start();
    };
    const start = async () => {
      const abort = new AbortController();
      running.add(abort);
      timer = setTimeout(overdue, OVERDUE_MS);
      try {
        const answer = await attempt(abort);
        running.delete(abort);
        if (!settled) settle(resolve, answer);
      } catch (error) {
        running.delete(abort);
        if (settled) return;
        if (error instanceof Refused) return settle(reject, error);
        onTrouble(error.message);
        if (running.size) return;
        clearTimeout(timer);
        timer = setTimeout(() => (mayTry() ? start() : settle(reject, error)), wait * (0.5 + Math.random()));
        wait = Math.min(2 * wait, OVERDUE_MS);
      }
    };
    signal?.addEventListener("abort", () => settled || settle(reject, new Error(RECONNECTING)));
    start();
  });
}
