/** The impedance seen at a bus, with its resonances and the orders that could excite them. */

import * as Plot from "@observablehq/plot";
import { useMemo } from "preact/hooks";
import type { Scan } from "../core/types";
import { Chart, type ChartProps } from "./Chart";
import { COLOURS, DASHES, type LegendItem } from "./series";

export interface ScanProps {
  scan: Scan;
  /** The orders of the plant's spectra. */
  present: number[];
  pinned?: Scan | null;
  title?: string;
  caption?: string;
}

type Values = (number | null)[];
type Point = Scan["resonances"][number];

const BEFORE: LegendItem = { label: "Before filters", colour: COLOURS.before, mark: "dashed" };
const PINNED: LegendItem = { label: "Pinned design", colour: COLOURS.pinned, mark: "dotted" };
const BAND: LegendItem = { label: "Tolerance band", colour: COLOURS.band, mark: "bar" };
const PRESENT: LegendItem = { label: "Order present", colour: COLOURS.now, mark: "ring" };
const RESONANCE: LegendItem = { label: "Parallel resonance", colour: COLOURS.over, mark: "triangle" };
const TRAP: LegendItem = { label: "Series resonance", colour: COLOURS.limit, mark: "dot" };

const ORDER_TICKS = [1, 2, 3, 4, 5, 7, 11, 13, 17, 19, 25, 35, 50, 100, 200];

/** For each wanted order, the position of the nearest of the ascending `orders`, or -1 beyond their ends. */
function nearest(orders: number[], wanted: number[]): number[] {
  let at = 0;
  return wanted.map((order) => {
    const gap = (position: number) => Math.abs((orders[position] ?? Number.POSITIVE_INFINITY) - order);
    while (gap(at + 1) <= gap(at) && at + 1 < orders.length) at++;
    return order > (orders.at(-1) ?? 0) ? -1 : at;
  });
}

/** A lossless branch has no floor and no ceiling, so the axis stops two decades beyond the bulk of the curve. */
function ohmRange(curves: Values[]): [number, number] {
  const sorted = Float64Array.from(curves.flat().filter((ohm): ohm is number => !!ohm)).sort();
  const share = (fraction: number) => sorted[Math.round(fraction * (sorted.length - 1))] ?? 1;
  return [Math.max(share(0), share(0.05) / 100) / 2, Math.min(share(1), share(0.95) * 100) * 2];
}

/** Those of the ascending orders that keep their distance from the last one kept. */
function spaced(orders: number[], apart: (order: number, previous: number) => boolean): number[] {
  const kept: number[] = [];
  for (const order of orders) {
    if (apart(order, kept.at(-1) ?? 0)) kept.push(order);
  }
  return kept;
}

function ohmTicks(low: number, high: number): number[] {
  const steps = high / low > 300 ? [1] : [1, 2, 5];
  const ticks = [];
  for (let power = Math.floor(Math.log10(low)); 10 ** power <= high; power++) {
    ticks.push(...steps.map((step) => Number(`${step}e${power}`)));
  }
  return ticks.filter((tick) => tick >= low && tick <= high);
}

