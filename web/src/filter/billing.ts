/** The bill of materials of the open study, kept up to date whichever step is open. */

import type { Study } from "../core/types";
import { run } from "../engine/client";
import type { BillDocuments } from "../generated/api";
import { follower } from "./follow";
import { filtersOf, hasFitted } from "./studies";

/** Whether the study has anything to buy. */
export function hasPurchases(subject: Study): boolean {
  return hasFitted(subject) || filtersOf(subject).length > 0;
}

export const documents = follower(async (subject, abort): Promise<BillDocuments | null> => {
  if (!hasPurchases(subject)) return null;
  const job = run("bill.bill", { study: subject }, () => {});
  abort.onabort = job.cancel;
  const outcome = await job.result;
  return outcome.done ? outcome.value : null;
});

// Printing cannot wait for an answer.
documents.watch();
