// Clicking a chart to set a parameter, and dragging a box to zoom.
import { element } from "./dom.js";
import { scaleOf } from "./dress.js";
import { change } from "./state.js";
import { gestureOf } from "./thumb.js";

const LEAST_BOX = 12;

export function followPointer(figure) {
  const { drawing } = figure;
  let from = null;
  let box = null;
  let touch = null;

  const pixelsOf = (event) => {
    const { left, top } = drawing.getBoundingClientRect();
    const { layout, area } = figure.drawn;
    const offsets = [event.clientX - left - layout.margin.l, event.clientY - top - layout.margin.t];
    const inside = offsets.map((offset, axis) => Math.max(0, Math.min(area[axis], offset)));
    return Object.assign(inside, { outside: inside.some((offset, axis) => offset !== offsets[axis]) });
  };
  // Rounded to about a pixel, which keeps the link short.
  const valuesAt = ([x, y]) => {
    const { layout, area } = figure.drawn;
    return [[layout.xaxis, x / area[0]], [layout.yaxis, 1 - y / area[1]]].map(([axis, share], index) => {
      const { value } = scaleOf(axis);
      const pixel = Math.abs(value(share + 1 / area[index]) - value(share));
      return String(Number(value(share).toFixed(Math.max(0, Math.min(15, Math.ceil(-Math.log10(pixel)))))));
    });
  };
  const set = (names, values) => change(Object.fromEntries(names.map((name, i) => [name, values[i]])), { pointed: true });
  const end = () => {
    box?.remove();
    from = box = null;
  };

  drawing.addEventListener("pointerdown", (event) => {
    if (!figure.message.click || !figure.drawn || event.button) return;
    from = pixelsOf(event);
    touch = event.pointerType === "mouse" ? null : event;
    if (from.outside) end();
    else drawing.setPointerCapture(event.pointerId);
  });
  drawing.addEventListener("pointermove", (event) => {
    if (!from) return;
    const { click, zoom } = figure.message;
    const to = pixelsOf(event);
    if (touch) {
      const gesture = gestureOf(touch, event);
      if (gesture === "scroll") end();
      if (gesture !== "sideways") return;
      touch = null;
    }
    if (!zoom.length || event.pointerType !== "mouse") {
      if (Math.abs(to[0] - from[0]) > 4) set(click, valuesAt(to));
      return;
    }
    if (!box && Math.abs(to[0] - from[0]) < LEAST_BOX) return;
    box ??= drawing.appendChild(element("div", { class: "zoom-box" }));
    const [[left, top], [right, bottom]] = corners(from, to);
    const { l, t } = figure.drawn.layout.margin;
    box.style.cssText = `left:${l + left}px;top:${t + top}px;width:${right - left}px;height:${bottom - top}px`;
  });
  drawing.addEventListener("pointerup", (event) => {
    if (!from) return;
    const to = pixelsOf(event);
    if (!box) set(figure.message.click, valuesAt(to));
    else if (Math.abs(to[0] - from[0]) >= LEAST_BOX) {
      const [[left, top], [right, bottom]] = corners(from, to).map(valuesAt);
      set(figure.message.zoom, [left, right, bottom, top]);
    }
    end();
  });
  drawing.addEventListener("pointercancel", end);

  // A flat drag zooms along x alone.
  function corners([x0, y0], [x1, y1]) {
    const flat = figure.message.zoom.length < 4 || Math.abs(y1 - y0) < LEAST_BOX;
    const [top, bottom] = flat ? [0, figure.drawn.area[1]] : [Math.min(y0, y1), Math.max(y0, y1)];
    return [[Math.min(x0, x1), top], [Math.max(x0, x1), bottom]];
  }
}
