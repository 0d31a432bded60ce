// Saving a figure as PNG or SVG, and its values as CSV. It all happens in the browser.
import { csvOf } from "./csv.js";
import { all, button, download, element, flatTextOf } from "./dom.js";
import { dress, lookOf } from "./dress.js";
import { plotlyLoaded } from "./figure.js";
import { textWidth } from "./labels.js";
import { slug, withTables } from "./state.js";

const [WIDTH, HEIGHT, HEADER] = [900, 520, 84];
const [NOTE_SIZE, NOTE_STEP, NOTE_LEFT] = [15, 22, 14];
const ICON = '<svg class="icon" viewBox="0 0 20 20" aria-hidden="true"><path d="M10 3v9m-4-3.500 4 4 4-4M4 16h12"/></svg>';
const PAINT = [
  "fill", "fill-opacity", "stroke", "stroke-width", "stroke-dasharray", "stroke-linecap",
  "stroke-linejoin", "stroke-opacity", "opacity", "color", "paint-order", "font-family",
  "font-size", "font-weight", "font-style", "text-anchor", "dominant-baseline", "display",
];

const fileName = (title, extension) =>
  `${slug}-${flatTextOf(title).toLowerCase().replace(/[^a-z0-9]+/g, "-").replace(/^-|-$/g, "")}.${extension}`;

const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

export const saveCsv = ({ title, table }) => download(fileName(title, "csv"), csvOf([table.headings, ...table.rows]), "text/csv");

/** A figure as a standalone SVG, always on white: it is bound for slides and paper. */
async function svgOf(message) {
  const paper = element("div", { class: "light visually-hidden" });
  document.body.append(paper);
  try {
    return message.plot ? await chartSvg(message, paper) : pictureSvg(message, paper);
  } finally {
    paper.remove();
  }
}

/** What each kept run is, broken into lines that fit under the picture. */
function linesOf(kept, family) {
  return kept.flatMap(({ role, text }) => {
    const lines = [];
    for (const word of text.split(" ")) {
      const longer = `${lines.at(-1)} ${escaped(word)}`;
      if (lines.length && textWidth(longer, `${NOTE_SIZE}px ${family}`) < WIDTH - 4 * NOTE_LEFT) lines[lines.length - 1] = longer;
      else lines.push(escaped(word));
    }
    return lines.map((line) => ({ role, text: line }));
  });
}

async function chartSvg({ plot, image, title, kept = [] }, paper) {
  await plotlyLoaded();
  const base = lookOf(paper);
  const look = { ...base, scale: 1.2, font: { ...base.font, size: 16 } };
  const { data, layout, labelled } = dress(plot, image?.source, look, WIDTH, HEIGHT - HEADER);
  for (const [color, name] of image?.kinds ?? []) {
    data.push({ type: "scatter", mode: "markers", name, x: [null], y: [null], marker: { symbol: "square", size: 14, color } });
  }
  for (const trace of data) {
    trace.showlegend = Boolean(trace.name) && !labelled.has(trace.name);
    labelled.add(trace.name);
  }
  const lines = linesOf(kept, look.font.family);
  const footer = lines.length && lines.length * NOTE_STEP + 16;
  lines.forEach(({ role, text }, index) =>
    layout.annotations.push({
      text, xref: "paper", yref: "paper", x: 0, y: 0, xanchor: "left", yanchor: "top", showarrow: false,
      xshift: NOTE_LEFT - layout.margin.l,
      yshift: -(layout.margin.b + 8 + index * NOTE_STEP),
      font: { size: NOTE_SIZE, color: look.colour(role) },
    }),
  );
  Object.assign(layout, {
    height: HEIGHT + footer,
    margin: { ...layout.margin, t: layout.margin.t + HEADER, b: layout.margin.b + footer },
    paper_bgcolor: "#fff",
    title: { text: `<b>${title}</b>`, x: 0.015, y: 0.97, yanchor: "top" },
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", traceorder: "normal", font: { size: 14 } },
  });
  const url = await Plotly.toImage({ data, layout }, { format: "svg", width: WIDTH, height: layout.height });
  return decodeURIComponent(url.slice(url.indexOf(",") + 1));
}

function pictureSvg({ html }, paper) {
  paper.innerHTML = html;
  const svg = paper.querySelector("svg");
  const painted = [svg, ...all("*", svg)].filter((node) => !node.closest("defs, symbol"));
  const styles = painted.map((node) => {
    const style = getComputedStyle(node);
    return PAINT.map((name) => `${name}:${style.getPropertyValue(name)}`).join(";");
  });
  painted.forEach((node, index) => node.setAttribute("style", styles[index]));
  const { width, height } = svg.viewBox.baseVal;
  svg.setAttribute("width", WIDTH);
  svg.setAttribute("height", Math.round((WIDTH * height) / width));
  svg.style.background = "#fff";
  return new XMLSerializer().serializeToString(svg);
}

export async function imageOf(message) {
  const image = element("img", { alt: message.description });
  image.src = `data:image/svg+xml,${encodeURIComponent(await svgOf(message))}`;
  await image.decode();
  return image;
}

async function savePng(message) {
  const image = await imageOf(message);
  const canvas = element("canvas", { width: 2 * image.width, height: 2 * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((png) => download(fileName(message.title, "png"), png, "image/png"));
}

export function saveMenu(figure, index) {
  const png = button("Save as PNG", () => savePng(figure.message));
  const svg = button("Save as SVG", async () =>
    download(fileName(figure.message.title, "svg"), await svgOf(figure.message), "image/svg+xml"),
  );
  const csv = button("Save data as CSV", async () => saveCsv((await withTables()).figures[index]));
  const summary = element("summary", { html: ICON, title: "Save" });
  const root = element("details", { class: "menu" }, summary, element("div", { class: "menu-list" }, png, svg, csv));
  const update = () => {
    png.hidden = svg.hidden = figure.drawing.classList.contains("sheet") || Boolean(figure.message.absent);
    csv.hidden = !figure.message.hasTable;
    root.hidden = png.hidden && csv.hidden;
    summary.setAttribute("aria-label", `Save: ${figure.title.textContent}`);
  };
  return { root, update };
}
