// A window that asks which of a few things to do.
import { button, element, openDialog } from "./dom.js";

/** Gives the name of the button that is pressed, of which the first is the usual one, or nothing if the dialog is closed. */
export function choice(title, text, labels) {
  return new Promise((resolve) => {
    const buttons = Object.entries(labels).map(([name, label], index) => button(label, () => (resolve(name), dialog.close()), index ? "" : "primary"));
    const dialog = openDialog(title, "", element("p", {}, text), element("div", { class: "row" }, ...buttons));
    dialog.addEventListener("close", () => resolve());
  });
}
