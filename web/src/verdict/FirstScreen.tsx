/** The answer's figures, its pictures and the next action, for the worst operating state. */

import { useMemo, useState } from "preact/hooks";
import { DutyChart, ScanChart, SpectrumChart, StatesChart } from "../charts";
import type { View } from "../core/types";
import { Segmented, Select } from "../ui";
import { checksOf, isDuty, worstFirst } from "./checks";
import { KeyFigures } from "./KeyFigures";
import { NextAction } from "./NextAction";
import { askedState, type Pictured, pickState, usePicture } from "./picture";

const MOST_DUTIES = 6;
const SECOND_CHARTS = [
  { value: "steps", label: "Steps and load" },
  { value: "scan", label: "Impedance" },
] as const;

/** The picture of whichever limit decides: a spectrum, or the equipment's duty. */
function Deciding({ picture: { results, before, bus } }: { picture: Pictured }) {
  const [worst] = checksOf(results);
  const [standard] = worstFirst(results.assessment?.checks ?? []);
  const duties = useMemo(() => worstFirst(results.duty_checks).slice(0, MOST_DUTIES), [results]);
  if (worst && isDuty(worst) && !worst.passes && standard?.passes !== false) {
    return <DutyChart checks={duties} title="The highest duties" />;
  }
  if (results.orders.length === 1) return null;
  const quantity = standard?.quantity ?? "current";
  return <SpectrumChart quantity={quantity} bus={standard?.bus ?? bus} now={results} before={before} />;
}

function StatePicker({ view, position }: { view: View; position: number }) {
  const { states, verdict } = view.results;
  const options = states.map(({ label, passes, is_judged }, value) => ({
    value,
    label:
      label +
      (value === verdict.worst_state
        ? " (the worst)"
        : !is_judged
          ? " (rated only)"
          : passes
            ? ""
            : " (fails)"),
  }));
  return (
    <span class="row">
      <span aria-hidden="true">State shown</span>
      <Select
        aria-label="State shown"
        options={options}
        value={position}
        onChange={(picked) => pickState(view, picked)}
      />
    </span>
  );
}

export function FirstScreen({ view }: { view: View }) {
  const { results } = view;
  const asked = askedState(view);
  const picture = usePicture(view, asked);
  const scenario = results.states[picture.position]?.scenario ?? null;
  const stepped = useMemo(
    () =>
      results.states
        .map((state, position) => ({ ...state, position }))
        .filter((state) => state.scenario === scenario),
    [results.states, scenario],
  );
  const [second, setSecond] = useState<"steps" | "scan">("steps");
  const hasSteps = stepped.length > 1;
  return (
    <section class="first-screen" aria-label="The verdict at a glance" aria-busy={asked !== picture.position}>
      {results.states.length > 1 && (
        <div class="row spread state-picker no-print">
          <StatePicker view={view} position={picture.position} />
          {hasSteps && (
            <Segmented label="Second chart" options={SECOND_CHARTS} value={second} onChange={setSecond} />
          )}
        </div>
      )}
      <KeyFigures picture={picture} />
      <div class="card pictures">
        <Deciding picture={picture} />
        {hasSteps && second === "steps" ? (
          <StatesChart states={stepped} chosen={picture.position} onPick={(at) => pickState(view, at)} />
        ) : (
          <ScanChart
            scan={picture.scan}
            present={picture.results.orders}
            title={`Impedance seen at ${picture.bus}`}
            caption="A peak near an order that is present amplifies the loads' harmonics."
          />
        )}
      </div>
      <NextAction results={results} />
    </section>
  );
}
