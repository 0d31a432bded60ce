// Asking the server about a tour. What goes wrong comes back as a `problem`.
export async function post(path, body, signal) {
  try {
    const reply = await fetch(`_kit/tours/${path}`, { method: "POST", body: JSON.stringify(body), signal });
    if (reply.ok) return await reply.json();
    if (reply.status === 413) return { problem: "This is too large: a tour may have up to 45,000 bytes in all." };
  } catch {
    // The network is down, or the server is restarting.
  }
  return { problem: "The server cannot be reached just now. Try again in a moment.", passing: true };
}
