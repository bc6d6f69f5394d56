/** The limits of one state, of the standard and on the equipment, as one list. */

import type { Case, Check, DutyCheck } from "../core/types";
import { ordinal } from "../ui";

export type AnyCheck = Check | DutyCheck;

export const isDuty = (check: AnyCheck): check is DutyCheck => "element" in check;

/** An undefined value, as at a lossless resonance, counts as the worst. */
export const worstFirst = <T extends AnyCheck>(checks: T[]) =>
  checks.toSorted((a, b) => (b.usage_pct ?? Number.MAX_VALUE) - (a.usage_pct ?? Number.MAX_VALUE));

/** With no harmonics there is nothing for the standard to judge, so its limits earn no tick. */
export const standardChecks = (state: Case): Check[] =>
  state.orders.length > 1 ? (state.assessment?.checks ?? []) : [];

export const checksOf = (state: Case): AnyCheck[] =>
  worstFirst([...standardChecks(state), ...state.duty_checks]);

export function nameOf(check: Check): string {
  const total = check.total_name ?? "Voltage THD";
  const name = check.order === null ? total : `${ordinal(check.order)} harmonic ${check.quantity}`;
  return check.is_further ? `${name} at ${check.bus}` : name;
}

/** The class that colours a figure by its limit. */
export const standing = (check?: AnyCheck) =>
  !check ? "" : !check.passes ? "over-limit" : check.is_near ? "near-limit" : "within-limit";
