// What a page inside a course site tells its student, and how it differs from other homework.
import { button, byId, element, refresh, toast } from "../kit/dom.js";
import { courseSite } from "../kit/progress.js";
import { now } from "../tour/stops.js";

const LONG_AWAY_MS = 5 * 60e3;
const UNRECORDED = "Nothing that you do here is recorded";
const NOTES = {
  review: `Your course site has opened this for review. ${UNRECORDED} there.`,
  browse: `This is a preview. ${UNRECORDED} in your course site.`,
  finished: `You have stopped. ${UNRECORDED} until you open this again from your course site.`,
  newer: `Your course site holds work from a newer popdyn. ${UNRECORDED}, so that it stays whole. Please tell your lecturer.`,
  damaged: `Your course site’s copy of your tries is damaged. ${UNRECORDED}, so that your mark stays. Ask your lecturer for a new attempt.`,
  outside: `This page is outside your course site. ${UNRECORDED} there.`,
};
const UNSENT = "Your course site did not take your latest work. Keep this page open, and check that you are online and signed in there. ";

const note = element("div", { id: "site-note", role: "status" });
const ending = element("div", { id: "site-ending" });

/** `mode` is one of `NOTES`, or "normal" while marks are sent. */
export function showSending(mode, isCommitted = true, sendAgain) {
  if (!note.isConnected) byId("page-problems").before(note);
  ending.hidden = mode !== "normal";
  refresh(note, [mode, isCommitted], () => {
    if (isCommitted || (mode !== "normal" && mode !== "finished")) return NOTES[mode] ? [element("p", {}, NOTES[mode])] : [];
    if (mode === "finished") return [element("p", { class: "problem" }, "Your course site did not confirm that you have stopped. Open this again from there, and check your mark.")];
    return [element("p", { class: "problem" }, UNSENT, button("Send again", sendAgain))];
  });
  if (mode === "finished" && !byId("ending").hidden) byId("sheet").focus({ preventScroll: true });
}

function offerFullScreen() {
  const toggle = () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen?.())?.catch(() => {});
  const offer = element("button", { type: "button", id: "full-screen", class: "quiet", onclick: toggle }, "Full screen");
  document.addEventListener("fullscreenchange", () => (offer.textContent = document.fullscreenElement ? "Leave full screen" : "Full screen"));
  if (document.fullscreenEnabled) byId("my-work").after(offer);
}

/** A course site gives a page its record only at launch, so an old page would write over later work. */
function warnOnReturn() {
  let leftAt = Infinity;
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) leftAt = Date.now();
    else if (Date.now() - leftAt > LONG_AWAY_MS && courseSite.keepsMarks) toast("If you have worked on another device since, open this again from your course site first. Or this page will write over those marks.", 12);
  });
}

export function fitCourseSite(onFinish) {
  warnOnReturn();
  courseSite.isOpen = true;
  const hasWriting = now.tour.stops.some(({ question }) => question === "open");
  const file = hasWriting ? "Written answers and charts do not: save the file above, and hand it in." : "Added charts do not: they go in the file below.";
  ending.append(
    element("p", {}, `Your mark and tries go to your course site at each answer. ${file}`),
    element("div", { class: "row" }, button("Send my mark and stop", onFinish, hasWriting ? "" : "primary"),
      element("span", { class: "aside" }, "If every question has an answer, this ends your attempt, so use any tries that are left first.")));
  // What a student must do first comes first: the form for the file is put at the top of #ending.
  byId("ending")[hasWriting ? "prepend" : "before"](ending);
  byId("clear").textContent = "Clear this browser";
  byId("ending").querySelector("[data-kept]").textContent = "Anything that you write or add stays in this browser, which may delete it.";
  offerFullScreen();
  // Following a link inside the frame would leave the homework.
  document.addEventListener("click", ({ target }) => target.closest("a[href]:not([href^='#'])")?.setAttribute("target", "_blank"), true);
}
