/** The warnings on implausible values, for the fields that they are about. */

import { computed } from "@preact/signals";
import type { Path } from "./paths";
import { stale, view } from "./results";

export interface Doubt {
  at: Path;
  text: string;
  /** The whole value that was probably meant, and that value in words. */
  suggested?: unknown;
  suggested_text?: string;
}

/** None while the results are out of date: a correction belongs to the value that it was made for. */
export const doubts = computed(() => {
  const notes: object[] = stale.value ? [] : (view.value?.results.notes ?? []);
  return notes.filter((note): note is Doubt => "at" in note);
});
