// Small helpers for building the page.

export const byId = (id) => document.getElementById(id);
export const all = (selector, root = document) => [...root.querySelectorAll(selector)];

/** An element. Strings among its children stay text; `html` is only for markup from the server. */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "html") made.innerHTML = value;
    else if (name.startsWith("on")) made[name] = value;
    else if (value !== false && value != null) made.setAttribute(name, value === true ? "" : value);
  }
  made.append(...children.filter((child) => child != null && child !== false));
  return made;
}

export const button = (label, onclick, kind) =>
  element("button", { type: "button", class: kind, onclick }, label);

export const aside = (...parts) => element("p", { class: "aside" }, ...parts);

/** The characters alone, in which K/2 set as a fraction is K2. */
export const flatTextOf = (html) => element("template", { html }).content.textContent;

const lastShown = new WeakMap();

/** Rebuild an element only when its data changes, which keeps focus and saves layout work. */
export function refresh(target, data, build) {
  const key = JSON.stringify(data);
  if (lastShown.get(target) === key) return;
  lastShown.set(target, key);
  if (build) target.replaceChildren(...build(data));
  else target.innerHTML = data;
}

/** Setting an attribute costs a restyle, even to the value that it has. */
export function setAttributes(target, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (target.getAttribute(name) !== String(value)) target.setAttribute(name, value);
  }
}

export function showProblems(slot, messages) {
  refresh(slot, messages.filter(Boolean), (texts) =>
    texts.map((text) => element("p", { class: "problem", role: "alert" }, text)),
  );
}

let toastTimer;

/** A passing message. With `seconds` of 0 it stays until it is replaced. */
export function toast(message, seconds = 3) {
  clearTimeout(toastTimer);
  byId("toast").textContent = message;
  if (seconds) toastTimer = setTimeout(() => toast("", 0), seconds * 1000);
}

export function openDialog(title, kind, ...content) {
  const close = button("Close", () => dialog.close(), "quiet");
  const head = element("div", { class: "dialog-head" }, element("h2", { tabindex: -1, autofocus: true }, title), close);
  const dialog = element("dialog", { class: kind, "aria-label": title }, head, ...content);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

export async function copy(what, text) {
  try {
    await navigator.clipboard.writeText(text);
    toast(`${what} copied.`);
  } catch {
    // Browsers keep the clipboard from plain http pages and from frames.
    const box = element("textarea", { readonly: true, rows: 6, "aria-label": what }, text);
    openDialog(`${what}: copy it from here`, "", box);
    box.select();
  }
}

export function loadScript(url) {
  return new Promise((onload) => {
    const script = element("script", { src: url, onload });
    script.onerror = () => setTimeout(() => onload(loadScript(url)), 2000);
    document.head.append(script);
  });
}

export function download(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10000);
}

/** Browser storage that may be blocked or full, as it often is inside a course site's frame. */
export function stored(area, key) {
  return {
    read() {
      try {
        return window[area].getItem(key);
      } catch {
        return null;
      }
    },
    write(text) {
      try {
        if (text === null) window[area].removeItem(key);
        else window[area].setItem(key, text);
        return true;
      } catch {
        return false;
      }
    },
  };
}
