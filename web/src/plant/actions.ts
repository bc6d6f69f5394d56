/** Changes to the plant's make-up. */

import { batch, computed } from "@preact/signals";
import type { Study, StudyElement } from "../core/types";
import { call, type Finding } from "../engine/client";
import { bus, change, edit, findings, lineage, selected, study, typeOf } from "../state";
import { doubts } from "../state/doubts";
import type { Selection } from "../state/selection";
import { findingsOf, findingText, freeName, toast } from "../ui";

export type Placement = "on_bus" | "new_bus" | "in_feeder" | "between";
export type UsualScenario = "light_load" | "weak_grid" | "standby_generator";

const KINDS = { buses: "bus", elements: "element" } as const;

/** What the editor shows: the chosen part, or else the first harmonic source. */
export const editing = computed<Selection | null>(() => {
  const chosen = selected.value;
  if (chosen && chosen.position < study.value[chosen.list].length) return chosen;
  const { elements } = study.value;
  const position = elements.findIndex((element) => typeOf(element).is_nonlinear);
  return elements.length > 0 ? { list: "elements", position: Math.max(0, position) } : null;
});

/** "elements 3" for each part with an implausible value. */
export const doubtful = computed(() => new Set(doubts.value.map(({ at }) => `${at[0]} ${at[1]}`)));

/** The same for each part that has a finding. */
export const faulty = computed(() => new Set(findings.value.map(({ at }) => `${at[0]} ${at[1]}`)));

export function duplicate(position: number): void {
  const { elements } = study.peek();
  const original = elements[position] as StudyElement;
  const taken = elements.map(({ id }) => id);
  batch(() => {
    edit(["elements", elements.length], {
      ...original,
      id: freeName(original.id.replace(/\d+$/, ""), taken),
    });
    selected.value = { list: "elements", position: elements.length };
  });
}

/** Has the core rewrite the study, afresh if the user edits meanwhile. */
async function rewrite(
  ask: (subject: Study) => Promise<Study>,
  done?: (before: Study, after: Study) => void,
): Promise<Finding[]> {
  const started = lineage.peek();
  try {
    while (true) {
      const before = study.peek();
      const after = await ask(before);
      if (lineage.peek() !== started) return [];
      if (study.peek() !== before) continue;
      batch(() => {
        change(after);
        done?.(before, after);
      });
      return [];
    }
  } catch (error) {
    return findingsOf(error, "The change");
  }
}

async function orSayWhyNot(refused: Promise<Finding[]>): Promise<void> {
  const [refusal] = await refused;
  if (refusal) toast(findingText(refusal), "error");
}

function chooseLast(_: Study, { elements }: Study): void {
  selected.value = { list: "elements", position: elements.length - 1 };
}

/** The core gives it a free name and values that suit its bus. `to` is the other bus, if it goes between two. */
export function addElement(type: string, at: string, placement: Placement, to?: string): Promise<void> {
  const ask = (subject: Study) => call("editing.add", { study: subject, type, bus: at, placement, to });
  return orSayWhyNot(rewrite(ask, chooseLast));
}

/** With no `to`, it leads to a new section of the busbar. */
export function addTie(at: string, to?: string): Promise<void> {
  return orSayWhyNot(rewrite((subject) => call("editing.tie", { study: subject, bus: at, to }), chooseLast));
}

export function addScenario(kind: UsualScenario): Promise<void> {
  const tell = (before: Study, after: Study) => {
    const added = after.elements[before.elements.length];
    const set = added ? ` The set, ${added.id}, is new: its rating is assumed.` : "";
    toast(`Added ${after.scenarios?.at(-1)?.name}, which the verdict now covers.${set}`);
  };
  return orSayWhyNot(rewrite((subject) => call("editing.scenario", { study: subject, kind }), tell));
}

export function applyPreset(id: string, label: string): Promise<void> {
  return orSayWhyNot(rewrite((subject) => call("editing.preset", { study: subject, id, label })));
}

