/** A measured spectrum, and a log's trend. */

import * as Plot from "@observablehq/plot";
import { useMemo } from "preact/hooks";
import { Chart, type ChartProps, COLOURS, DASHES, type LegendItem } from "../charts";
import type { MeterPreview, Trend } from "../generated/api";
import { shownTime } from "./FileCard";
import { select } from "./state";

const OURS: LegendItem = { label: "THD of the logged orders", colour: COLOURS.now, mark: "line" };
const THEIRS: LegendItem = { label: "The file's own THD", colour: COLOURS.pinned, mark: "dashed" };
const WINDOW: LegendItem = { label: "Chosen window", colour: COLOURS.band, mark: "bar" };

function spectrum({ name, orders, magnitudes, angles_deg, unit }: MeterPreview["spectrum"]): ChartProps {
  const bars = orders
    .map((order, at) => ({ order, size: magnitudes[at] ?? 0, angle: angles_deg?.[at] ?? null }))
    .filter((bar) => bar.order > 1);
  const last = Math.max(13, ...orders);
  const top = Math.max(1e-6, ...bars.map((bar) => bar.size));
  const plot = (width: number): Plot.PlotOptions => {
    const step = (last * 14) / width > 1 ? 6 : 2;
    const ticks = Array.from({ length: last }, (_, at) => at + 1).filter(
      (order) => order > 1 && (order - 5) % step === 0,
    );
    return {
      x: {
        label: "Harmonic order",
        labelAnchor: "center",
        labelArrow: "none",
        domain: [1, last + 1],
        ticks,
        tickFormat: "d",
      },
      y: {
        label: unit === "%" ? "% of the fundamental" : (unit ?? "No unit"),
        labelArrow: "none",
        domain: [0, top * 1.08],
        grid: true,
        ticks: 5,
      },
      marks: [
        Plot.rectY(bars, {
          x1: (bar) => bar.order - 0.35,
          x2: (bar) => bar.order + 0.35,
          y: "size",
          fill: COLOURS.now,
        }),
        Plot.ruleY([0], { strokeOpacity: 0.5 }),
      ],
    };
  };
  return {
    title: `Harmonics of ${name}`,
    plot,
    columns: [
      { label: "Order" },
      { label: "Magnitude", unit: unit ?? undefined },
      ...(angles_deg ? [{ label: "Angle", unit: "°" }] : []),
    ],
    rows: bars.map(({ order, size, angle }) => (angles_deg ? [order, size, angle] : [order, size])),
    locate: (row) => ({ x: bars[row]?.order }),
  };
}

export function MeasuredSpectrum({ preview }: { preview: MeterPreview }) {
  return <Chart {...useMemo(() => spectrum(preview.spectrum), [preview])} />;
}

/** The instrument's clock has no zone, so it is drawn as UTC and never shifted. */
const instant = (time: string) => Date.parse(`${time}Z`);

function trendChart(trend: Trend, unit: string | null, windowed: boolean): ChartProps {
  const { times, window, fundamental } = trend;
  const x = times ? times.map(instant) : trend.rows;
  const ofThd = unit === null;
  const values = ofThd ? trend.thd_pct : (fundamental ?? []);
  const theirs = ofThd ? trend.file_thd_pct : null;
  const [from, to] = windowed && window ? window.map(instant) : [];
  const top = Math.max(1e-6, ...[...values, ...(theirs ?? [])].map((value) => value ?? 0));
  const line = (y: (number | null)[], style: Plot.LineOptions) =>
    Plot.line(x, { x, y: y.map((value) => value ?? Number.NaN), ...style });
  const plot = (width: number): Plot.PlotOptions => ({
    height: ofThd ? 210 : 160,
    x: times ? { type: "utc", ticks: Math.max(2, width / 110) } : { label: "Row", labelArrow: "none" },
    y: { label: unit ?? "%", labelArrow: "none", domain: [0, top * 1.08], grid: true, ticks: 4 },
    marks: [
      from !== undefined &&
        Plot.rect([0], {
          x1: from,
          x2: to,
          y1: 0,
          y2: top * 1.08,
          fill: COLOURS.band,
          stroke: COLOURS.band,
          strokeWidth: 3,
        }),
      line(values, { stroke: COLOURS.now }),
      theirs && line(theirs, { stroke: COLOURS.pinned, strokeDasharray: DASHES.dashed, strokeWidth: 1 }),
      Plot.ruleY([0], { strokeOpacity: 0.5 }),
    ].filter((mark) => !!mark),
  });
  return {
    title: ofThd ? "THD over the log" : "Fundamental over the log",
    caption: ofThd && times ? "Click a point, or press Enter on it, to use that instant." : undefined,
    plot,
    legend: ofThd ? [OURS, ...(theirs ? [THEIRS] : []), ...(from === undefined ? [] : [WINDOW])] : [],
    columns: [
      { label: times ? "Time" : "Row" },
      { label: ofThd ? "THD" : "Fundamental", unit: unit ?? "%" },
      ...(theirs ? [{ label: THEIRS.label, unit: "%" }] : []),
    ],
    rows: trend.rows.map((row, at) => [
      times ? shownTime(times[at] ?? "") : row,
      values[at] ?? null,
      ...(theirs ? [theirs[at] ?? null] : []),
    ]),
    locate: (row) => ({ x: x[row] }),
    onPick: times ? (row) => select({ at: times[row] }) : undefined,
  };
}

/** THD, or with a `unit` the fundamental. */
export function TrendChart({
  trend,
  unit,
  windowed,
}: {
  trend: Trend;
  unit: string | null;
  windowed: boolean;
}) {
  return <Chart {...useMemo(() => trendChart(trend, unit, windowed), [trend, unit, windowed])} />;
}
