/** The goal over two of the problem's ranges, with the region that keeps every limit. */

import { useMemo } from "preact/hooks";
import { Chart } from "../charts";
import type { Study } from "../core/types";
import { call } from "../engine/client";
import type { ObjectiveMap, SearchRange } from "../generated/api";
import { study } from "../state";
import { Card, formatQuantity, Notice, Select, toast } from "../ui";
import { mapChart } from "./mapChart";
import { searched } from "./optimise";
import { Outdated, Runner, TroubleNotice } from "./Runner";
import { adoptUnlessEdited, problem } from "./studies";
import { Task } from "./task";

const mapping = new Task<{ posed: Study[]; map: ObjectiveMap }>();

function currentMap(): ObjectiveMap | null {
  const result = mapping.result.value;
  return result?.posed.some((subject) => problem(subject) === problem(study.value)) ? result.map : null;
}

function draw(x?: string, y?: string): void {
  const asked = study.peek();
  const found = searched.peek()?.design?.variables.map(({ name, value }) => [name, value]);
  const at = currentMap()?.at ?? (found && Object.fromEntries(found));
  void mapping.start(async (steps) => {
    const outcome = await steps.run<ObjectiveMap>("design.objective_map", { study: asked, x, y, at });
    if (!outcome.done) return null;
    const built = await steps.call<Study>("design.study_at", { study: asked, values: outcome.value.at });
    return { posed: [asked, built], map: outcome.value };
  });
}

async function tryPoint(map: ObjectiveMap, cell: number): Promise<void> {
  const { x, y, at } = map;
  const [row, column] = [Math.floor(cell / x.values.length), cell % x.values.length];
  const values = { ...at, [x.name]: x.values[column], [y.name]: y.values[row] };
  const broken = map.limits[map.broken[row]?.[column] ?? -1];
  const asked = study.peek();
  try {
    if (!(await adoptUnlessEdited(await call<Study>("design.study_at", { study: asked, values }), asked)))
      return;
    if (broken) toast(`That design is in the study. It breaks a limit: ${broken}.`, "warning");
    else toast("That design is in the study.", "info");
  } catch (error) {
    toast((error as Error).message, "error");
  }
}

const nameOf = ({ label, branch }: SearchRange) => `${label} of ${branch}`;

function Axes({ map: { x, y, variables } }: { map: ObjectiveMap }) {
  const options = variables.map((variable) => ({ value: variable.name, label: nameOf(variable) }));
  return (
    <div class="row">
      <Select
        aria-label="Up the map"
        options={options}
        value={y.name}
        onChange={(name) => draw(name === x.name ? y.name : x.name, name)}
      />
      against
      <Select
        aria-label="Across the map"
        options={options}
        value={x.name}
        onChange={(name) => draw(name, name === y.name ? x.name : y.name)}
      />
    </div>
  );
}

function MapChart({ map }: { map: ObjectiveMap }) {
  const chart = useMemo(() => mapChart(map), [map]);
  const held = map.variables
    .filter(({ name }) => name !== map.x.name && name !== map.y.name)
    .map((variable) => `${nameOf(variable)} ${formatQuantity(map.at[variable.name], variable.unit)}`);
  const empty = map.broken.flat().every((limit) => limit !== null);
  const caption = [
    "Each value is the worst of every scenario and tolerance corner.",
    "Faded cells break a limit: point at one to see which. Click a cell to put that design in the study.",
    held.length > 0 ? `Held at the marked design's values: ${held.join("; ")}.` : "",
  ];
  return (
    <>
      {map.variables.length > 2 && <Axes map={map} />}
      {empty && (
        <Notice kind="warning">
          No cell of this map keeps every limit.{" "}
          {map.optimum.feasible && "The optimum does: the feasible region is narrower than a cell."}
        </Notice>
      )}
      <Chart {...chart} caption={caption.join(" ")} onPick={(cell) => tryPoint(map, cell)} />
    </>
  );
}

export function SearchMap() {
  const map = currentMap();
  return (
    <Card title="Where the optimum lies" class="map">
      <p class="muted">The goal over two of the problem's ranges, with the region that keeps every limit.</p>
      <Runner task={mapping} label="Draw the map" onStart={() => draw(map?.x.name, map?.y.name)} />
      <TroubleNotice trouble={mapping.trouble.value} />
      {mapping.result.value && !map && (
        <Outdated>The plant or the design problem has changed since it was drawn.</Outdated>
      )}
      {map && <MapChart map={map} />}
    </Card>
  );
}
