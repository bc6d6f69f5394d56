/** A log against a standard, with no study in between. */

import { useState } from "preact/hooks";
import type { LogCheck, LogStandard, LogVerdict } from "../generated/api";
import { view } from "../state";
import { Card, downloadCsv, formatNumber, formatPlain, Notice, Select, Status, TableScroll } from "../ui";
import { Field, Notes, NumberField, OtherFindings } from "./parts";
import type { Fields } from "./state";
import { chosenPart, useAnswer } from "./state";

const NUMBERS = [
  { name: "kv", label: "Voltage at the meter", unit: "kV", help: "Nominal, line to line." },
  { name: "short_circuit_ratio", label: "Isc/IL", help: "Fault current over demand. Needed for currents." },
  {
    name: "demand_current_a",
    label: "Demand current",
    unit: "A",
    help: "Empty: the log's highest fundamental. For generation, its rated current.",
  },
];
const NEAREST = 3;

const subject = ({ order, quantity }: LogCheck) =>
  order ? `Order ${order}` : quantity === "current" ? "TDD" : "THD";

function save({ channels }: LogVerdict): void {
  const rows = channels.flatMap(({ name, checks }) =>
    checks.map((check) => [
      name,
      subject(check),
      check.rule,
      check.value_pct,
      check.limit_pct,
      check.passes ? "passes" : "fails",
    ]),
  );
  downloadCsv("log-verdict.csv", [["Channel", "Of", "Rule", "Value (%)", "Limit (%)", "Verdict"], ...rows]);
}

function Checks({ channels }: Pick<LogVerdict, "channels">) {
  return (
    <div class="measure-columns tall">
      <TableScroll label="The log against its limits">
        <table>
          <thead>
            <tr>
              <th scope="col">Failing or nearest</th>
              <th scope="col" class="num">
                Value (%)
              </th>
              <th scope="col" class="num">
                Limit (%)
              </th>
              <th scope="col">Rule</th>
            </tr>
          </thead>
          {channels.map(({ name, checks }) => (
            <tbody key={name}>
              <tr>
                <th scope="rowgroup" colSpan={4}>
                  <strong>{name}</strong>
                </th>
              </tr>
              {checks
                .filter((check, at) => at < NEAREST || !check.passes)
                .map((check) => (
                  <tr key={`${check.order} ${check.rule}`} class={check.passes ? "" : "fails"}>
                    <th scope="row">
                      <Status is={check.passes} compact /> {subject(check)}
                    </th>
                    <td class="num">{formatNumber(check.value_pct, "%")}</td>
                    <td class="num">{formatPlain(check.limit_pct)}</td>
                    <td class="muted">{check.rule}</td>
                  </tr>
                ))}
            </tbody>
          ))}
        </table>
      </TableScroll>
    </div>
  );
}

export function JudgeCard({ standards }: { standards: LogStandard[] }) {
  const [basis, setBasis] = useState<Fields>({});
  const needs = standards.find(({ key }) => key === basis.standard)?.needs ?? [];
  const used = Object.fromEntries(["standard", ...needs].map((name) => [name, basis[name]]));
  const args = { ...chosenPart(), basis: used };
  const { value: judged, findings, pending } = useAnswer("meters.judge", basis.standard ? args : null);
  const shown = view.value;
  const assessment = shown?.results.assessment;

  function fromStudy(): void {
    setBasis({
      ...basis,
      kv: shown?.study.buses.find(({ id }) => id === assessment?.pcc)?.kv,
      short_circuit_ratio: assessment?.short_circuit_ratio ?? undefined,
      demand_current_a: assessment?.demand_current_a ?? undefined,
    });
  }

  return (
    <Card title="Judge the log">
      <div class="form">
        <Field label="Standard" help="Every phase, over the chosen window.">
          {(labelling) => (
            <Select
              {...labelling}
              value={basis.standard}
              options={standards.map(({ key, label }) => ({ value: key, label }))}
              onChange={(standard) => setBasis({ ...basis, standard })}
            />
          )}
        </Field>
        {NUMBERS.filter(({ name }) => needs.includes(name)).map((field) => (
          <NumberField
            key={field.name}
            {...field}
            value={basis[field.name]}
            findings={findings}
            onChange={(value) => setBasis({ ...basis, [field.name]: value })}
          />
        ))}
      </div>
      {needs.length > 0 && assessment && (
        <div class="row">
          <button type="button" class="small" onClick={fromStudy}>
            The meter was at {assessment.pcc}: use the study's figures
          </button>
        </div>
      )}
      <OtherFindings findings={findings} fields={needs} />
      {judged && (
        <div class="stack" aria-busy={pending}>
          <div role="status">
            <Notice kind={judged.passes ? "success" : "warning"}>{judged.sentence}</Notice>
          </div>
          <Notes notes={[judged.basis, ...judged.notes]} />
          {judged.channels.length > 0 && (
            <>
              <Checks channels={judged.channels} />
              <div class="row">
                <button type="button" class="small" onClick={() => save(judged)}>
                  Save every check as CSV
                </button>
              </div>
            </>
          )}
        </div>
      )}
    </Card>
  );
}
