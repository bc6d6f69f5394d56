/** The grid in pixels, and a large plant divided among sheets of paper. */

import { type Bar, type Cell, type Grid, gridOf, type Slot } from "./columns";
import { forestOf } from "./forest";
import type { Graph, Link } from "./graph";

export const COLUMN = 136;
/** From a column's left edge to its wire. */
export const WIRE = 24;
export const SYMBOL = 40;
/** From a bar to the symbols below it. */
export const LEAD = 16;
/** What the symbols and labels below a bar take, and the label above it. */
export const BELOW = 80;
export const LABEL = 58;
const SUPPLY = LABEL + 60;
const ARRIVAL = LABEL + 32;
const LEAVING = BELOW + 32;
const TRACK = 10;
/** A turning wire comes down beside the column's own, which another may be using. */
const ASIDE = 12;

export interface PlacedElement {
  position: number;
  kind: Slot["kind"];
  /** Where its column's wire meets its bar. */
  x: number;
  y: number;
  /** The path from the far end of its symbol onward, relative to x and y. */
  wire: string;
  /** Where that path meets the other bar. */
  joint: [x: number, y: number] | null;
  reversed: boolean;
  /** The bus on another sheet that it leads to. */
  toBus?: number;
}

export interface PlacedBus {
  position: number;
  /** The wire beside its label. */
  x: number;
  y: number;
  left: number;
  right: number;
  coupled: boolean;
}

export interface Layout {
  columns: number;
  height: number;
  buses: PlacedBus[];
  elements: PlacedElement[];
  arrivals: { x: number; y: number; link: Link }[];
}

/** Where the symbol of an element in line between two bars starts, from its column's wire. */
export const ACROSS = 24;

const xOf = (column: number) => column * COLUMN + WIRE;
const leftOf = (bar: Bar) => xOf(bar.first) - 18;

/** The gap below which row a turning wire runs in, and on which of that gap's tracks. */
function tracksOf({ slots }: Grid): Map<Slot, { row: number; track: number }> {
  const runs = slots.flatMap((slot) => {
    if (slot.kind !== "turning") return [];
    const row = Math.max(slot.bar.tree.row, slot.end.bar.tree.row - 1);
    const ends = [slot.column, slot.end.column];
    return [{ slot, row, low: Math.min(...ends), high: Math.max(...ends), track: -1 }];
  });
  for (const run of runs.sort((a, b) => a.high - a.low - (b.high - b.low))) {
    const beside = runs.filter(({ row, low, high }) => row === run.row && low <= run.high && high >= run.low);
    const used = new Set(beside.map(({ track }) => track));
    while (used.has(run.track)) run.track++;
  }
  return new Map(runs.map((run) => [run.slot, run]));
}

export function layOut(graph: Graph, buses = new Set(graph.nodes.keys())): Layout {
  const grid = gridOf(graph, buses);
  const tracks = tracksOf(grid);
  const rows: { y: number; gap: number }[] = [];
  let height = 0;
  for (let row = 0; grid.bars.some(({ tree }) => tree.row === row); row++) {
    const isHere = ({ bar }: Cell) => bar.tree.row === row;
    const has = (kind: Slot["kind"]) => grid.slots.some((slot) => slot.kind === kind && isHere(slot));
    const y = height + (has("supply") ? SUPPLY : grid.arrivals.some(isHere) ? ARRIVAL : LABEL);
    const gap = y + (has("leaving") ? LEAVING : BELOW);
    const used = [...tracks.values()].filter((run) => run.row === row).map(({ track }) => track + 1);
    rows.push({ y, gap });
    height = gap + TRACK * Math.max(0, ...used);
  }
  const yOf = (bar: Bar) => rows[bar.tree.row]?.y ?? 0;

  function onward(slot: Slot): Pick<PlacedElement, "wire" | "joint"> {
    const start = `M0 ${LEAD + SYMBOL}`;
    if (!("end" in slot))
      return { wire: slot.kind === "leaving" ? `${start}V${BELOW + 6}` : "", joint: null };
    const down = yOf(slot.end.bar) - yOf(slot.bar);
    if (slot.kind === "straight") return { wire: `${start}V${down}`, joint: [0, down] };
    if (slot.kind === "across") {
      return { wire: `M${ACROSS + SYMBOL} 0H${leftOf(slot.end.bar) - xOf(slot.column)}`, joint: null };
    }
    const { row = 0, track = 0 } = tracks.get(slot) ?? {};
    const turn = (rows[row]?.gap ?? 0) + TRACK * (track + 0.5) - yOf(slot.bar);
    const over = xOf(slot.end.column) - xOf(slot.column) - (down > 0 ? ASIDE : 0);
    return { wire: `${start}V${turn}H${over}V${down}`, joint: [over, down] };
  }
  return {
    columns: Math.max(1, grid.columns),
    height,
    buses: grid.bars.map((bar) => ({
      position: bar.tree.position,
      x: xOf(bar.start),
      y: yOf(bar),
      left: leftOf(bar),
      right: xOf(bar.last) + (bar.coupled ? 6 : 72),
      coupled: bar.coupled,
    })),
    elements: grid.slots.map((slot) => ({
      position: slot.position,
      kind: slot.kind,
      x: xOf(slot.column),
      y: yOf(slot.bar),
      reversed: slot.reversed ?? false,
      toBus: slot.kind === "leaving" ? slot.toBus : undefined,
      ...onward(slot),
    })),
    arrivals: grid.arrivals.map(({ bar, column, link }) => ({ x: xOf(column), y: yOf(bar), link })),
  };
}

/** On A4 or Letter these print at 70 % of their size, which keeps the lettering at 6 points. */
export const SHEET_COLUMNS = 7;
/** A plant that needs just one more is shrunk a little further, to stay in one piece. */
export const MOST_COLUMNS = SHEET_COLUMNS + 1;
const SHEET_HEIGHT = 860;

/** Buses are added to a sheet from left to right for as long as they fit. One bus alone may be too wide. */
export function sheetsOf(graph: Graph): Layout[] {
  const fits = ({ columns, height }: Layout, most: number) => columns <= most && height <= SHEET_HEIGHT;
  const whole = layOut(graph);
  if (fits(whole, MOST_COLUMNS)) return [whole];
  const sheets: Layout[] = [];
  let buses: number[] = [];
  for (const bus of forestOf(graph, new Set(graph.nodes.keys())).trees.keys()) {
    const last = sheets.at(-1);
    const grown = layOut(graph, new Set([...buses, bus]));
    const alone = layOut(graph, new Set([bus]));
    const joins = last !== undefined && fits(grown, Math.max(SHEET_COLUMNS, last.columns, alone.columns));
    buses = joins ? [...buses, bus] : [bus];
    if (joins) sheets.pop();
    sheets.push(joins ? grown : alone);
  }
  return sheets;
}
