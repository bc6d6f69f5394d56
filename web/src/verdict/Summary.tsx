/** The answer in figures: before and after, and every scenario. */

import type { View } from "../core/types";
import { scenario as askedScenario, valueAt } from "../state";
import { describeIndex, Figure, Status, TableScroll, Value } from "../ui";
import { ResultCell } from "./IndexTable";
import { casesOf, Label, type Shown, Unit, UnitHeading } from "./shown";

export function BeforeAfter({ view, shown }: { view: View; shown: Shown }) {
  return (
    <TableScroll label="Main figures">
      <table class="main-figures">
        <thead>
          <tr>
            <th scope="col">Index</th>
            {view.before && (
              <th scope="col" class="num name">
                Before filters
              </th>
            )}
            <th scope="col" class="num name">
              {view.before ? "With filters" : "Result"}
            </th>
            <UnitHeading />
          </tr>
        </thead>
        <tbody>
          {view.headline.map((index) => (
            <tr key={index}>
              <th scope="row">
                <Label index={index} owner />
              </th>
              {view.before && (
                <td class="num muted">
                  <Figure value={valueAt(view.before, index)} unit={describeIndex(index)?.unit} bare />
                </td>
              )}
              <ResultCell shown={shown} index={index} />
              <Unit index={index} />
            </tr>
          ))}
        </tbody>
      </table>
    </TableScroll>
  );
}

export function Scenarios({ view }: { view: View }) {
  const { results } = view;
  const columns = [
    {
      index: `buses.${view.bus}.thd_v_pct`,
      label: (
        <>
          Voltage THD at <span class="own-name">{view.bus}</span>
        </>
      ),
    },
    results.assessment && { index: "assessment.tdd_pct", label: "TDD" },
    results.assessment && { index: "assessment.usage_pct", label: "Share of limit used" },
    { index: "totals.capacitor_usage_pct", label: "Capacitor limit used" },
    { index: "totals.thermal_usage_pct", label: "Thermal loading" },
  ]
    .filter((column) => !!column)
    .filter(({ index }) => casesOf(results).some(({ state }) => valueAt(state, index)));
  return (
    <TableScroll label="Scenarios">
      <table>
        <thead>
          <tr>
            <th scope="col">Case</th>
            {results.assessment && <th scope="col">Standard</th>}
            <th scope="col">Duties</th>
            {columns.map(({ label }) => (
              <th scope="col" class="num name">
                {label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {casesOf(results).map(({ state, prefix, scenario }) => (
            <tr key={prefix} class={scenario === view.scenario ? "selected" : ""}>
              <th scope="row">
                <button
                  type="button"
                  class="link"
                  aria-current={scenario === view.scenario}
                  onClick={() => {
                    askedScenario.value = scenario;
                  }}
                >
                  {state.name}
                </button>{" "}
                {state.name === results.verdict.worst_case && <span class="tag">worst case</span>}
              </th>
              {results.assessment && (
                <td>
                  <Status is={state.assessment?.passes ?? "unjudged"} />
                </td>
              )}
              <td>
                <Status
                  is={state.duty_checks.length ? state.duty_checks.every((c) => c.passes) : "unjudged"}
                />
              </td>
              {columns.map(({ index }) => (
                <td class="num">
                  <Value index={prefix + index} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </TableScroll>
  );
}

export function Lines({ lines }: { lines: string[] }) {
  if (!lines.length) return null;
  return (
    <ul class="lines">
      {lines.map((line) => (
        <li key={line}>{line}</li>
      ))}
    </ul>
  );
}
