/** Scripts loaded on first use. The build (tools/bundle.mjs) makes each `import(…)` a call of `loadChunk`. */

import { loadText } from "./assets";

const chunks = new Map<string, Promise<unknown>>();

/** A chunk's exports. Rejects with a message for the user, and tries afresh when asked again. */
export function loadChunk(name: string): Promise<unknown> {
  let chunk = chunks.get(name);
  if (!chunk) {
    chunk = loadText(`chunk-${name}`).then((text) => evaluate(name, text));
    chunks.set(name, chunk);
    chunk.catch(() => chunks.delete(name));
  }
  return chunk;
}

/** The content security policy names each chunk by its hash, so no other text can be run this way. */
function evaluate(name: string, text: string): unknown {
  const script: HTMLScriptElement & { chunk?: unknown } = document.createElement("script");
  script.text = text;
  document.head.append(script);
  script.remove();
  if (!script.chunk) throw new Error(`The browser could not run a part of the page (${name}).`);
  return script.chunk;
}
