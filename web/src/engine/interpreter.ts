/** One Python worker as the page sees it: starting it, talking to it and noticing that it has died. */

import { loadAsset, loadAssets } from "./assets";
import { gunzip } from "./bytes";
import {
  BOOT_ASSETS,
  type Bundle,
  type FromWorker,
  type Reply,
  type Request,
  type ToWorker,
} from "./protocol";

/** The worker died with this request unanswered. Another worker may well answer it. */
export class Crash extends Error {}

// Seconds of silence after which a worker counts as dead. A browser reports neither a worker that was
// closed nor WebAssembly that failed to start.
const PATIENCE_STARTING_S = 60;
const PATIENCE_IDLE_S = 5;
const PATIENCE_BUSY_S = 120;
const PATIENCE_S_PER_MB = 3;

const DOWNLOAD_SHARE = 0.5;

const REFUSED = "the browser refused to run a worker";

let scriptUrl: string | undefined;

/** What the user can do about a crash, judged by the browser's or Python's own words for it. */
function remedy(cause: string, wasRunning: boolean): string {
  if (/out of memory|no memory|MemoryError|allocat|\bOOM\b/i.test(cause)) {
    return "Close other tabs to free memory, and try again.";
  }
  if (cause.startsWith(REFUSED) || /security policy|\bCSP\b/i.test(cause)) {
    return "A security policy of this site's server, or a browser extension, may forbid it.";
  }
  return wasRunning ? "Try again." : "Try again, or use a current Chrome, Edge, Firefox or Safari.";
}

interface Waiter {
  megabytes: number;
  hear(reply: Reply): void;
  fail(error: Error): void;
}

export class Interpreter {
  /** Rejects with a message for the user if Python cannot start. */
  readonly ready: Promise<void>;
  /** Settles when the worker has been handed its assets, or never will be. */
  readonly supplied: Promise<void>;
  state: "downloading" | "starting" | "ready" | "dead" = "downloading";
  /** The size of Python's heap, which WebAssembly can grow but never shrink. */
  heapBytes = 0;

  private worker?: Worker;
  private started!: { resolve(): void; reject(error: Error): void };
  private readonly waiters = new Map<number, Waiter>();
  private readonly installed = new Set<Bundle>();
  private busy = false;
  private silentS = 0;
  // Counting ticks, not reading the clock, keeps a laptop's sleep from looking like a hang.
  private readonly watchdog = setInterval(() => this.tick(), 1000);

  constructor(
    private readonly name: string,
    private readonly onStage: (stage: string, fraction: number) => void = () => {},
  ) {
    this.ready = new Promise((resolve, reject) => {
      this.started = { resolve, reject };
    });
    this.supplied = this.start().catch((error: Error) => this.end(error.message));
  }

  get idle(): boolean {
    return this.waiters.size === 0;
  }

  /** Resolves with the last reply to a request; a job's earlier ones go to `onProgress`. */
  ask(request: Request, onProgress: (reply: Reply) => void): Promise<Reply> {
    return new Promise((resolve, fail) => {
      if (this.state === "dead") throw new Crash("The worker has stopped.");
      const sizes = Object.values(request.files ?? {}).map((f) =>
        f instanceof Blob ? f.size : f.byteLength,
      );
      this.post(request);
      this.waiters.set(request.id, {
        megabytes: sizes.reduce((a, b) => a + b, 0) / 1e6,
        fail,
        hear: (reply) => {
          if ("progress" in reply) return onProgress(reply);
          this.waiters.delete(request.id);
          resolve(reply);
        },
      });
    });
  }

  stop(id: number): void {
    const waiter = this.waiters.get(id);
    if (!waiter) return;
    this.post({ kind: "stop", id });
    waiter.hear({ fault: "Cancelled." });
  }

  has(bundle: Bundle): boolean {
    return this.installed.has(bundle);
  }

  async install(bundle: Bundle): Promise<void> {
    const gzipped = await loadAsset(bundle);
    if (this.has(bundle)) return;
    this.installed.add(bundle);
    this.post({ kind: "install", bundle, gzipped });
  }

  end(reason: string): void {
    if (this.state === "dead") return;
    this.state = "dead";
    clearInterval(this.watchdog);
    this.worker?.terminate();
    this.started.reject(new Error(reason));
    for (const waiter of this.waiters.values()) waiter.fail(new Crash(reason));
    this.waiters.clear();
  }

  private async start(): Promise<void> {
    if (typeof WebAssembly !== "object" || typeof DecompressionStream !== "function") {
      throw new Error(
        "This browser has no WebAssembly, or it is switched off. Use a current Chrome, Edge, Firefox or Safari.",
      );
    }
    await Promise.all([
      loadAssets(["worker", ...BOOT_ASSETS], (fraction) => {
        if (this.state === "downloading") this.onStage("Loading Python", fraction * DOWNLOAD_SHARE);
      }),
      this.launch(),
    ]);
    if (this.state !== "downloading") return;
    this.state = "starting";
    this.onStage("Starting Python", DOWNLOAD_SHARE);
  }

  /** Starts the worker, and hands it each asset as that arrives. */
  private async launch(): Promise<void> {
    // Only a classic worker from a blob starts in every browser, on the site and from file:// alike. It also
    // inherits the page's content security policy.
    scriptUrl ??= URL.createObjectURL(
      new Blob([await gunzip(await loadAsset("worker"))], { type: "text/javascript" }),
    );
    if (this.state === "dead") return;
    try {
      this.worker = new Worker(scriptUrl, { name: this.name });
    } catch (error) {
      return this.crashed(`${REFUSED} (${error})`);
    }
    this.worker.onmessage = (event) => this.hear(event.data);
    this.worker.onerror = (event) => {
      event.preventDefault();
      this.crashed(event.message || REFUSED);
    };
    await Promise.all(
      BOOT_ASSETS.map(async (name) => this.post({ kind: "asset", name, gzipped: await loadAsset(name) })),
    );
  }

  private post(message: ToWorker): void {
    this.worker?.postMessage(message);
  }

  private hear(message: FromWorker): void {
    if (this.state === "dead") return;
    this.silentS = 0;
    this.busy = message.kind === "busy";
    if (message.kind === "stage") {
      this.onStage(message.stage, DOWNLOAD_SHARE + message.fraction * (1 - DOWNLOAD_SHARE));
    } else if (message.kind === "ready") {
      this.state = "ready";
      this.started.resolve();
    } else if (message.kind === "reply") {
      this.heapBytes = message.heapBytes;
      this.waiters.get(message.id)?.hear(JSON.parse(message.json));
    } else if (message.kind === "crashed") {
      this.crashed(message.error);
    }
  }

  private crashed(detail: string): void {
    const wasRunning = this.state === "ready";
    const what = wasRunning ? "The calculation stopped" : "Python could not start";
    this.end(`${what}: ${detail.replace(/\.$/, "")}. ${remedy(detail, wasRunning)}`);
  }

  private tick(): void {
    const expected = this.state === "starting" || (this.state === "ready" && !this.idle);
    this.silentS = expected ? this.silentS + 1 : 0;
    let patienceS = this.busy ? PATIENCE_BUSY_S : PATIENCE_IDLE_S;
    if (this.state === "starting") patienceS = PATIENCE_STARTING_S;
    for (const waiter of this.waiters.values()) patienceS += waiter.megabytes * PATIENCE_S_PER_MB;
    if (this.silentS > patienceS) this.crashed(`no answer for ${Math.round(patienceS)} seconds`);
  }
}
