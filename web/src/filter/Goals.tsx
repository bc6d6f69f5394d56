/** The same design problem solved for two goals, side by side. */

import { computed, signal } from "@preact/signals";
import { Schematic, SpectrumChart } from "../charts";
import type { Study, View } from "../core/types";
import type { DesignResult } from "../generated/api";
import { catalog, study } from "../state";
import { Card, Figure, IndexPicker, Notice, Segmented, Status } from "../ui";
import { type DesignColumn, IndexColumns } from "./IndexColumns";
import { goalName } from "./names";
import { Outdated, Runner, TroubleNotice } from "./Runner";
import { adopt, branchesOf, type Goal, goalOf, plant, problem, substance, withGoal } from "./studies";
import { onAnotherStudy, Task } from "./task";

interface Side {
  goal: Goal;
  design: DesignResult;
  view: View;
}

const SENSES = [
  { value: "minimise", label: "Minimise" },
  { value: "maximise", label: "Maximise" },
] as const;

const comparison = new Task<{ asked: Study; sides: Side[] }>();
const chosen = signal<Goal | null>(null);
onAnotherStudy(() => {
  chosen.value = null;
});

/** Until the user chooses: the other goal of a published plant, or else cost against distortion. */
const secondGoal = computed<Goal>(() => {
  if (chosen.value) return chosen.value;
  const now = study.value;
  const published = catalog.examples.filter((example) => plant(example.study) === plant(now));
  const distortion = now.assessment ? "assessment.usage_pct" : `buses.${now.buses[0]?.id}.thd_i_pct`;
  const candidates: (Goal | null)[] = [
    ...published.map((example) => goalOf(example.study)),
    { sense: "minimise", index: "totals.cost" },
  ];
  const other = candidates.find((goal) => goal && goal.index !== goalOf(now)?.index);
  return other ?? { sense: "minimise", index: distortion };
});

function compare(): void {
  const asked = study.peek();
  const goals = [goalOf(asked) ?? secondGoal.peek(), secondGoal.peek()];
  chosen.value = secondGoal.peek();
  void comparison.start(async (steps) => {
    const sides: Side[] = [];
    for (const goal of goals) {
      const label = `Goal ${sides.length + 1} of ${goals.length}`;
      const outcome = await steps.run<DesignResult>(
        "design.optimise",
        { study: withGoal(asked, goal) },
        label,
      );
      if (!outcome.done) return null;
      const view = await steps.call<View>("study.view", { study: outcome.value.study });
      sides.push({ goal, design: outcome.value, view });
    }
    return { asked, sides };
  });
}

function SideCard({ side: { goal, design, view } }: { side: Side }) {
  const used = substance(design.study) === substance(study.value);
  const action = used ? "In the study" : "Use this design";
  return (
    <div class="group stack">
      <div class="row spread">
        <h3>{goalName(goal)}</h3>
        <button
          type="button"
          class="small"
          aria-label={`${action}: ${goalName(goal)}`}
          aria-disabled={used}
          onClick={() => used || adopt(design.study)}
        >
          {action}
        </button>
      </div>
      {!design.feasible && <Notice kind="warning">{design.summary}</Notice>}
      {branchesOf(design.study).map(({ id }) => {
        const circuit = view.circuits[String(id)];
        return circuit && <Schematic key={id} circuit={circuit} title={String(id)} />;
      })}
      <SpectrumChart quantity="current" bus={view.bus} now={view.results} before={view.before} />
    </div>
  );
}

function SideBySide({ sides }: { sides: Side[] }) {
  const [first] = sides;
  if (!first) return null;
  const { before } = first.view;
  const indices = [...sides.map(({ goal }) => goal.index), ...sides.flatMap(({ view }) => view.headline)];
  const columns: DesignColumn[] = [
    ...(before ? [{ heading: "Before filters", state: before }] : []),
    ...sides.map(({ goal, view: { results } }) => ({
      heading: goalName(goal),
      state: results,
      verdict: results.verdict,
      goal: goal.index,
    })),
  ];
  return (
    <>
      <IndexColumns label="The two goals compared" indices={[...new Set(indices)]} columns={columns}>
        <tr>
          <th scope="row">Limits of the design problem</th>
          {before && <td />}
          {sides.map(({ design: { feasible } }, position) => (
            <td class="num" key={position}>
              <Status is={feasible}>{feasible ? "All hold" : "Not feasible"}</Status>
            </td>
          ))}
        </tr>
        {first.design.variables.map(({ name, label, branch, unit }, row) => (
          <tr key={name}>
            <th scope="row">
              {label} of {branch}
            </th>
            {before && <td />}
            {sides.map(({ design }, position) => (
              <td class="num" key={position}>
                <Figure value={design.variables[row]?.value} unit={unit} />
              </td>
            ))}
          </tr>
        ))}
      </IndexColumns>
      <p class="help">
        Each design's own goal is in bold.{" "}
        {first.design.corners > 1 &&
          "The figures are for the study as written, at nominal values; the limits were checked at every corner."}
      </p>
      <div class="columns">
        {sides.map((side, position) => (
          <SideCard key={position} side={side} />
        ))}
      </div>
    </>
  );
}

export function Goals() {
  const own = goalOf(study.value);
  const second = secondGoal.value;
  const result = comparison.result.value;
  const posed = result && [result.asked, ...result.sides.map(({ design }) => design.study)];
  const current = posed?.some((subject) => problem(subject) === problem(study.value));
  const choose = (part: Partial<Goal>) => {
    chosen.value = { ...second, ...part };
  };
  return (
    <Card title="Two goals side by side" class="goals">
      <p class="muted">
        Solves the design problem for its own goal{own && <> ({goalName(own)})</>} and, within the same ranges
        and limits, for a second one.
      </p>
      <div class="row">
        <Segmented
          label="Second goal"
          options={SENSES}
          value={second.sense}
          onChange={(sense) => choose({ sense })}
        />
        <div class="field-control goal-index">
          <IndexPicker
            label="Second goal"
            aria-label="Second goal: index"
            value={second.index}
            onChange={(index) => choose({ index })}
          />
        </div>
        <Runner task={comparison} label="Compare the two goals" onStart={compare} />
      </div>
      <TroubleNotice trouble={comparison.trouble.value} />
      {result && !current && (
        <Outdated>The plant or the design problem has changed since this comparison.</Outdated>
      )}
      {result && current && <SideBySide sides={result.sides} />}
    </Card>
  );
}
