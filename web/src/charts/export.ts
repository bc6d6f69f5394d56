/** A chart as a file that stands alone. Users' text goes in through the DOM, so it stays text. */

import { download, fileStem } from "../ui";
import { COLOURS, type LegendItem, swatch } from "./series";

const SVG = "http://www.w3.org/2000/svg";
const MARGIN = 12;
const LINE = 18;
// Generous for 12 px type: a file has no layout to measure.
const LETTER = 6.8;

function add(parent: Element, tag: string, attributes: Record<string, string | number>, text = ""): Element {
  const child = parent.appendChild(document.createElementNS(SVG, tag));
  for (const [name, value] of Object.entries(attributes)) child.setAttribute(name, String(value));
  child.textContent = text;
  return child;
}

/** Replaces the page's colour variables by their light values, which other programs can read. */
function fixColours(root: Element): void {
  const probe = document.body.appendChild(document.createElement("span"));
  probe.className = "light";
  const known = new Map<string, string>();
  for (const node of [root, ...root.querySelectorAll("*")]) {
    for (const name of ["fill", "stroke", "color"]) {
      const value = node.getAttribute(name);
      if (!value?.includes("var(")) continue;
      if (!known.has(value)) {
        probe.style.color = value;
        known.set(value, getComputedStyle(probe).color);
      }
      node.setAttribute(name, known.get(value) ?? value);
    }
  }
  probe.remove();
}

/** The drawing under its title and legend, dark on white whatever the page's theme. */
export function svgText(drawing: SVGSVGElement, title: string, legend: LegendItem[]): string {
  const box = drawing.viewBox.baseVal;
  const width = Math.max(box.width, Math.min(title.length, 120) * LETTER * 1.2) + 2 * MARGIN;
  const root = document.createElementNS(SVG, "svg");
  add(root, "title", {}, title);
  add(root, "rect", { width: "100%", height: "100%", fill: COLOURS.paper });
  add(root, "text", { x: MARGIN, y: MARGIN + 12, "font-size": 14, "font-weight": 600 }, title);
  let x = MARGIN;
  let y = title ? MARGIN + LINE + 6 : MARGIN;
  for (const item of legend) {
    const length = 24 + item.label.length * LETTER;
    if (x > MARGIN && x + length > width) [x, y] = [MARGIN, y + LINE];
    add(root, "path", { ...swatch(item), transform: `translate(${x} ${y})` });
    add(root, "text", { x: x + 24, y: y + 10, "font-size": 12 }, item.label);
    x += length + MARGIN;
  }
  const top = legend.length ? y + LINE : y;
  const copy = root.appendChild(drawing.cloneNode(true) as SVGSVGElement);
  const height = top + box.height + MARGIN;
  const settings: [Element, Record<string, string | number>][] = [
    [copy, { x: MARGIN, y: top, width: box.width, height: box.height, overflow: "visible" }],
    [root, { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": "system-ui, sans-serif" }],
    [root, { color: COLOURS.ink, fill: "currentColor" }],
  ];
  for (const [node, attributes] of settings) {
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  }
  copy.removeAttribute("aria-hidden");
  copy.removeAttribute("style");
  fixColours(root);
  // XML has no way to write these characters, and a viewer refuses the whole file for one.
  const forbidden = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
  return new XMLSerializer().serializeToString(root).replace(forbidden, "\ufffd");
}

export function downloadChart(drawing: SVGSVGElement, title: string, legend: LegendItem[] = []): void {
  download(`${fileStem(title)}.svg`, svgText(drawing, title, legend), "image/svg+xml");
}
