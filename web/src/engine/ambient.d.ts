declare module "*.css";

// The build (tools/bundle.mjs) puts these into the worker's script, and nowhere else.

/** Pyodide's lock file without its packages. */
declare const PYODIDE_LOCK: string;
declare const loadPyodide: typeof import("pyodide").loadPyodide;
declare const createPyodideModule: NonNullable<Parameters<typeof loadPyodide>[0]>["createPyodideModule"];
