// Sockets under Shiny Server, which passes them on only as channels inside SockJS.
import { loadScript } from "./dom.js";

const ROOT = new URL("../../../", import.meta.url);
const TRANSPORTS = ["websocket", "xhr-streaming", "xhr-polling"]; // the others need frames or scripts
const LEAST_PATIENCE_MS = 2000;
const [CONNECTING, OPEN, CLOSED] = [0, 1, 3];
const [HOST_FULL, TRY_LATER] = [4501, 1013];
// Shiny Server adds these when the app hangs up. The page reconnects, and needs no alert.
const HOSTS_OWN = /^\{"custom":\{"(alert|console)"/;
// It also replaces the app's close code, so the app sends that first as a message.
const CLOSING = /^\{"closing":\d+\}$/;

let library;

/** As much of a WebSocket as the pages and Shiny use. Each message is "channel|kind|text". */
class Channel extends EventTarget {
  constructor(path) {
    super();
    this.readyState = CONNECTING;
    library ??= loadScript(new URL("__assets__/sockjs.min.js", ROOT).href);
    library.then(() => this.readyState === CONNECTING && this.dial(path));
  }

  dial(path) {
    const options = { transports: TRANSPORTS, timeout: LEAST_PATIENCE_MS };
    this.line = new window.SockJS(new URL("__sockjs__", ROOT).href, null, options);
    this.line.onopen = () => {
      this.line.send(`0|o|${path}`);
      this.readyState = OPEN;
      this.tell(new Event("open"));
    };
    this.line.onmessage = ({ data }) => {
      if (this.readyState !== OPEN) return;
      const text = data.slice("0|m|".length);
      if (data.startsWith("0|c|")) this.close(JSON.parse(text).code);
      else if (CLOSING.test(text)) this.close(JSON.parse(text).closing);
      else if (!HOSTS_OWN.test(text)) this.tell(new MessageEvent("message", { data: text }));
    };
    this.line.onclose = ({ code }) => this.close(code);
  }

  tell(event) {
    this.dispatchEvent(event);
    this[`on${event.type}`]?.(event);
  }

  send(text) {
    if (this.readyState === OPEN) this.line.send(`0|m|${text}`);
  }

  close(code) {
    if (this.readyState === CLOSED) return;
    this.readyState = CLOSED;
    this.line?.close();
    this.tell(new CloseEvent("close", { code: code === HOST_FULL ? TRY_LATER : code }));
  }
}

export function openSocket(url) {
  const { pathname, search } = new URL(url);
  return new Channel(pathname.slice(ROOT.pathname.length) + search);
}
