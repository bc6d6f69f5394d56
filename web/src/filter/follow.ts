/** Answers that follow the study by themselves, one step behind its results. */

import { computed, effect, type ReadonlySignal, signal } from "@preact/signals";
import type { Study } from "../core/types";
import { stale, study, view } from "../state";
import { substance } from "./studies";
import { onAnotherStudy, type Trouble, troubleOf } from "./task";

export interface Answer<T> {
  value: T | null;
  trouble: Trouble | null;
}

export interface Follower<T> {
  /** Null unless it is for the study as it now stands. */
  answer: ReadonlySignal<Answer<T> | null>;
  /** The last value for any state of this study, to hold its place on the page meanwhile. */
  last: ReadonlySignal<T | null>;
  /** Follows until the function that it returns is called. */
  watch(): () => void;
}

// A slider's next step must not queue behind these.
const PAUSE_MS = 120;

// Work that nobody is looking at waits until the verdict is complete and the editing has stopped.
const UNSEEN_PAUSE_MS = 1500;

/** `isSeen` says whether the answer is on screen. */
export function follower<T>(
  ask: (subject: Study, abort: AbortSignal) => Promise<T>,
  isSeen?: ReadonlySignal<boolean>,
): Follower<T> {
  const latest = signal<(Answer<T> & { to: string }) | null>(null);
  const answer = computed(() => (latest.value?.to === substance(study.value) ? latest.value : null));
  onAnotherStudy(() => {
    latest.value = null;
  });

  async function update(subject: Study, abort: AbortSignal): Promise<void> {
    const found = await ask(subject, abort).then(
      (value) => ({ value, trouble: null }),
      (error) => ({ value: null, trouble: troubleOf(error) }),
    );
    if (!abort.aborted) latest.value = { ...found, to: substance(subject) };
  }

  const isDue = computed(() => isSeen?.value !== false || !!view.value?.results.verdict.complete);
  const watch = () =>
    effect(() => {
      if (stale.value || answer.value || !isDue.value) return;
      const abort = new AbortController();
      const timer = setTimeout(
        update,
        isSeen?.peek() === false ? UNSEEN_PAUSE_MS : PAUSE_MS,
        study.value,
        abort.signal,
      );
      return () => {
        clearTimeout(timer);
        abort.abort();
      };
    });
  return { answer, last: computed(() => latest.value?.value ?? null), watch };
}
