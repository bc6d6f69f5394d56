/** The page's charts and diagrams as drawings that stand alone. Not to be called while a component renders. */

import { type ComponentChild, render } from "preact";
import type { ChartProps } from "../charts";
import { render as plotted } from "../charts/drawing";
import { svgText } from "../charts/export";
import { standAlone } from "../ui/download";
import { type Drawn, PAPER_WIDTH } from "./document";

const CHART_MARGINS = 24;
// What fits on a sheet of Letter with its caption.
const PAPER_HEIGHT = 820;
const LEGEND_WORDS: Record<string, string> = {
  "Before filters": "As it is",
  "With filters": "With the remedy",
};

function sized(svg: string): Drawn {
  const root = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  const [width = 1, height = 1] = ["width", "height"].map((name) => Number(root.getAttribute(name)));
  const scale = Math.min(1, PAPER_WIDTH / width, PAPER_HEIGHT / height);
  return { svg, width: Math.round(width * scale), height: Math.round(height * scale) };
}

export function chartDrawing({ plot, legend = [] }: ChartProps, height?: number): Drawn {
  const drawing = plotted(
    (width) => ({ ...plot(width), ...(height && { height }) }),
    PAPER_WIDTH - CHART_MARGINS,
  );
  const items = legend.map((item) => ({ ...item, label: LEGEND_WORDS[item.label] ?? item.label }));
  return sized(svgText(drawing, "", items));
}

/** Each figure that `content` draws, with its caption. */
export function componentDrawings(content: ComponentChild): { drawing: Drawn; caption: string }[] {
  const host = document.body.appendChild(document.createElement("div"));
  host.className = "report-drawing-board light";
  try {
    render(content, host);
    return [...host.querySelectorAll<SVGSVGElement>("figure > svg")].map((svg) => ({
      drawing: sized(standAlone(svg)),
      caption: svg.parentElement?.querySelector("figcaption")?.textContent ?? "",
    }));
  } finally {
    render(null, host);
    host.remove();
  }
}
