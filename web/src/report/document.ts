/** A report as data. The page draws it and `word.ts` writes it, so the two cannot differ. */

export type Tone = "passes" | "fails" | "warning" | "unjudged";

export interface Span {
  text: string;
  style?: "strong" | "muted" | "italic" | Tone;
}

/** Never markup: users' text stays text. */
export type Words = string | Span | (string | Span)[];

export interface Column {
  label: string;
  numeric?: boolean;
  /** Its part of the table's width, against the other columns'. The default is 1. */
  share?: number;
}

/** In a row with fewer cells than the table has columns, the first spans the difference. */
export interface Row {
  cells: Words[];
  style?: "group" | "total";
}

/** A drawing that stands alone, dark on white. Its size is in CSS pixels. */
export interface Drawn {
  svg: string;
  width: number;
  height: number;
}

export interface Table {
  kind: "table";
  number?: number;
  caption: string;
  columns: Column[];
  rows: Row[];
  note?: string;
}

export interface Figure {
  kind: "figure";
  number?: number;
  caption: string;
  drawing: Drawn;
}

export type Block =
  | { kind: "heading"; text: string }
  | { kind: "paragraph"; words: Words }
  | { kind: "list"; items: string[] }
  | { kind: "statement"; tone: Tone; heading: string; lines: string[] }
  | { kind: "link"; text: string; href: string }
  | Table
  | Figure;

export interface Section {
  title: string;
  blocks: Block[];
}

export interface ReportDocument {
  kicker: string;
  title: string;
  logo: HTMLImageElement | null;
  company: string;
  details: [label: string, value: string][];
  /** A name may be empty, to be written in by hand. */
  signatures: [role: string, name: string][];
  footer: string;
  /** The first page, under the title. */
  summary: Block[];
  /** Numbered from 1, and listed in the contents. */
  sections: Section[];
}

/** Between the margins of A4, in CSS pixels. Letter's is wider. */
export const PAPER_WIDTH = 672;
/** A table of up to this many rows stays on one page. */
export const SHORT_TABLE = 8;
/** Of the logo at most, in CSS pixels. */
export const LOGO_BOX = { width: 180, height: 56 };

export function spansOf(words: Words): Span[] {
  return [words].flat().map((span) => (typeof span === "string" ? { text: span } : span));
}

export const labelOf = ({ kind, number }: Table | Figure) =>
  `${kind === "table" ? "Table" : "Figure"} ${number}`;

/** Each column's width, in per cent of the table's. */
export function widthsOf({ columns }: Table): number[] {
  const whole = columns.reduce((sum, { share = 1 }) => sum + share, 0);
  return columns.map(({ share = 1 }) => (100 * share) / whole);
}

export const spanOf = ({ columns }: Table, { cells }: Row, at: number) =>
  at === 0 ? columns.length - cells.length + 1 : 1;

export const isNumeric = ({ columns }: Table, { cells }: Row, at: number) =>
  (at > 0 || cells.length === columns.length) && !!columns.at(at - cells.length)?.numeric;
