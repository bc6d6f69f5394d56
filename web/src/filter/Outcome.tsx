/** What the last search gave, or else how the present filters stand against the design problem. */

import { useEffect } from "preact/hooks";
import { Schematic } from "../charts";
import type { ConflictResult, DesignResult, VerificationResult } from "../generated/api";
import { choiceLabel, edit, findings, study, studyField, view } from "../state";
import { Card, counted, Figure, formatNumber, formatPlain, Notice, TableScroll, Value } from "../ui";
import { cornerText, Margins } from "./Margins";
import { goalName, indexName } from "./names";
import {
  built,
  optimise,
  type Searched,
  search,
  searched,
  standing,
  takeWithheld,
  withheld,
} from "./optimise";
import { TroubleNotice } from "./Runner";
import { branchesOf } from "./studies";
import { openTab } from "./tabs";

const METHOD = studyField("design", "method");

/** The design problem's filters, as the study has them. */
function Circuits() {
  return (
    <div class="results stack">
      {branchesOf(study.value).map(({ id }) => {
        const circuit = view.value?.circuits[String(id)];
        return circuit && <Schematic key={id} circuit={circuit} title={String(id)} />;
      })}
    </div>
  );
}

function Objective({ checked: { objective, corners } }: { checked: VerificationResult }) {
  const { index, unit, value, corner } = objective;
  return (
    <p class="objective">
      <span class="muted">Goal: {goalName({ sense: objective.goal, index })}</span>
      <strong>{corners > 1 ? <Figure value={value} unit={unit} /> : <Value index={index} />}</strong>
      {corners > 1 && (
        <span class="muted small">
          The worst of {corners} corners ({cornerText(corner)}). At nominal values, with no scenario, it is{" "}
          <Value index={index} />.
        </span>
      )}
    </p>
  );
}

function Conflicts({ conflicts }: { conflicts: ConflictResult[] }) {
  const relax = ({ relaxed_limits }: ConflictResult) => {
    edit(["design", "limits"], relaxed_limits);
    void optimise();
  };
  return (
    <div class="stack">
      <h3>What would have to give</h3>
      <ul class="conflicts">
        {conflicts.map((conflict) => (
          <li key={`${conflict.position} ${conflict.side}`} class="row spread">
            <span>{conflict.sentence}</span>
            {conflict.relaxed_limits && (
              <button
                type="button"
                class="small"
                aria-label={`Move this limit and search again: ${indexName(conflict.index)}`}
                onClick={() => relax(conflict)}
              >
                Move this limit and search again
              </button>
            )}
          </li>
        ))}
      </ul>
    </div>
  );
}

function Chosen({ design }: { design: DesignResult }) {
  if (design.variables.length === 0) return null;
  return (
    <TableScroll label="Values chosen">
      <table>
        <thead>
          <tr>
            <th scope="col">Searched</th>
            <th scope="col" class="num">
              Chosen
            </th>
            <th scope="col">Range</th>
          </tr>
        </thead>
        <tbody>
          {design.variables.map(({ name, branch, label, unit, value, low, high, at_end }) => (
            <tr key={name}>
              <th scope="row">
                {label} <span class="muted">of {branch}</span>
              </th>
              <td class="num">
                <Figure value={value} unit={unit} />
              </td>
              <td class="muted">
                {formatPlain(low)} to {formatPlain(high)}{" "}
                {at_end && <span class="tag">at its {at_end} end</span>}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </TableScroll>
  );
}

function Finished({ design }: { design: DesignResult }) {
  const atEnd = design.variables.some(({ at_end }) => at_end);
  return (
    <Card title={design.feasible ? "The best design" : "No feasible design"} class="outcome">
      <Notice kind={design.feasible ? "success" : "warning"}>
        {design.summary} {!design.feasible && "The nearest design is in the study; Undo takes it out."}
      </Notice>
      {design.conflicts.length > 0 && <Conflicts conflicts={design.conflicts} />}
      <div class="beside">
        <div class="stack">
          <Objective checked={design} />
          <Chosen design={design} />
          <Circuits />
          <p class="help">
            {atEnd && "Where a value lies at an end of its range, a wider range may do better. "}
            Method: {design.method === "steps" ? "Fixed grid steps" : choiceLabel(METHOD, design.method)};{" "}
            {formatNumber(design.evaluations, "", 0)} cases solved.
          </p>
          <div class="row">
            <button type="button" class="small" onClick={() => openTab("adjust")}>
              See circuits and spectra
            </button>
            {design.feasible && (
              <button type="button" class="small" onClick={() => openTab("order")}>
                Go on to the bill
              </button>
            )}
          </div>
        </div>
        <Margins checked={design} />
      </div>
    </Card>
  );
}

/** Also for a cancelled search, whose best design has not yet had a full solve. */
function Standing({ stopped }: { stopped: boolean }) {
  useEffect(standing.watch, []);
  const answer = standing.answer.value;
  // The last table holds its place, faded, so that the form below does not jump while it is typed in.
  const checked = answer ? answer.value : (standing.last.value ?? search.result.value?.design);
  const broken = checked?.limits.filter(({ passes }) => !passes).length ?? 0;
  return (
    <Card title={stopped ? "The best design so far" : "The filters as they stand"} class="outcome">
      {stopped && <p>The search was cancelled, so a better design may exist.</p>}
      <TroubleNotice trouble={answer?.trouble ?? null} />
      {!answer && (
        <Notice>
          {findings.value.length > 0 ? "Out of date: the study has errors." : "Checking every limit…"}
        </Notice>
      )}
      {answer?.value && (
        <Notice kind={answer.value.feasible ? "success" : "warning"}>
          {broken > 0 ? `They break ${counted(broken, "limit")}` : "They keep every limit"} of this design
          problem.
          {!stopped && " Press Optimise to search its ranges for the best design."}
        </Notice>
      )}
      {checked && (
        <div class={answer ? "beside" : "beside superseded"} inert={!answer}>
          <div class="stack">
            <Objective checked={checked} />
            <Circuits />
          </div>
          <Margins checked={checked} />
        </div>
      )}
    </Card>
  );
}

function Withheld({ result }: { result: Searched }) {
  return (
    <Notice kind="warning">
      <div class="stack">
        <p>
          <strong>The result has not been put in.</strong> You edited the study while the search ran, so what
          it found is for the study as it was. Your edits are kept.
        </p>
        <div class="row">
          <button type="button" class="small" onClick={optimise}>
            Search again
          </button>
          <button type="button" class="small" onClick={() => takeWithheld(result)}>
            Use its filters anyway
          </button>
          <button type="button" class="quiet small" onClick={() => search.forget()}>
            Discard it
          </button>
        </div>
      </div>
    </Notice>
  );
}

export function Outcome() {
  const result = searched.value;
  return (
    <>
      <TroubleNotice trouble={search.trouble.value} />
      {withheld.value && !search.progress.value && <Withheld result={withheld.value} />}
      {result?.design && <Finished design={result.design} />}
      {!result?.design && built.value && <Standing stopped={result !== null} />}
      {!built.value && (
        <Notice>
          Optimise, at the top of the page, searches the problem below and puts its best design in the study.
        </Notice>
      )}
    </>
  );
}
