/** Reasons to distrust the verdict, each with the way to settle it. */

import { reveal } from "../app/reveal";
import type { Note, Results, Sensitivity } from "../core/types";
import { edit, stale } from "../state";

export const implausible = ({ notes }: Results) => notes.filter((note) => note.field !== undefined);

/** A verdict that is marginal, or that rests on an implausible value, is never plain green. */
export const isDoubtful = (results: Results) => results.verdict.marginal || implausible(results).length > 0;

export function Implausible({ note: { text, at = [], suggested, suggested_text } }: { note: Note }) {
  return (
    <>
      <span>{text}</span>{" "}
      {suggested_text && (
        <button type="button" class="link" disabled={stale.value} onClick={() => edit(at, suggested)}>
          Use {suggested_text}
        </button>
      )}{" "}
      <button type="button" class="link" onClick={() => reveal(at)}>
        Go to the field
      </button>
    </>
  );
}

export function HangsOn({ doubt: { text, find_out, at } }: { doubt: Sensitivity }) {
  return (
    <>
      <span>
        {text} <strong>{find_out}</strong>
      </span>{" "}
      <button type="button" class="link" onClick={() => reveal(at)}>
        Go to the field
      </button>
    </>
  );
}
