/** The core's findings in the page's words: parts by name and fields by label, where a file has paths and keys. */

import type { Field, Part } from "../core/types";
import { type Finding, InputFault } from "../engine/client";
import { catalog, everyField, indexInfo, indexOwner, isObject, study, studyField } from "../state";
import { fieldsInUse } from "./form/shapes";

/** Any failure of a call to the core, as findings about `field`. */
export function findingsOf(error: unknown, field: string): Finding[] {
  if (error instanceof InputFault) return error.findings;
  return [{ field, at: [], value: null, problem: (error as Error).message, remedy: "Try again." }];
}

export function singular({ label }: Field): string {
  const noun = label.replace(/^.* at /, "").replace(/(?<=ch|us)es$|s$/, "");
  return noun.charAt(0).toUpperCase() + noun.slice(1);
}

function nested(parts: Part[]): Field[] {
  return everyField(parts).flatMap((field) => [field, ...nested(field.parts ?? [])]);
}

const LABELS = new Map(
  nested([...catalog.study, ...catalog.start])
    .reverse()
    .map(({ key, label }) => [key, label]),
);

export function spaced(key: string): string {
  return key.replaceAll("_", " ");
}

/** The names along a path such as `scenarios[0].set.elements.pfc.kvar`. */
function names([key, ...rest]: string[], parts: Part[], holder: unknown): string[] {
  if (key === undefined) return [];
  const given = isObject(holder) ? holder : {};
  const field = [...fieldsInUse(parts, given), ...everyField(parts)].find((other) => other.key === key);
  if (!field) return [`“${spaced(key)}”`];
  const [next, ...beyond] = rest;
  if (next === undefined) return [field.label];
  if (field.type === "record") return [field.label, ...names(rest, field.parts ?? [], given[key])];
  if (field.type === "settings") return names(rest, catalog.study, study.peek());
  if (field.type === "steps") return [field.label, next];
  const position = /^\[\d+]$/.test(next) ? Number(next.slice(1, -1)) : null;
  if (field.type !== "records") {
    return [beyond.length > 0 && position !== null ? `${field.label}, row ${position + 1}` : field.label];
  }
  const items = Array.isArray(given[key]) ? given[key].filter(isObject) : [];
  const item = position === null ? items.find(({ id }) => id === next) : items[position];
  const own = position === null ? next : item?.name || `${singular(field)} ${position + 1}`;
  return [
    key === "buses" && position === null ? `Bus ${own}` : String(own),
    ...names(beyond, field.parts ?? [], item),
  ];
}

/** "pfc, Nameplate" for `elements.pfc.kvar`. What is no path, such as a file's name, stays as it is. */
export function fieldName(path: string): string {
  const keys: string[] = path.match(/\[\d+]|(?:(?!\[\d+])[^.])+/g) ?? [];
  const isFile = /\.(json|csv|txt|xlsx?)$/i.test(path);
  if (!isFile && everyField(catalog.study).some(({ key }) => key === keys[0])) {
    return names(keys, catalog.study, study.peek()).join(", ");
  }
  return /^[a-z\d]+(_[a-z\d]+)+$/.test(path) ? (LABELS.get(path) ?? spaced(path)) : path;
}

const INDEX_OR_KEY =
  /"?\b(?:buses|elements|totals|assessment|scenarios)(?:\.[\w-]+)+"?|"[^"]*"|\b[a-z\d]+(?:_[a-z\d]+)+\b|\b(?:kw|kv|kva|dpf)\b/g;

/** A sentence of the core with its index paths and keys as labels. What it quotes is the user's, and stays. */
export function inPageWords(text: string): string {
  const { buses, elements } = study.peek();
  return text.replace(INDEX_OR_KEY, (found) => {
    const bare = found.replaceAll('"', "");
    const info = bare.includes(".") ? indexInfo(bare) : undefined;
    if (info)
      return `“${[!bare.includes(".ID.") && indexOwner(bare), info.label].filter(Boolean).join(", ")}”`;
    if (/^(buses|elements|assessment)\./.test(found)) return `“${fieldName(bare)}”`;
    if ([...buses, ...elements].some(({ id }) => id === found)) return found;
    const label =
      LABELS.get(found) ??
      studyField("elements", "type").choices?.find(({ value }) => value === found)?.label;
    return label ? `“${label}”` : found;
  });
}

/** The refused value, unless it is empty or is a list or an object. */
export function refusedValue({ value }: Finding): string {
  return value === null || /^(""$|[[{]|null$)/.test(value) ? "" : inPageWords(value);
}

export function findingText(finding: Finding): string {
  const advice = inPageWords(`${finding.problem} ${finding.remedy}`);
  if (finding.field === "link") return advice;
  const value = refusedValue(finding);
  return `${fieldName(finding.field)}${value && ` (${value})`}: ${advice}`;
}
