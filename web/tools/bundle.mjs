// Bundles the page, its chunks and its workers, and prints them as JSON: bundle.mjs ENTRY

import { readFileSync } from "node:fs";
import { basename, extname, resolve } from "node:path";
import { build } from "esbuild";

/** @param {string} entry @param {import("esbuild").BuildOptions} [options] */
async function bundle(entry, options) {
  const { outputFiles = [], metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    charset: "utf8",
    legalComments: "none",
    loader: { ".svg": "dataurl", ".png": "dataurl" },
    outdir: "out",
    write: false,
    metafile: true,
    ...options,
  });
  /** @param {string} ending */
  const text = (ending) => outputFiles.find((file) => file.path.endsWith(ending))?.text ?? "";
  const inputs = Object.values(metafile?.outputs ?? {}).flatMap((output) => Object.keys(output.inputs));
  return { script: text(".js"), style: text(".css"), inputs };
}

/**
 * Turns each `import(…)` in our source into a chunk, which src/engine/chunks.ts loads.
 * @param {Map<string, string>} entries Filled with each chunk's file, by its name.
 * @returns {import("esbuild").Plugin}
 */
function chunksOnDemand(entries) {
  return {
    name: "chunks",
    setup(builder) {
      builder.onResolve({ filter: /./ }, async ({ kind, path, importer, resolveDir }) => {
        if (kind !== "dynamic-import" || importer.includes("node_modules")) return;
        const found = await builder.resolve(path, { kind: "import-statement", resolveDir });
        if (found.errors.length) return found;
        const name = basename(path, extname(path)).replace(/\W/g, "-");
        if ((entries.get(name) ?? found.path) !== found.path)
          throw new Error(`Two chunks are named ${name}.`);
        entries.set(name, found.path);
        return { path: name, namespace: "chunk" };
      });
      // A promise of a module that exports `then` settles with whatever that function gives it.
      builder.onLoad({ filter: /./, namespace: "chunk" }, ({ path }) => ({
        contents: `import { loadChunk } from "./chunks";
          export const then = (done, fail) => loadChunk(${JSON.stringify(path)}).then(done, fail);`,
        resolveDir: resolve("src/engine"),
      }));
    },
  };
}

/** @param {string} name @param {string} entry */
async function chunk(name, entry) {
  // A package that ships bundled may carry others' notices only as comments.
  const { script, inputs } = await bundle(entry, { globalName: "chunk", legalComments: "eof" });
  const stateful = inputs.find((input) => /node_modules\/@?preact\/|^src\/engine\//.test(input));
  if (stateful) {
    throw new Error(
      `The chunk ${name} would hold a second copy of ${stateful}, with its own state. Pass it plain data instead.`,
    );
  }
  return { script: `(()=>{${script}\ndocument.currentScript.chunk=chunk})()`, inputs };
}

/**
 * One of Pyodide's modules as a constant in a classic script, unchanged but for its last line.
 * @param {string} file @param {string} name @param {RegExp} exporting Captures what is exported as `name`.
 */
function pyodideModule(file, name, exporting) {
  const source = readFileSync(`node_modules/pyodide/${file}`, "utf8");
  if (!exporting.test(source)) throw new Error(`${file} no longer exports ${name} as expected.`);
  const body = source.replace(exporting, ";return $1;").replaceAll("import.meta.url", "location.href");
  return `const ${name}=(()=>{${body}\n})();\n`;
}

/** The Python worker as one script that loads no other: no two browsers let a saved copy's worker import alike. */
async function worker() {
  const { info } = JSON.parse(readFileSync("node_modules/pyodide/pyodide-lock.json", "utf8"));
  const PYODIDE_LOCK = JSON.stringify(JSON.stringify({ info, packages: {} }));
  return [
    // Pyodide refuses a worker that has importScripts, since it would import its other half. Here it has both.
    '"use strict";self.importScripts=undefined;\n',
    pyodideModule("pyodide.mjs", "loadPyodide", /export\{(\w+) as loadPyodide[^}]*\};\s*\/\/#.*\s*$/),
    pyodideModule("pyodide.asm.mjs", "createPyodideModule", /export default (\w+);\s*$/),
    (await bundle("src/engine/worker.ts", { define: { PYODIDE_LOCK } })).script,
  ].join("");
}

try {
  /** @type {Map<string, string>} */
  const entries = new Map();
  const page = await bundle(process.argv[2] ?? "", { plugins: [chunksOnDemand(entries)] });
  /** @type {Record<string, string>} */
  const chunks = {};
  for (const [name, entry] of [...entries].sort()) {
    const { script, inputs } = await chunk(name, entry);
    chunks[name] = script;
    page.inputs.push(...inputs);
  }
  const service = await bundle("service-worker/main.ts");
  console.log(JSON.stringify({ ...page, chunks, worker: await worker(), service_worker: service.script }));
} catch (error) {
  // esbuild has already printed what is wrong with the source.
  if (!(error instanceof Error && "errors" in error)) throw error;
  process.exitCode = 1;
}
