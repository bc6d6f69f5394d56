/** The share of its limits that the plant uses, against the steps that are on and against its load. */

import * as Plot from "@observablehq/plot";
import { useMemo } from "preact/hooks";
import type { StateResult } from "../core/types";
import { Chart, type ChartProps } from "./Chart";
import { COLOURS, type LegendItem } from "./series";

export interface StatesProps {
  /** Those of one scenario, each with its position among all the states. */
  states: (StateResult & { position: number })[];
  /** The position of the state that is marked. */
  chosen?: number;
  onPick?(position: number): void;
}

type State = StatesProps["states"][number];

const STANDARD: LegendItem = { label: "Standard", colour: COLOURS.now, mark: "bar" };
const NOT_JUDGED: LegendItem = { label: "Only with a step out", colour: COLOURS.before, mark: "outline" };
const DUTY: LegendItem = { label: "Equipment", colour: COLOURS.pinned, mark: "diamond" };
const LIMIT: LegendItem = { label: "Limit", colour: COLOURS.limit, mark: "line" };
const OVER: LegendItem = { label: "Fails", colour: COLOURS.over, mark: "cross" };

const stepsOf = (state: State) => Object.values(state.steps_on).join("+");
const stepsInAll = (state: State) => Object.values(state.steps_on).reduce((sum, steps) => sum + steps, 0);

export function usage({ states, chosen, onPick }: StatesProps): ChartProps {
  const bars = states
    .toSorted(
      (a, b) =>
        Number(b.is_judged) - Number(a.is_judged) || a.load_pct - b.load_pct || stepsInAll(a) - stepsInAll(b),
    )
    .map((state, at) => ({ ...state, at }));
  type Bar = (typeof bars)[number];
  const height = (bar: Bar) => Math.max(bar.usage_pct ?? 0, bar.duty_usage_pct ?? 0);
  const top = 1.12 * Math.max(100, ...bars.map(height));
  const hasLoads = bars.some((bar) => bar.load_pct !== 100);
  const [judged, others] = [true, false].map((wanted) => bars.filter((bar) => bar.is_judged === wanted));
  const over = bars.filter((bar) => bar.is_judged && !bar.passes);
  const sides = (half: number) => ({ x1: (bar: Bar) => bar.at - half, x2: (bar: Bar) => bar.at + half });
  const tick = (bar?: Bar) =>
    bar ? `${stepsOf(bar)}${hasLoads ? `\n${Math.round(bar.load_pct)} %` : ""}` : "";

  function plot(width: number): Plot.PlotOptions {
    const letters = Math.max(hasLoads ? 5 : 2, ...bars.map((bar) => stepsOf(bar).length));
    const every = Math.ceil((bars.length * 7 * letters) / Math.max(100, width - 60));
    return {
      height: 250,
      marginBottom: hasLoads ? 48 : 36,
      x: {
        label: hasLoads ? "Steps on, and load" : "Steps on",
        labelAnchor: "center",
        labelArrow: "none",
        domain: [-0.6, bars.length - 0.4],
        ticks: bars.filter((bar) => bar.at % every === 0).map((bar) => bar.at),
        tickFormat: (at: number) => tick(bars[at]),
        tickSize: 0,
        tickPadding: 6,
      },
      y: { label: "% of the nearest limit", labelArrow: "none", domain: [0, top], grid: true, ticks: 5 },
      marks: [
        Plot.rectY(
          bars.filter((bar) => bar.position === chosen),
          { ...sides(0.5), y: top, fill: COLOURS.band, fillOpacity: 0.6 },
        ),
        Plot.rectY(judged, { ...sides(0.3), y: "usage_pct", fill: COLOURS.now }),
        Plot.rectY(others, { ...sides(0.3), y: "usage_pct", stroke: COLOURS.before }),
        Plot.ruleY([100], { stroke: COLOURS.limit, strokeWidth: 2 }),
        Plot.dot(bars, {
          x: "at",
          y: "duty_usage_pct",
          symbol: "diamond",
          fill: COLOURS.pinned,
          stroke: COLOURS.paper,
          r: 4,
        }),
        Plot.dot(over, {
          x: "at",
          y: height,
          dy: -11,
          symbol: "times",
          stroke: COLOURS.over,
          strokeWidth: 2,
          r: 4,
        }),
        Plot.ruleY([0], { strokeOpacity: 0.5 }),
      ],
    };
  }

  const hasStandard = bars.some((bar) => bar.usage_pct !== null);
  const names = [...new Set(bars.flatMap((bar) => Object.keys(bar.steps_on)))];
  return {
    title: "Limits used, by steps and load",
    caption: `Steps of ${names.join(" + ")}.${onPick ? " Click a bar to see that state." : ""}`,
    plot,
    legend: [
      hasStandard && STANDARD,
      hasStandard && !!others?.length && NOT_JUDGED,
      DUTY,
      LIMIT,
      over.length > 0 && OVER,
    ].filter((item) => !!item),
    columns: [
      { label: "Steps on" },
      { label: "Load", unit: "%" },
      { label: "Standard", unit: "% of limit" },
      { label: "Equipment", unit: "% of limit" },
      { label: "Result" },
    ],
    rows: bars.map((bar) => [
      stepsOf(bar),
      bar.load_pct,
      bar.usage_pct,
      bar.duty_usage_pct,
      !bar.is_judged ? "rated only" : bar.passes ? "passes" : "fails",
    ]),
    locate: (row) => ({ x: row }),
    onPick: onPick && ((row) => onPick(bars[row]?.position ?? 0)),
  };
}

export function StatesChart(props: StatesProps) {
  return <Chart {...useMemo(() => usage(props), [props.states, props.chosen])} />;
}
