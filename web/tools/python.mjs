// Runs a Python script in Pyodide: python.mjs SCRIPT FOLDER RUNTIME
// FOLDER appears at /job. RUNTIME is a trimmed runtime, which appears at /runtime, or "" for the stock one.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadPyodide } from "pyodide";

const [script = "", folder = "", runtime] = process.argv.slice(2);
const pyodide = await loadPyodide({
  stdLibURL: runtime ? join(runtime, "python.zip") : undefined,
  // A fixed seed makes the bytecode the same in every build.
  env: { PYTHONHASHSEED: "0", PYTHONOPTIMIZE: runtime ? "2" : "" },
});
pyodide.mountNodeFS("/job", folder);
if (runtime) pyodide.mountNodeFS("/runtime", runtime);
try {
  pyodide.runPython(readFileSync(script, "utf8"), { filename: script });
} catch (error) {
  // Left to Node, the message would follow a megabyte of Pyodide's minified source.
  console.error(String(error));
  process.exitCode = 1;
}
