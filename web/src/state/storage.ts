/**
 * What the browser keeps. Keys carry the version of their layout:
 *
 *   localStorage    quietbus.1.recent.ID   {saved: ms since 1970, study, viewed?}
 *   sessionStorage  quietbus.1.tab         {page, step, study}
 *
 * A tab only overwrites an entry that it read or wrote last, so two tabs never undo each other's work.
 */

import { effect, signal } from "@preact/signals";
import type { Study } from "../core/types";
import { catalog, opening } from "./catalog";
import { gate } from "./opening";
import { isObject } from "./paths";
import { type Step, step } from "./selection";
import { lineage, onlyViewed, randomId, study } from "./study";

export interface Recent {
  key: string;
  saved: number;
  study: Study;
  /** Opened from a link or a file, and never edited. */
  viewed: boolean;
}

const RECENT = "quietbus.1.recent.";
const TAB = "quietbus.1.tab";
// Each kind has its own room, so that viewing never pushes out an edited study.
const MAX_EDITED = 40;
const MAX_VIEWED = 10;

export const storageTrouble = signal<"full" | "forbidden" | null>(null);

/** By lineage: where a study is kept, and what this tab last put there. */
const slots = new Map<string, Recent>();
/** What the browser would not take is still listed until the tab closes. */
const unstored = new Map<string, Recent>();

export function hasOutline(value: unknown): value is Study {
  const isList = (list: unknown) => Array.isArray(list) && list.every(isObject);
  return isObject(value) && isList(value.buses) && isList(value.elements);
}

function read(area: () => Storage, key: string): Record<string, unknown> & { study?: Study } {
  try {
    const entry = JSON.parse(area().getItem(key) ?? "{}");
    return hasOutline(entry.study) ? entry : {};
  } catch {
    return {};
  }
}

function storedKeys(): string[] {
  try {
    return Object.keys(localStorage).filter((key) => key.startsWith(RECENT));
  } catch {
    return [];
  }
}

/** Newest first. */
export function recentStudies(): Recent[] {
  const stored = storedKeys().flatMap((key) => {
    const entry = read(() => localStorage, key);
    return entry.study && !unstored.has(key)
      ? [{ key, saved: Number(entry.saved) || 0, study: entry.study, viewed: entry.viewed === true }]
      : [];
  });
  return [...stored, ...unstored.values()].sort((a, b) => b.saved - a.saved);
}

export function forgetRecent(key: string): void {
  unstored.delete(key);
  if (storedKeys().includes(key)) localStorage.removeItem(key);
  if (storageTrouble.peek() === "full") remember();
}

/** The examples can always be opened again. */
export function isExample(subject: Study): boolean {
  return [opening, ...catalog.examples].some(
    (example) =>
      example.study.title === subject.title && JSON.stringify(example.study) === JSON.stringify(subject),
  );
}

function isUntouched(slot: Recent): boolean {
  return JSON.stringify(read(() => localStorage, slot.key).study) === JSON.stringify(slot.study);
}

/** The entry that this study has already: its own from this tab, or one that holds the same. */
function entryFor(subject: Study): Recent | undefined {
  const slot = slots.get(lineage.peek());
  if (slot && (unstored.has(slot.key) || isUntouched(slot))) return slot;
  const text = JSON.stringify(subject);
  return recentStudies().find((recent) => JSON.stringify(recent.study) === text);
}

/** Where storage is full, studies that were only viewed make room, the oldest first. */
function write({ key, ...entry }: Recent): void {
  const text = JSON.stringify(entry);
  try {
    localStorage.setItem(key, text);
  } catch (error) {
    const spare = recentStudies().findLast(
      (other) => other.viewed && other.key !== key && !unstored.has(other.key),
    );
    if (!spare) throw error;
    localStorage.removeItem(spare.key);
    write({ key, ...entry });
  }
}

function dropOldest(viewed: boolean): void {
  const alike = recentStudies().filter((recent) => recent.viewed === viewed);
  for (const { key } of alike.slice(viewed ? MAX_VIEWED : MAX_EDITED)) localStorage.removeItem(key);
}

function remember(): void {
  const subject = study.peek();
  if (!slots.has(lineage.peek()) && isExample(subject)) return;
  const before = entryFor(subject);
  const viewed = before
    ? before.viewed && JSON.stringify(before.study) === JSON.stringify(subject)
    : onlyViewed.peek();
  const entry = { key: before?.key ?? RECENT + randomId(), saved: Date.now(), study: subject, viewed };
  try {
    write(entry);
    if (before?.viewed !== viewed) dropOldest(viewed);
    unstored.delete(entry.key);
    storageTrouble.value = null;
  } catch (error) {
    unstored.set(entry.key, entry);
    storageTrouble.value = (error as Error).name === "QuotaExceededError" ? "full" : "forbidden";
  }
  slots.set(lineage.peek(), entry);
}

/** What this tab showed before it was reloaded, if that was the same `page`. */
export function tabMemory(page: string): { study: Study; step: Step } | null {
  const entry = read(() => sessionStorage, TAB);
  return entry.study && entry.page === page ? { study: entry.study, step: entry.step as Step } : null;
}

function rememberTab(page: string): void {
  const text = JSON.stringify({ page, step: step.value, study: study.value });
  try {
    // An older state must not outlive a newer one that does not fit.
    sessionStorage.removeItem(TAB);
    sessionStorage.setItem(TAB, text);
  } catch {
    // The recent studies stand in, and `remember` warns if those fail too.
  }
}

/** Stores every change from now on. */
export function keepWork(page: string): void {
  effect(() => {
    if (!gate.value && study.value) remember();
  });
  effect(() => rememberTab(page));
  window.addEventListener("storage", ({ key, newValue }) => {
    // Another tab has carried on from this tab's entry: this state gets an entry of its own.
    const slot = slots.get(lineage.peek());
    if (slot?.key === key && newValue !== null && !isUntouched(slot)) remember();
  });
}
