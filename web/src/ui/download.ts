/** Handing files to the user. */

export type Cell = string | number | boolean | null | undefined;

const KEEP_URL_MS = 600_000;

/** A title made safe as a file's name, without an extension. */
export function fileStem(title: unknown): string {
  const words = typeof title === "string" ? title.match(/[\p{L}\p{N}]+/gu) : null;
  return words?.join("-").toLowerCase().slice(0, 60) || "study";
}

export function download(name: string, content: BlobPart, type: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type }));
  link.download = name;
  link.click();
  // The browser may still be asking where to put the file.
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_URL_MS);
}

function csvCell(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  // A spreadsheet runs a cell that starts like a formula, and may split cells at a semicolon or a tab.
  const text = cell.replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Pass numbers as numbers: text that starts with a sign is defused like a formula. */
export function toCsv(rows: Cell[][]): string {
  return rows.map((row) => `${row.map(csvCell).join(",")}\r\n`).join("");
}

export function downloadCsv(name: string, rows: Cell[][]): void {
  // Without the byte-order mark Excel garbles µ and Ω.
  download(name, `\ufeff${toCsv(rows)}`, "text/csv");
}

const PAINT = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-opacity",
  "stroke-dasharray",
  "stroke-linecap",
  "stroke-linejoin",
  "paint-order",
  "opacity",
  "visibility",
  "font-family",
  "font-size",
  "font-weight",
  "text-anchor",
];

/** A drawing as SVG text that stands alone, in the colours that it has on screen. */
export function standAlone(svg: SVGSVGElement, leaveOut?: string, onSurface = false): string {
  const copy = svg.cloneNode(true) as SVGSVGElement;
  const originals = [svg, ...svg.querySelectorAll("*")];
  for (const [position, node] of [copy, ...copy.querySelectorAll("*")].entries()) {
    if (leaveOut && node.matches(leaveOut)) node.remove();
    const style = getComputedStyle(originals[position] as Element);
    for (const property of PAINT) node.setAttribute(property, style.getPropertyValue(property));
    for (const attribute of ["class", "tabindex", "style"]) node.removeAttribute(attribute);
  }
  if (onSurface) copy.style.background = getComputedStyle(svg).getPropertyValue("--surface");
  // biome-ignore lint/suspicious/noControlCharactersInRegex: XML cannot hold these, and a user's text may.
  return new XMLSerializer().serializeToString(copy).replace(/[\0-\x08\v\f\x0e-\x1f]/g, "\ufffd");
}

export function downloadSvg(name: string, svg: SVGSVGElement, leaveOut?: string): void {
  download(name, standAlone(svg, leaveOut, true), "image/svg+xml");
}
