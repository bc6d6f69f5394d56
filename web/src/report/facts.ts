/** What the core says for the open study's report. */

import { computed, effect } from "@preact/signals";
import type { Study } from "../core/types";
import { run } from "../engine/client";
import { documents } from "../filter";
import { follower } from "../filter/follow";
import { built } from "../filter/optimise";
import type { Report, VerificationResult } from "../generated/api";
import { fault, findings, getAt, stale, view } from "../state";
import { gate } from "../state/opening";

export interface Facts {
  report: Report;
  /** The design's limits at its tolerance corners, where it has any. */
  drift: VerificationResult | null;
  circuits: Record<string, unknown>;
}

const IDLE_MS = 3000;

/** Resolves once `holds` does, and never if `abort` comes first. */
export function until(holds: () => boolean, abort?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const stop = effect(() => {
      if (!holds()) return;
      queueMicrotask(() => stop());
      resolve();
    });
    abort?.addEventListener("abort", stop);
  });
}

/** The verdict is complete and the bill is there: the report takes both as they are. */
const hasGrounds = computed(
  () => !stale.value && !!view.value?.results.verdict.complete && documents.answer.value !== null,
);

async function finished<T>(name: string, args: Record<string, unknown>, abort: AbortSignal): Promise<T> {
  abort.throwIfAborted();
  const job = run<T>(name, args, () => {});
  abort.onabort = job.cancel;
  const outcome = await job.result;
  if (!outcome.done) throw new Error("The report was stopped.");
  return outcome.value;
}

export const facts = follower(async (study: Study, abort): Promise<Facts> => {
  await until(() => hasGrounds.value, abort);
  const { verdict, notes, states, switching, ripple_control } = view.peek()?.results ?? {};
  const judgement = { verdict, notes, states, switching, ripple_control };
  const billed = documents.answer.peek()?.value;
  const drifts = built.peek() && getAt(study, ["design", "tolerances"]) !== undefined;
  return {
    report: await finished<Report>("report.report", { study, judgement, bill: billed?.bill ?? null }, abort),
    drift: drifts ? await finished<VerificationResult>("design.verify", { study }, abort) : null,
    circuits: billed?.circuits ?? {},
  };
});

/** Whether the study has errors, or has not been opened. */
export const isBlocked = computed(() => !!gate.value || findings.value.length > 0 || fault.value !== null);

/** The facts of the study as it now stands. */
export const currentFacts = computed(() => (isBlocked.value ? null : (facts.answer.value?.value ?? null)));

/** The browser's own Print cannot wait for an answer, so the report is worked out whenever the user pauses. */
export function prepareWhenIdle(): void {
  effect(() => {
    if (!hasGrounds.value) return;
    let stop: (() => void) | undefined;
    const timer = setTimeout(() => {
      stop = facts.watch();
    }, IDLE_MS);
    return () => {
      clearTimeout(timer);
      stop?.();
    };
  });
}

/** Waits until the report is that of the study as it stands, or there can be none. */
export async function settled(): Promise<void> {
  const stop = facts.watch();
  await until(() => isBlocked.value || (!stale.value && facts.answer.value !== null));
  stop();
}
