/** Each duty of the equipment, as per cent of its rating, against its limit. */

import * as Plot from "@observablehq/plot";
import { useMemo } from "preact/hooks";
import type { DutyCheck } from "../core/types";
import { formatNumber } from "../ui";
import { Chart, type ChartProps } from "./Chart";
import { COLOURS, type LegendItem } from "./series";

// More bars than this would not fit on a sheet of paper.
const MOST_BARS = 20;
const PITCH = 34;
const FIGURES_WIDTH = 78;

const LEGEND: LegendItem[] = [
  { label: "Duty", colour: COLOURS.now, mark: "bar" },
  { label: "Limit", colour: COLOURS.limit, mark: "tick" },
];
const OVER: LegendItem = { label: "Over its limit", colour: COLOURS.over, mark: "cross" };

export function duties(all: DutyCheck[], title: string): ChartProps {
  const nearest = new Set(
    all.toSorted((a, b) => (b.usage_pct ?? 0) - (a.usage_pct ?? 0)).slice(0, MOST_BARS),
  );
  const bars = all.filter((check) => nearest.has(check)).map((check, at) => ({ ...check, at }));
  type Bar = (typeof bars)[number];
  const over = bars.filter((bar) => !bar.passes);
  const end = Math.max(1, ...bars.flatMap((bar) => [bar.value_pct ?? 0, bar.limit_pct]));
  const edges = (above: number, below: number) => ({
    y1: (bar: Bar) => bar.at - above,
    y2: (bar: Bar) => bar.at + below,
  });
  const selection =
    all.length > bars.length ? `The ${bars.length} of ${all.length} nearest to a limit. ` : "";
  return {
    title,
    caption: `${selection}Limits: ${[...new Set(bars.map((bar) => bar.standard))].join(", ")}.`,
    legend: over.length ? [...LEGEND, OVER] : LEGEND,
    plot: (width) => ({
      height: PITCH * bars.length + 44,
      marginTop: 4,
      marginLeft: 8,
      marginRight: FIGURES_WIDTH,
      x: {
        label: "% of rating",
        labelAnchor: "center",
        labelArrow: "none",
        domain: [0, end * 1.06],
        ticks: width / 80,
      },
      y: { axis: null, domain: [bars.length - 0.6, -0.7] },
      marks: [
        Plot.rectX(bars, { x: "value_pct", ...edges(0.12, 0.18), fill: COLOURS.now }),
        Plot.ruleX(bars, { x: "limit_pct", ...edges(0.16, 0.26), stroke: COLOURS.limit, strokeWidth: 2.5 }),
        Plot.dot(over, {
          x: "value_pct",
          y: "at",
          dx: 9,
          dy: 1,
          symbol: "times",
          stroke: COLOURS.over,
          strokeWidth: 2,
          r: 4,
        }),
        Plot.text(bars, {
          y: "at",
          dy: -13,
          frameAnchor: "left",
          text: (bar: Bar) => `${bar.element}: ${bar.label}`,
          lineWidth: (width - 20) / 11,
          textOverflow: "ellipsis-middle",
        }),
        Plot.text(bars, {
          y: "at",
          dx: FIGURES_WIDTH - 2,
          dy: 1,
          frameAnchor: "right",
          text: (bar: Bar) => `${formatNumber(bar.value_pct)} / ${Number(bar.limit_pct.toFixed(1))}`,
        }),
      ],
    }),
    columns: [
      { label: "Element" },
      { label: "Duty" },
      { label: "Value", unit: "%" },
      { label: "Limit", unit: "%" },
      { label: "Result" },
    ],
    rows: bars.map((bar) => [
      bar.element,
      bar.label,
      bar.value_pct,
      bar.limit_pct,
      bar.passes ? "within" : "over",
    ]),
    locate: (row) => ({ y: row }),
  };
}

export function DutyChart({
  checks,
  title = "Duty against limits",
}: {
  checks: DutyCheck[];
  title?: string;
}) {
  const chart = useMemo(() => duties(checks, title), [checks, title]);
  return checks.length ? <Chart {...chart} /> : null;
}
