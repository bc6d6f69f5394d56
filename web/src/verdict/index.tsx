/** The Verdict step: one screen with the answer, its pictures and the next action; the rest on demand. */

import { DutyChart } from "../charts";
import type { View } from "../core/types";
import { view as latest } from "../state";
import { Card, counted } from "../ui";
import { BusSpectra, JudgedSpectrum, LoadScan, SourceScan, Waves } from "./CaseCharts";
import { CasePicker } from "./CasePicker";
import { Compliance, complianceTitle } from "./Compliance";
import { standardChecks } from "./checks";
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
import { FirstScreen } from "./FirstScreen";
import { OtherScans } from "./OtherScans";
import { Objectives, PublishedFigures } from "./Published";
import { RippleControl, States } from "./States";
import { BeforeAfter, Lines, Scenarios } from "./Summary";
import { Fold, shownIn } from "./shown";
import "./first-screen.css";
import "./verdict.css";

// Beyond this many buses and elements, folded tables would slow every change of bus or case.
const LARGE_PLANT = 150;

const isLarge = ({ study }: View) => study.buses.length + study.elements.length > LARGE_PLANT;

function exceeded(checks: { passes: boolean }[]): string {
  const over = checks.filter((check) => !check.passes).length;
  const all = counted(checks.length, "limit");
  return over ? `${over} of ${all} exceeded` : checks.length ? `${all}, none exceeded` : "";
}

function Equipment(props: SectionProps) {
  const types = [...new Set(inService(props).map(({ type }) => type))];
  const checks = props.shown.state.duty_checks;
  return (
    <Fold title="Equipment" about={exceeded(checks)} lazy={isLarge(props.view)}>
      <div class="columns">
        <DutyChart checks={checks} />
        <Circuits {...props} />
      </div>
      <div class="columns">
        <Elements {...props} types={[...new Set([...BANKS, ...types])]} />
        <Totals shown={props.shown} />
      </div>
      <Components {...props} />
    </Fold>
  );
}

function Buses(props: SectionProps) {
  const lazy = isLarge(props.view);
  return (
    <Fold title="Buses" about="Voltage, distortion, power and resonances, order by order">
      <BusSummary {...props} />
      <p class="muted small">A bus's current and power are those that feed it from the supply side.</p>
      <Fold title="Every index of every bus" lazy={lazy}>
        <BusIndices {...props} />
      </Fold>
      <Fold title="Voltage and current, order by order" lazy={lazy}>
        <BusOrders {...props} />
      </Fold>
    </Fold>
  );
}

function Details({ view }: { view: View }) {
  const { results } = view;
  const shown = shownIn(view);
  const props = { view, shown };
  const { assessment } = shown.state;
  const assumptions = results.notes.filter(({ level }) => level === "assumption").map(({ text }) => text);
  const judged = results.states.filter((state) => state.is_judged);
  const failing = judged.filter((state) => !state.passes).length;
  return (
    <Card
      title={results.states.length > 1 ? `Details: ${shown.state.name}` : "Details"}
      class="details"
      actions={<CasePicker {...props} />}
    >
      <Fold
        title="Main figures"
        about={view.before ? "Before and with the filters" : "Distortion, power and heat"}
      >
        <BeforeAfter {...props} />
        <p class="muted small">Click the name of any index for its equation and source.</p>
      </Fold>
      {assessment && (
        <Fold title={complianceTitle(shown.state)} about={exceeded(standardChecks(shown.state))}>
          <Compliance shown={shown} before={view.before} />
        </Fold>
      )}
      {results.states.length > 1 && (
        <Fold title="Operating states" about={`${failing || "None"} of ${judged.length} failing`}>
          <States results={results} />
          {results.scenarios.length > 0 && <Scenarios view={view} />}
        </Fold>
      )}
      <Equipment {...props} />
      <Buses {...props} />
      <Fold title="Spectra and waveforms" about={`At ${view.bus}`} lazy>
        <div class="columns">
          <JudgedSpectrum quantity="current" {...props} />
          <JudgedSpectrum quantity="voltage" {...props} />
          <BusSpectra {...props} />
          <Waves {...props} />
        </div>
      </Fold>
      <Fold
        title="Impedance scans"
        about="At a bus, from the source, between buses, in the zero sequence"
        lazy
      >
        <div class="columns">
          <LoadScan {...props} />
          <SourceScan {...props} />
          <OtherScans {...props} />
        </div>
      </Fold>
      {results.ripple_control && (
        <Fold title="Ripple control" about="What the banks do to the utility's signal">
          <RippleControl results={results} />
        </Fold>
      )}
      {assumptions.length > 0 && (
        <Fold title="Assumptions" about={counted(assumptions.length, "note")}>
          <Lines lines={assumptions} />
        </Fold>
      )}
    </Card>
  );
}

export function VerdictView() {
  const view = latest.value;
  if (!view) return <p class="empty">The results appear here when the study has been solved.</p>;
  const { published } = view;
  return (
    <div class="stack loose verdict-view">
      <FirstScreen view={view} />
      {published && (
        <div class="columns">
          <PublishedFigures published={published} />
          {published.siblings.length > 1 && <Objectives published={published} />}
        </div>
      )}
      <Details view={view} />
    </div>
  );
}
