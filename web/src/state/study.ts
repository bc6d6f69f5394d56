/** The open study and its history. */

import { computed, signal } from "@preact/signals";
import type { Study } from "../core/types";
import { opening } from "./catalog";
import { getAt, type Path, setAt } from "./paths";

export interface Snapshot {
  study: Study;
  /** The same through all edits of one study, and different for each that is opened. */
  lineage: string;
  /** It is as it came from a link or a file, where it can be had again. */
  viewed?: boolean;
}

const MAX_UNDO = 200;
const COALESCE_MS = 1500;

export function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(2)), (word) => word.toString(36)).join("");
}

const now = signal<Snapshot>({ study: opening.study, lineage: randomId() });
const past = signal<Snapshot[]>([]);
const future = signal<Snapshot[]>([]);
let lastEdit = { key: "", time: 0 };

export const study = computed(() => now.value.study);
export const lineage = computed(() => now.value.lineage);
export const onlyViewed = computed(() => now.value.viewed === true);
export const canUndo = computed(() => past.value.length > 0);
export const canRedo = computed(() => future.value.length > 0);

function push(next: Snapshot, key: string): void {
  const time = performance.now();
  const continues = key !== "" && key === lastEdit.key && time - lastEdit.time < COALESCE_MS;
  lastEdit = { key, time };
  if (!continues) past.value = [...past.peek().slice(1 - MAX_UNDO), now.peek()];
  future.value = [];
  now.value = next;
}

/** Replaces the study. Changes in quick succession with the same `coalesce` key are one step to undo. */
export function change(next: Study, coalesce = ""): void {
  if (next !== study.peek()) push({ study: next, lineage: lineage.peek() }, coalesce);
}

/** Sets one value, which is then the user's and no longer assumed. `undefined` removes it. */
export function edit(path: Path, value: unknown): void {
  let next = setAt(study.peek(), path, value);
  for (const [depth, key] of path.entries()) {
    const at = [...path.slice(0, depth), "assumed"];
    const assumed = getAt(next, at);
    if (Array.isArray(assumed) && assumed.includes(key)) {
      const rest = assumed.filter((other) => other !== key);
      next = setAt(next, at, rest.length > 0 ? rest : undefined);
    }
  }
  const typed = typeof value === "number" || typeof value === "string";
  change(next, typed ? JSON.stringify(path) : "");
}

/** Puts another study in this one's place. */
export function replaceStudy(next: Study, viewed: boolean): void {
  push({ study: next, lineage: randomId(), viewed }, "");
}

export function forgetHistory(): void {
  past.value = [];
}

/** Every step from the first to undo to the last to redo, and the position of the present one. */
export function timeline(): { steps: Snapshot[]; position: number } {
  return { steps: [...past.peek(), now.peek(), ...future.peek().toReversed()], position: past.peek().length };
}

/** Puts an earlier visit's steps around the open study, which was at `position` among them. */
export function restoreTimeline(steps: Snapshot[], position: number): void {
  const was = steps[position]?.lineage;
  const renamed = steps.map((step) => (step.lineage === was ? { ...step, lineage: lineage.peek() } : step));
  past.value = renamed.slice(0, position);
  future.value = renamed.slice(position + 1).reverse();
}

function travel(from: typeof past, to: typeof past): void {
  const target = from.peek().at(-1);
  if (!target) return;
  lastEdit = { key: "", time: 0 };
  from.value = from.peek().slice(0, -1);
  to.value = [...to.peek(), now.peek()];
  now.value = target;
}

export function undo(): void {
  travel(past, future);
}

export function redo(): void {
  travel(future, past);
}
