// Asking the server to change the course's folder. What goes wrong comes back as a `problem`.
import { fetchWithKey } from "../kit/instructor-key.js";
import { LARGEST_BYTES } from "../kit/upload.js";
import { ask, asJson } from "./requests.js";

export const linkOf = (name) => new URL(`./?tour=${name}`, location.href).href;
export const askCourse = (path, body = {}) => ask(`_kit/course/${path}`, asJson(body), fetchWithKey);

/** Puts a file of counts in the course. Gives the `name` that `example=` takes, or a `problem`, with `off` if publishing is. */
export async function publishData(file) {
  if (file.size > LARGEST_BYTES) return { problem: "This file is too large: a file of counts may have up to 5 MB." };
  const ready = await askCourse("ready"); // so that the file is not sent once without the key
  if (ready.problem) return ready;
  const body = await file.arrayBuffer().catch(() => null);
  if (!body) return { problem: "This file cannot be read. Choose it again." };
  const tooLarge = "The web server in front of popdyn refuses a file of this size. Ask your IT department to allow 5 MB at _kit/course/data, as deploy/nginx.conf does.";
  return ask(`_kit/course/data?${new URLSearchParams({ name: file.name ?? "" })}`, { body }, fetchWithKey, tooLarge);
}
