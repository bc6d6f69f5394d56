/** The messages between the page and a worker. Arguments and replies cross as JSON text. */

import type { Bytes } from "./bytes";

export type Bundle = "scipy" | "files";
export type Chunk = `chunk-${string}`;
export type AssetName =
  "worker" | "wasm" | "python" | "numpy" | "core" | Bundle | Chunk | "shell" | "licences";
export type Files = Record<string, ArrayBuffer | Blob>;

/** What a worker needs, beside its own script, to give a first result. */
export const BOOT_ASSETS: AssetName[] = ["wasm", "python", "numpy", "core"];

export interface Finding {
  field: string;
  at: (string | number)[];
  value: string | null;
  problem: string;
  remedy: string;
}

export interface Progress<Best = unknown> {
  fraction: number;
  stage: string;
  best: Best | null;
}

export type Reply =
  | { value: unknown }
  | { progress: Progress }
  | { findings: Finding[] }
  | { fault: string }
  | { needs: Bundle };

export interface Request {
  kind: "call" | "job";
  id: number;
  name: string;
  args: string;
  files?: Files;
}

export type ToWorker =
  | Request
  | { kind: "stop"; id: number }
  | { kind: "asset"; name: AssetName; gzipped: Bytes }
  | { kind: "install"; bundle: Bundle; gzipped: Bytes };

export type FromWorker =
  | { kind: "stage"; stage: string; fraction: number }
  | { kind: "ready" }
  /** Python is about to run, and the worker will be silent until it returns. */
  | { kind: "busy" }
  | { kind: "reply"; id: number; json: string; heapBytes: number }
  | { kind: "crashed"; error: string };
