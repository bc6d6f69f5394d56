import type { Part } from "../core/types";
import { catalog, everyField } from "../state";
import type { PlantSection } from "../state/selection";

const HOMES = new Map<unknown, PlantSection | "filter" | null>([
  ["format", null],
  ["version", null],
  ["fitted", null],
  ["measured", null],
  ["options_compared", null],
  ["buses", "equipment"],
  ["elements", "equipment"],
  ["scenarios", "scenarios"],
  ["title", "project"],
  ["project", "project"],
  ["design", "filter"],
  ["prices", "filter"],
  ["finder", "filter"],
  ["catalogue", "filter"],
]);

/** Where a study's top-level key is edited: a section of the Plant step, the Filter step, or nowhere. */
export function sectionOf(key: unknown): PlantSection | "filter" | null {
  const home = HOMES.get(key);
  return home === undefined ? "standard" : home;
}

export function partsOf(section: PlantSection): Part[] {
  return catalog.study
    .filter((part) => sectionOf(everyField([part])[0]?.key) === section)
    .map((part) => (part.kind === "field" ? { ...part, advanced: false } : part));
}
