/** Downloads the report as a Word file. Its figures go in as pixels, which every version of Word shows. */

import { download, fileStem } from "../ui";
import type { ReportDocument } from "./document";
import { loadedPicture, logoSize, onCanvas } from "./logo";
import type { Pixels } from "./word";

const WORD = "application/vnd.openxmlformats-officedocument.wordprocessingml.document";
// About 290 dots to the inch.
const DENSITY = 3;

async function pixels(url: string, size?: { width: number; height: number }): Promise<Pixels> {
  const image = await loadedPicture(url);
  const { width, height } = size ?? logoSize(image);
  const png = onCanvas(image, { width, height }, DENSITY).toDataURL("image/png");
  return { png: Uint8Array.from(atob(png.split(",")[1] ?? ""), (byte) => byte.charCodeAt(0)), width, height };
}

export async function saveWord(report: ReportDocument): Promise<void> {
  const { wordFile } = await import("./word");
  const figures = new Map<string, Pixels>();
  for (const block of [...report.summary, ...report.sections.flatMap(({ blocks }) => blocks)]) {
    if (block.kind !== "figure") continue;
    const { svg } = block.drawing;
    figures.set(svg, await pixels(`data:image/svg+xml,${encodeURIComponent(svg)}`, block.drawing));
  }
  // A damaged logo does not show on the page either.
  const logo = report.logo ? await pixels(report.logo).catch(() => null) : null;
  const isLetter = /-(US|CA|MX)$/.test(navigator.language);
  download(`${fileStem(report.title)}.docx`, await wordFile(report, { figures, logo, isLetter }), WORD);
}
