/** Downloads the report as a Word file. Its figures go in as pixels, which every version of Word shows. */

import { download, fileStem } from "../ui";
import type { ReportDocument } from "./document";
import { loadedPicture, logoSize, onCanvas } from "./logo";
import type { Pixels } from "./word";

const WORD = "application/vnd.openxmlformats-officedocument.wordprocessingml.document";

function pixels(image: HTMLImageElement, { width, height } = logoSize(image)): Pixels {
  const png = onCanvas(image, { width, height }).toDataURL("image/png");
  return { png: Uint8Array.from(atob(png.split(",")[1] ?? ""), (byte) => byte.charCodeAt(0)), width, height };
}

export async function saveWord(report: ReportDocument): Promise<void> {
  const { wordFile } = await import("./word");
  const figures = new Map<string, Pixels>();
  for (const block of [...report.summary, ...report.sections.flatMap(({ blocks }) => blocks)]) {
    if (block.kind !== "figure") continue;
    const { svg } = block.drawing;
    figures.set(
      svg,
      pixels(await loadedPicture(`data:image/svg+xml,${encodeURIComponent(svg)}`), block.drawing),
    );
  }
  const logo = report.logo && pixels(report.logo);
  const isLetter = /-(US|CA|MX)$/.test(navigator.language);
  download(`${fileStem(report.title)}.docx`, await wordFile(report, { figures, logo, isLetter }), WORD);
}
