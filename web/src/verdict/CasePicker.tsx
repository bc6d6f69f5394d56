import type { View } from "../core/types";
import { bus, scenario } from "../state";
import { Select } from "../ui";
import { casesOf, type Shown } from "./shown";

/** Chooses the bus and the scenario that the details are for. */
export function CasePicker({ view, shown }: { view: View; shown: Shown }) {
  const { results } = view;
  const buses = view.study.buses
    .filter(({ id }) => Object.hasOwn(shown.state.buses, id))
    .map(({ id, kv }) => ({
      value: id,
      label: `${id}, ${kv} kV${id === shown.state.assessment?.pcc ? " (limits apply here)" : ""}`,
    }));
  const cases = casesOf(results).map(({ state, scenario: position }) => ({
    value: position ?? -1,
    label: state.name === results.verdict.worst_case ? `${state.name} (worst case)` : state.name,
  }));
  return (
    <div class="row case-picker no-print">
      <span class="row">
        <span aria-hidden="true">Bus</span>
        <Select
          aria-label="Bus shown"
          options={buses}
          value={bus.value !== null && Object.hasOwn(shown.state.buses, bus.value) ? bus.value : view.bus}
          onChange={(id) => {
            bus.value = id;
          }}
        />
      </span>
      {cases.length > 1 && (
        <span class="row">
          <span aria-hidden="true">Case</span>
          <Select
            aria-label="Case shown"
            options={cases}
            value={cases.find(({ value }) => value === scenario.value)?.value ?? -1}
            onChange={(position) => {
              scenario.value = position < 0 ? null : position;
            }}
          />
        </span>
      )}
    </div>
  );
}
