/** Where the user is looking. */

import { signal } from "@preact/signals";
import type { Path } from "./paths";
import { study } from "./study";

export type Step = "plant" | "verdict" | "filter" | "report" | "measure";

export interface Selection {
  list: "buses" | "elements";
  position: number;
}

export type PlantSection = "equipment" | "loads" | "standard" | "scenarios" | "project";

export const step = signal<Step>("plant");
export const plantSection = signal<PlantSection>("equipment");
/** The bus asked for. `view.bus` is the one that the results were drawn for. */
export const bus = signal<string | null>(null);
/** The position in `study.scenarios` asked for, or null for the study as written. */
export const scenario = signal<number | null>(null);
/** The bus or element in the plant's editor. */
export const selected = signal<Selection | null>(null);

/** The field that a finding last led to. A view with tabs opens the one that holds it. */
export const revealed = signal<Path | null>(null);

export function goTo(next: Step): void {
  step.value = next;
  window.scrollTo(0, 0);
}

/** Opens a bus or an element in the plant's editor. */
export function editPart(list: Selection["list"], id: string): void {
  const position = study.peek()[list].findIndex((part) => part.id === id);
  if (position >= 0) selected.value = { list, position };
  plantSection.value = "equipment";
  goTo("plant");
}