/** The limits before a standby generator took over, and the bus that they moved to. */
let onSupply: { lineage: string; assessment: Study["assessment"]; movedTo: unknown } | null = null;

async function changedOver(before: Study, id: string, on: boolean): Promise<Study> {
  const after = await call("editing.switch", { study: before, id, on });
  const pcc = after.assessment?.pcc;
  const isRunning = ({ in_service, kva, ...element }: StudyElement) =>
    typeOf(element).role === "source" && in_service !== false && kva !== undefined;
  if (pcc !== before.assessment?.pcc) {
    onSupply = { lineage: lineage.peek(), assessment: before.assessment, movedTo: pcc };
  } else if (
    onSupply?.lineage === lineage.peek() &&
    onSupply.movedTo === pcc &&
    !after.elements.some(isRunning)
  ) {
    const { assessment } = onSupply;
    if (assessment?.standard === after.assessment?.standard) return { ...after, assessment };
  }
  return after;
}

/** The supply and a standby generator change over, which the core works out. */
export function switchElement(position: number, on: boolean): void {
  const { elements } = study.peek();
  const sources = elements.filter((element) => typeOf(element).role === "source");
  const element = elements[position] as StudyElement;
  if (sources.length < 2 || !sources.includes(element)) {
    edit(["elements", position, "in_service"], on ? undefined : false);
    return;
  }
  const tell = (before: Study, after: Study) => {
    const others = after.elements
      .filter(({ in_service }, at) => at !== position && in_service !== before.elements[at]?.in_service)
      .map(({ id }) => id);
    const pcc = after.assessment?.pcc;
    const limits = pcc === undefined ? "" : ` The limits apply at ${pcc}.`;
    if (others.length > 0)
      toast(`Changed over: ${others.join(", ")} switched ${on ? "off" : "on"}.${limits}`, "info");
  };
  orSayWhyNot(rewrite((subject) => changedOver(subject, element.id, on), tell));
}

export async function rename(list: Selection["list"], old: unknown, name: string): Promise<Finding[]> {
  const refused = await rewrite((subject) =>
    call<Study>("study.rename", { study: subject, kind: KINDS[list], old, new: name }),
  );
  if (refused.length === 0 && list === "buses" && bus.peek() === old) bus.value = name;
  return refused;
}

/** A series element takes with it a bus that would be left with no purpose, which reverses `addElement`. */
function removal(subject: Study, list: Selection["list"], id: unknown): object {
  const plainly = { study: subject, kind: KINDS[list], id };
  const element = list === "elements" ? subject.elements.find((candidate) => candidate.id === id) : undefined;
  if (!element?.from || !element.to) return plainly;
  const { from, to } = element;
  const othersAt = (busId: string) =>
    subject.elements.filter(
      (other) => other !== element && [other.bus, other.from, other.to].includes(busId),
    );
  const isSpare = (busId: string) => subject.assessment?.pcc !== busId;
  if (isSpare(to) && othersAt(to).length === 0) return { study: subject, kind: "bus", id: to };

  const [feeder, ...others] = othersAt(from);
  if (typeOf(element).changes_voltage || !isSpare(from) || feeder?.to !== from || others.length > 0)
    return plainly;
  const elements = subject.elements.map((other) => (other === feeder ? { ...feeder, to } : other));
  return { study: { ...subject, elements }, kind: "bus", id: from };
}

export async function remove({ list, position }: Selection): Promise<void> {
  const before = study.peek();
  const id = before[list][position]?.id;
  const [refusal] = await rewrite((subject) => call<Study>("study.remove", removal(subject, list, id)));
  if (refusal) return toast(findingText(refusal), "error");
  selected.value = null;
  const size = ({ buses, elements }: Study) => buses.length + elements.length;
  const others = size(before) - size(study.peek()) - 1;
  toast(
    `Removed ${id}${others > 0 ? ` and ${others} more that depended on it` : ""}. Undo brings it back.`,
    "info",
  );
}
