/** The results written on the diagram. Each redraws alone when an answer comes. */

import type { Case } from "../../core/types";
import { casePrefix, getAt, valueAt, view } from "../../state";
import { formatNumber, formatQuantity, indexAttributes } from "../../ui";

interface Props {
  id: string;
  /** On paper the results are those of the study as written, whichever scenario is on screen. */
  still: boolean;
  x: number;
  y: number;
}

function caseOf(still: boolean): { prefix: string; shown?: Case } {
  const prefix = still ? "" : casePrefix.value;
  return { prefix, shown: getAt(view.value?.results, prefix.split(".").filter(Boolean)) as Case | undefined };
}

function Reading({ index, over, children }: { index: string; over?: boolean; children: string }) {
  return (
    <tspan class={`value live reading ${over ? "over" : ""}`} {...indexAttributes(index)}>
      {children}
      {over && "\u00a0!"}
    </tspan>
  );
}

export function BusReadings({ id, still, x, y }: Props) {
  const { prefix, shown } = caseOf(still);
  const index = `buses.${id}.thd_v_pct`;
  const thd = valueAt(shown, index);
  if (!shown || !view.value?.study.buses.some((bus) => bus.id === id)) return null;
  const checks = shown.assessment?.pcc === id ? shown.assessment.checks : [];
  const over = checks.some(
    ({ quantity, order, passes }) => quantity === "voltage" && order === null && !passes,
  );
  return (
    <text class="rating" x={x} y={y}>
      {thd === null ? "not live" : "THDv "}
      {thd !== null && (
        <Reading index={prefix + index} over={over}>
          {formatQuantity(thd, "%")}
        </Reading>
      )}
    </text>
  );
}

/** With a load flow, the fundamental voltage that the bus has. */
export function BusVoltage({ id, still }: Pick<Props, "id" | "still">) {
  const { prefix, shown } = caseOf(still);
  const index = `buses.${id}.v1_pct`;
  const pct = view.value?.study.load_flow === true ? valueAt(shown, index) : null;
  if (pct === null) return null;
  return (
    <>
      {" at "}
      <Reading index={prefix + index}>{formatQuantity(pct, "%", 1)}</Reading>
    </>
  );
}

/** Its rms current, and the duty that is nearest to its limit. */
export function ElementReadings({ id, still, x, y }: Props) {
  const { prefix, shown } = caseOf(still);
  const index = `elements.${id}.current_rms_a`;
  const amperes = valueAt(shown, index);
  if (amperes === null) return null;
  const duties = shown?.duty_checks.filter(({ element }) => element === id) ?? [];
  const [worst] = duties.sort((a, b) => (b.usage_pct ?? 0) - (a.usage_pct ?? 0));
  return (
    <text class="rating" x={x} y={y}>
      <Reading index={prefix + index}>{`${formatNumber(amperes, "A", amperes < 10 ? 1 : 0)}\u00a0A`}</Reading>
      {worst && " · "}
      {worst && (
        <Reading index={prefix + worst.index} over={!worst.passes}>
          {formatQuantity(worst.value_pct, "%", 0)}
        </Reading>
      )}
    </text>
  );
}
