// A stop that has lost its topic, its data or its question comes back once the course has them again.
import { post } from "./requests.js";

let awaited = null;

export const stopAwaiting = () => (awaited = null);

/** A whole class may be asking, so the answer is one sentence, and the tour is fetched only once it is needed. */
export async function awaitRegain(tour, number, onRegained) {
  if (awaited) return;
  const visit = (awaited = {});
  const isStale = Boolean(tour.stops[number - 1].lost);
  // A loss that the server never confirms is not shown afresh, over and over.
  let wasLost = isStale;
  while (awaited === visit) {
    const { lost, problem, passing } = document.hidden ? { passing: true } : await post("loss", { tour: tour.name, stop: tour.stops[number - 1].key });
    if (lost || (problem && !passing)) wasLost = true;
    else if (wasLost && !passing) {
      const { stops } = isStale ? await post("fetch", { tour: tour.name, query: location.search }) : tour;
      if (stops && !stops[number - 1].lost && awaited === visit) {
        tour.stops = stops;
        return onRegained();
      }
    }
    await new Promise((resume) => setTimeout(resume, 3000 + 3000 * Math.random()));
  }
}
