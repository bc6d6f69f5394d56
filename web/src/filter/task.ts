/** A long job of the core and what came of it. It outlives the view, and ends when another study is opened. */

import { batch, effect, signal, untracked } from "@preact/signals";
import { call, type Finding, InputFault, type Job, type Outcome, type Progress, run } from "../engine/client";
import { lineage } from "../state";

/** Calls `forget` whenever another study is opened. */
export function onAnotherStudy(forget: () => void): void {
  let known = lineage.peek();
  effect(() => {
    if (lineage.value === known) return;
    known = lineage.value;
    untracked(forget);
  });
}

export interface Trouble {
  findings: Finding[];
  fault: string | null;
}

export function troubleOf(error: unknown): Trouble {
  if (error instanceof InputFault) return { findings: error.findings, fault: null };
  return { findings: [], fault: (error as Error).message };
}

/** The task's study has been closed. */
class Abandoned extends Error {}

/** A task's ways to the core. Each ends the task if its study has been closed meanwhile. */
export interface Steps {
  run<T>(name: string, args: unknown, label?: string): Promise<Outcome<T>>;
  call<T>(name: string, args: unknown): Promise<T>;
}

export class Task<T> {
  /** Null while it is not running. */
  readonly progress = signal<Progress | null>(null);
  readonly result = signal<T | null>(null);
  readonly trouble = signal<Trouble | null>(null);
  /** Cancel has been pressed, and the task is putting away what it had found. */
  readonly stopping = signal(false);
  private job: Job<unknown> | null = null;
  private turn = 0;

  /** A `long` task runs on a second worker, where there are cores for one. */
  constructor(private readonly options: { long?: boolean } = {}) {
    onAnotherStudy(() => this.forget());
  }

  /** Does nothing if it is running. `work` gives the new result, or null to keep the last. */
  async start(work: (steps: Steps) => Promise<T | null>): Promise<void> {
    if (this.progress.peek()) return;
    const turn = ++this.turn;
    this.stopping.value = false;
    this.trouble.value = null;
    this.progress.value = { fraction: 0, stage: "Starting", best: null };
    let result: T | null = null;
    let trouble: Trouble | null = null;
    try {
      result = await work(this.steps(turn));
    } catch (error) {
      trouble = troubleOf(error);
    }
    if (turn !== this.turn) return;
    batch(() => {
      this.result.value = result ?? this.result.peek();
      this.trouble.value = trouble;
      this.progress.value = null;
    });
  }

  cancel(): void {
    this.stopping.value = true;
    this.job?.cancel();
  }

  forget(): void {
    this.job?.cancel();
    this.turn++;
    batch(() => {
      this.progress.value = null;
      this.result.value = null;
      this.trouble.value = null;
    });
  }

  private steps(turn: number): Steps {
    const unlessAbandoned = <V>(value: V): V => {
      if (turn !== this.turn) throw new Abandoned();
      return value;
    };
    return {
      call: <V>(name: string, args: unknown) => call<V>(name, args).then(unlessAbandoned),
      run: async <V>(name: string, args: unknown, label?: string) => {
        if (this.stopping.peek()) return { done: false, best: null };
        const report = (progress: Progress) => {
          this.progress.value = label ? { ...progress, stage: `${label}: ${progress.stage}` } : progress;
        };
        const job = run<V>(name, args, report, this.options);
        this.job = job;
        return unlessAbandoned(await job.result);
      },
    };
  }
}
