/** The JSON that the core's `_api.study` and `_api.catalog` give the page. */

import type { Finding } from "../engine/protocol";

/** A study as in the file. While it is being edited, a number may be the text that was typed. */
export interface Study {
  format: string;
  version: number;
  title?: string;
  frequency_hz: number | string;
  buses: { id: string; kv: number | string }[];
  elements: StudyElement[];
  assessment?: { standard: string; pcc: string; [key: string]: unknown };
  scenarios?: { name: string; set?: Record<string, unknown>; off?: string[]; on?: string[] }[];
  design?: Record<string, unknown>;
  project?: Record<string, string>;
  [key: string]: unknown;
}

export interface StudyElement {
  type: string;
  id: string;
  bus?: string;
  from?: string;
  to?: string;
  in_service?: boolean;
  /** The keys whose values are our assumptions. Editing a value takes its key out. */
  assumed?: string[];
  [key: string]: unknown;
}

// Field definitions: core/quietbus/_study/shapes.py explains each type, and which way is in use.

export interface Field {
  kind: "field";
  key: string;
  label: string;
  help: string;
  type: string;
  unit: string;
  required: boolean;
  default: unknown;
  example: unknown;
  advanced: boolean;
  choices?: { value: string | number; label: string }[];
  parts?: Part[];
}
export interface OneOf {
  kind: "one_of";
  label: string;
  ways: { label: string; parts: Part[] }[];
}
export interface Switch {
  kind: "switch";
  on: Field;
  cases: Record<string, Part[]>;
}
export type Part = Field | OneOf | Switch;

/** One row of the table of indices. */
export interface IndexInfo {
  /** With ID for a bus or element, H for an order and PART for a component: `buses.ID.thd_v_pct`. */
  path: string;
  label: string;
  unit: string;
  equation: string;
  source: string;
  /** The element types that have it; empty outside `elements`. */
  types: string[];
  /** Whether it is one number, which can be an objective or a limit. */
  scalar: boolean;
}

export interface Example {
  name: string;
  label: string;
  /** The publication, or "Plants" for our own. */
  group: string;
  study: Study;
}

/** A type of element: core/quietbus/_elements/_base.py explains each key. */
export interface ElementType {
  type: string;
  label: string;
  role: "source" | "series" | "shunt";
  is_remedy: boolean;
  is_bank: boolean;
  is_nonlinear: boolean;
  changes_voltage: boolean;
  has_star_point: boolean;
  symbol: string;
  variants: { when: Record<string, unknown>; symbol: string }[];
  presets: { label: string; values: Record<string, unknown> }[];
}

/** generated/catalog.json */
export interface Catalog {
  study: Part[];
  /** The eight fields of the quick start: the `answers` of `study.start`. */
  start: Part[];
  types: ElementType[];
  indices: IndexInfo[];
  examples: Example[];
  library: Record<string, { label: string; source: string; unconfirmed: string; harmonics: number[][] }>;
  /** What the model leaves out, for the report. */
  model_limits: string[];
}

// Results

/** One limit of the standard. `order` is null for THD and TDD. Currents are % of the demand current. */
export interface Check {
  quantity: "voltage" | "current";
  order: number | null;
  value_pct: number;
  limit_pct: number;
  /** The limit less the value, in points. */
  margin_pct: number;
  usage_pct: number;
  passes: boolean;
}

/** One limit on a piece of equipment. `index` leads to `value_pct` in the same case's results. */
export interface DutyCheck {
  element: string;
  index: string;
  label: string;
  standard: string;
  value_pct: number;
  limit_pct: number;
  usage_pct: number;
  passes: boolean;
}

export interface Assessment {
  standard: string;
  label: string;
  pcc: string;
  passes: boolean;
  /** Which row of the standard applies, and why. */
  basis: string;
  demand_current_a: number | null;
  demand_current_assumed: boolean;
  short_circuit_ratio: number | null;
  tdd_pct: number | null;
  tdd_limit_pct: number | null;
  usage_pct: number | null;
  /** By order, in % of the demand current. */
  current_pct: Record<string, number | null>;
  checks: Check[];
}

