/** The bill of materials of the open study, kept up to date whichever step is open. */

import { computed } from "@preact/signals";
import type { Study } from "../core/types";
import { run } from "../engine/client";
import type { BillDocuments } from "../generated/api";
import { step, typeOf } from "../state";
import { follower } from "./follow";
import { hasFitted } from "./studies";
import { tab } from "./tabs";

/** Whether the study may have anything to buy. */
export function hasPurchases(subject: Study): boolean {
  return hasFitted(subject) || subject.elements.some((element) => typeOf(element)?.is_remedy);
}

const isSeen = computed(() => step.value === "report" || (step.value === "filter" && tab.value === "order"));

export const documents = follower(async (subject, abort): Promise<BillDocuments | null> => {
  if (!hasPurchases(subject)) return null;
  const job = run("bill.bill", { study: subject }, () => {});
  abort.onabort = job.cancel;
  const outcome = await job.result;
  return outcome.done ? outcome.value : null;
}, isSeen);

// Printing cannot wait for an answer.
documents.watch();
