/** A bus's voltage or current over time. */

import * as Plot from "@observablehq/plot";
import { useMemo } from "preact/hooks";
import type { Waveforms } from "../core/types";
import { Chart, type ChartProps } from "./Chart";
import { COLOURS, DASHES, type LegendItem } from "./series";

export interface WaveformProps {
  waveforms: Waveforms;
  quantity: "voltage" | "current";
  bus: string;
}

const QUANTITIES = {
  voltage: { key: "voltage_v", title: "Voltage waveform", unit: "V", axis: "V to neutral" },
  current: { key: "current_a", title: "Current waveform", unit: "A", axis: "A" },
} as const;

export function waveform({ waveforms, quantity, bus }: WaveformProps): ChartProps {
  const { key, title, unit, axis } = QUANTITIES[quantity];
  const [time, now, before] = [waveforms.time_ms, waveforms[key], waveforms.before?.[key]];
  const legend: LegendItem[] = before
    ? [
        { label: "Before filters", colour: COLOURS.before, mark: "dashed" },
        { label: "With filters", colour: COLOURS.now, mark: "line" },
      ]
    : [];
  const series = before ? [before, now] : [now];
  return {
    title: `${title} at ${bus}`,
    caption: waveforms.caveat,
    legend,
    plot: (width) => ({
      marginLeft: 54,
      x: { label: "Time (ms)", labelAnchor: "center", labelArrow: "none", ticks: width / 80 },
      y: { label: axis, labelArrow: "none", grid: true, ticks: 5, nice: true, tickFormat: "~f" },
      marks: [
        Plot.ruleY([0], { strokeOpacity: 0.5 }),
        before && Plot.lineY(before, { x: time, stroke: COLOURS.before, strokeDasharray: DASHES.dashed }),
        Plot.lineY(now, { x: time, stroke: COLOURS.now, strokeWidth: 1.8 }),
      ],
    }),
    columns: [
      { label: "Time", unit: "ms" },
      ...series.map((_, at) => ({ label: legend[at]?.label ?? "Calculated", unit })),
    ],
    rows: time.map((ms, row) => [ms, ...series.map((values) => values[row] ?? null)]),
    locate: (row) => ({ x: time[row] }),
  };
}

export function WaveformChart(props: WaveformProps) {
  return <Chart {...useMemo(() => waveform(props), [props.waveforms, props.quantity, props.bus])} />;
}