/** One state of the plant. A bus or element that is out of service is absent. */
export interface Case {
  name: string;
  orders: number[];
  buses: Record<string, Record<string, unknown>>;
  elements: Record<string, Record<string, unknown>>;
  totals: Record<string, number | null>;
  assessment?: Assessment;
  duty_checks: DutyCheck[];
}

export interface Verdict {
  /** Over every scenario. "unjudged": no standard is chosen and no equipment is overloaded. */
  status: "passes" | "fails" | "unjudged";
  sentence: string;
  /** What to try. */
  advice: string[];
  /** The name of the case that comes nearest to a limit, or goes furthest over one. */
  worst_case: string;
}

/** The study as written, then its scenarios (`scenarios.0.buses.…`). */
export interface Results extends Case {
  scenarios: Case[];
  verdict: Verdict;
  notes: { level: "warning" | "assumption"; text: string }[];
}

// What `study.view` adds for drawing

export type Circuit =
  | { kind: "series" | "parallel"; items: Circuit[] }
  /** `value` is in `unit` (µF, mH or Ω), per phase in star at the element's own bus. */
  | { kind: "C" | "L" | "R"; label: string; value: number; unit: string };

export interface Scan {
  orders: number[];
  z_ohm: number[];
  /** Before the filters; null where there are none. */
  before_ohm: number[] | null;
  /** The envelope over the design's tolerances; null where it has none. */
  band_ohm: { low: number[]; high: number[] } | null;
  /** What the source's open-circuit voltage sees, at the source's voltage level. */
  source_side_ohm: number[];
  resonances: { order: number; z_ohm: number }[];
  /** The dips of `z_ohm`. */
  series_resonances: { order: number; z_ohm: number }[];
  /** The dips of `source_side_ohm`, where background distortion drives a large current. */
  source_resonances: { order: number; z_ohm: number }[];
}

export interface Waveforms {
  time_ms: number[];
  voltage_v: number[];
  current_a: number[];
  before: { voltage_v: number[]; current_a: number[] } | null;
  /** Set where the angles are not known, so that the shape only illustrates. */
  caveat: string | null;
}

export interface Published {
  name: string;
  citation: string;
  /** Misprints and unstated conventions, a line each. */
  notes: string[];
  /** `ours` is also at `index` in the results. */
  figures: {
    index: string;
    table: string;
    printed: number;
    tolerance_pct: number;
    ours: number;
    agrees: boolean;
  }[];
  /** The examples with the same plant: no filter, and each objective. */
  siblings: string[];
}

/**
 * `study.view({study, bus?, scenario?})`, and generated/opening.json. Bad input rejects with InputFault.
 * `scenario` is a position in `study.scenarios`; `before`, `scan` and `waveforms` are for it and for `bus`.
 */
export interface View {
  /** The study with typed text turned into numbers: what to save. */
  study: Study;
  results: Results;
  /** The bus asked for if it is live, or else the one with the most distorted voltage. */
  bus: string;
  scenario: number | null;
  /** The same case without its filters; null where there are none. */
  before: Case | null;
  /** The index paths that a before/after table shows. */
  headline: string[];
  scan: Scan;
  waveforms: Waveforms;
  /** Capacitors, filters, reactors and blocking filters, by id. */
  circuits: Record<string, Circuit>;
  /** By element id, the same element in the fields of its other ways: for switching ways, and for sliders. */
  equivalents: Record<string, Record<string, unknown>>;
  /** Only while the study is an unedited published example. */
  published: Published | null;
  /** The fragment that opens this study. */
  link: string;
}

/**
 * `study.open({link})`, `study.open({study})` or `study.open({}, {[name]: file})`: read and migrated.
 * It rejects what is no study at all. With findings, it has the study's outline and can be mended in the form.
 */
export interface Opened {
  study: Study;
  findings: Finding[];
}

/** `study.link({study})` */
export interface Link {
  fragment: string;
}

// `study.start({answers})` gives a Study, `study.rename({study, kind: "bus" | "element", old, new})` and
// `study.remove({study, kind, id})` give it with every reference kept right, and
// `study.compare({studies})` gives `{headline: string[], results: Results[]}`.
