/**
 * The diagram on a grid of rows and columns. A bus is one bar, and has its columns to itself all the way
 * down, so feeders run straight. A link that closes a loop lies in line between two neighbouring bars,
 * drops straight onto a bar that can reach it, or else turns and runs between two rows.
 */

import { forestOf, type Tree } from "./forest";
import type { Graph, Link } from "./graph";

export interface Bar {
  tree: Tree;
  /** The column of its label. */
  start: number;
  first: number;
  last: number;
  /** The columns in which a wire meets it from above. */
  above: Set<number>;
  /** Its last column holds a link to the next bar. */
  coupled: boolean;
}

export interface Cell {
  bar: Bar;
  column: number;
}

/** An element, in the cell of its symbol. */
export type Slot = Cell & { position: number; reversed?: boolean } & (
    | { kind: "supply" | "shunt" }
    | { kind: "straight" | "across" | "turning"; end: Cell }
    | { kind: "leaving"; toBus: number }
  );

export interface Grid {
  columns: number;
  bars: Bar[];
  slots: Slot[];
  /** Where a link comes in from a bus that is on another sheet. */
  arrivals: (Cell & { link: Link })[];
}

/** Links between two bars that are next to each other in a row, by the left one. One fits in each gap. */
function couplers(trees: Tree[], loops: Link[]): Map<Tree, Link> {
  const found = new Map<Tree, Link>();
  const previous = new Map<number, Tree>();
  for (const tree of trees) {
    const left = previous.get(tree.row);
    const ends = [left?.position, tree.position];
    const link = loops.find(({ upper, lower }) => ends.includes(upper) && ends.includes(lower));
    if (left && link) found.set(left, link);
    previous.set(tree.row, tree);
  }
  return found;
}

export function gridOf(graph: Graph, buses: Set<number>): Grid {
  const { roots, trees, loops } = forestOf(graph, buses);
  const inLine = couplers([...trees.values()], loops);
  const routed = loops.filter((link) => ![...inLine.values()].includes(link));
  const treeAt = (bus: number) => trees.get(bus) as Tree;
  const bars = new Map<number, Bar>();
  const barAt = (bus: number) => bars.get(bus) as Bar;
  const grid: Grid = { columns: 0, bars: [], slots: [], arrivals: [] };
  /** The column in which each routed link leaves its upper bar, and its lower one if they share a row. */
  const ports = { upper: new Map<Link, number>(), lower: new Map<Link, number>() };

  /** Places a bus and all below it, and gives the first column after them. */
  function place(tree: Tree, start: number): number {
    const bus = tree.position;
    const bar: Bar = { tree, start, first: start, last: start, above: new Set(), coupled: inLine.has(tree) };
    bars.set(bus, bar);
    const other = (link: Link) => treeAt(link.upper + link.lower - bus);
    const own = routed.filter((link) => link.upper === bus || link.lower === bus);
    const below = own.filter((link) => other(link).row >= tree.row);
    const passing = below.filter((link) => other(link).row > tree.row + 1);
    const short = below.filter((link) => !passing.includes(link));
    const goesLeft = (link: Link) => other(link).order < tree.order;
    const goesRight = (link: Link) => !goesLeft(link);
    const taken = new Set<number>();
    const take = (column: number) => {
      taken.add(column);
      bar.last = Math.max(bar.last, column);
      return column;
    };
    const free = (from = start): number => (taken.has(from) ? free(from + 1) : take(from));
    const port = (link: Link, column: number) =>
      ports[link.upper === bus ? "upper" : "lower"].set(link, column);

    let end = start;
    for (const link of [...passing, ...short].filter(goesLeft)) port(link, take(end++));
    for (const child of tree.children) {
      const from = end;
      end = place(child, from);
      for (const [count, { position, reversed }] of child.feeders.entries()) {
        const column = take(from + count);
        const to = { bar: barAt(child.position), column };
        grid.slots.push({ kind: "straight", position, reversed, bar, column, end: to });
      }
    }
    for (const link of passing.filter(goesRight)) port(link, take(end++));
    for (const position of tree.shunts) grid.slots.push({ kind: "shunt", position, bar, column: free() });
    for (const { position, reversed, upper, lower } of graph.links) {
      if (upper !== bus || buses.has(lower)) continue;
      grid.slots.push({ kind: "leaving", position, reversed, bar, column: free(), toBus: lower });
    }
    for (const link of short.filter(goesRight)) port(link, free());

    const fromAbove = () => {
      const column = start + bar.above.size;
      bar.above.add(column);
      return column;
    };
    tree.feeders.forEach(fromAbove);
    for (const position of tree.supplies)
      grid.slots.push({ kind: "supply", position, bar, column: fromAbove() });
    for (const link of graph.links) {
      if (link.lower === bus && !buses.has(link.upper))
        grid.arrivals.push({ bar, column: fromAbove(), link });
    }
    bar.last = Math.max(bar.last, start + bar.above.size + own.length - below.length - 1);
    if (bar.coupled) bar.last = Math.max(bar.last + 1, end - 1);
    return Math.max(end, bar.last + 1);
  }
  for (const root of roots) grid.columns = place(root, grid.columns);
  grid.bars = [...bars.values()];

  for (const [left, { position, upper, lower, reversed }] of inLine) {
    const [bar, right] = [barAt(left.position), barAt(upper + lower - left.position)];
    const end = { bar: right, column: right.first };
    const flipped = reversed !== (lower === left.position);
    grid.slots.push({ kind: "across", position, reversed: flipped, bar, column: bar.last, end });
  }

  /** Whether a bar can be lengthened to a column without meeting another bar or a wire. */
  function reaches(bar: Bar, column: number): boolean {
    const { row } = bar.tree;
    if (bar.above.has(column) || (bar.coupled && column >= bar.last)) return false;
    const [low, high] = column < bar.first ? [column, bar.first - 1] : [bar.last + 1, column];
    const meets = (first: number, last: number) => low <= high && first <= high && last >= low;
    const passes = (upper: Tree, lower: Tree, at: number) =>
      upper.row < row && lower.row > row && meets(at, at);
    return !(
      grid.bars.some((other) => other !== bar && other.tree.row === row && meets(other.first, other.last)) ||
      routed.some((link) => passes(treeAt(link.upper), treeAt(link.lower), ports.upper.get(link) ?? 0)) ||
      grid.slots.some((slot) =>
        slot.kind === "across"
          ? slot.bar.tree.row === row && meets(slot.column, slot.end.column - 1)
          : slot.kind === "straight" && passes(slot.bar.tree, slot.end.bar.tree, slot.column),
      )
    );
  }
  for (const link of routed) {
    const [bar, lower] = [barAt(link.upper), barAt(link.lower)];
    const column = ports.upper.get(link) ?? 0;
    let arrival = ports.lower.get(link);
    const straight = arrival === undefined && reaches(lower, column);
    if (arrival === undefined) {
      arrival = straight ? column : lower.start;
      while (lower.above.has(arrival)) arrival++;
      lower.above.add(arrival);
      lower.first = Math.min(lower.first, arrival);
      lower.last = Math.max(lower.last, arrival);
    }
    const { position, reversed } = link;
    const end = { bar: lower, column: arrival };
    grid.slots.push({ kind: straight ? "straight" : "turning", position, reversed, bar, column, end });
  }
  return grid;
}
