/** The document, the same on screen and on paper. Every word of it belongs to one solved `View`. */

import type { ComponentChildren } from "preact";
import { DutyChart, PaperWidth, SpectrumChart } from "../charts";
import type { View } from "../core/types";
import { BillOfMaterials, Drift, drifts, hasPurchases } from "../filter";
import { siteUrl, version } from "../offline";
import { DiagramSheets } from "../plant/diagram/Sheets";
import { catalog, everyField, studyField, typesWhere } from "../state";
import { describeIndex, Status } from "../ui";
import { BusSpectra, JudgedSpectrum, LoadScan, SourceScan, Waves } from "../verdict/CaseCharts";
import { Compliance, complianceTitle } from "../verdict/Compliance";
import {
  BusSummary,
  Circuits,
  Components,
  Elements,
  inService,
  type SectionProps,
} from "../verdict/Equipment";
import { BeforeAfter, Lines, notesOf, Scenarios, Warnings } from "../verdict/Summary";
import { caseSuffix, casesOf, type Shown, shownIn, useOnPaper } from "../verdict/shown";
import { Inputs } from "./Inputs";

/** In CSS pixels: half the width between A4's margins, which Letter's also holds. */
export const PAPER_COLUMN = 326;

const PAPER_WIDTH = 672;
// Half the width has room to label this many.
const MOST_ORDERS_IN_A_COLUMN = 14;

// What is judged or bought. The loads are among the inputs.
const RATED = typesWhere((kind) => kind.is_bank || kind.is_remedy || kind.role === "series");

function Section({
  title,
  whole,
  children,
}: {
  title: string;
  whole?: boolean;
  children: ComponentChildren;
}) {
  return (
    <section class={whole ? "report-section whole" : "report-section"}>
      <h3>{title}</h3>
      {children}
    </section>
  );
}

function SpectrumGrid({ orders, children }: { orders: number[]; children: ComponentChildren }) {
  const onPaper = useOnPaper();
  const wide = orders.length > MOST_ORDERS_IN_A_COLUMN;
  return (
    <PaperWidth.Provider value={onPaper ? (wide ? PAPER_WIDTH : PAPER_COLUMN) : null}>
      <div class={wide ? "report-section" : "report-charts"}>{children}</div>
    </PaperWidth.Provider>
  );
}

function TitleBlock({ view: { study } }: { view: View }) {
  const today = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
  const project: Record<string, string> = { ...study.project, date: study.project?.date || today };
  const fields = everyField(studyField("project").parts ?? []).filter(({ key }) => project[key]);
  return (
    <header class="report-title">
      <p class="muted">Harmonic study</p>
      <h2>{study.title || "Untitled study"}</h2>
      <dl class="facts">
        {fields.map(({ key, label }) => (
          <div key={key} class={key === "notes" ? "report-notes" : ""}>
            <dt>{label}</dt>
            <dd>{project[key]}</dd>
          </div>
        ))}
      </dl>
    </header>
  );
}

function Verdict(props: SectionProps & { suffix: string }) {
  const { results } = props.view;
  return (
    <Section title="Verdict">
      <div class={`report-verdict ${results.verdict.status}`}>
        <p>
          <Status is={results.verdict.status} compact /> {results.verdict.sentence}
        </p>
        <Lines lines={results.verdict.advice} />
      </div>
      <Warnings results={results} />
      <h4>Main figures{props.suffix}</h4>
      <BeforeAfter {...props} />
      {results.scenarios.length > 0 && (
        <>
          <h4>Scenarios</h4>
          <Scenarios view={props.view} />
        </>
      )}
    </Section>
  );
}

