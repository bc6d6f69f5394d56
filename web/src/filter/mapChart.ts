/** The objective over two ranges, as a chart. */

import * as Plot from "@observablehq/plot";
import { type ChartProps, COLOURS, type LegendItem } from "../charts";
import type { ObjectiveMap } from "../generated/api";
import { formatPlain, formatQuantity } from "../ui";

// From best to worst. Their lightness falls evenly, so they read in grey and in either theme.
const SHADES = ["#fde725", "#7ad151", "#22a884", "#2a788e", "#414487"];
const WORSE: LegendItem = { label: "Worse", colour: "var(--chart-grid)", mark: "bar" };
const FEASIBLE: LegendItem = { label: "Keeps every limit", colour: COLOURS.ink, mark: "outline" };
const FADED = 0.22;

function cellsOf({ x, y, values, broken }: ObjectiveMap) {
  return y.values.flatMap((yValue, row) =>
    x.values.map((xValue, column) => ({
      x: xValue,
      y: yValue,
      x1: x.edges[column],
      x2: x.edges[column + 1],
      y1: y.edges[row],
      y2: y.edges[row + 1],
      value: values[row]?.[column] ?? null,
      broken: broken[row]?.[column] ?? null,
    })),
  );
}

type Cell = ReturnType<typeof cellsOf>[number];

/** The worst value of each class. They hold equal counts: a resonance would swamp classes of equal width. */
function boundsOf(cells: Cell[], sign: number): number[] {
  const ranked = cells.flatMap(({ value }) => value ?? []).sort((a, b) => sign * (a - b));
  const last = (shade: number) => ranked[Math.ceil(((shade + 1) * ranked.length) / SHADES.length) - 1];
  return [...new Set(SHADES.flatMap((_, shade) => last(shade) ?? []))];
}

/** The sides of cells that part the feasible region from the rest. */
function borderOf({ x, y, broken }: ObjectiveMap) {
  const feasible = (row: number, column: number) => broken[row]?.[column] === null;
  return y.edges.flatMap((y1, row) =>
    x.edges.flatMap((x1, column) => {
      const here = feasible(row, column);
      const left = here === feasible(row, column - 1) ? [] : [{ x1, x2: x1, y1, y2: y.edges[row + 1] }];
      const below = here === feasible(row - 1, column) ? [] : [{ x1, x2: x.edges[column + 1], y1, y2: y1 }];
      return [...left, ...below];
    }),
  );
}

function axisOf({ label, branch, unit, log, edges }: ObjectiveMap["x"]): Plot.ScaleOptions {
  return {
    type: log ? "log" : "linear",
    domain: [edges[0], edges.at(-1)],
    label: `${label} of ${branch}${unit && `, ${unit}`}`,
    labelArrow: "none",
    ticks: 6,
    tickFormat: log ? "~g" : (value: number) => formatPlain(value),
  };
}

export function mapChart(map: ObjectiveMap): ChartProps {
  const { x, y, objective, optimum, limits } = map;
  const cells = cellsOf(map);
  const feasible = cells.filter(({ broken }) => broken === null);
  const sign = objective.goal === "minimise" ? 1 : -1;
  const bounds = boundsOf(feasible.length > 0 ? feasible : cells, sign);
  const shadeOf = ({ value }: Cell) =>
    bounds.findIndex((bound) => value !== null && sign * (bound - value) >= 0);
  const ends = { x1: "x1", x2: "x2", y1: "y1", y2: "y2" };
  const fillOpacity = ({ broken }: Cell) => (broken === null ? 1 : FADED);
  const classes = bounds.map((_, shade) =>
    Plot.rect(
      cells.filter((cell) => shadeOf(cell) === shade),
      { ...ends, fill: SHADES[shade], fillOpacity, shapeRendering: "crispEdges" },
    ),
  );
  const shades = bounds.map((bound, shade): LegendItem => {
    const label = `${sign > 0 ? "≤" : "≥"} ${formatQuantity(bound, objective.unit)}`;
    return { label, colour: SHADES[shade] ?? COLOURS.now, mark: "bar" };
  });
  const marked = `${optimum.feasible ? "Optimum" : "Nearest design"}, ${formatQuantity(optimum.value, objective.unit)}`;
  return {
    title: `Map: ${objective.label}`,
    plot: () => ({
      height: 340,
      marginLeft: 52,
      x: { ...axisOf(x), labelAnchor: "center" },
      y: axisOf(y),
      opacity: { type: "identity" },
      marks: [
        Plot.frame({ fill: WORSE.colour }),
        ...classes,
        Plot.link(borderOf(map), { ...ends, stroke: COLOURS.ink, strokeWidth: 1.25 }),
        Plot.dot([optimum], {
          x: "x",
          y: "y",
          symbol: "diamond",
          r: 7,
          fill: COLOURS.ink,
          stroke: COLOURS.paper,
        }),
      ],
    }),
    legend: [...shades, WORSE, FEASIBLE, { label: marked, colour: COLOURS.ink, mark: "diamond" }],
    columns: [x, y, objective, { label: "Breaks" }],
    rows: cells.map((cell) => [
      cell.x,
      cell.y,
      cell.value,
      cell.broken === null ? null : limits[cell.broken],
    ]),
    rowLength: x.values.length,
    locate: (row) => ({ x: cells[row]?.x, y: cells[row]?.y }),
  };
}
