// The link of a stop whose counts are each student's own: simulated for them, or from their file.
import { seedOf } from "../kit/answers.js";
import { UNREACHABLE, post } from "./requests.js";

const simulated = new Map(); // by a stop's key and a seed
let ownFile = null;
let failures = 0;

export const hasOwnCounts = (stop) => Boolean(stop.file || stop.simulated);

/** Resolves to the stop's `link` with this student's counts, or to a `problem`. */
export async function simulatedAt(tour, { key }) {
  const seed = seedOf();
  const found = simulated.get(`${key} ${seed}`) ?? (await post("simulated", { tour: tour.name, stop: key, seed }));
  if (found.link) simulated.set(`${key} ${seed}`, found);
  return found;
}

/** The scripts that read a file are fetched only for a stop that takes one. */
export async function withOwnFile(tour, stop, link) {
  // A browser never asks again for an address that has failed.
  ownFile ??= await import(`./own-file.js${failures ? `?${failures}` : ""}`).catch(() => (failures++, null));
  return ownFile ? { link: ownFile.withFile(tour, stop, link) } : UNREACHABLE;
}

export const offerFile = (place) => ownFile?.offerFile(place);
