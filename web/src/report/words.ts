/** A study's values in words, from the same field definitions as the form. */

import type { Field, Study } from "../core/types";
import { choiceLabel, everyField, indexOwner, isObject, type Json, studyField } from "../state";
import { describeIndex, fieldsInUse, formatPlain, ordinal } from "../ui";

const SPEAK_FOR_THEMSELVES = new Set(["unit", "harmonics", "standard"]);
const DIGITS = 6;

const plain = (value: unknown) => formatPlain(value, DIGITS);
const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const withUnit = (text: string, unit = "") => (unit ? `${text}\u00a0${unit}` : text);

function indexName(index: string): string {
  const info = describeIndex(index);
  const owner = indexOwner(index);
  // One order's or one component's index is told only by its path.
  if (!info || /\.(H|PART)\b/.test(info.path)) return index;
  return owner ? `${info.label} ${index.includes("buses.") ? "at" : "of"} ${owner}` : info.label;
}

/** `elements.utility.short_circuit_mva` and its new value, as "Fault level of utility = 100 MVA". */
function setting(study: Study, path: string, value: unknown): string {
  const [, id, key] = path.split(".");
  const element = study.elements.find((each) => each.id === id);
  const parts = studyField("elements").parts ?? [];
  const field = [...(element ? fieldsInUse(parts, element) : []), ...everyField(parts)].find(
    (f) => f.key === key,
  );
  if (!field || path.split(".").length !== 3) return `${path} = ${JSON.stringify(value)}`;
  return `${field.label} of ${id} = ${inWords(study, field, value)}`;
}

function limit({ index, min, max }: Json): string {
  const unit = describeIndex(String(index))?.unit;
  const bounds = [min === undefined ? "" : `≥ ${plain(min)}`, max === undefined ? "" : `≤ ${plain(max)}`];
  return `${indexName(String(index))} ${withUnit(bounds.filter(Boolean).join(" and "), unit)}`;
}

export function inWords(study: Study, field: Field, value: unknown): string {
  const entries = Object.entries(isObject(value) ? value : {});
  switch (field.type) {
    case "choice":
      return choiceLabel(field, value);
    case "flag":
      return value ? "yes" : "no";
    case "index":
      return indexName(String(value));
    case "harmonics":
      return list(value)
        .map(list)
        .map(
          ([order, size, angle]) =>
            `${ordinal(Number(order))}\u00a0${formatPlain(size)}${angle ? `\u00a0∠${formatPlain(angle)}°` : ""}`,
        )
        .join(", ");
    case "order_limits":
      return list(value)
        .map(list)
        .map(([order, size]) => `${ordinal(Number(order))}\u00a0${withUnit(plain(size), field.unit)}`)
        .join(", ");
    case "settings":
      return entries.map(([path, changed]) => setting(study, path, changed)).join("; ");
    case "steps":
      return entries.map(([path, step]) => `${path} by ${plain(step)}`).join(", ");
    case "record":
    case "records":
      return (Array.isArray(value) ? value : [value])
        .filter(isObject)
        .map((record) => ("index" in record ? limit(record) : recordInWords(study, field, record)))
        .join("; ");
    default: {
      const isRange = field.type === "range" || field.type === "number";
      const text = Array.isArray(value) ? value.map(plain).join(isRange ? " to " : ", ") : plain(value);
      return withUnit(text, field.unit);
    }
  }
}

function recordInWords(study: Study, field: Field, record: Json): string {
  return fieldsInUse(field.parts ?? [], record)
    .filter(({ key }) => key in record)
    .map((inner) => {
      const words = inWords(study, inner, record[inner.key]);
      return SPEAK_FOR_THEMSELVES.has(inner.key) ? words : `${inner.label} ${words}`;
    })
    .join("; ");
}
