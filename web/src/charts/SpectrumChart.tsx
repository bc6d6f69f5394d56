/** A bus's harmonics before and after, with the standard's limit on each order. */

import * as Plot from "@observablehq/plot";
import { useMemo } from "preact/hooks";
import type { Case } from "../core/types";
import { valueAt } from "../state";
import { formatNumber } from "../ui";
import { Chart, type ChartProps } from "./Chart";
import { COLOURS, type LegendItem } from "./series";

export interface SpectrumProps {
  quantity: "voltage" | "current";
  bus: string;
  now: Case;
  before?: Case | null;
  pinned?: Case | null;
}

interface Basis {
  unit: string;
  axis: string;
  values(state: Case): unknown;
}

const BEFORE: LegendItem = { label: "Before filters", colour: COLOURS.before, mark: "outline" };
const PINNED: LegendItem = { label: "Pinned design", colour: COLOURS.pinned, mark: "diamond" };
const LIMIT: LegendItem = { label: "Limit", colour: COLOURS.limit, mark: "line" };
const OVER: LegendItem = { label: "Over its limit", colour: COLOURS.over, mark: "cross" };
const HALF = 0.36;

/** Amperes where no limit applies: a filter changes the fundamental, so per cent of it would mislead. */
function basisOf({ quantity, bus, now }: SpectrumProps, limited: boolean): Basis {
  if (quantity === "voltage") {
    return { unit: "%", axis: "% of the fundamental", values: (state) => state.buses[bus]?.ihd_v_pct };
  }
  if (!limited) return { unit: "A", axis: "A", values: (state) => state.buses[bus]?.current_a };
  return {
    unit: "% of demand",
    axis: `% of the ${now.assessment?.current_base}, ${formatNumber(now.assessment?.demand_current_a ?? null)} A`,
    values: (state) => state.assessment?.current_pct,
  };
}

export function spectrum(props: SpectrumProps): ChartProps {
  const { quantity, bus, now, before, pinned } = props;
  const judged = now.assessment?.checks.filter((check) => check.bus === bus) ?? [];
  const checks = judged.filter((check) => check.quantity === quantity);
  const basis = basisOf(props, checks.length > 0);
  const valueIn = (state: Case | null | undefined, order: number): number | null => {
    const values = state && basis.values(state);
    // Amperes are a list beside `orders`; shares are keyed by order.
    const key = Array.isArray(values) ? state?.orders.indexOf(order) : order;
    return valueAt(values, String(key));
  };
  const orders = now.orders.filter((order) => order !== 1);
  const bars = orders.map((order, at) => {
    const check = checks.find((candidate) => candidate.order === order);
    return {
      at,
      order,
      now: valueIn(now, order),
      before: valueIn(before, order),
      pinned: valueIn(pinned, order),
      limit: check?.limit_pct ?? null,
      over: check?.passes === false,
    };
  });
  type Bar = (typeof bars)[number];
  const current: LegendItem = {
    label: before ? "With filters" : "Calculated",
    colour: COLOURS.now,
    mark: "bar",
  };
  const all = { before: BEFORE, now: current, pinned: PINNED, limit: LIMIT };
  const keys = (["before", "now", "pinned", "limit"] as const).filter((key) =>
    bars.some((bar) => bar[key] !== null),
  );
  const over = bars.filter((bar) => bar.over);
  const top = Math.max(1e-3, ...bars.flatMap((bar) => keys.map((key) => bar[key] ?? 0)));
  const offset = (by: number) => (bar: Bar) => bar.at + by;
  const [left, middle] = before ? [0.03, HALF / 2] : [-HALF * 0.7, 0];
  const limitLine = { x1: offset(-0.46), x2: offset(0.46), y: "limit" };
  const right = before ? HALF : HALF * 0.7;

  function plot(width: number): Plot.PlotOptions {
    const every = Math.ceil((orders.length * 20) / Math.max(100, width - 60));
    const spare = Math.max(0, (5 - orders.length) / 2) + 0.6;
    return {
      height: 250,
      x: {
        label: "Harmonic order",
        labelAnchor: "center",
        labelArrow: "none",
        domain: [-spare, orders.length - 1 + spare],
        ticks: bars.filter((bar) => bar.at % every === 0).map((bar) => bar.at),
        tickFormat: (at: number) => String(orders[at]),
        tickSize: 0,
        tickPadding: 6,
      },
      y: { label: basis.axis, labelArrow: "none", domain: [0, top * 1.08], grid: true, ticks: 5 },
      marks: [
        before &&
          Plot.rectY(bars, { x1: offset(-HALF), x2: offset(-0.03), y: "before", stroke: COLOURS.before }),
        Plot.rectY(bars, { x1: offset(left), x2: offset(right), y: "now", fill: COLOURS.now }),
        over.length > 0 && Plot.ruleY(over, { ...limitLine, stroke: COLOURS.paper, strokeWidth: 5 }),
        checks.length > 0 && Plot.ruleY(bars, { ...limitLine, stroke: COLOURS.limit, strokeWidth: 2 }),
        pinned &&
          Plot.dot(bars, {
            x: offset(middle),
            y: "pinned",
            symbol: "diamond",
            fill: COLOURS.pinned,
            stroke: COLOURS.paper,
            r: 4,
          }),
        over.length > 0 &&
          Plot.dot(over, {
            x: offset(middle),
            y: "now",
            dy: -8,
            symbol: "times",
            stroke: COLOURS.over,
            strokeWidth: 2,
            r: 4,
          }),
        Plot.ruleY([0], { strokeOpacity: 0.5 }),
      ].filter((mark) => !!mark),
    };
  }

  const elsewhere =
    now.assessment &&
    now.assessment.pcc !== bus &&
    !judged.length &&
    `The limits apply at ${now.assessment.pcc}, not here.`;
  return {
    title: `${quantity === "voltage" ? "Voltage" : "Current"} spectrum at ${bus}`,
    caption: orders.length ? elsewhere : "The plant has no source of harmonics.",
    plot,
    legend: [...keys.map((key) => all[key]), ...(over.length ? [OVER] : [])],
    columns: [{ label: "Order" }, ...keys.map((key) => ({ label: all[key].label, unit: basis.unit }))],
    rows: bars.map((bar) => [bar.order, ...keys.map((key) => bar[key])]),
    locate: (row) => ({ x: row }),
  };
}

export function SpectrumChart(props: SpectrumProps) {
  const { quantity, bus, now, before, pinned } = props;
  return <Chart {...useMemo(() => spectrum(props), [quantity, bus, now, before, pinned])} />;
}
