// A student's moves, sent in order until each is confirmed or refused. They outlive a reload.
import { act, room, stamped } from "./client.js";
import { secrets } from "./secrets.js";

const waiting = [];
export const outbox = { onChange() {}, onRefused() {} };
export const unconfirmed = () => waiting.filter((action) => action.type !== "visit");

export function keptFor(code) {
  try {
    return JSON.parse(secrets.get(`outbox-${code}`)) ?? [];
  } catch {
    return [];
  }
}

/** Another tab may have moves of its own there, so this changes only the ones named. */
function keep(added, dropped) {
  const others = keptFor(room.code).filter(({ id }) => !dropped.some((each) => each.id === id));
  const kept = [...others, ...added.filter((action) => action.type !== "visit")];
  secrets.set(`outbox-${room.code}`, kept.length ? JSON.stringify(kept) : "");
  outbox.onChange();
}

export function send(fields) {
  const action = stamped({ ...fields, turn: fields.type === "visit" ? undefined : room.view.turn });
  // A change of mind takes the place of one that has not set out yet.
  const last = waiting[waiting.length - 1];
  const replaces = waiting.length > 1 && last.type === action.type && last.turn === action.turn && action.type !== "attempt";
  const dropped = replaces ? [waiting.pop()] : [];
  waiting.push(action);
  keep([action], dropped);
  sendAll();
}

export function sendKept() {
  waiting.push(...keptFor(room.code).filter(({ id }) => !waiting.some((each) => each.id === id)));
  sendAll();
}

async function sendAll() {
  if (room.sending) return;
  room.sending = true;
  while (waiting.length) {
    const refusal = await act(waiting[0], { beat: () => waiting.length === 1 }).catch((error) => error);
    const done = waiting.shift();
    keep([], [done]);
    if (refusal && done.type !== "visit") outbox.onRefused(refusal, done);
  }
  room.sending = false;
}
