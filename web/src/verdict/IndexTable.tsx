/** Tables of whatever indices the results hold, so that a new index appears without a change here. */

import type { ComponentChildren } from "preact";
import { getAt, isObject } from "../state";
import { describeIndex, formatPlain, Status, TableScroll, Value } from "../ui";
import type { AnyCheck } from "./checks";
import { inGroups, Label, type Shown, Unit, UnitHeading } from "./shown";

/** A bus, an element or a component. `path` leads to its indices in a case. */
export interface Subject {
  path: string;
  name: ComponentChildren;
}

interface TableProps {
  label: string;
  shown: Shown;
  subjects: Subject[];
  /** Without them, every index that has a value. */
  keys?: string[];
}

const MOST_COLUMNS = 5;
// These have tables of their own.
const BY_ORDER_OR_PART = new Set(["ihd_v_pct", "ihd_i_pct", "parts"]);

const resultAt = ({ state }: Shown, index: string) => getAt(state, index.split("."));

function checkOf({ state }: Shown, index: string): AnyCheck | undefined {
  const isIt = (check: AnyCheck) => check.index === index;
  return state.duty_checks.find(isIt) ?? state.assessment?.checks.find(isIt);
}

function leaves(value: unknown, stem = ""): string[] {
  return Object.entries(isObject(value) ? value : {})
    .filter(([key]) => !BY_ORDER_OR_PART.has(key))
    .flatMap(([key, inner]) => (isObject(inner) ? leaves(inner, `${stem}${key}.`) : [stem + key]));
}

/** The subjects' indices in the core's order, each with one full path that tells its label and unit. */
function indicesOf({ shown, subjects, keys }: TableProps): { key: string; sample: string }[] {
  const samples = new Map<string, string>();
  for (const { path } of subjects) {
    for (const key of keys ?? leaves(resultAt(shown, path))) {
      if (!samples.has(key)) samples.set(key, `${path}.${key}`);
    }
  }
  return [...samples]
    .map(([key, sample]) => ({ key, sample }))
    .filter(({ key, sample }) => describeIndex(sample)?.scalar || key.endsWith("resonances"));
}

/** An index's cell, marked where the core has judged it. */
export function ResultCell({ shown, index }: { shown: Shown; index: string }) {
  const value = resultAt(shown, index);
  if (value === undefined) return <td />;
  const check = checkOf(shown, index);
  const whole = Number.isInteger(value) && describeIndex(index)?.unit !== "%";
  const isList = Array.isArray(value);
  return (
    <td class={`num ${isList ? "list" : ""} ${check?.passes === false ? "over" : ""}`}>
      {check && <Status is={check.passes} compact />}
      <Value index={shown.prefix + index} bare decimals={isList ? 2 : whole ? 0 : undefined} />
    </td>
  );
}

function Limit({ check }: { check?: AnyCheck }) {
  if (!check) return null;
  return (
    <span class="tag" title={"standard" in check ? check.standard : undefined}>
      limit {formatPlain(check.limit_pct)} %
    </span>
  );
}

function Columns(props: TableProps) {
  const { label, shown, subjects } = props;
  const isBlank = (key: string) =>
    subjects.every(({ path }) => (resultAt(shown, `${path}.${key}`) ?? null) === null);
  return (
    <TableScroll label={label}>
      <table class="indices">
        <thead>
          <tr>
            <th scope="col">{label}</th>
            {subjects.map(({ name }) => (
              <th scope="col" class="num name">
                {name}
              </th>
            ))}
            <UnitHeading />
          </tr>
        </thead>
        <tbody>
          {indicesOf(props).map(({ key, sample }) => (
            <tr key={key} hidden={isBlank(key)}>
              <th scope="row">
                <Label index={sample} />{" "}
                <Limit check={subjects.map(({ path }) => checkOf(shown, `${path}.${key}`)).find(Boolean)} />
              </th>
              {subjects.map(({ path }) => (
                <ResultCell shown={shown} index={`${path}.${key}`} />
              ))}
              <Unit index={sample} />
            </tr>
          ))}
        </tbody>
      </table>
    </TableScroll>
  );
}

/** A column for each subject, in as many tables as that takes. */
export function IndexTable(props: TableProps) {
  const groups = inGroups(props.subjects, MOST_COLUMNS);
  return (
    <>
      {groups.map((subjects, at) => (
        <Columns
          {...props}
          subjects={subjects}
          label={groups.length > 1 ? `${props.label}, ${at + 1} of ${groups.length}` : props.label}
        />
      ))}
    </>
  );
}

/** A row for each subject. */
export function SubjectTable(props: TableProps) {
  const { label, shown, subjects } = props;
  const indices = indicesOf(props);
  return (
    <TableScroll label={label}>
      <table class="subjects">
        <thead>
          <tr>
            <th scope="col">{label}</th>
            {indices.map(({ sample }) => (
              <th scope="col" class="num name">
                <Label index={sample} />
                <div class="unit">{describeIndex(sample)?.unit || "\u00a0"}</div>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {subjects.map(({ path, name }) => (
            <tr key={path}>
              <th scope="row">{name}</th>
              {indices.map(({ key }) => (
                <ResultCell shown={shown} index={`${path}.${key}`} />
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </TableScroll>
  );
}
