/**
 * The page's way into the Python core.
 *
 * One worker answers calls. A second, started on demand, takes long jobs and whatever needs scipy, whose
 * import blocks a worker for seconds. Edits keep getting results meanwhile.
 */

import { signal } from "@preact/signals";
import type { Calls, Jobs } from "../generated/api";
import { isSavedCopy, loadAssets } from "./assets";
import { Crash, Interpreter } from "./interpreter";
import type { Bundle, Files, Finding, Progress, Reply, Request } from "./protocol";

export type { Finding, Progress };

export interface Boot {
  state: "loading" | "ready" | "failed";
  stage: string;
  fraction: number;
  error?: string;
}

export type Outcome<T> = { done: true; value: T } | { done: false; best: unknown | null };

export interface Job<T> {
  result: Promise<Outcome<T>>;
  cancel(): void;
}

export interface JobOptions {
  /**
   * Runs the job on the second worker, where the device has a core for that. It must then need nothing that
   * earlier calls left in the first, such as a meter file.
   */
  long?: boolean;
}

/** What a job reports on its way: as the core annotates it, or the common fields where it does not. */
export type ProgressOf<Name extends keyof Jobs> = Jobs[Name]["progress"] extends { fraction: number }
  ? Jobs[Name]["progress"] extends { best?: infer Best }
    ? Progress<Best> & Partial<Jobs[Name]["progress"]>
    : Progress & Partial<Jobs[Name]["progress"]>
  : Progress;

/** The core refused the input. */
export class InputFault extends Error {
  constructor(readonly findings: Finding[]) {
    super(findings.map((finding) => `${finding.field}: ${finding.problem} ${finding.remedy}`).join("\n"));
  }
}

/** The core could not answer, through no fault of the input. */
export class EngineFault extends Error {}

export const boot = signal<Boot>({ state: "loading", stage: "Loading Python", fraction: 0 });

// A heap that a large meter file has swollen is given back by replacing its worker in a quiet moment.
const SWOLLEN_BYTES = 400e6;
const QUIET_MS = 60_000;
const HEAD_START_MS = 150;

let calls: Interpreter | undefined;
let searches: Interpreter | undefined;
let recycling: ReturnType<typeof setTimeout> | undefined;
let lastId = 0;

/** Starts Python unless it is running, starting, or waiting for `retryBoot`. */
export function startEngine(): void {
  if (boot.peek().state !== "failed" && (!calls || calls.state === "dead")) startCalls();
}

/**
 * Settles once the worker has all its assets, or after a moment if they are slow to come. The first drawing
 * keeps this thread from handing them over. Drawn after this, the page and Python start side by side.
 */
export function engineUnderWay(): Promise<void> {
  return new Promise((go) => {
    calls?.supplied.then(go);
    setTimeout(go, isSavedCopy ? 0 : HEAD_START_MS);
  });
}

export function retryBoot(): void {
  if (boot.peek().state === "failed") startCalls();
}

/** Starts the second worker ahead of a long job, which then begins without waiting for Python to start. */
export function prepareLongJob(): void {
  if (hasSpareCore() && boot.peek().state === "ready") secondWorker().ready.catch(() => {});
}

/** Waits for Python, through a failed start and its retry if need be. The name gives the result's type. */
export function call<Name extends keyof Calls>(
  name: Name,
  args: unknown,
  files?: Files,
): Promise<Calls[Name]["result"]>;
export function call<T>(name: string, args: unknown, files?: Files): Promise<T>;
export async function call<T>(name: string, args: unknown, files?: Files): Promise<T> {
  const request: Request = { kind: "call", id: ++lastId, name, args: JSON.stringify(args), files };
  return (await send(request, () => {}, new AbortController().signal)) as T;
}

