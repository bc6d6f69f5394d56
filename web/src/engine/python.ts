/** Inside a worker: starts Pyodide from the assets that the page hands over. It asks nothing of the network. */

import type { PyodideAPI } from "pyodide";
import { type Bytes, gunzip } from "./bytes";
import type { AssetName } from "./protocol";
import { type Entry, untar } from "./tar";

/** The functions of quietbus._worker. Each reply is JSON text. */
export interface Core {
  call(name: string, args: string, files?: [string, Uint8Array][]): string;
  begin(id: number, name: string, args: string): void;
  step(id: number): string;
  stop(id: number): void;
}

export interface Python {
  core: Core;
  install(gzipped: Bytes): Promise<void>;
  heapBytes(): number;
}

// Pyodide wants an address for its files. This one cannot resolve, and `fetch` is replaced below.
const NOWHERE = "https://pyodide.invalid/";

async function unpack(gzipped: Bytes): Promise<Entry[]> {
  return untar(await gunzip(gzipped));
}

function writeFiles(pyodide: PyodideAPI, folder: string, entries: Entry[]): void {
  const made = new Set<string>();
  for (const [name, data] of entries) {
    const path = `${folder}/${name}`;
    const parent = path.slice(0, path.lastIndexOf("/"));
    if (!made.has(parent)) pyodide.FS.mkdirTree(parent);
    made.add(parent);
    pyodide.FS.writeFile(path, data, { canOwn: true });
  }
}

export async function startPython(
  asset: (name: AssetName) => Promise<Bytes>,
  onStage: (stage: string, fraction: number) => void,
): Promise<Python> {
  const packages = Promise.all([asset("numpy").then(unpack), asset("core").then(unpack)]);
  const library = asset("python").then(gunzip);
  const binary = asset("wasm").then(gunzip).then(WebAssembly.compile);
  // Pyodide would begin to compile only after its own scripts have loaded, and would only log a failure.
  WebAssembly.instantiateStreaming = async (_, imports) => {
    const module = await binary;
    const instance = await WebAssembly.instantiate(module, imports).catch((error) => {
      reportError(error);
      throw error;
    });
    return { module, instance };
  };
  globalThis.fetch = async (url) => {
    if (String(url) === `${NOWHERE}pyodide.asm.wasm`) return new Response();
    if (String(url) === `${NOWHERE}python_stdlib.zip`) {
      // As a body it would be copied through a stream.
      return Object.assign(new Response(), { arrayBuffer: async () => (await library).buffer });
    }
    throw new Error(`Python asked for ${url}, which is not part of this release.`);
  };

  const pyodide = await loadPyodide({
    indexURL: NOWHERE,
    createPyodideModule,
    lockFileContents: PYODIDE_LOCK,
    // The libraries were compiled without docstrings, and must know it.
    env: { PYTHONOPTIMIZE: "2" },
    stderr: console.error,
  });
  const folder: string = pyodide.pyimport("site").getsitepackages().get(0);
  const entries = (await packages).flat();
  writeFiles(pyodide, folder, entries);
  // Python has already seen this folder empty. invalidate_caches() would import several more modules.
  pyodide.pyimport("sys").path_importer_cache.pop(folder, null);

  // Imports make many objects and no garbage, so looking for some would only cost time.
  const gc = pyodide.pyimport("gc");
  gc.disable();
  // Compiled by a full build only. See builder/trim.py.
  const dataclassCode = entries.find(([name]) => name === "dataclass_code.marshal")?.[1];
  if (dataclassCode) {
    pyodide.pyimport("sys").dataclass_code = pyodide.pyimport("marshal").loads(pyodide.toPy(dataclassCode));
  }
  onStage("Loading numpy", 0.4);
  pyodide.pyimport("numpy");
  onStage("Loading the calculation core", 0.8);
  const { call, begin, step, stop } = pyodide.pyimport("quietbus._worker");
  gc.freeze();
  gc.enable();

  return {
    core: { call, begin, step, stop },
    async install(gzipped) {
      writeFiles(pyodide, folder, await unpack(gzipped));
      pyodide.pyimport("importlib").invalidate_caches();
    },
    heapBytes: () => (pyodide as unknown as { _module: { HEAPU8: Uint8Array } })._module.HEAPU8.length,
  };
}
