// A scenario, Reset, pointing at a sheet or a link in a lesson sets the controls without a reload. Back returns to the same values and place.
import { change, inTour, isBusy, linkWith, modes, on, open, openAddress } from "./state.js";

// The place is measured on the text, since the charts above it differ in height from view to view.
const lessonTop = () => document.querySelector(".reading").getBoundingClientRect().top;
let wantedTop;

/** Makes the present screen one that Back returns to. `place` comes back with it, as does the `file` that it reads. */
export function leaveScreen(place) {
  const address = `?${linkWith(modes)}${location.hash}`;
  const { file } = history.state ?? {};
  try {
    history.replaceState({ ...place, file }, "", address);
    history.pushState({ file }, "", address);
  } catch {
    // Safari refuses more than a hundred changes in a short time.
  }
}

export function follow(link) {
  leaveScreen({ lessonTop: lessonTop() });
  history.replaceState(history.state, "", `?${link}`);
  open(link, []);
}

/** A change that Back undoes. */
export function changeScreen(edits) {
  if (!modes.embed && !inTour) leaveScreen();
  change(edits);
}

addEventListener("popstate", ({ state }) => {
  if (inTour || (location.search.slice(1) === linkWith(modes) && !isBusy())) return;
  wantedTop = state?.lessonTop;
  openAddress();
});

on("progress", () => {
  if (wantedTop === undefined || isBusy()) return;
  scrollBy(0, lessonTop() - wantedTop);
  wantedTop = undefined;
});
