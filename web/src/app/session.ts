/** Which study a tab starts with, and studies that arrive by link or file. */

import { effect, signal } from "@preact/signals";
import type { Opened } from "../core/types";
import { call, type Finding } from "../engine/client";
import { embeddedStudy } from "../offline";
import { goTo, lineage, openStudy, type Step, type Study, study } from "../state";
import { gate } from "../state/opening";
import { followStudy } from "../state/results";
import { isExample, keepWork, recentStudies, tabMemory } from "../state/storage";
import { forgetHistory } from "../state/study";
import { keepUndo, recallUndo } from "../state/undoMemory";
import { findingsOf } from "../ui";
import { currentEntry, dropLinkFromAddress, followSteps, isSameWork, noteLinkOpened } from "./history";
import { isStep } from "./Steps";

/** The lineage of the example that a first visit shows. */
export const welcome = signal<string | null>(null);

/** The study that the address's fragment stands for. */
let linked: Study | null = null;
let lastLink = 0;

async function openAddress(withoutUndo: boolean): Promise<void> {
  const ticket = ++lastLink;
  if (location.hash === "") {
    gate.value = null;
    return;
  }
  linked = null;
  gate.value = { state: "waiting" };
  const overtaken = () => ticket !== lastLink || gate.peek() === null;
  try {
    const opened = await call<Opened>("study.open", { link: location.hash });
    if (overtaken()) return;
    const entry = currentEntry();
    noteLinkOpened();
    // After a reload the link's study is open already, with its steps to undo.
    const isOpen = entry !== null && JSON.stringify(opened.study) === JSON.stringify(study.peek());
    linked = isOpen ? study.peek() : opened.study;
    if (isOpen) gate.value = null;
    else openStudy(opened.study, entry?.step ?? (opened.findings.length > 0 ? "plant" : "verdict"), true);
    if (withoutUndo) forgetHistory();
  } catch (error) {
    if (!overtaken()) gate.value = { state: "refused", findings: findingsOf(error, "link") };
  }
}

/** Opens a link or a file, or says why not and leaves the open study as it is. */
export async function openFrom(source: string | File): Promise<Finding[]> {
  try {
    const opened = await (typeof source === "string"
      ? call<Opened>("study.open", { link: source.trim() })
      : call<Opened>("study.open", {}, { [source.name]: source }));
    openStudy(opened.study, opened.findings.length > 0 ? "plant" : "verdict", true);
    return [];
  } catch (error) {
    return findingsOf(error, typeof source === "string" ? "link" : source.name);
  }
}

function resume(subject: Study, landing: Step, viewed = false): void {
  // The opening example comes with its results, which need not wait for Python.
  if (JSON.stringify(subject) === JSON.stringify(study.peek())) goTo(landing);
  else openStudy(subject, landing, viewed);
}

export function startSession(): void {
  const embedded = embeddedStudy() as Study | null;
  // Saved copies share one storage, and one tab may show several in turn.
  const page = location.pathname + (embedded ? JSON.stringify(embedded) : "");
  const memory = tabMemory(page);
  const [recent] = recentStudies();
  if (memory) resume(memory.study, isStep(memory.step) ? memory.step : "plant");
  else if (embedded) resume(embedded, "verdict", true);
  else if (recent) resume(recent.study, "plant");
  if (!embedded && !recent && isExample(study.peek())) welcome.value = lineage.peek();
  forgetHistory();
  if (memory) recallUndo();

  // Once the study has moved on, a reload must bring back the edits and not the link.
  const tidyAddress = () => {
    if (gate.value === null && study.value !== linked) dropLinkFromAddress();
  };
  openAddress(!memory);
  window.addEventListener("hashchange", () => {
    if (!isSameWork()) return openAddress(false);
    gate.value = null;
    tidyAddress();
  });
  effect(tidyAddress);
  followSteps();
  keepUndo();
  keepWork(page);
  followStudy();
}
