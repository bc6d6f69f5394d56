/** The engine with no page around it, as `window.engine`. See builder/probe.py. */

import * as engine from "../src/engine/client";

Object.assign(window, { engine, importChunk: () => import("./chunk") });
engine.boot.subscribe(({ state }) => {
  document.documentElement.dataset.engine = state;
});
engine.startEngine();
document.body.append(Object.assign(document.createElement("input"), { type: "file", multiple: true }));
