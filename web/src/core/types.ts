/** The JSON that the core's `_api.study` and `_api.catalog` give the page. */

import type { Result } from "../generated/api";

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
  /** The questions of the quick start: the `answers` of `study.start`. */
  start: Part[];
  types: ElementType[];
  /** What Find offers to fix of a detuned bank. */
  finder: { detunings_pct: number[]; most_steps: number };
  indices: IndexInfo[];
  examples: Example[];
  library: Record<string, { label: string; source: string; unconfirmed: string; harmonics: number[][] }>;
  /** What the model leaves out, for the report. */
  model_limits: string[];
}

// Results

export type {
  Assessment,
  Case,
  Check,
  DutyCheck,
  FullVerdict,
  Note,
  Picture,
  Published,
  Results,
  Scan,
  Sensitivity,
  StateResult,
  Verdict,
  Waveforms,
} from "../generated/api";

/** What `study.view` gives. Its study is one that the form may go on to edit. */
export type View = Omit<Result<"study.view">, "study"> & { study: Study };
export type Circuit = View["circuits"][string];

/** What `study.open` gives. With findings, the study has its outline and can be mended in the form. */
export type Opened = Omit<Result<"study.open">, "study"> & { study: Study };
