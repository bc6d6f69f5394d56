/**
 * The core's answers about the open study. One solve is in flight at most, and the latest edit goes next.
 * It covers the study as written and its scenarios. The verdict over every operating state follows as a job.
 */

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import type { Case, FullVerdict, Study, View } from "../core/types";
import { call, type Finding, InputFault, run } from "../engine/client";
import { opening } from "./catalog";
import { gate } from "./opening";
import { bus, scenario } from "./selection";
import { change, lineage, study } from "./study";

interface Question {
  study: Study;
  lineage: string;
  bus: string | null;
  scenario: number | null;
}

interface Answer {
  to: Question;
  view?: View;
  findings?: Finding[];
  fault?: string;
}

// Marking results between two keystrokes, or while a slider moves, would only flicker.
const PATIENCE_MS = 400;
const NO_FINDINGS: Finding[] = [];

function questionAbout(subject: Study): Question {
  const position = scenario.value;
  const exists = position !== null && position < (subject.scenarios?.length ?? 0);
  return { study: subject, lineage: lineage.value, bus: bus.value, scenario: exists ? position : null };
}

function same(a: Question, b: Question): boolean {
  return a.study === b.study && a.lineage === b.lineage && a.bus === b.bus && a.scenario === b.scenario;
}

const question = computed(() => questionAbout(study.value));
const latest = signal<Answer | null>(null);
const solved = signal<Answer>({ to: question.peek(), view: opening });
/** The fuller verdict on a study whose first results are in. */
const judged = signal<{ of: Study; judgement: FullVerdict } | null>(null);
const slow = signal(false);

const ofThisStudy = (answer: Answer | null) =>
  !gate.value && answer?.to.lineage === lineage.value ? answer : null;

/** The last results of this study, which may be `stale`. Never those of another study. */
export const view = computed<View | null>(() => {
  const first = ofThisStudy(solved.value)?.view;
  if (!first || judged.value?.of !== solved.value.to.study) return first ?? null;
  return { ...first, results: { ...first.results, ...judged.value.judgement } };
});
export const findings = computed<Finding[]>(() => ofThisStudy(latest.value)?.findings ?? NO_FINDINGS);
/** Why the core could not answer, through no fault of the input. */
export const fault = computed<string | null>(() => ofThisStudy(latest.value)?.fault ?? null);
/** `view` does not belong to the study as it now stands. */
export const stale = computed(() => view.value === null || solved.value.to.study !== study.value);
/** Stale for long enough to be marked so. */
export const outdated = computed(
  () => stale.value && (slow.value || findings.value.length > 0 || fault.value !== null),
);
/** Python has answered for the study as it now stands, with results or with findings. */
export const answered = computed(() => latest.value !== null && same(latest.value.to, question.value));
/** The study whose first results are on screen while its verdict is not yet complete. */
export const beingJudged = computed(() => {
  const isOpen = !stale.value && latest.value?.view && !view.value?.results.verdict.complete;
  return isOpen ? study.value : null;
});

/** The case that `view` was drawn for: the study as written or one of its scenarios. */
export const shownCase = computed<Case | null>(() => {
  const shown = view.value;
  if (!shown) return null;
  return shown.scenario === null ? shown.results : (shown.results.scenarios[shown.scenario] ?? null);
});
/** What goes before an index of `shownCase`: "" or "scenarios.N.". */
export const casePrefix = computed(() => {
  const position = view.value?.scenario ?? null;
  return position === null ? "" : `scenarios.${position}.`;
});

async function ask(to: Question): Promise<Answer> {
  try {
    const args = { study: to.study, bus: to.bus, scenario: to.scenario, quick: true };
    return { to, view: await call<View>("study.view", args) };
  } catch (error) {
    return refusal(to, error);
  }
}

function refusal(to: Question, error: unknown): Answer {
  return error instanceof InputFault
    ? { to, findings: error.findings }
    : { to, fault: (error as Error).message };
}

/** Starts the job that completes a study's verdict, and gives the way to stop it. */
function judge(of: Study): () => void {
  const hear = (judgement: FullVerdict | null) => {
    if (judgement && judgement !== judged.peek()?.judgement) judged.value = { of, judgement };
  };
  const job = run("verdict.judge", { study: of }, ({ best }) => hear(best));
  job.result.then(
    (outcome) => outcome.done && hear(outcome.value),
    (error) => {
      if (of === study.peek()) latest.value = refusal(question.peek(), error);
    },
  );
  return job.cancel;
}

function accept(answer: Answer): void {
  batch(() => {
    // Results that an edit has overtaken still move the charts under a slider, as stale ones.
    const overtaken = answer.to.study !== study.peek();
    if (answer.to.lineage !== lineage.peek() || (overtaken && (!answer.view || !stale.peek()))) return;
    latest.value = answer;
    if (answer.view) solved.value = answer;
    slow.value = false;
  });
}

let solving = false;

async function catchUp(): Promise<void> {
  if (solving) return;
  solving = true;
  while (!answered.peek() && !gate.peek()) accept(await ask(question.peek()));
  solving = false;
}

/** Keeps the results following the study from now on. */
export function followStudy(): void {
  effect(() => {
    if (!answered.value && !gate.value) queueMicrotask(catchUp);
  });
  effect(() => {
    const subject = beingJudged.value;
    return subject ? untracked(() => judge(subject)) : undefined;
  });
  effect(() => {
    if (!stale.value || slow.value) return;
    const timer = setTimeout(() => {
      slow.value = true;
    }, PATIENCE_MS);
    return () => clearTimeout(timer);
  });
}

/** The open study as it should be saved or sent: with typed text as numbers, where the core has read it. */
export function studyToSave(): Study {
  return (!stale.peek() && view.peek()?.study) || study.peek();
}

export function solveAgain(): void {
  latest.value = null;
}

/**
 * Solves a changed study first, then shows it together with its results, as one step to undo.
 * False, with nothing changed, if the user has edited or opened a study meanwhile.
 */
export async function commit(next: Study): Promise<boolean> {
  const before = study.peek();
  const answer = await ask(questionAbout(next));
  if (study.peek() !== before) return false;
  batch(() => {
    change(next);
    accept(answer);
  });
  return true;
}
