/** The gzipped files of this release: downloaded on the site, read from the document in a saved copy. */

import { type Bytes, gunzip, joined } from "./bytes";
import type { AssetName } from "./protocol";

export interface Asset {
  path: string;
  bytes: number;
  sha256: string;
}

export interface Release {
  version: string;
  /** A hash of everything in the release. */
  id: string;
  assets: Record<AssetName, Asset>;
  /** Only in a saved copy: the site that it came from, or "". */
  home?: string;
}

/** The value of a JSON block that the build, or saving a copy, put in the document. */
export function embedded<T>(id: string): T | null {
  return JSON.parse(document.getElementById(id)?.textContent ?? "null");
}

export const release = embedded<Release>("quietbus-release") as Release;
export const isSavedCopy = release.home !== undefined;

const STALL_MS = 30_000;
const LABELS: Partial<Record<AssetName, string>> = {
  worker: "Python's loader",
  wasm: "the Python interpreter",
  python: "Python's standard library",
  numpy: "numpy",
  core: "the calculation core",
  scipy: "scipy",
  files: "the file readers",
  shell: "the page of the offline copy",
  licences: "the licence notices",
};

const label = (name: AssetName) => LABELS[name] ?? "a part of the page";

function listed(name: AssetName): Asset {
  const asset = release.assets[name];
  if (!asset) throw new Error(`This release has no ${name}.`);
  return asset;
}

const loads = new Map<AssetName, Promise<Bytes>>();
const received = new Map<AssetName, number>();
const listeners = new Set<() => void>();

/** One asset, checked against the release. It is kept, so that a worker can restart with no network. */
export function loadAsset(name: AssetName): Promise<Bytes> {
  let load = loads.get(name);
  if (!load) {
    load = isSavedCopy ? readEmbedded(name) : download(name);
    loads.set(name, load);
    load.catch(() => {
      loads.delete(name);
      received.delete(name);
    });
  }
  return load;
}

/** Several assets, with the share of their bytes that has arrived. */
export async function loadAssets(names: AssetName[], onProgress: (fraction: number) => void): Promise<void> {
  const sum = (size: (name: AssetName) => number) => names.reduce((total, name) => total + size(name), 0);
  const report = () =>
    onProgress(Math.min(1, sum((name) => received.get(name) ?? 0) / sum((name) => listed(name).bytes)));
  listeners.add(report);
  try {
    await Promise.all(names.map(loadAsset));
  } finally {
    listeners.delete(report);
  }
}

export async function loadText(name: AssetName): Promise<string> {
  return new TextDecoder().decode(await gunzip(await loadAsset(name)));
}

function count(name: AssetName, bytes: number): void {
  received.set(name, bytes);
  for (const listener of listeners) listener();
}

async function isIntact(name: AssetName, data: Bytes): Promise<boolean> {
  const { bytes, sha256 } = listed(name);
  if (data.length !== bytes) return false;
  // Plain http on an intranet has no crypto.subtle. There gzip's own checksum finds the damage.
  if (!crypto.subtle) return true;
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", data));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("") === sha256;
}

const damaged = new Set<AssetName>();

async function download(name: AssetName): Promise<Bytes> {
  const abort = new AbortController();
  const giveUpLater = () => setTimeout(() => abort.abort(), STALL_MS);
  let stall = giveUpLater();
  const chunks: Bytes[] = [];
  let why = "Check the connection and try again.";
  try {
    // A damaged file may sit in the browser's cache, where a retry would find it again.
    const cache = damaged.has(name) ? "reload" : "default";
    const response = await fetch(listed(name).path, { signal: abort.signal, cache });
    if (!response.ok || !response.body) {
      why = `The server answered ${response.status}. Try again, or reload the page if the site has been updated.`;
      throw new Error(why);
    }
    const reader = response.body.getReader();
    let bytes = 0;
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      clearTimeout(stall);
      stall = giveUpLater();
      chunks.push(part.value);
      bytes += part.value.length;
      count(name, bytes);
    }
  } catch (cause) {
    throw new Error(`Could not download ${label(name)}. ${why}`, { cause });
  } finally {
    clearTimeout(stall);
  }
  const data = joined(chunks);
  if (await isIntact(name, data)) return data;
  damaged.add(name);
  throw new Error(`The download of ${label(name)} arrived damaged. Try again.`);
}

function decodeBase64(text: string): Bytes {
  const native = Uint8Array as { fromBase64?(text: string): Bytes };
  if (native.fromBase64) return native.fromBase64(text);
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

async function readEmbedded(name: AssetName): Promise<Bytes> {
  // The assets follow the page's script, so that the form shows while the browser is still reading them.
  if (document.readyState === "loading") {
    await new Promise((parsed) => document.addEventListener("DOMContentLoaded", parsed, { once: true }));
  }
  let data = new Uint8Array();
  try {
    data = decodeBase64(document.getElementById(`quietbus-asset-${name}`)?.textContent ?? "");
  } catch {
    // Not base64 any more: reported below like any other damage.
  }
  if (!(await isIntact(name, data))) {
    throw new Error(`This saved copy is damaged or cut short: it lacks ${label(name)}. Save a new copy.`);
  }
  count(name, data.length);
  return data;
}