/** Starts a search. `cancel` settles the result at once, with the best design reported so far. */
export function run<Name extends keyof Jobs>(
  name: Name,
  args: unknown,
  onProgress: (progress: ProgressOf<Name>) => void,
  options?: JobOptions,
): Job<Jobs[Name]["result"]>;
export function run<T>(
  name: string,
  args: unknown,
  onProgress: (progress: Progress) => void,
  options?: JobOptions,
): Job<T>;
export function run<T>(
  name: string,
  args: unknown,
  onProgress: (progress: Progress) => void,
  { long = false }: JobOptions = {},
): Job<T> {
  const request: Request = { kind: "job", id: ++lastId, name, args: JSON.stringify(args) };
  const abort = new AbortController();
  let best: unknown = null;
  const report = (progress: Progress) => {
    if (abort.signal.aborted) return;
    best = progress.best ?? best;
    onProgress({ ...progress, best });
  };
  const result = new Promise<Outcome<T>>((resolve, reject) => {
    abort.signal.onabort = () => {
      resolve({ done: false, best });
      calls?.stop(request.id);
      searches?.stop(request.id);
    };
    send(request, report, abort.signal, long).then(
      (value) => resolve({ done: true, value: value as T }),
      reject,
    );
  });
  return { result, cancel: () => abort.abort() };
}

function startCalls(): void {
  const loading = (stage: string, fraction: number) => {
    boot.value = { state: "loading", stage, fraction };
  };
  calls = new Interpreter("calls", loading);
  calls.ready.then(
    () => {
      boot.value = { state: "ready", stage: "Ready", fraction: 1 };
    },
    (error: Error) => {
      boot.value = { ...boot.peek(), state: "failed", error: error.message };
    },
  );
  loading("Loading Python", 0);
}

async function callWorker(): Promise<Interpreter> {
  startEngine();
  while (calls?.state !== "ready") {
    await new Promise<void>((changed) => {
      const before = boot.peek();
      const stop = boot.subscribe((now) => {
        if (now === before) return;
        stop();
        changed();
      });
    });
    startEngine();
  }
  return calls;
}

function hasSpareCore(): boolean {
  return navigator.hardwareConcurrency >= 2;
}

function secondWorker(): Interpreter {
  if (!searches || searches.state === "dead") searches = new Interpreter("searches");
  return searches;
}

async function longJobWorker(): Promise<Interpreter> {
  // The first result goes first.
  await callWorker();
  if (!hasSpareCore()) return callWorker();
  const worker = secondWorker();
  // A device with no memory for a second Python can still do the job, between calls.
  return worker.ready.then(() => worker, callWorker);
}

async function scipyWorker(onLoading: (fraction: number) => void): Promise<Interpreter> {
  const worker = secondWorker();
  if (!worker.has("scipy")) {
    onLoading(0);
    await Promise.all([worker.ready, loadAssets(["scipy"], onLoading)]);
    await worker.install("scipy");
  }
  return worker;
}

/** Sends a request until it has an answer: again after loading a bundle, and once more after a crash. */
async function send(
  request: Request,
  report: (progress: Progress) => void,
  abort: AbortSignal,
  long = false,
) {
  const needed = new Set<Bundle>();
  const onReply = (reply: Reply) => "progress" in reply && report(reply.progress);
  const onLoading = (share: number) =>
    report({ fraction: 0, stage: `Loading scipy (${Math.round(100 * share)} %)`, best: null });
  let crashed = false;
  while (true) {
    let reply: Reply;
    try {
      const worker = await (needed.has("scipy")
        ? scipyWorker(onLoading)
        : long
          ? longJobWorker()
          : callWorker());
      if (needed.has("files")) await worker.install("files");
      if (abort.aborted) return;
      reply = await worker.ask(request, onReply);
    } catch (error) {
      if (error instanceof Crash && !crashed) {
        crashed = true;
        continue;
      }
      throw new EngineFault((error as Error).message, { cause: error });
    }
    recycleWhenQuiet();
    if ("value" in reply) return reply.value;
    if ("findings" in reply) throw new InputFault(reply.findings);
    if ("fault" in reply) throw new EngineFault(reply.fault);
    if ("needs" in reply) {
      if (needed.has(reply.needs)) throw new EngineFault(`The core could not import ${reply.needs}.`);
      needed.add(reply.needs);
    }
  }
}

function recycleWhenQuiet(): void {
  clearTimeout(recycling);
  if (!calls || calls.heapBytes < SWOLLEN_BYTES) return;
  recycling = setTimeout(() => {
    if (!calls?.idle) return;
    calls.end("Replaced to free memory.");
    startEngine();
  }, QUIET_MS);
}
