/** Back and Forward move between steps. Each entry of the browser's history that is ours names its step. */

import { effect } from "@preact/signals";
import { goTo, type Step, step } from "../state";
import { gate } from "../state/opening";
import { isStep } from "./Steps";

interface Entry {
  step: Step;
  /** The last link that this tab had opened by then. */
  link: string;
}

/** None for an address that was just typed or followed. */
export function currentEntry(): Entry | null {
  return isStep(history.state?.step) ? history.state : null;
}

let lastLink = currentEntry()?.link ?? "";

export function noteLinkOpened(): void {
  lastLink = location.hash;
}

export function dropLinkFromAddress(): void {
  if (location.hash !== "") history.replaceState(history.state, "", location.href.split("#")[0]);
}

/** Whether the address is an earlier step of the work in hand, whose link must not undo the edits since. */
export function isSameWork(): boolean {
  return currentEntry() !== null && location.hash === lastLink;
}

export function followSteps(): void {
  effect(() => {
    const entry: Entry = { step: step.value, link: lastLink };
    if (gate.value) return;
    const current = currentEntry();
    if (current && current.step !== entry.step) history.pushState(entry, "");
    else history.replaceState(entry, "");
  });
  window.addEventListener("popstate", () => {
    const entry = currentEntry();
    if (entry) goTo(entry.step);
  });
}
