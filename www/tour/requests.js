// Asking the server about a tour. What goes wrong comes back as a `problem`.
const HALF_A_CHARACTER = /[\ud800-\udfff]/gu; // as a cut emoji leaves, which the server cannot read
const TOO_LARGE = "This is too large: a tour may have up to 45,000 bytes in all.";

export const UNREACHABLE = { problem: "The server cannot be reached just now. Try again in a moment.", passing: true };
export const asJson = (body) => ({ body: JSON.stringify(body, (_, value) => (typeof value === "string" ? value.replace(HALF_A_CHARACTER, "\ufffd") : value)) });

/** `send` may be a `fetch` that asks for the instructor key. */
export async function ask(url, options, send, tooLarge = TOO_LARGE) {
  try {
    const reply = await send(url, { method: "POST", ...options });
    if (reply.ok || (send !== fetch && [401, 429].includes(reply.status))) return await reply.json();
    if (reply.status === 413) return { problem: tooLarge };
  } catch {
    // The network is down, or the server is restarting.
  }
  return { ...UNREACHABLE };
}

export const post = (path, body, signal, send = fetch) => ask(`_kit/tours/${path}`, { ...asJson(body), signal }, send);
