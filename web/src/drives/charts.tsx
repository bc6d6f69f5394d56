/** A drive's line current and DC voltage over a cycle, and its spectrum. */

import * as Plot from "@observablehq/plot";
import { useMemo } from "preact/hooks";
import { Chart, type ChartProps, COLOURS } from "../charts";
import type { DrivePicture } from "../generated/api";

function overTime(title: string, unit: string, timeMs: number[], values: number[]): ChartProps {
  return {
    title,
    plot: (width) => ({
      height: 190,
      marginLeft: 54,
      x: { label: "Time (ms)", labelAnchor: "center", labelArrow: "none", ticks: width / 80 },
      y: { label: unit, labelArrow: "none", grid: true, ticks: 4, nice: true, tickFormat: "~f" },
      marks: [Plot.lineY(values, { x: timeMs, stroke: COLOURS.now, strokeWidth: 1.8 })],
    }),
    columns: [
      { label: "Time", unit: "ms" },
      { label: "Calculated", unit },
    ],
    rows: timeMs.map((ms, row) => [ms, values[row] ?? null]),
    locate: (row) => ({ x: timeMs[row] }),
  };
}

function spectrum(id: string, { orders, current_pct }: DrivePicture): ChartProps {
  return {
    title: `Current spectrum of ${id}`,
    plot: (width) => ({
      height: 190,
      marginLeft: 54,
      x: {
        type: "band",
        label: "Harmonic order",
        ticks: orders.filter((_, at) => at % Math.ceil((orders.length * 20) / (width - 60)) === 0),
        tickSize: 0,
        tickPadding: 6,
      },
      y: { label: "% of the fundamental", labelArrow: "none", grid: true, ticks: 4, nice: true },
      marks: [
        Plot.barY(current_pct, { x: orders, fill: COLOURS.now }),
        Plot.ruleY([0], { strokeOpacity: 0.5 }),
      ],
    }),
    columns: [{ label: "Order" }, { label: "Calculated", unit: "%" }],
    rows: orders.map((order, row) => [order, current_pct[row] ?? null]),
    locate: (row) => ({ x: orders[row] }),
  };
}

export function DriveCharts({ id, picture }: { id: string; picture: DrivePicture }) {
  const charts = useMemo(
    () => [
      overTime(`Line current of ${id}`, "A", picture.time_ms, picture.current_a),
      spectrum(id, picture),
      ...(picture.dc_v ? [overTime(`DC voltage of ${id}`, "V", picture.time_ms, picture.dc_v)] : []),
    ],
    [id, picture],
  );
  return (
    <div class="results drive-charts">
      {charts.map((chart) => (
        <Chart key={chart.title} {...chart} />
      ))}
    </div>
  );
}
