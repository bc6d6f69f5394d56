/** A published example: its printed figures beside ours, and its paper's objectives side by side. */

import { useEffect, useState } from "preact/hooks";
import type { Example, Published, Results } from "../core/types";
import { call } from "../engine/client";
import { catalog, isFilter, openStudy, studyField, valueAt } from "../state";
import {
  Card,
  describeIndex,
  Figure,
  fieldsInUse,
  formatPlain,
  Notice,
  Status,
  TableScroll,
  Value,
} from "../ui";
import { Lines } from "./Summary";
import { Label, Unit, UnitHeading } from "./shown";

interface Comparison {
  headline: string[];
  results: Results[];
}

const FILTER_VALUE_UNITS = new Set(["Ω", "µF", "mH", "kvar"]);

export function PublishedFigures({ published }: { published: Published }) {
  return (
    <Card title="Against the publication" class="published">
      <p class="muted">{published.citation}</p>
      {published.figures.length > 0 && (
        <TableScroll label="Printed figures beside ours">
          <table>
            <thead>
              <tr>
                <th scope="col">Index</th>
                <th scope="col">Table</th>
                <th scope="col" class="num">
                  Printed
                </th>
                <th scope="col" class="num">
                  Ours
                </th>
                <UnitHeading />
                <th scope="col">Agreement</th>
              </tr>
            </thead>
            <tbody>
              {published.figures.map(({ index, table, printed, tolerance_pct, agrees }) => (
                <tr key={index + table}>
                  <th scope="row">
                    <Label index={index} owner />
                  </th>
                  <td class="muted">{table}</td>
                  <td class="num">{formatPlain(printed, 6)}</td>
                  <td class="num">
                    <Value index={index} bare />
                  </td>
                  <Unit index={index} />
                  <td>
                    <Status is={agrees}>{`${agrees ? "within" : "beyond"} ${tolerance_pct} %`}</Status>
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        </TableScroll>
      )}
      {published.notes.length > 0 && <h3>Misprints and unstated conventions</h3>}
      <Lines lines={published.notes} />
    </Card>
  );
}

/** By row heading, the values of an example's filters as its paper gives them. */
function filterValues({ study }: Example): Map<string, { value: unknown; unit: string }> {
  const filters = study.elements.filter(isFilter);
  return new Map(
    filters.flatMap((filter) =>
      fieldsInUse(studyField("elements").parts ?? [], filter)
        .filter(({ key, unit }) => key in filter && FILTER_VALUE_UNITS.has(unit))
        .map(({ key, label, unit }) => [`${label} of ${filter.id}`, { value: filter[key], unit }] as const),
    ),
  );
}

export function Objectives({ published }: { published: Published }) {
  const examples = published.siblings.flatMap((name) =>
    catalog.examples.filter((each) => each.name === name),
  );
  const family = published.siblings.join();
  const [answer, setAnswer] = useState<{ family: string; comparison?: Comparison; fault?: string }>();
  useEffect(() => {
    let wanted = true;
    call<Comparison>("study.compare", { studies: examples.map((example) => example.study) }).then(
      (comparison) => wanted && setAnswer({ family, comparison }),
      (error: Error) => wanted && setAnswer({ family, fault: error.message }),
    );
    return () => {
      wanted = false;
    };
  }, [family]);

  const { comparison, fault } = answer?.family === family ? answer : {};
  const values = examples.map(filterValues);
  const inputs = new Map(values.flatMap((own) => [...own].map(([heading, { unit }]) => [heading, unit])));
  const printed = published.figures.map(({ index }) => index);
  const indices = [...new Set([...(comparison?.headline ?? []), ...printed])];
  const style = (at: number) => (examples[at]?.name === published.name ? "num current" : "num");
  return (
    <Card title="The paper's objectives side by side" class="objectives">
      <p class="muted">Each column is one of the paper's designs for this plant, solved here.</p>
      {fault && <Notice kind="error">They could not be compared: {fault}</Notice>}
      {!comparison && !fault && <p class="muted">Solving them…</p>}
      {comparison && (
        <TableScroll label="Objectives side by side">
          <table>
            <thead>
              <tr>
                <th scope="col">Index</th>
                {examples.map(({ name, label, study }, at) => (
                  <th scope="col" class={`${style(at)} name`}>
                    {name === published.name ? (
                      label
                    ) : (
                      <button type="button" class="link" onClick={() => openStudy(study)}>
                        {label}
                      </button>
                    )}
                  </th>
                ))}
                <UnitHeading />
              </tr>
            </thead>
            <tbody>
              {[...inputs].map(([heading, unit]) => (
                <tr key={heading}>
                  <th scope="row">{heading}</th>
                  {values.map((own, at) => (
                    <td class={style(at)}>{formatPlain(own.get(heading)?.value)}</td>
                  ))}
                  <td class="unit-cell">{unit}</td>
                </tr>
              ))}
              {indices.map((index) => (
                <tr key={index}>
                  <th scope="row">
                    <Label index={index} owner />
                  </th>
                  {comparison.results.map((results, at) => (
                    <td class={style(at)}>
                      <Figure value={valueAt(results, index)} unit={describeIndex(index)?.unit} bare />
                    </td>
                  ))}
                  <Unit index={index} />
                </tr>
              ))}
            </tbody>
          </table>
        </TableScroll>
      )}
    </Card>
  );
}
