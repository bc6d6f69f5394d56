/** What the core exported at build time: field definitions, the table of indices, examples. */

import type { Catalog, ElementType, Field, IndexInfo, Part, View } from "../core/types";
import catalogJson from "../generated/catalog.json";
import openingJson from "../generated/opening.json";

export const catalog = catalogJson as unknown as Catalog;

/** The example that a first visit shows while Python starts. */
export const opening = openingJson as unknown as View;

/** The fields of all alternatives and cases. */
export function everyField(parts: Part[]): Field[] {
  return parts.flatMap((part) => {
    if (part.kind === "field") return [part];
    if (part.kind === "one_of") return part.ways.flatMap((way) => everyField(way.parts));
    return [part.on, ...Object.values(part.cases).flatMap(everyField)];
  });
}

/** A definition by its keys from the study down: `studyField("design", "limits")`. */
export function studyField(...keys: string[]): Field {
  let parts = catalog.study;
  let found: Field | undefined;
  for (const key of keys) {
    found = everyField(parts).find((field) => field.key === key);
    parts = found?.parts ?? [];
  }
  if (!found) throw new Error(`A study has no field ${keys.join(".")}.`);
  return found;
}

export function choiceLabel(field: Field, value: unknown): string {
  return field.choices?.find((choice) => choice.value === value)?.label ?? String(value);
}

const TYPES = new Map(catalog.types.map((kind) => [kind.type, kind]));

/** What the core says of an element's type. A type that it does not know is drawn as an empty box. */
export function typeOf({ type }: { type: string }): ElementType {
  return (
    TYPES.get(type) ?? {
      type,
      label: String(type),
      role: "shunt",
      is_remedy: false,
      is_bank: false,
      is_nonlinear: false,
      changes_voltage: false,
      has_star_point: false,
      symbol: "M0 0V7M-13 7h26v26h-26z",
      variants: [],
      presets: [],
    }
  );
}

/** Whether it is a passive filter, which is what a design's branch becomes. */
export function isFilter(element: { type: string }): boolean {
  const { is_bank, is_remedy } = typeOf(element);
  return is_bank && is_remedy;
}

/** The names of the types that pass a test, in the order of the editor's menu. */
export function typesWhere(test: (kind: ElementType) => boolean): string[] {
  return catalog.types.filter(test).map(({ type }) => type);
}

export function typeLabel(type: string): string {
  return typeOf({ type }).label;
}

const PLACEHOLDERS = new Set(["ID", "H", "PART"]);
const patterns = catalog.indices.map((info) => ({ info, keys: info.path.split(".") }));

const rowsByIndex = new Map<string, IndexInfo[]>();

function rowsFor(index: string): IndexInfo[] {
  const given = index.replace(/^scenarios\.\d+\./, "").split(".");
  return patterns
    .filter(({ keys }) => keys.length === given.length)
    .filter(({ keys }) => keys.every((key, at) => key === given[at] || PLACEHOLDERS.has(key)))
    .map(({ info }) => info);
}

/** The row of the table of indices for a path. `type` picks among element types that share the path. */
export function indexInfo(index: string, type?: string): IndexInfo | undefined {
  // Every figure on the page asks at every edit.
  const rows = rowsByIndex.get(index) ?? rowsFor(index);
  rowsByIndex.set(index, rows);
  return rows.find((info) => type !== undefined && info.types.includes(type)) ?? rows[0];
}

/** The bus or element that an index belongs to, if any. */
export function indexOwner(index: string): string | undefined {
  return /^(?:scenarios\.\d+\.)?(?:buses|elements)\.([^.]+)/.exec(index)?.[1];
}
