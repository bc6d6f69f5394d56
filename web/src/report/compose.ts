/** Puts the document together. Not to be called while a component renders, since it draws the figures. */

import type { Study } from "../core/types";
import { siteUrl, version } from "../offline";
import { catalog, studyField } from "../state";
import { headed, list, paragraph } from "./blocks";
import { dataAndAssumptions, diagram, scope, spectraUsed } from "./data";
import type { Block, ReportDocument, Section } from "./document";
import type { Facts } from "./facts";
import { loadedLogo } from "./logo";
import { billOfMaterials, optionsCompared, tolerances } from "./remedy";
import { compliance, definitions, measurements, operatingStates, scans } from "./results";
import { summaryBlocks } from "./summary";

// Word refuses a longer one.
const LONGEST_LINK = 2000;
const DETAILS = ["client", "site", "reference", "revision", "date"];

type Body = Pick<ReportDocument, "summary" | "sections">;

function drawnBody({ report, drift, circuits }: Facts): Body {
  const sections: Section[] = [
    { title: "Data and assumptions", blocks: dataAndAssumptions(report) },
    { title: "One-line diagram", blocks: diagram(report) },
    { title: "Spectra used", blocks: spectraUsed(report) },
    { title: "Operating states", blocks: operatingStates(report) },
    { title: "Impedance scans", blocks: scans(report) },
    { title: report.remedied ? "Compliance before and after" : "Compliance", blocks: compliance(report) },
    { title: "Tolerances", blocks: tolerances(drift) },
    { title: "Measured and calculated", blocks: measurements(report) },
    { title: "Options compared", blocks: optionsCompared(report) },
    { title: "Bill of materials", blocks: billOfMaterials(report, circuits) },
    { title: "Limits of the model", blocks: [...list(catalog.model_limits), ...definitions(report)] },
  ].filter(({ blocks }) => blocks.length > 0);
  const summary = summaryBlocks(report, drift);
  const counts = { table: 0, figure: 0 };
  for (const block of [...summary, ...sections.flatMap(({ blocks }) => blocks)]) {
    if (block.kind === "table" || block.kind === "figure") block.number = ++counts[block.kind];
  }
  return { summary, sections };
}

/** Typing a client's name draws no figure again. */
const bodies = new WeakMap<Facts, Body>();

function reopening(fragment: string): Block[] {
  const href = siteUrl() + fragment;
  if (fragment && href.startsWith("http") && href.length <= LONGEST_LINK) {
    return [{ kind: "link", text: "Open this study in Quietbus, with all its data", href }];
  }
  return paragraph("To repeat the calculation, open the study's file in Quietbus.");
}

/** `study` gives the title and the project's details, and `fragment` is its link. */
export function composed(facts: Facts, study: Study, fragment: string): ReportDocument {
  const body = bodies.get(facts) ?? drawnBody(facts);
  bodies.set(facts, body);
  const today = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
  const text = (key: string) => String(study.project?.[key] ?? "").trim() || (key === "date" ? today : "");
  const labelled = (key: string): [string, string] => [studyField("project", key).label, text(key)];
  const title = study.title || "Untitled study";
  const opening = [
    ...scope(facts.report, version),
    ...reopening(fragment),
    ...headed("Notes", paragraph(text("notes"))),
  ];
  return {
    kicker: "Harmonic study",
    title,
    logo: loadedLogo.value,
    company: text("company"),
    details: DETAILS.map(labelled).filter(([, value]) => value),
    signatures: ["engineer", "checked_by"].map(labelled),
    footer: [title, text("reference"), text("revision") && `Revision ${text("revision")}`]
      .filter(Boolean)
      .map((part) => (part.length > 60 ? `${part.slice(0, 59)}…` : part))
      .join(" · "),
    summary: body.summary,
    sections: [{ title: "Scope and method", blocks: opening }, ...body.sections],
  };
}
