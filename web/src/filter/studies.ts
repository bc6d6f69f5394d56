/** Telling whether a result still belongs to the open study, and carrying filters from one study to another. */

import type { Study, StudyElement } from "../core/types";
import { call } from "../engine/client";
import { commit, getAt, isFilter, isObject, type Json, type Path, setAt, study } from "../state";
import { toast } from "../ui";

/** What only the reader sees: no result depends on it. */
const WORDING = ["title", "project"];

function canonical(value: unknown): string {
  const sorted = (item: Json) =>
    Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)));
  return JSON.stringify(value, (_, item) => (isObject(item) ? sorted(item) : item));
}

function remembered(compute: (subject: Study) => string): (subject: Study) => string {
  const known = new WeakMap<Study, string>();
  return (subject) => {
    const text = known.get(subject) ?? compute(subject);
    known.set(subject, text);
    return text;
  };
}

export function without<T extends Json>(given: T, keys: string[]): T {
  return Object.fromEntries(Object.entries(given).filter(([key]) => !keys.includes(key))) as T;
}

export function filtersOf(subject: Study): StudyElement[] {
  return subject.elements.filter(isFilter);
}

/** How many entries a list in the study has. */
export function countAt(subject: Study, path: Path): number {
  const list = getAt(subject, path);
  return Array.isArray(list) ? list.length : 0;
}

export const hasFitted = (subject: Study) => countAt(subject, ["fitted"]) > 0;

export function branchesOf(subject: Study): Json[] {
  const branches = getAt(subject, ["design", "branches"]);
  return Array.isArray(branches) ? branches.map((branch) => (isObject(branch) ? branch : {})) : [];
}

/** Equal for studies that give the same results and the same searches. */
export const substance = remembered((subject) => canonical(without(subject, WORDING)));

/** Whether this is the open study, but for its wording. */
export const isOpen = (subject: Study) => substance(subject) === substance(study.value);

/**
 * Equal for studies that pose the same design problem, whatever values its filters have at present.
 * A search's first result may differ from its problem in the banks that it replaces: compare with both.
 */
export const problem = remembered((subject) => {
  const names = branchesOf(subject).map((branch) => branch.id);
  const searched = filtersOf(subject).filter(({ id }) => names.includes(id));
  return substance({
    ...subject,
    elements: subject.elements.filter((element) => !searched.includes(element)),
  });
});

/** Equal for studies that differ only in their filters and in their design problem. */
export const plant = remembered((subject) => {
  const elements = subject.elements.filter((element) => !isFilter(element));
  return substance({ ...without(subject, ["design"]), elements });
});

/** Puts each of `filters` in the place of the element of its name, or adds it. False if that fails. */
export async function putFilters(subject: Study, filters: StudyElement[]): Promise<boolean> {
  const asked = study.peek();
  try {
    return await adoptUnlessEdited(await call("order.with_filters", { study: subject, filters }), asked);
  } catch (error) {
    toast((error as Error).message, "error");
    return false;
  }
}

/** Puts a study from the core in the open one's place, as one step to undo. False if an edit came first. */
export function adopt(next: Study): Promise<boolean> {
  const now = study.peek();
  return commit(WORDING.reduce((merged, key) => setAt(merged, [key], now[key]), next));
}

/** Adopts `next` unless more than the study's wording has changed since it was `asked`. */
export async function adoptUnlessEdited(next: Study, asked: Study): Promise<boolean> {
  while (substance(study.peek()) === substance(asked)) {
    if (await adopt(next)) return true;
  }
  return false;
}

export interface Goal {
  sense: "minimise" | "maximise";
  index: string;
}

export function goalOf(subject: Study): Goal | null {
  for (const sense of ["minimise", "maximise"] as const) {
    const index = getAt(subject, ["design", sense]);
    if (typeof index === "string") return { sense, index };
  }
  return null;
}

export function withGoal(subject: Study, { sense, index }: Goal): Study {
  const rest = without(subject.design ?? {}, ["minimise", "maximise"]);
  return { ...subject, design: { ...rest, [sense]: index } };
}
