// How to join: the room's code and QR code, in the lobby and in a dialog.
import { all, element, openDialog } from "../kit/dom.js";
import { explanation, followQr, networkChoice } from "../kit/qr.js";
import { on, room } from "./client.js";

let found = null;
let following = {};

function showJoinCode() {
  for (const holder of all(".code")) holder.textContent = room.code;
  for (const holder of all(".qr-code")) {
    holder.innerHTML = found?.svg ?? "";
    if (found?.problem && !holder.closest("#chip")) holder.append(explanation(found));
  }
  for (const part of all(".lobby, dialog.join-code")) part.classList.toggle("unreachable", Boolean(found?.problem));
  for (const holder of all(".network-choice")) holder.replaceChildren(...(found ? networkChoice(found) : []));
  const address = found?.url.replace(/^https:\/\//, "").replace(/\/\w+$/, "") ?? "";
  for (const holder of all(".address")) holder.textContent = address;
}

export function toggleJoinCode() {
  const open = document.querySelector("dialog.join-code");
  if (open) return open.close();
  const how = element("p", { class: "how" }, element("b", { class: "address", translate: "no" }), " ", element("span", { class: "code", translate: "no" }));
  openDialog("Join the room", "join-code", element("div", { class: "qr-code" }), how, element("p", { class: "joined aside" }), element("div", { class: "network-choice" }));
  showJoinCode();
  showJoined();
}

function showJoined() {
  const { view } = room;
  for (const count of view ? all(".joined") : []) count.textContent = view.phase === "ended" ? "The room has ended" : `${view.players - view.away} in the room`;
}

on("view", ({ code }) => {
  showJoined();
  if (code === following.code) return;
  following.stop?.();
  found = null;
  following = { code, stop: followQr({ room: code }, (answer) => ((found = answer), showJoinCode())) };
  showJoinCode();
});
