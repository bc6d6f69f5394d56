/** The one-line diagram for paper. */

import { study, view } from "../../state";
import { shortened } from "../describe";
import { Drawing, plantGraph } from "./Drawing";
import { COLUMN, LABEL, type Layout, MOST_COLUMNS, SHEET_COLUMNS, sheetsOf } from "./layout";

const PAPER_WIDTH = 672;
const MARGIN = 6;
const CONTINUED_CHARACTERS = 20;

/** The columns of a layout from `first`, and the wires that run into them. */
function strip(layout: Layout, first: number, columns: number) {
  const [left, right] = [first * COLUMN, Math.min(layout.columns, first + columns) * COLUMN];
  const meets = (a: number, b = a) => Math.max(a, b) >= left && Math.min(a, b) < right;
  const cut: Layout = {
    ...layout,
    buses: layout.buses.filter((bus) => meets(bus.left, bus.right)),
    elements: layout.elements.filter(
      ({ x, kind, joint }) => kind === "across" || meets(x, x + (joint?.[0] ?? 0)),
    ),
    arrivals: layout.arrivals.filter(({ x }) => meets(x)),
  };
  // Beyond the first strip, the rows above the busbar that goes on are usually empty.
  const highest = Math.min(...[...cut.buses, ...cut.elements].map(({ y }) => y));
  const isBare = cut.arrivals.length === 0 && cut.elements.every(({ kind }) => kind !== "supply");
  const top = (first > 0 && isBare ? highest - LABEL : 0) - MARGIN;
  return { cut, left, top, width: right - left, height: layout.height + MARGIN - top };
}

/** The study that the results belong to, on as many sheets as keep it legible. */
export function DiagramSheets() {
  const subject = view.value?.study ?? study.value;
  const sheets = sheetsOf(plantGraph(subject));
  const sheetOf = (bus: number) =>
    1 + sheets.findIndex(({ buses }) => buses.some(({ position }) => position === bus));
  const figures = sheets.flatMap((layout, sheet) => {
    const columns = layout.columns <= MOST_COLUMNS ? MOST_COLUMNS : SHEET_COLUMNS;
    const strips = Math.ceil(layout.columns / columns);
    return Array.from({ length: strips }, (_, count) => ({
      ...strip(layout, count * columns, columns),
      caption: `sheet ${sheet + 1} of ${sheets.length}${count > 0 ? ", continued to the right" : ""}`,
    }));
  });
  const scale = Math.min(1, PAPER_WIDTH / Math.max(...figures.map(({ width }) => width)));
  return (
    <div class="one-line still">
      {figures.map(({ cut, left, top, width, height, caption }, position) => (
        <figure key={position}>
          <svg
            width={width * scale}
            height={height * scale}
            viewBox={`${left} ${top} ${width} ${height}`}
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
