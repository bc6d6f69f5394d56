/** Find: the search over remedies, and which of its options the study has taken. */

import { computed, signal } from "@preact/signals";
import type { Study } from "../core/types";
import { adopt, filtersOf, substance, without } from "../filter/studies";
import { tab } from "../filter/tabs";
import { Task } from "../filter/task";
import type { Found, Option } from "../generated/api";
import { edit, isFilter, study } from "../state";
import { toast } from "../ui";

/** The study's record of the comparison that it was chosen from. */
const RECORD = "options_compared";

export interface Finds {
  asked: Study;
  found: Found;
}

export const finder = new Task<Finds>({ long: true });

/** The study that the running search, or else the last one, was given. */
const asked = signal<Study | null>(null);

export function findFilter(): void {
  const given = study.peek();
  tab.value = "find";
  if (finder.progress.peek() && asked.peek() === given) return;
  finder.forget();
  asked.value = given;
  void finder.start(async (steps) => {
    const outcome = await steps.run<Found>("find.find", { study: given });
    const found = outcome.done ? outcome.value : (outcome.best as Found | null);
    return found && { asked: given, found };
  });
}

/** Sets one of the study's `finder` fields, and searches again if a search has been asked for. */
export function restrict(key: string, value: unknown): void {
  edit(["finder", key], value);
  if (finder.progress.peek() || finder.result.peek()) findFilter();
}

/** What has been found so far. */
export const found = computed(() => {
  const progress = finder.progress.value;
  return (progress ? (progress.best as Found | null) : finder.result.value?.found) ?? null;
});

export function optionsOf({ kinds, alternatives }: Found): Option[] {
  return [...kinds, ...alternatives];
}

/** Trying an option, and adjusting the filters that it brings, leaves the others valid. Other edits do not. */
export const foundIsCurrent = computed(() => {
  if (!found.value || !asked.value) return false;
  const options = optionsOf(found.value);
  const own = filtersOf(asked.value).map(({ id }) => id);
  const brought = options
    .flatMap(({ branches }) => branches.map(({ id }) => id))
    .filter((id) => !own.includes(id));
  const groundsOf = (subject: Study) =>
    substance({
      ...without(subject, [RECORD]),
      elements: subject.elements.filter((element) => !isFilter(element) || !brought.includes(element.id)),
      design: { tolerances: subject.design?.tolerances },
    });
  const now = groundsOf(study.value);
  const known = [asked.value, ...options.map((option) => option.study as Study), applied.value];
  return known.some((subject) => subject && groundsOf(subject) === now);
});

/** An option may be applied while the search runs, and a cheaper one of its kind may then displace it. */
const applied = computed(() => (lastApplied.value?.asked === asked.value ? lastApplied.value.study : null));
const lastApplied = signal<{ asked: Study | null; study: Study } | null>(null);

interface Applicable {
  study: unknown;
  changes: string[];
}

export function inUse(option: Applicable): boolean {
  const bare = (subject: Study) => substance(without(subject, [RECORD]));
  return bare(option.study as Study) === bare(study.value);
}

export async function apply(option: Applicable, more: Partial<Study> = {}): Promise<void> {
  if (await adopt({ ...without(option.study as Study, [RECORD]), ...more })) {
    toast(["The design is in the study.", ...option.changes].join(" "), "info");
  }
}

const RECORDED = [
  "label",
  "feasible",
  "install",
  "reason",
  "equipment_cost",
  "yearly_loss_cost",
  "cost",
  "margin_pct",
  "background_pct",
] as const;

/** Applies an option, and keeps the comparison in the study for the report. */
export function choose(chosen: Option, all: Found): Promise<void> {
  const row = (option: Option) => ({
    ...Object.fromEntries(RECORDED.map((key) => [key, option[key]]).filter(([, value]) => value !== null)),
    ...(option === chosen && { chosen: true }),
  });
  lastApplied.value = { asked: asked.peek(), study: chosen.study as Study };
  const compared = {
    options: optionsOf(all).map(row),
    ...(all.currency && { currency: all.currency }),
    placeholder_prices: all.placeholder_prices,
    assumptions: [...all.assumptions, ...chosen.assumptions],
    price_moves: all.price_moves.map(({ sentence }) => sentence),
  };
  return apply(chosen, { [RECORD]: compared });
}
