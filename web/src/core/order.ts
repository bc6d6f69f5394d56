/** The JSON that the core's `_api.order` gives the page. Every function takes `{study}`. */

import type { Study } from "./types";

/** A filter in a few figures. */
export interface BranchSummary {
  id: string;
  bus: string;
  topology: string;
  /** Net output at the bus's nominal voltage. */
  kvar: number;
  /** Null for a plain bank. */
  order: number | null;
  /** "Single-tuned, order 4.70, 180 kvar, capacitors 250 kvar at 480 V" */
  text: string;
}

/** A design that was solved in full. Its figures are the worst of every scenario and tolerance corner. */
export interface Offer {
  feasible: boolean;
  /** The whole study with these filters, ready to commit. Its `design` is the problem that was solved. */
  study: Study;
  branches: BranchSummary[];
  /** What else applying it changes: "Switches off “pfc”." */
  changes: string[];
  /** Of the new filters, at nominal values: equipment and losses. Null where there is no price. */
  cost: number | null;
  equipment_cost: number | null;
  kvar: number;
  /** The worst result in % of the standard's limit, and the distortion at the PCC. */
  usage_pct: number | null;
  tdd_pct: number | null;
  thd_v_pct: number | null;
  dpf_pct: number | null;
  leading: boolean;
}

/** The cheapest compliant design of one kind, or its nearest miss. */
export interface Kind extends Offer {
  /** none, off, retrofit, plain, detuned, one to four; alternatives: chokes, zigzag, active, leading. */
  key: string;
  label: string;
  recommended: boolean;
  /** Whether its capacitors are catalogue sizes already. */
  rounded: boolean;
  /** Why it fails, or what it comes nearest to. A whole sentence. */
  reason: string;
}

export interface Money {
  /** A label; may be empty. */
  currency: string;
  placeholder_prices: boolean;
}

/**
 * Job `order.find`. Its options are the study's `finder` record. `progress.best` is a `Found` too, with the
 * kinds that are finished. A study without a standard rejects with a finding at `assessment`.
 */
export interface Found extends Money {
  sentence: string;
  /** Compliant kinds first, cheapest first. */
  kinds: Kind[];
  /** Where no kind complies: what would, each solved. None of them is `recommended`. */
  alternatives: Kind[];
  /** What we chose on the user's behalf, a sentence each. */
  assumptions: string[];
  /** False in `progress.best`. */
  complete: boolean;
}

export interface Axis {
  index: string;
  label: string;
  unit: string;
}

/**
 * Job `order.front({study, index?})`: the study's `design` solved for least cost at several levels of
 * distortion. Without a `design` it rejects with a finding. `progress.best` is a `Front` too.
 */
export interface Front extends Money {
  sentence: string;
  cost: Axis;
  distortion: Axis;
  /** By rising cost and falling `value`, which is the worst of `distortion.index`. All are feasible. */
  points: (Offer & { cost: number; value: number })[];
}
