/** The plant as a graph in rows, with the supply at the top. A study with errors is drawn as far as it goes. */

import type { Study } from "../../core/types";
import { typeOf } from "../../state";
import { isTie } from "../describe";

/** A series element. Buses and elements go by their positions in the study. */
export interface Link {
  position: number;
  upper: number;
  lower: number;
  /** Its `to` end is the upper one. */
  reversed: boolean;
  open: boolean;
}

export interface Node {
  position: number;
  row: number;
  /** The sources drawn above its bar. */
  supplies: number[];
  /** What hangs below its bar. */
  shunts: number[];
}

export interface Graph {
  nodes: Node[];
  links: Link[];
}

interface Edge {
  position: number;
  from: number;
  to: number;
  tie: boolean;
  open: boolean;
}

// What a step away from the supply costs: a bus hangs from a tie, from an open cable, or from a lower
// voltage only where nothing better feeds it.
const TIE = 300;
const OPEN = 1e5;
const UPHILL = 1e8;

/** Adds a supply to the shortest distances (Dijkstra). `feeder` is the edge by which each bus is reached. */
function spread(start: number, edgesAt: Edge[][], kv: number[], distance: number[], feeder: (Edge | null)[]) {
  distance[start] = 0;
  feeder[start] = null;
  const waiting = new Set([start]);
  const far = (bus: number) => distance[bus] ?? Number.POSITIVE_INFINITY;
  while (waiting.size > 0) {
    const bus = [...waiting].reduce((nearest, other) => (far(other) < far(nearest) ? other : nearest));
    waiting.delete(bus);
    for (const edge of edgesAt[bus] ?? []) {
      const other = edge.from + edge.to - bus;
      const rise = (kv[other] ?? 0) - (kv[bus] ?? 0);
      const cost = rise > 0 ? UPHILL : edge.tie ? TIE : edge.open && rise === 0 ? OPEN : 1;
      if (far(bus) + cost >= far(other)) continue;
      distance[other] = far(bus) + cost;
      feeder[other] = edge;
      waiting.add(other);
    }
  }
}

type Gap = [upper: number, lower: number, rows: number];

/** The highest rows that keep every gap, or null where the gaps contradict each other. */
function rowsWith(gaps: Gap[], start: number[]): number[] | null {
  const rows = [...start];
  for (let moved = true; moved; ) {
    moved = false;
    for (const [upper, lower, gap] of gaps) {
      const least = (rows[upper] ?? 0) + gap;
      if (least <= (rows[lower] ?? 0)) continue;
      if (least >= rows.length) return null;
      rows[lower] = least;
      moved = true;
    }
  }
  return rows;
}

export function graphOf({ buses, elements }: Study, kv: number[]): Graph {
  const nodes: Node[] = buses.map((_, position) => ({ position, row: 0, supplies: [], shunts: [] }));
  const byId = new Map<unknown, Node>(nodes.map((node) => [buses[node.position]?.id, node]));
  const edges: Edge[] = [];
  const edgesAt: Edge[][] = nodes.map(() => []);
  const sources: { position: number; node: Node; off: number }[] = [];
  for (const [position, element] of elements.entries()) {
    const [node, other] = [element.bus, element.from, element.to].flatMap((id) => byId.get(id) ?? []);
    const open = element.in_service === false;
    if (node && other && node !== other) {
      const edge = { position, from: node.position, to: other.position, tie: isTie(element), open };
      edges.push(edge);
      for (const end of [edge.from, edge.to]) edgesAt[end]?.push(edge);
    } else if (node && typeOf(element).role === "source") {
      sources.push({ position, node, off: Number(open) });
    } else {
      node?.shunts.push(position);
    }
  }

  // A source heads the drawing, unless it is a standby one or a higher voltage feeds its bus.
  const distance = nodes.map(() => Number.POSITIVE_INFINITY);
  const feeder: (Edge | null)[] = [];
  const far = (bus: number) => distance[bus] ?? 0;
  const volts = (bus: number) => kv[bus] ?? 0;
  const isFedFromAbove = (bus: number): boolean => {
    const edge = feeder[bus];
    const other = edge ? edge.from + edge.to - bus : bus;
    return other !== bus && (volts(other) > volts(bus) || isFedFromAbove(other));
  };
  sources.sort((a, b) => volts(b.node.position) - volts(a.node.position) || a.off - b.off);
  for (const { position, node, off } of sources) {
    const bus = node.position;
    const hangs = far(bus) > 0 && far(bus) < UPHILL && (isFedFromAbove(bus) || (off && far(bus) < TIE));
    (hangs ? node.shunts : node.supplies).push(position);
    if (!hangs) spread(bus, edgesAt, kv, distance, feeder);
  }
  for (const { position } of nodes.toSorted((a, b) => volts(b.position) - volts(a.position))) {
    if (!Number.isFinite(far(position))) spread(position, edgesAt, kv, distance, feeder);
  }

  let gaps: Gap[] = [];
  const level: Edge[] = [];
  for (const edge of edges) {
    const { from, to } = edge;
    const feeds = feeder[from] === edge || feeder[to] === edge;
    const byVoltage = volts(from) !== volts(to) && Math.max(far(from), far(to)) < UPHILL;
    const fall = byVoltage ? volts(from) - volts(to) : far(to) - far(from);
    if (fall === 0 || (edge.tie && !feeds)) level.push(edge);
    else if (feeds || byVoltage || !edge.open) gaps.push(fall > 0 ? [from, to, 1] : [to, from, 1]);
  }
  gaps.sort((a, b) => far(a[0]) - far(b[0]));
  const top = nodes.map(() => 0);
  let rows = rowsWith(gaps, top) ?? top;
  for (const { from, to } of level) {
    const tried: Gap[] = [...gaps, [from, to, 0], [to, from, 0]];
    const found = rowsWith(tried, rows);
    if (found) [gaps, rows] = [tried, found];
  }
  for (const node of nodes) {
    node.row = rows[node.position] ?? 0;
    node.shunts.sort((a, b) => a - b);
  }
  const links = edges.map(({ position, from, to, open }) => {
    const reversed = (rows[from] ?? 0) > (rows[to] ?? 0);
    return { position, upper: reversed ? to : from, lower: reversed ? from : to, reversed, open };
  });
  return { nodes, links };
}