export function impedance({
  scan,
  present,
  pinned,
  title = "Impedance scan",
  caption,
}: ScanProps): ChartProps {
  const { orders, z_ohm, before_ohm, band_ohm } = scan;
  const traps = scan.series_resonances;
  const now: LegendItem = {
    label: before_ohm ? "With filters" : "Calculated",
    colour: COLOURS.now,
    mark: "line",
  };
  const [low, high] = ohmRange([z_ohm, before_ohm ?? [], pinned?.z_ohm ?? [], band_ohm?.high ?? []]);
  const inRange = (ohm: number | null) => Math.max(low, Math.min(high, ohm ?? high));
  const harmonics = present.filter((order) => order !== 1);
  const rings = nearest(orders, harmonics).filter((at) => at >= 0);
  const curve = (x: number[], ohms: Values, options: Plot.LineYOptions) =>
    Plot.lineY(ohms.map(inRange), { x, ...options });
  const place = { x: "order", y: (point: Point) => inRange(point.z_ohm) };

  function plot(width: number): Plot.PlotOptions {
    const last = orders.at(-1) ?? 2;
    // Labels need about this many pixels between them.
    const apart = (order: number, previous: number) =>
      width * Math.log(order / previous) > 24 * Math.log(last);
    const label = (points: Point[], dy: number) => {
      const labelled = spaced(
        points.map((point) => point.order),
        apart,
      );
      const text = (point: Point) => (labelled.includes(point.order) ? point.order.toFixed(1) : "");
      return Plot.text(points, { ...place, text, dy, fill: "currentColor", stroke: COLOURS.paper });
    };
    return {
      height: 250,
      marginLeft: 52,
      // A logarithmic order gives the room to the low orders, where the resonances are.
      x: { type: "log", domain: [1, last] },
      y: { type: "log", domain: [low, high] },
      marks: [
        Plot.gridY(ohmTicks(low, high)),
        Plot.axisY(ohmTicks(low, high), { label: "Ω per phase", labelArrow: "none", text: String }),
        Plot.axisX(
          spaced(
            ORDER_TICKS.filter((order) => order <= last),
            apart,
          ),
          { label: "Harmonic order", labelAnchor: "center", labelArrow: "none", text: String },
        ),
        band_ohm &&
          Plot.areaY(orders, {
            x: orders,
            y1: band_ohm.low.map(inRange),
            y2: band_ohm.high.map(inRange),
            fill: COLOURS.band,
          }),
        Plot.ruleX(rings, { x: (at: number) => orders[at], strokeOpacity: 0.14 }),
        before_ohm && curve(orders, before_ohm, { stroke: COLOURS.before, strokeDasharray: DASHES.dashed }),
        pinned &&
          curve(pinned.orders, pinned.z_ohm, {
            stroke: COLOURS.pinned,
            strokeWidth: 2,
            strokeDasharray: "0.1 4",
          }),
        curve(orders, z_ohm, { stroke: COLOURS.now, strokeWidth: 1.8 }),
        Plot.dot(rings, {
          x: (at: number) => orders[at],
          y: (at: number) => inRange(z_ohm[at] ?? null),
          stroke: COLOURS.now,
          fill: COLOURS.paper,
        }),
        Plot.dot(traps, { ...place, fill: COLOURS.limit, r: 2.5 }),
        Plot.dot(scan.resonances, { ...place, symbol: "triangle", fill: COLOURS.over, r: 3.5 }),
        label(traps, 10),
        label(scan.resonances, -13),
      ],
    };
  }

  const remarks = new Map<number, string>();
  const marked: [number[], LegendItem][] = [
    [harmonics, PRESENT],
    [traps.map((point) => point.order), TRAP],
    [scan.resonances.map((point) => point.order), RESONANCE],
  ];
  for (const [wanted, item] of marked) {
    for (const at of nearest(orders, wanted)) remarks.set(at, item.label);
  }
  const curves: [string, Values | null | undefined][] = [
    [now.label, z_ohm],
    [BEFORE.label, before_ohm],
    ["Band, low", band_ohm?.low],
    ["Band, high", band_ohm?.high],
    [PINNED.label, pinned && nearest(pinned.orders, orders).map((at) => pinned.z_ohm[at] ?? null)],
  ];
  const listed = curves.filter(([, values]) => values);
  const legend = [before_ohm && BEFORE, now, pinned && PINNED, band_ohm && BAND];
  return {
    title,
    caption,
    plot,
    legend: [...legend, ...marked.map(([wanted, item]) => wanted.length > 0 && item)].filter(
      (item) => !!item,
    ),
    columns: [{ label: "Order" }, ...listed.map(([label]) => ({ label, unit: "Ω" })), { label: "Remark" }],
    rows: orders.map((order, row) => [
      order,
      ...listed.map(([, values]) => values?.[row] ?? null),
      remarks.get(row) ?? null,
    ]),
    locate: (row) => ({ x: orders[row] }),
  };
}

export function ScanChart(props: ScanProps) {
  const { scan, present, pinned, title, caption } = props;
  return <Chart {...useMemo(() => impedance(props), [scan, present, pinned, title, caption])} />;
}
