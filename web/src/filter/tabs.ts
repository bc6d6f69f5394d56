/** Which part of the Filter step is open. */

import { effect, signal } from "@preact/signals";
import { goTo, revealed, study } from "../state";
import { filtersOf, hasFitted } from "./studies";
import { onAnotherStudy } from "./task";

export const MAIN_TABS = [
  { value: "find", label: "Recommendation" },
  { value: "order", label: "Bill of materials" },
] as const;

export const BY_HAND = [
  { value: "adjust", label: "Adjust" },
  { value: "problem", label: "Design problem" },
  { value: "compare", label: "Map and trade-offs" },
  { value: "sizing", label: "Direct sizing" },
] as const;

export type Tab = (typeof MAIN_TABS | typeof BY_HAND)[number]["value"];

function firstTab(): Tab {
  if (hasFitted(study.peek())) return "order";
  if (filtersOf(study.peek()).length > 0) return "adjust";
  return study.peek().design && !study.peek().assessment ? "problem" : "find";
}

export const tab = signal<Tab>(firstTab());

onAnotherStudy(() => {
  tab.value = firstTab();
});

export function showTab(next: Tab): void {
  tab.value = next;
}

export function openTab(next: Tab): void {
  showTab(next);
  goTo("filter");
}

const TAB_OF_RECORD: Record<string, Tab> = {
  design: "problem",
  prices: "find",
  finder: "find",
  catalogue: "find",
};

// A click on a finding leads to its field.
effect(() => {
  tab.value = TAB_OF_RECORD[String(revealed.value?.[0])] ?? tab.peek();
});
