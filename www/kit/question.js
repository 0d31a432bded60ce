// One question on its card: a number, a choice, or a challenge met with the controls.
import { ask, lastAnswer, optionsOf, recordOf, remember } from "./answers.js";
import { button, element, showProblems, textOf } from "./dom.js";
import { isBusy, state } from "./state.js";

/** The place to answer in. `read` gives the answer for the server, and `said` gives it in words. */
function answerFor(posed) {
  if (posed.kind === "choice") {
    const options = optionsOf(posed);
    return { root: options.root, read: options.chosen, said: () => textOf(posed.options[options.chosen()]) };
  }
  if (posed.kind === "challenge") {
    const setting = (name) => `${name} = ${state.values[name]}`;
    return { read: () => state.link, said: () => state.controls.main.map(setting).join(", ") };
  }
  const box = element("input", { type: "text", autocomplete: "off", spellcheck: "false" });
  const root = element("label", { class: "typed" }, "Your answer ", box, ` ${posed.unit}`);
  return { root, read: () => box.value, said: () => (/[\d.]\s*$/.test(box.value) ? `${box.value} ${posed.unit}` : box.value).trim() };
}

/** `hooks` may have `onPosed`, `onChallenge`, `onGiven`, `onMarked`, `onWorked`, and `more` for another button. */
export async function pose(card, draw, hooks) {
  const id = card.dataset.question;
  const posed = await ask(id, { draw });
  if (posed.problem) {
    return card.replaceChildren(element("p", {}, posed.problem), button("Try again", () => pose(card, 0, hooks)));
  }
  const answer = answerFor(posed);
  const verdict = element("div", { class: "verdict", role: "status" });
  const help = element("div", { class: "help", role: "status" });
  const problem = element("div");
  let sawAnswer = recordOf(id).revealed === draw;

  const showWorked = ({ worked, link }) => {
    help.innerHTML = worked;
    if (hooks.onWorked) hooks.onWorked(link);
    else help.append(element("p", {}, element("a", { href: `?${link}` }, "See it on the chart")));
    helpButton.hidden = true;
  };
  async function check(verdictBox, problemBox) {
    while (posed.kind === "challenge" && isBusy()) await new Promise((resume) => setTimeout(resume, 50));
    const given = answer.read();
    hooks.onGiven?.({ draw, answer: given });
    const marked = await ask(id, { draw, answer: given });
    showProblems(problemBox, [marked.problem]);
    if (marked.problem) return verdictBox.replaceChildren();
    verdictBox.className = `verdict ${marked.right ? "right" : "wrong"}`;
    verdictBox.innerHTML = `<p><b>${marked.right ? "Right." : "Not yet."}</b></p>${marked.feedback}`;
    if (marked.right) showWorked(marked.solution);
    const last = { ask: textOf(posed.ask), given: answer.said(), right: marked.right, sawAnswer };
    remember(id, { draw, last, solved: recordOf(id).solved || (marked.right && !sawAnswer) });
    sawAnswer ||= marked.right;
    hooks.onMarked?.();
  }
  const helpButton = button(posed.hint ? "Hint" : "Show the answer", async () => {
    if (posed.hint && !help.hasChildNodes()) {
      help.innerHTML = posed.hint;
      helpButton.textContent = "Worked answer";
      return;
    }
    const { solution, problem: failed } = await ask(id, { draw, reveal: true });
    showProblems(problem, [failed]);
    if (failed) return;
    sawAnswer = true;
    remember(id, { revealed: draw });
    showWorked(solution);
    submit.focus();
  }, "quiet");
  helpButton.dataset.reveal = "";
  const another = posed.varies && button("Another one", async () => {
    remember(id, { draw: draw + 1 });
    await pose(card, draw + 1, hooks);
    card.querySelector("input, button").focus();
  }, "quiet");

  const isChallenge = posed.kind === "challenge";
  const setUp = isChallenge && hooks.onChallenge && button("Set it up", () => hooks.onChallenge(posed, card, check), "primary");
  const submit = element("button", { class: setUp ? null : "primary" }, "Check");
  const commands = element("div", { class: "row" }, setUp, submit, helpButton, another, !isChallenge && hooks.more?.(posed));
  const onsubmit = (event) => (event.preventDefault(), check(verdict, problem));
  card.replaceChildren(element("form", { onsubmit }, element("div", { class: "ask", html: posed.ask }), answer.root, commands, problem, verdict, help));
  const [last, lastDraw] = [lastAnswer(id), recordOf(id).draw];
  const answered = last && lastDraw === draw && last.ask === textOf(posed.ask);
  if (answered) verdict.append(element("p", {}, `You answered ${last.given}: ${last.right ? "right" : "not yet right"}.`));
  hooks.onPosed?.(posed, answered && last.right);
}
