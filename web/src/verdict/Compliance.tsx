/** Every limit of the standard, with its value and margin. */

import type { Assessment, Case, Check } from "../core/types";
import { Figure, Status, TableScroll, Value } from "../ui";
import { Lines } from "./Summary";
import { Label, type Shown } from "./shown";

const BASIS = ["demand_current_a", "short_circuit_ratio", "tdd_pct", "tdd_limit_pct", "usage_pct", "passes"];

interface ChecksProps {
  quantity: Check["quantity"];
  bus: string;
  assessment: Assessment;
  before?: Assessment;
}

function Checks({ quantity, bus, assessment, before }: ChecksProps) {
  const title =
    quantity === "current"
      ? `Current, % of the ${assessment.current_base}`
      : `Voltage${bus === assessment.pcc ? "" : ` at ${bus}`}, % of the fundamental`;
  const of = (judged?: Assessment) =>
    judged?.checks.filter((check) => check.quantity === quantity && check.bus === bus) ?? [];
  const earlier = new Map(of(before).map((check) => [check.order, check.value_pct]));
  const checks = of(assessment);
  if (!checks.length) return null;
  const headings = [...(before ? ["Before filters"] : []), "Value", "Limit", "Margin"];
  return (
    <TableScroll label={title}>
      <table class="checks">
        <caption>{title}</caption>
        <thead>
          <tr>
            <th scope="col">Order</th>
            {headings.map((heading) => (
              <th scope="col" class="num name">
                {heading}
              </th>
            ))}
            <th scope="col">Result</th>
          </tr>
        </thead>
        <tbody>
          {checks.map((check) => {
            const cell = (value: number | null | undefined, style = "") => (
              <td class={`num ${style}`}>
                <Figure value={value} decimals={check.limit_pct < 1 ? 3 : 2} />
              </td>
            );
            return (
              <tr key={check.order} class={`${check.passes ? "" : "fails"} ${check.order ? "" : "total"}`}>
                <th scope="row">{check.order ?? check.total_name ?? "THD"}</th>
                {before && cell(earlier.get(check.order), "muted")}
                {cell(check.value_pct)}
                {cell(check.limit_pct)}
                {cell(check.margin_pct)}
                <td>
                  <Status is={check.passes} />
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </TableScroll>
  );
}

export function complianceTitle({ assessment }: Case): string {
  return assessment ? `${assessment.label} at ${assessment.pcc}` : "Compliance";
}

export function Compliance({ shown, before }: { shown: Shown; before?: Case | null }) {
  const { assessment } = shown.state;
  if (!assessment) return <p class="muted">No standard is chosen, so the distortion is not judged.</p>;
  const isBlank = (key: string) => assessment[key as keyof Assessment] === null;
  return (
    <div class="stack compliance">
      <p>{assessment.basis}</p>
      <dl class="facts">
        {BASIS.map((key) => (
          <div key={key} hidden={isBlank(key)}>
            <dt>
              <Label index={`assessment.${key}`} />
            </dt>
            <dd>
              <Value index={`${shown.prefix}assessment.${key}`} />{" "}
              {key === "demand_current_a" && assessment.demand_current_assumed && (
                <span class="tag assumed">assumed</span>
              )}
            </dd>
          </div>
        ))}
      </dl>
      <div class="pair">
        <Checks quantity="current" bus={assessment.pcc} assessment={assessment} before={before?.assessment} />
        {[...new Set(assessment.checks.map(({ bus }) => bus))].map((bus) => (
          <Checks
            key={bus}
            quantity="voltage"
            bus={bus}
            assessment={assessment}
            before={before?.assessment}
          />
        ))}
      </div>
      <Lines lines={assessment.doubts} />
    </div>
  );
}
