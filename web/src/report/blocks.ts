/** Making blocks. Each maker gives a list, which is empty where there is nothing to say. */

import type { Report, ReportedPlant, WorstReading } from "../generated/api";
import { DASH, formatNumber } from "../ui";
import type { Block, Column, Drawn, Row, Span, Words } from "./document";

export const strong = (text: string): Span => ({ text, style: "strong" });
export const muted = (text: string): Span => ({ text, style: "muted" });

export const heading = (text: string): Block[] => [{ kind: "heading", text }];
export const paragraph = (words: Words): Block[] => (words ? [{ kind: "paragraph", words }] : []);
export const list = (items: string[]): Block[] => (items.length ? [{ kind: "list", items }] : []);
export const figure = (caption: string, drawing: Drawn): Block[] => [{ kind: "figure", caption, drawing }];

/** Blocks under a heading, which goes if they do. */
export const headed = (text: string, blocks: Block[]) => (blocks.length ? [...heading(text), ...blocks] : []);

export function table(caption: string, columns: Column[], rows: (Row | Words[])[], note?: string): Block[] {
  const full = rows.map((row) => (Array.isArray(row) ? { cells: row } : row));
  return rows.length ? [{ kind: "table", caption, columns, rows: full, note }] : [];
}

export const group = (text: string): Row => ({ cells: [text], style: "group" });
export const textColumn = (label: string, share = 1): Column => ({ label, share });
export const numberColumn = (label: string, share = 1): Column => ({ label, share, numeric: true });

export const outcome = (passes: boolean): Span =>
  passes ? { text: "Passes", style: "passes" } : { text: "Fails", style: "fails" };

export const money = (value: number | null | undefined, currency = "") =>
  value === null || value === undefined ? DASH : `${formatNumber(value, "", 0)}\u00a0${currency}`.trim();

/** The plant as it is, or with its remedy. `letter` starts the names of its operating states. */
export interface Side {
  key: "as_is" | "remedied";
  name: string;
  letter: string;
  plant: ReportedPlant;
}

export function sidesOf({ as_is, remedied }: Report): Side[] {
  const sides = [
    as_is && ({ key: "as_is", name: "As it is", letter: "A", plant: as_is } as const),
    remedied && ({ key: "remedied", name: "With the remedy", letter: "R", plant: remedied } as const),
  ];
  return sides.filter((side) => !!side);
}

export const stateName = ({ letter }: Side, position: number) => `${letter}${position + 1}`;

const decimalsOf = ({ limit_pct }: WorstReading) => (limit_pct < 1 ? 3 : limit_pct < 100 ? 2 : 1);

/** A value that fails has a mark besides its colour, for black and white. */
export function valueCell(reading: WorstReading | null): Words {
  if (!reading) return DASH;
  const text = formatNumber(reading.value_pct, "", decimalsOf(reading));
  return reading.passes ? text : { text: `▲\u00a0${text}`, style: "fails" };
}

export const limitCell = (reading: WorstReading | null) =>
  reading ? formatNumber(reading.limit_pct, "", decimalsOf(reading)) : DASH;
