/** One filter of the study: its circuit, and sliders for it. */

import { Schematic } from "../charts";
import type { Field, Study, StudyElement } from "../core/types";
import { call } from "../engine/client";
import {
  casePrefix,
  change,
  commit,
  edit,
  editPart,
  findings,
  type Json,
  outdated,
  setAt,
  shownCase,
  stale,
  study,
  view,
} from "../state";
import { Card, formatPlain, Messages, toast, Value } from "../ui";
import { topologyLabel, valueFields } from "./names";
import { Slider } from "./Slider";
import { without } from "./studies";

const RATING = ["kvar", "order", "order2", "share_pct", "quality"];
const OPTIONAL = ["share_pct", "quality"];
const SHOWN_DIGITS = 4;
const WRITTEN_DIGITS = 6;

function toDigits(value: unknown, digits: number): unknown {
  return typeof value === "number" ? Number(value.toPrecision(digits)) : value;
}

/** A filter that is given by its detuning, or its tuning frequency, stays so. */
function ratingKeys(filter: StudyElement): string[] {
  const tuning = ["detuning_pct", "tuned_hz"].find((key) => key in filter);
  return RATING.map((key) => (key === "order" && tuning) || key);
}

function circuitName(filter: StudyElement, { detuning_pct, tuned_hz }: Json): string {
  if (filter.topology !== "single_tuned" || !("detuning_pct" in filter))
    return topologyLabel(filter.topology);
  return `Detuned ${formatPlain(detuning_pct, 3)} %, ${formatPlain(tuned_hz, 3)} Hz`;
}

/** A rating's fields where one can express the filter, and otherwise its components as they are given. */
function sliderFields(filter: StudyElement, values: Json): Field[] {
  const fields = valueFields(filter);
  const keys = values.kvar === undefined ? Object.keys(filter) : ratingKeys(filter);
  return keys.flatMap((key) => fields.find((field) => field.key === key) ?? []);
}

/** Whether the filter, as it is written, has a place for this value. */
function holds(filter: StudyElement, key: string): boolean {
  const rated = "kvar" in filter || "capacitor_kvar" in filter;
  return key in filter || (rated && OPTIONAL.includes(key));
}

/** The filter with one value changed. If it is given another way, it is first rewritten as a rating. */
function withValue(filter: StudyElement, values: Json, field: Field, value: number | string): StudyElement {
  let next = filter;
  if (!holds(filter, field.key)) {
    const keys = valueFields(filter).map(({ key }) => key);
    const rating = ratingKeys(filter).filter((key) => keys.includes(key) && (values[key] ?? null) !== null);
    next = {
      ...without(filter, keys),
      ...Object.fromEntries(rating.map((key) => [key, toDigits(values[key], WRITTEN_DIGITS)])),
    };
  }
  next = setAt(next, [field.key], value === "" && !field.required ? undefined : value);
  const assumed = filter.assumed?.filter((key) => key in next && key !== field.key);
  return setAt(next, ["assumed"], assumed?.length ? assumed : undefined);
}

async function remove(id: string): Promise<void> {
  try {
    await commit(await call<Study>("study.remove", { study: study.peek(), kind: "element", id }));
  } catch (error) {
    toast((error as Error).message, "error");
  }
}

export function FilterCard({ filter, position }: { filter: StudyElement; position: number }) {
  const { id } = filter;
  const at = ["elements", position];
  const values: Json = { ...view.value?.equivalents[id], ...filter };
  const circuit = view.value?.circuits[id];
  const shown = ({ key, default: usual }: Field) => {
    const value = (holds(filter, key) ? filter[key] : values[key]) ?? usual ?? undefined;
    const long = !(key in filter) || String(value).length > 10;
    return long ? toDigits(value, SHOWN_DIGITS) : value;
  };
  const set = (field: Field, value: number | string) => {
    // The core's conversion to a rating is only right for the study that it was made for.
    if (!holds(filter, field.key) && stale.peek()) return;
    change(setAt(study.peek(), at, withValue(filter, values, field, value)), `slide ${id} ${field.key}`);
  };
  const inService = filter.in_service !== false;
  const actions = (
    <>
      <label class="check small">
        <input
          type="checkbox"
          aria-label={`${id} in service`}
          checked={inService}
          onChange={() => edit([...at, "in_service"], inService ? false : undefined)}
        />
        In service
      </label>
      <button
        type="button"
        class="quiet small"
        aria-label={`Edit ${id}`}
        onClick={() => editPart("elements", id)}
      >
        Edit
      </button>
      <button type="button" class="quiet small danger" aria-label={`Remove ${id}`} onClick={() => remove(id)}>
        Remove
      </button>
    </>
  );
  return (
    <Card title={id} actions={actions} class="filter-card">
      {circuit && (
        <div class="results">
          <Schematic circuit={circuit} title={`${circuitName(filter, values)}, at ${filter.bus}`} />
        </div>
      )}
      <div class="sliders">
        {sliderFields(filter, values).map((field) => (
          <Slider
            key={field.key}
            owner={id}
            field={field}
            value={shown(field)}
            disabled={!holds(filter, field.key) && outdated.value}
            onChange={(value) => set(field, value)}
          />
        ))}
      </div>
      <Messages
        findings={findings.value.filter((f) => f.at[0] === "elements" && f.at[1] === position)}
        named
      />
      {shownCase.value?.elements[id] && (
        <p class="small muted">
          Capacitor at <Value index={`${casePrefix.value}elements.${id}.duty.rms_voltage_pct`} explain /> of
          its rated voltage and{" "}
          <Value index={`${casePrefix.value}elements.${id}.duty.rms_current_pct`} explain /> of its rated
          current.
        </p>
      )}
    </Card>
  );
}
