// The editor's "Publish to my course": the questions that it may have to ask, and the link that it ends with.
import { button, copy, element, openDialog } from "../kit/dom.js";
import { isAsPublished, newDraftId, originOf, withoutOrigin } from "./origin.js";
import { askCourse, choice, linkOf } from "./publish.js";

const AS_NEW = "Publish as a new tour";
const CONFLICTS = {
  changed: ["Someone else has changed this tour", "It has changed on the server since this draft was made from it. Whichever you choose, both are kept: theirs under Earlier versions in My course, or yours under File, Earlier drafts.", { theirs: "Open their version", mine: "Replace it with mine", asNew: AS_NEW }],
  withdrawn: ["This tour has been withdrawn", "Students cannot open it now. Publishing it again makes its old link work.", { mine: "Publish it again", asNew: AS_NEW }],
};

/** Gives the server's last reply, or {} if the lecturer thinks again. With `theirs`, they want that tour opened. */
export async function publishDraft(draft, setOrigin) {
  const tour = structuredClone(withoutOrigin(draft));
  const origin = { nextId: newDraftId(), ...draft.origin };
  const asNew = { id: origin.nextId, name: "", version: "" };
  let target = asNew;
  if (origin.name) {
    const effect = `This draft belongs to “${origin.title}”. Updating it keeps its link, and students’ answers to the questions that you have not changed.`;
    const chosen = await choice("Publish to my course", effect, { update: "Update it", asNew: AS_NEW });
    if (!chosen) return {};
    if (chosen === "update") target = { id: origin.id, name: origin.name, version: origin.version };
  }
  setOrigin(origin);
  for (;;) {
    const found = await askCourse("publish", { ...target, draft: tour });
    if (found.warning) {
      if (!(await choice("This shows answers", found.warning, { yes: "Publish it anyway" }))) return {};
      target = { ...target, warned: true };
    } else if (found.conflict) {
      const chosen = await choice(...CONFLICTS[found.conflict]);
      if (chosen === "mine") target = { ...target, version: found.version };
      else if (chosen !== "asNew") return chosen ? { theirs: found.name } : {};
      else {
        if (target.id === origin.nextId) setOrigin(Object.assign(origin, { nextId: newDraftId() }));
        target = { ...asNew, id: origin.nextId };
      }
    } else {
      if (found.name) setOrigin(originOf({ ...found, title: tour.title }, tour, target.id));
      if (found.name) showLink("Published", { ...tour, origin: originOf(found, tour) });
      return found;
    }
  }
}

export function showLink(heading, draft, ...more) {
  const { name } = draft.origin;
  const scorm = element("a", { href: `scorm/${name}.zip` }, "download its SCORM package");
  const parts = [
    element("p", {}, "Give students this link. It stays the same when you edit the tour and publish it again."),
    element("p", { class: "row" }, element("a", { href: linkOf(name), id: "published-link" }, linkOf(name)), button("Copy link", () => copy("Link", linkOf(name)), "primary")),
    !isAsPublished(draft) && element("p", { class: "problem" }, "It does not have this draft’s changes until you publish them."),
    draft.homework && element("p", {}, "For marks in your course site’s gradebook, ", scorm, " and add it there."),
    element("p", {}, element("a", { href: "course" }, "My course"), " lists all that you have published."),
  ];
  openDialog(heading, "", ...parts.filter(Boolean), ...more);
}

export function statusOf(draft) {
  if (!draft.origin?.name) return "Not published.";
  return `${isAsPublished(draft) ? "Published as" : "Has changes that are not published in"} “${draft.origin.title}”.`;
}
