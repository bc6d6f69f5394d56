/** Rounding the study's filters to catalogue sizes, and what that changes. */

import type { Study } from "../core/types";
import type { RoundedStudy } from "../generated/api";
import { study } from "../state";
import { Card, Figure, Notice, TableScroll } from "../ui";
import { Outdated, Runner, TroubleNotice } from "./Runner";
import { adopt, adoptUnlessEdited, isOpen } from "./studies";
import { Task } from "./task";

const rounding = new Task<{ asked: Study; rounded: RoundedStudy }>();

function round(): void {
  const asked = study.peek();
  void rounding.start(async (steps) => {
    const outcome = await steps.run<RoundedStudy>("order.rounded", { study: asked });
    if (!outcome.done) return null;
    if (outcome.value.holds) await adoptUnlessEdited(outcome.value.study, asked);
    return { asked, rounded: outcome.value };
  });
}

function Changes({ rounded }: { rounded: RoundedStudy }) {
  const cost = {
    branch: "",
    what: "Lifetime cost, without switchgear",
    before: rounded.cost_before,
    after: rounded.cost_after,
  };
  return (
    <TableScroll label="What rounding changes">
      <table>
        <thead>
          <tr>
            <td />
            <th scope="col" class="num">
              Designed
            </th>
            <th scope="col" class="num">
              Rounded
            </th>
          </tr>
        </thead>
        <tbody>
          {[...rounded.changes, { ...cost, unit: "" }].map(({ branch, what, before, after, unit }) => (
            <tr key={`${branch} ${what}`}>
              <th scope="row">
                {what} {branch && <span class="muted">of {branch}</span>}
              </th>
              {[before, after].map((value, position) => (
                <td class="num" key={position}>
                  <Figure value={value} unit={unit} decimals={branch ? undefined : 0} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </TableScroll>
  );
}

function RoundingResult({ asked, rounded }: { asked: Study; rounded: RoundedStudy }) {
  const applied = isOpen(rounded.study);
  if (!applied && !isOpen(asked)) return <Outdated>The study has changed since it was rounded.</Outdated>;
  return (
    <>
      <Notice kind={rounded.holds ? "success" : "warning"}>
        {rounded.sentence}{" "}
        {applied && !isOpen(asked) ? "The rounded design is in the study." : "The study is unchanged."}
      </Notice>
      {rounded.changes.length > 0 && <Changes rounded={rounded} />}
      {!applied && (
        <div class="row">
          <button type="button" class="small" onClick={() => adopt(rounded.study)}>
            {rounded.holds ? "Use the rounded design" : "Use the rounded design anyway"}
          </button>
        </div>
      )}
    </>
  );
}

export function Rounding() {
  return (
    <Card title="Catalogue sizes" class="rounding">
      <p class="muted">
        Takes capacitors of catalogue sizes and voltages, retunes the reactors, and checks every limit again.
      </p>
      <Runner task={rounding} label="Round to the catalogue" onStart={round} />
      <TroubleNotice trouble={rounding.trouble.value} />
      <div class="stack" role="status">
        {rounding.result.value && <RoundingResult {...rounding.result.value} />}
      </div>
    </Card>
  );
}
