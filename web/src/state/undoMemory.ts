/**
 * Undo and Redo across a reload. As the tab is hidden or left, it writes
 *
 *   sessionStorage  quietbus.1.undo  {elements: [element], steps: [{lineage, study}], position}
 *
 * where a study's elements are positions in `elements`, since most are the same from step to step.
 */

import type { StudyElement } from "../core/types";
import { hasOutline } from "./storage";
import { restoreTimeline, type Snapshot, study, timeline } from "./study";

const KEY = "quietbus.1.undo";

function packed(steps: Snapshot[], position: number): string {
  const pool = new Map<StudyElement, number>();
  const pooled = (element: StudyElement) => {
    if (!pool.has(element)) pool.set(element, pool.size);
    return pool.get(element);
  };
  const light = steps.map((step) => ({
    ...step,
    study: { ...step.study, elements: step.study.elements.map(pooled) },
  }));
  return JSON.stringify({ elements: [...pool.keys()], steps: light, position });
}

/** Where the browser has too little room, the steps nearest to the present are kept. */
function store(): void {
  const { steps, position } = timeline();
  for (let reach = steps.length; reach >= 1; reach >>= 1) {
    const first = Math.max(0, position - reach);
    try {
      sessionStorage.setItem(KEY, packed(steps.slice(first, position + reach + 1), position - first));
      return;
    } catch {
      // Try with half as many.
    }
  }
}

function forget(): void {
  try {
    sessionStorage.removeItem(KEY);
  } catch {
    // Storage is forbidden, so nothing is there.
  }
}

/** Brings back the steps, if they led to the study that is open. */
export function recallUndo(): void {
  try {
    const kept = JSON.parse(sessionStorage.getItem(KEY) ?? "");
    const steps: Snapshot[] = kept.steps.map((step: { study: { elements: number[] } }) => ({
      ...step,
      study: { ...step.study, elements: step.study.elements.map((at) => kept.elements[at]) },
    }));
    const leadsHere = JSON.stringify(steps[kept.position]?.study) === JSON.stringify(study.peek());
    if (leadsHere && steps.every((step) => hasOutline(step.study))) restoreTimeline(steps, kept.position);
  } catch {
    // Nothing was kept, or it is damaged: the study opens without its history.
  }
}

/** The room is given back while the tab is in use, so that the open study always has it first. */
export function keepUndo(): void {
  forget();
  window.addEventListener("pagehide", store);
  document.addEventListener("visibilitychange", () => (document.hidden ? store() : forget()));
}
