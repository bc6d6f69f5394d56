/** The Verdict step: the two pictures that explain the answer, its figures, then everything behind them. */

import { DutyChart } from "../charts";
import type { View } from "../core/types";
import { indexInfo, isFilter, view as latest, typesWhere } from "../state";
import { Card } from "../ui";
import { BusSpectra, JudgedSpectrum, LoadScan, SourceScan, Waves } from "./CaseCharts";
import { CasePicker } from "./CasePicker";
import { Compliance, complianceTitle } from "./Compliance";
import {
  BANKS,
  BusIndices,
  BusOrders,
  BusSummary,
  Circuits,
  Components,
  Elements,
  inService,
  type SectionProps,
  Totals,
} from "./Equipment";
import { NearestLimits } from "./Nearest";
import { Objectives, PublishedFigures } from "./Published";
import { BeforeAfter, Lines, notesOf, Scenarios, Warnings } from "./Summary";
import { caseSuffix, Fold, shownIn } from "./shown";
import "./verdict.css";

// Beyond this many buses and elements, folded tables would slow every change of bus or case.
const LARGE_PLANT = 150;
const FILTERS = typesWhere(isFilter);
const HEATED = typesWhere(
  ({ type }) => indexInfo("elements.ID.derating_pct", type)?.types.includes(type) === true,
);

const isLarge = ({ study }: View) => study.buses.length + study.elements.length > LARGE_PLANT;

function Equipment(props: SectionProps) {
  const types = [...new Set(inService(props).map(({ type }) => type))];
  const others = types.filter((type) => !BANKS.includes(type) && !HEATED.includes(type));
  const lazy = isLarge(props.view);
  return (
    <Card title={`Equipment${caseSuffix(props.view, props.shown)}`}>
      <div class="columns">
        <DutyChart checks={props.shown.state.duty_checks} />
        <Circuits {...props} types={types.filter((type) => !FILTERS.includes(type))} />
      </div>
      {Object.keys(props.view.circuits).length > 0 && (
        <Fold title="Capacitors, reactors and resistors" open lazy={lazy}>
          <div class="columns">
            <Elements {...props} types={BANKS} />
          </div>
          <Components {...props} />
        </Fold>
      )}
      {HEATED.some((type) => types.includes(type)) && (
        <Fold title="Transformers and cables" open lazy={lazy}>
          <div class="columns">
            <Elements {...props} types={HEATED} />
          </div>
        </Fold>
      )}
      <Fold title="Supply, loads and other equipment" lazy={lazy}>
        <div class="columns">
          <Elements {...props} types={others} />
        </div>
      </Fold>
      <Fold title="Losses and cost of the whole plant">
        <div class="columns">
          <Totals shown={props.shown} />
        </div>
      </Fold>
    </Card>
  );
}

function Buses(props: SectionProps) {
  const lazy = isLarge(props.view);
  return (
    <Card title={`Buses${caseSuffix(props.view, props.shown)}`}>
      <BusSummary {...props} />
      <p class="muted small">A bus's current and power are those that feed it from upstream.</p>
      <Fold title="Every index of every bus" lazy={lazy}>
        <BusIndices {...props} />
      </Fold>
      <Fold title="Voltage and current, order by order" lazy={lazy}>
        <BusOrders {...props} />
      </Fold>
    </Card>
  );
}

export function VerdictView() {
  const view = latest.value;
  if (!view) return <p class="empty">The results appear here when the study has been solved.</p>;
  const { results, published } = view;
  const shown = shownIn(view);
  const props = { view, shown };
  const assumptions = notesOf(results, "assumption");
  const suffix = caseSuffix(view, shown);
  return (
    <div class="stack loose verdict-view">
      <CasePicker {...props} />
      <section class="card" aria-label={`Main charts${suffix}`}>
        <div class="columns">
          <JudgedSpectrum quantity="current" {...props} />
          <LoadScan {...props} />
        </div>
      </section>
      <div class="columns">
        <div class="stack loose">
          <Card title={`Main figures${suffix}`}>
            <BeforeAfter {...props} />
            <p class="muted small">Click the name of any index for its equation and source.</p>
          </Card>
          {published && published.siblings.length > 1 && <Objectives published={published} />}
        </div>
        <div class="stack loose">
          <Warnings results={results} />
          {results.scenarios.length > 0 && (
            <Card title="Scenarios">
              <Scenarios view={view} choosable />
            </Card>
          )}
          {published && <PublishedFigures published={published} />}
          {inService(props, FILTERS).length > 0 && (
            <Card title={`Filters${suffix}`}>
              <Circuits {...props} types={FILTERS} />
            </Card>
          )}
          <NearestLimits state={shown.state} suffix={suffix} />
          {assumptions.length > 0 && (
            <Card title="Assumptions">
              <Lines lines={assumptions} />
            </Card>
          )}
        </div>
      </div>
      <Card title={`More charts${suffix}`}>
        <div class="columns">
          <JudgedSpectrum quantity="voltage" {...props} />
          <SourceScan {...props} />
          <BusSpectra {...props} />
          <Waves {...props} />
        </div>
      </Card>
      {shown.state.assessment && (
        <Card title={complianceTitle(shown.state) + suffix}>
          <Compliance shown={shown} before={view.before} />
        </Card>
      )}
      <Equipment {...props} />
      <Buses {...props} />
    </div>
  );
}
