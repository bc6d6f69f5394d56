/** Optimise: runs the study's design problem, and puts the result into the study. */

import { computed } from "@preact/signals";
import type { Study } from "../core/types";
import { run } from "../engine/client";
import type { BestDesign, DesignResult, VerificationResult } from "../generated/api";
import { study } from "../state";
import { toast } from "../ui";
import { follower } from "./follow";
import { adoptUnlessEdited, branchesOf, filtersOf, putFilters, substance } from "./studies";
import { Task } from "./task";

export interface Searched {
  /** The study that the search ended with. */
  found: Study;
  /** Null where it was cancelled. */
  design: DesignResult | null;
  /** Where `found` has not been put in: the study was edited while the search ran. */
  withheld: boolean;
}

export const search = new Task<Searched>();

/** The last search, while the study is what it left. */
export const searched = computed(() => {
  const last = search.result.value;
  return last && substance(last.found) === substance(study.value) ? last : null;
});

/** The last search, if an edit kept its result out of the study. */
export const withheld = computed(() =>
  search.result.value?.withheld && !searched.value ? search.result.value : null,
);

function announce({ design, withheld }: Searched): void {
  if (withheld)
    toast("The study was edited during the search, so the result has not been put in.", "warning");
  else if (!design) toast("Cancelled. The best design so far is in the study.", "info");
  else toast(design.summary, design.feasible ? "success" : "warning");
}

export async function optimise(): Promise<void> {
  const asked = study.peek();
  await search.start(async (steps) => {
    const outcome = await steps.run<DesignResult>("design.optimise", { study: asked });
    const design = outcome.done ? outcome.value : null;
    const found = outcome.done ? outcome.value.study : (outcome.best as BestDesign | null)?.study;
    if (!found) {
      toast("Cancelled before any design was found. The study is unchanged.", "info");
      return null;
    }
    const result = { found, design, withheld: !(await adoptUnlessEdited(found, asked)) };
    announce(result);
    return result;
  });
  const trouble = search.trouble.peek();
  const [first] = trouble?.findings ?? [];
  if (first) toast(`Cannot optimise. ${first.field}: ${first.problem} ${first.remedy}`, "warning");
  else if (trouble?.fault) toast(trouble.fault, "error");
}

/** Takes only the filters of a withheld result. They are then judged like any others. */
export async function takeWithheld({ found }: Searched): Promise<void> {
  const names = branchesOf(found).map(({ id }) => id);
  const filters = filtersOf(found).filter(({ id }) => names.includes(id));
  if (await putFilters(study.peek(), filters)) search.result.value = null;
}

/** Whether the study has a filter for each branch of its design problem. */
export const built = computed(() => {
  const names = filtersOf(study.value).map(({ id }) => id);
  const branches = branchesOf(study.value);
  return branches.length > 0 && branches.every(({ id }) => names.includes(String(id)));
});

/** The design problem's limits, for the filters as they stand. */
export const standing = follower(async (subject, abort) => {
  const job = run<VerificationResult>("design.verify", { study: subject }, () => {});
  abort.onabort = job.cancel;
  const outcome = await job.result;
  return outcome.done ? outcome.value : null;
});
