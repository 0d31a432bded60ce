// The student's page for a single game or question.
import { byId } from "../kit/dom.js";
import { on } from "./client.js";
import { takeSeat } from "./seat.js";

on("view", ({ emblem, alias, title, card }) => {
  const texts = { emblem, alias, stage: [title, card.stage].filter(Boolean).join(" · ") };
  for (const [id, text] of Object.entries(texts)) if (byId(id).dataset.shown !== text) byId(id).textContent = byId(id).dataset.shown = text;
});
takeSeat();
