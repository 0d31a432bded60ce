// Check yourself: numeric questions, multiple choice, and challenges met with the controls.
import { askTheRoom, offerMyWork, offerToClear, recordOf } from "./answers.js";
import { follow } from "./back.js";
import { all, button, byId, element } from "./dom.js";
import { pose } from "./question.js";
import { showStage } from "./scenarios.js";
import { open } from "./state.js";

const cards = all("[data-question]");
export const questions = cards.map((card) => card.dataset.question);

function showScore() {
  for (const card of cards) card.classList.toggle("solved", Boolean(recordOf(card.dataset.question).solved));
  byId("score").textContent = `${all(".solved").length} of ${all("[data-question]:not([data-written])").length} solved.`;
}

const hooks = { onChallenge: startChallenge, onMarked: showScore, more: askTheRoom };

/** Put the task above the controls, so that the student need not scroll between the two. */
function startChallenge(posed, card, check) {
  const banner = byId("challenge");
  const verdict = element("div", { class: "verdict", role: "status" });
  const problem = element("div");
  const back = () => {
    banner.hidden = true;
    card.querySelector("button").focus();
  };
  banner.replaceChildren(
    element("div", { class: "ask", html: posed.ask }),
    element("div", { class: "row" }, button("Check", () => check(verdict, problem), "primary"), button("Set it up again", () => open(posed.link, [])), button("Back to the questions", back, "quiet")),
    problem,
    verdict,
  );
  banner.hidden = false;
  follow(posed.link);
  showStage();
}

const poseAll = () => cards.forEach((card) => pose(card, recordOf(card.dataset.question).draw, hooks));
byId("clear").onclick = offerToClear;
offerMyWork(() => (showScore(), poseAll()));

// Fetched only when they come near the screen, which spares the server when a class arrives.
const nearby = new IntersectionObserver(
  (entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    nearby.disconnect();
    poseAll();
  },
  { rootMargin: "300px" },
);
nearby.observe(byId("check-yourself"));
showScore();