function Definitions({ view }: { view: View }) {
  const rows = new Set(view.headline.map(describeIndex).filter((info) => !!info));
  return (
    <table class="report-definitions">
      <tbody>
        {[...rows].map(({ label, equation, source }) => (
          <tr>
            <th scope="row">{label}</th>
            <td>
              {equation} {source && <span class="muted">({source})</span>}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Reopening({ view }: { view: View }) {
  const site = siteUrl();
  return (
    <Section title="Reopening this study">
      <p>
        Calculated by Quietbus {version}.{" "}
        {site ? "This link holds the whole study:" : "Add this to the address of any copy of Quietbus:"}
      </p>
      <p class="report-link">
        <a href={site + view.link}>{site + view.link}</a>
      </p>
    </Section>
  );
}

export function Report({ view }: { view: View }) {
  const wide = useOnPaper() ? PAPER_WIDTH : null;
  const { results, study } = view;
  const shown = shownIn(view);
  const props = { view, shown };
  const suffixOf = (each: Shown) => caseSuffix(view, each);
  const suffix = suffixOf(shown);
  // The tables must bear the verdict out, whichever case was chosen.
  const worst = casesOf(results).find(
    ({ state, scenario }) => state.name === results.verdict.worst_case && scenario !== shown.scenario,
  );
  const worstPcc = worst?.state.assessment?.pcc;
  const tabled = worst ? [shown, worst] : [shown];
  return (
    <article class="report light">
      <TitleBlock view={view} />
      <Verdict {...props} suffix={suffix} />
      <Section title={`The plant${suffix}`} whole>
        <DiagramSheets />
      </Section>
      <Section title={`Buses${suffix}`}>
        <BusSummary {...props} />
      </Section>
      {tabled.map(
        (each) =>
          each.state.assessment && (
            <Section
              key={each.prefix}
              title={`${complianceTitle(each.state)}${suffixOf(each)}${each === worst ? " (worst case)" : ""}`}
              whole
            >
              <Compliance shown={each} before={each === shown ? view.before : null} />
            </Section>
          ),
      )}
      {drifts.value && (
        <Section title="With the parts drifting" whole>
          <Drift />
        </Section>
      )}
      <Section title={`Charts${suffix}`}>
        <SpectrumGrid orders={results.orders}>
          <JudgedSpectrum quantity="current" {...props} />
          <JudgedSpectrum quantity="voltage" {...props} />
          <BusSpectra {...props} />
        </SpectrumGrid>
        <PaperWidth.Provider value={wide}>
          <LoadScan {...props} />
          <SourceScan {...props} />
        </PaperWidth.Provider>
        <div class="report-charts">
          <Waves {...props} />
        </div>
      </Section>
      {worst && worstPcc && (
        <Section title={`Spectra${suffixOf(worst)} (worst case)`}>
          <SpectrumGrid orders={results.orders}>
            <SpectrumChart quantity="current" bus={worstPcc} now={worst.state} />
            <SpectrumChart quantity="voltage" bus={worstPcc} now={worst.state} />
          </SpectrumGrid>
        </Section>
      )}
      {inService(props, RATED).length > 0 && (
        <Section title="Equipment">
          <PaperWidth.Provider value={wide}>
            {tabled.map((each) => (
              <DutyChart checks={each.state.duty_checks} title={`Duty against limits${suffixOf(each)}`} />
            ))}
          </PaperWidth.Provider>
          <h4>Circuits and results{suffix}</h4>
          <Circuits {...props} />
          <Components {...props} />
          <div class="report-tables">
            <Elements {...props} types={RATED} />
          </div>
        </Section>
      )}
      {hasPurchases(study) && (
        <Section title="Bill of materials">
          <BillOfMaterials />
        </Section>
      )}
      <Section title="Inputs and assumptions">
        <Lines lines={notesOf(results, "assumption")} />
        <Inputs study={study} />
      </Section>
      <Section title="Definitions" whole>
        <Definitions view={view} />
      </Section>
      <Section title="Limits of the model" whole>
        <Lines lines={catalog.model_limits} />
      </Section>
      <Reopening view={view} />
    </article>
  );
}
