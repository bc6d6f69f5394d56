/** Each bus under one of the buses that feed it, in an order that brings the ends of a loop together. */

import type { Graph, Link, Node } from "./graph";

export interface Tree extends Node {
  /** The elements from its parent, of which there are several where they run in parallel. */
  feeders: Link[];
  children: Tree[];
  /** Its place from left to right, parents before children. */
  order: number;
}

export interface Forest {
  roots: Tree[];
  /** By bus, from left to right. */
  trees: Map<number, Tree>;
  /** The links that close loops. */
  loops: Link[];
}

function walk(trees: Tree[]): Tree[] {
  return trees.flatMap((tree) => [tree, ...walk(tree.children)]);
}

function busesOf(trees: Tree[]): Set<number> {
  return new Set(walk(trees).map(({ position }) => position));
}

/** The far ends of the loops that leave these buses. */
function reachOf(inside: Set<number>, loops: Link[]): number[] {
  return loops.flatMap(({ upper, lower }) =>
    inside.has(upper) === inside.has(lower) ? [] : [inside.has(upper) ? lower : upper],
  );
}

/** Siblings with those that a loop joins next to each other. */
function chained(siblings: Tree[], loops: Link[]): Tree[] {
  const left = siblings.map((tree) => {
    const inside = busesOf([tree]);
    return { tree, inside, reach: reachOf(inside, loops) };
  });
  type Sibling = (typeof left)[number];
  const partners = ({ reach }: Sibling) => left.filter(({ inside }) => reach.some((bus) => inside.has(bus)));
  const chain: Sibling[] = [];
  while (left.length > 0) {
    const last = chain.at(-1);
    const next = (last && partners(last)[0]) ?? left.find((one) => partners(one).length <= 1) ?? left[0];
    chain.push(...left.splice(left.indexOf(next as Sibling), 1));
  }
  return chain.map(({ tree }) => tree);
}

/** The forest of some of the graph's buses. */
export function forestOf({ nodes, links }: Graph, buses: Set<number>): Forest {
  const all = new Map<number, Tree>();
  for (const node of nodes.filter(({ position }) => buses.has(position))) {
    all.set(node.position, { ...node, feeders: [], children: [], order: 0 });
  }
  const rowOf = (bus: number) => all.get(bus)?.row ?? 0;
  const inside = links.filter(({ upper, lower }) => buses.has(upper) && buses.has(lower));
  let roots: Tree[] = [];
  for (const tree of all.values()) {
    const above = inside.filter(({ upper, lower }) => lower === tree.position && rowOf(upper) < tree.row);
    const parent = above.toSorted((a, b) => rowOf(b.upper) - rowOf(a.upper))[0]?.upper;
    tree.feeders = above.filter(({ upper }) => upper === parent);
    (all.get(parent ?? -1)?.children ?? roots).push(tree);
  }
  const loops = inside.filter((link) => !all.get(link.lower)?.feeders.includes(link));
  const number = () => {
    for (const [order, tree] of walk(roots).entries()) tree.order = order;
  };

  if (loops.length > 0) {
    roots = chained(roots, loops);
    const forks = walk(roots).filter(({ children }) => children.length > 1);
    for (const fork of forks) fork.children = chained(fork.children, loops);
    // A child whose loop leaves the fork goes to that side, and furthest if the loop is closed.
    for (const fork of forks) {
      number();
      const family = busesOf([fork]);
      const sides = new Map<Tree, number>();
      for (const child of fork.children) {
        const pull = (links: Link[]) =>
          reachOf(busesOf([child]), links)
            .filter((bus) => !family.has(bus))
            .reduce((sum, bus) => sum + Math.sign((all.get(bus)?.order ?? 0) - fork.order), 0);
        sides.set(child, 2 * Math.sign(pull(loops.filter(({ open }) => !open))) || Math.sign(pull(loops)));
      }
      fork.children.sort((a, b) => (sides.get(a) ?? 0) - (sides.get(b) ?? 0));
    }
  }
  number();
  // On a sheet, each connected piece starts at the top and skips the rows that it does not use.
  const pieces = new Map([...all.values()].map((tree) => [tree.position, [tree]]));
  for (const { upper, lower } of inside) {
    const [one = [], other = []] = [pieces.get(upper), pieces.get(lower)];
    if (one === other) continue;
    one.push(...other);
    for (const { position } of other) pieces.set(position, one);
  }
  for (const piece of new Set(pieces.values())) {
    const rows = [...new Set(piece.map(({ row }) => row))].sort((a, b) => a - b);
    for (const tree of piece) tree.row = rows.indexOf(tree.row);
  }
  return { roots, trees: new Map(walk(roots).map((tree) => [tree.position, tree])), loops };
}
