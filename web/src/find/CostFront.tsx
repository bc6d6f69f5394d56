/** What less distortion costs. */

import * as Plot from "@observablehq/plot";
import { useMemo } from "preact/hooks";
import { Chart, type ChartProps, COLOURS, type LegendItem } from "../charts";
import type { Study } from "../core/types";
import { Outdated, Runner, TroubleNotice } from "../filter/Runner";
import { PlaceholderNote } from "../filter/settings";
import { problem } from "../filter/studies";
import { Task } from "../filter/task";
import type { Front } from "../generated/api";
import { study } from "../state";
import { Card, formatNumber, Notice } from "../ui";
import { apply, inUse } from "./finding";

const tracing = new Task<{ asked: Study; front: Front; complete: boolean }>();

const POINT: LegendItem = { label: "A design that keeps every limit", colour: COLOURS.now, mark: "dot" };
const IN_USE: LegendItem = { label: "In the study", colour: COLOURS.pinned, mark: "ring" };

function trace(): void {
  const asked = study.peek();
  void tracing.start(async (steps) => {
    const outcome = await steps.run<Front>("find.front", { study: asked });
    const front = outcome.done ? outcome.value : (outcome.best as Front | null);
    return front && { asked, front, complete: outcome.done };
  });
}

function chartOf({ points, cost, distortion, currency }: Front, used: number): ChartProps {
  const axis = (label: string, unit: string) => (unit ? `${label}, ${unit}` : label);
  const place = { x: "cost", y: "value" };
  return {
    title: "Cost against distortion",
    plot: (width) => ({
      height: 320,
      x: {
        label: axis(cost.label, currency),
        labelAnchor: "center",
        labelArrow: "none",
        ticks: Math.floor(width / 110),
        tickFormat: (value: number) => formatNumber(value, "", 0),
        inset: 14,
      },
      y: { label: axis(distortion.label, distortion.unit), labelArrow: "none", grid: true, inset: 14 },
      marks: [
        Plot.line(points, { ...place, stroke: COLOURS.now, strokeOpacity: 0.4 }),
        Plot.dot(points, { ...place, fill: COLOURS.now, r: 4.5 }),
        Plot.dot(points.slice(used, used + 1), { ...place, stroke: COLOURS.pinned, strokeWidth: 2, r: 9 }),
      ],
    }),
    legend: used < 0 ? [POINT] : [POINT, IN_USE],
    columns: [{ label: cost.label, unit: currency }, distortion, { label: "Net output", unit: "kvar" }],
    rows: points.map((point) => [point.cost, point.value, point.kvar]),
    locate: (row) => ({ x: points[row]?.cost, y: points[row]?.value }),
  };
}

function FrontChart({ front, pickable }: { front: Front; pickable: boolean }) {
  const used = front.points.findIndex(inUse);
  const chart = useMemo(() => chartOf(front, used), [front, used]);
  const pick = (row: number) => {
    const point = front.points[row];
    if (point && row !== used) void apply(point);
  };
  const caption = (
    <>
      Click a point, or reach it with the arrow keys and press Enter, to put that design in the study.
      Distortion is the worst of every scenario and tolerance corner; cost is at nominal values.{" "}
      <PlaceholderNote money={front} />
    </>
  );
  if (front.points.length === 0) return null;
  return (
    <>
      <Chart {...chart} caption={caption} onPick={pickable ? pick : undefined} />
      <ul class="small">
        {front.points[used]?.branches.map(({ id, text }) => (
          <li key={id}>
            {id}: {text}
          </li>
        ))}
      </ul>
    </>
  );
}

export function CostFront() {
  const growing = tracing.progress.value?.best as Front | null | undefined;
  const result = tracing.progress.value ? null : tracing.result.value;
  const posed = result && [result.asked, ...result.front.points.map((point) => point.study)];
  const current = posed?.some((subject) => problem(subject) === problem(study.value));
  return (
    <Card title="What less distortion costs" class="front">
      <p class="muted">
        The cheapest design within the problem's ranges and limits, at each level of distortion.
      </p>
      <Runner task={tracing} label="Draw the cost front" onStart={trace} />
      <TroubleNotice trouble={tracing.trouble.value} />
      {growing && <FrontChart front={growing} pickable={false} />}
      {result && !current && (
        <Outdated>The plant or the design problem has changed since it was drawn.</Outdated>
      )}
      {result && current && (
        <>
          <Notice kind={result.complete && result.front.points.length > 0 ? "info" : "warning"}>
            {!result.complete && "Cancelled before the front was whole. "}
            {result.front.sentence}
          </Notice>
          <FrontChart front={result.front} pickable />
        </>
      )}
    </Card>
  );
}
