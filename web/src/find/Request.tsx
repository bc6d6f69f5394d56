/** What Find may choose from: the remedies, and a detuned bank's detuning and steps. */

import { Fold } from "../filter/settings";
import { catalog, getAt, study, studyField } from "../state";
import { Form, Segmented, Select } from "../ui";
import { restrict } from "./finding";

const ANY = "";
const QUICK = ["remedies", "detuning_pct", "steps"];

function chosen(key: string): unknown {
  return getAt(study.value, ["finder", key]) ?? ANY;
}

export function Remedies() {
  const { label, choices = [] } = studyField("finder", "remedies");
  const given = chosen("remedies");
  const allowed: unknown[] = Array.isArray(given) ? given : [];
  const toggle = (remedy: unknown) => {
    const next = choices.map(({ value }) => value).filter((v) => allowed.includes(v) !== (v === remedy));
    restrict("remedies", next.length > 0 ? next : undefined);
  };
  return (
    <fieldset class="chips no-print" aria-label={`${label} to compare`}>
      <button
        type="button"
        aria-pressed={allowed.length === 0}
        onClick={() => given !== ANY && restrict("remedies", undefined)}
      >
        All remedies
      </button>
      {choices.map(({ value, label }) => (
        <button
          type="button"
          key={label}
          aria-pressed={allowed.includes(value)}
          onClick={() => toggle(value)}
        >
          {label}
        </button>
      ))}
    </fieldset>
  );
}

export function DetunedBank() {
  const { detunings_pct, most_steps } = catalog.finder;
  const detuning = chosen("detuning_pct");
  const detunings = [...new Set([...detunings_pct, detuning])].filter((pct) => pct !== ANY);
  const steps = Array.from({ length: most_steps }, (_, at) => ({ value: at + 1, label: String(at + 1) }));
  const any = { value: ANY, label: "Any" };
  const setter = (key: string) => (value: unknown) => restrict(key, value === ANY ? undefined : value);
  return (
    <div class="row bank-request no-print">
      <span aria-hidden="true">Detuning</span>
      <Segmented<unknown>
        label="Detuning of a detuned bank"
        options={[any, ...detunings.map((pct) => ({ value: pct, label: `${pct} %` }))]}
        value={detuning}
        onChange={setter("detuning_pct")}
      />
      <span aria-hidden="true">Steps</span>
      <Select<unknown>
        aria-label="Steps of a detuned bank"
        options={[any, ...steps]}
        value={chosen("steps")}
        onChange={setter("steps")}
      />
    </div>
  );
}

export function FurtherOptions() {
  const { parts = [], help } = studyField("finder");
  return (
    <Fold title="Power factor, margin, bus and existing banks" about={[["finder"]]}>
      <p class="help">{help}</p>
      <Form parts={parts} at={["finder"]} omit={QUICK} />
    </Fold>
  );
}
