// Where this page's student stands at each question of the homework.
import { otherRecords, stopRecords } from "../kit/answers.js";
import { now } from "../tour/stops.js";
import { standingAt } from "./marks.js";

/** Each also has its stop's `number`. */
export function standings() {
  const [records, others] = [stopRecords(), otherRecords()];
  const supersededAt = (stop) => others.filter(({ key }) => key === stop.key).map(({ record }) => record);
  return now.tour.stops.flatMap((stop, index) => (stop.question ? [{ ...standingAt(stop, records[index], supersededAt(stop)), number: index + 1 }] : []));
}

export const standingOf = (number) => standings().find((each) => each.number === Number(number));
