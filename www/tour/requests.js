// Asking the server about a tour. What goes wrong comes back as a `problem`.
const HALF_A_CHARACTER = /[\ud800-\udfff]/gu; // as a cut emoji leaves, which the server cannot read

/** `send` may be a `fetch` that asks for the instructor key. */
export async function post(path, body, signal, send = fetch) {
  const whole = (_, value) => (typeof value === "string" ? value.replace(HALF_A_CHARACTER, "\ufffd") : value);
  try {
    const reply = await send(`_kit/tours/${path}`, { method: "POST", body: JSON.stringify(body, whole), signal });
    if (reply.ok || (send !== fetch && [401, 429].includes(reply.status))) return await reply.json();
    if (reply.status === 413) return { problem: "This is too large: a tour may have up to 45,000 bytes in all." };
  } catch {
    // The network is down, or the server is restarting.
  }
  return { problem: "The server cannot be reached just now. Try again in a moment.", passing: true };
}
