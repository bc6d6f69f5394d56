/** What the verdict's sections share. */

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Case, Results, View } from "../core/types";
import { indexOwner } from "../state";
import { describeIndex, IndexLabel } from "../ui";

/** One case of the current results, with what goes before its indices. */
export interface Shown {
  state: Case;
  prefix: string;
  /** Its position in the study's scenarios, or null for the study as written. */
  scenario: number | null;
}

const asWritten = (results: Results): Shown => ({ state: results, prefix: "", scenario: null });

export function casesOf(results: Results): Shown[] {
  return [
    asWritten(results),
    ...results.scenarios.map((state, scenario) => ({ state, prefix: `scenarios.${scenario}.`, scenario })),
  ];
}

/** The case that a view was drawn for. */
export function shownIn({ results, scenario }: View): Shown {
  return casesOf(results).find((each) => each.scenario === scenario) ?? asWritten(results);
}

/** An index's name, which shows its equation when clicked. With `owner`, also whose it is. */
export function Label({ index, owner }: { index: string; owner?: boolean }) {
  const name = owner && indexOwner(index);
  return (
    <>
      <IndexLabel index={index} />
      {name && <span class="muted">{` ${index.includes("buses.") ? "at" : "of"} ${name}`}</span>}
    </>
  );
}

export function UnitHeading() {
  return (
    <th scope="col" class="unit-cell">
      <span class="visually-hidden">Unit</span>
    </th>
  );
}

export function Unit({ index }: { index: string }) {
  return <td class="unit-cell">{describeIndex(index)?.unit}</td>;
}

interface FoldProps {
  title: string;
  /** What is inside, in a few words. */
  about?: string;
  /** Left out of the page until it is opened. Otherwise programs can read it while it is folded. */
  lazy?: boolean;
  children: ComponentChildren;
}

export function Fold({ title, about, lazy = false, children }: FoldProps) {
  const [isOpen, setOpen] = useState(false);
  return (
    <details class="fold" open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        {title} {about && <span class="about">{about}</span>}
      </summary>
      {(isOpen || !lazy) && <div class="stack">{children}</div>}
    </details>
  );
}

/** Lists of at most `size`, as even as they can be. */
export function inGroups<T>(items: T[], size: number): T[][] {
  const count = Math.ceil(items.length / size);
  const each = Math.ceil(items.length / count);
  return Array.from({ length: count }, (_, at) => items.slice(at * each, (at + 1) * each));
}
