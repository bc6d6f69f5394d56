/** The one-line diagram for paper. */

import { study, view } from "../../state";
import { shortened } from "../describe";
import { Drawing, plantGraph } from "./Drawing";
import { COLUMN, type Layout, SHEET_COLUMNS, sheetsOf } from "./layout";

const PAPER_WIDTH = 672;
const MARGIN = 6;
const CONTINUED_CHARACTERS = 20;

/** The columns of a layout from `first`, as many as a sheet takes, and the wires that run into them. */
function strip(layout: Layout, first: number) {
  const [left, right] = [first * COLUMN, Math.min(layout.columns, first + SHEET_COLUMNS) * COLUMN];
  const meets = (a: number, b = a) => Math.max(a, b) >= left && Math.min(a, b) < right;
  const cut: Layout = {
    ...layout,
    buses: layout.buses.filter((bus) => meets(bus.left, bus.right)),
    elements: layout.elements.filter(
      ({ x, kind, joint }) => kind === "across" || meets(x, x + (joint?.[0] ?? 0)),
    ),
    arrivals: layout.arrivals.filter(({ x }) => meets(x)),
  };
  return { cut, left, width: right - left };
}

/** The study that the results belong to, on as many sheets as keep it legible. */
export function DiagramSheets() {
  const subject = view.value?.study ?? study.value;
  const sheets = sheetsOf(plantGraph(subject));
  const sheetOf = (bus: number) =>
    1 + sheets.findIndex(({ buses }) => buses.some(({ position }) => position === bus));
  const figures = sheets.flatMap((layout, sheet) => {
    const strips = Math.ceil(layout.columns / SHEET_COLUMNS);
    return Array.from({ length: strips }, (_, count) => ({
      ...strip(layout, count * SHEET_COLUMNS),
      caption: `sheet ${sheet + 1} of ${sheets.length}${count > 0 ? ", continued to the right" : ""}`,
    }));
  });
  const scale = Math.min(1, PAPER_WIDTH / Math.max(...figures.map(({ width }) => width)));
  return (
    <div class="one-line still">
      {figures.map(({ cut, left, width, caption }, position) => (
        <figure key={position}>
          <svg
            width={width * scale}
            height={(cut.height + 2 * MARGIN) * scale}
            viewBox={`${left} ${-MARGIN} ${width} ${cut.height + 2 * MARGIN}`}
            role="img"
            aria-label="One-line diagram"
          >
            <Drawing layout={cut} subject={subject} sheetOf={sheetOf} still />
            {cut.buses
              .filter((bus) => bus.x < left)
              .map(({ position: bus, y }) => (
                <text key={bus} class="rating" x={left + 32} y={y - 8}>
                  {shortened(subject.buses[bus]?.id, CONTINUED_CHARACTERS)}, continued
                </text>
              ))}
          </svg>
          {figures.length > 1 && <figcaption class="help">One-line diagram, {caption}</figcaption>}
        </figure>
      ))}
    </div>
  );
}
