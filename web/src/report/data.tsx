/** What the study rests on: its scope, data and assumptions, the diagram, and the spectra used. */

import type { Part, Study, StudyElement } from "../core/types";
import type { Report, ReportedPlant, SourceSpectrum } from "../generated/api";
import { DiagramSheets } from "../plant/diagram/Sheets";
import { catalog, isObject, type Json, studyField, typeLabel } from "../state";
import { counted, DASH, fieldsInUse, formatNumber, formatPlain } from "../ui";
import {
  figure,
  group,
  headed,
  list,
  muted,
  numberColumn,
  paragraph,
  sidesOf,
  strong,
  table,
  textColumn,
} from "./blocks";
import type { Block, Row, Span, Words } from "./document";
import { componentDrawings } from "./drawings";
import { inWords } from "./words";

// In a row's heading, or in a section of their own.
const IN_THE_HEADING = ["id", "type", "assumed", "in_service", "name"];
const ELSEWHERE = [
  ...["format", "version", "title", "project", "buses", "elements", "scenarios"],
  ...[
    "design",
    "finder",
    "catalogue",
    "prices",
    "fitted",
    "replaced",
    "installed",
    "options_compared",
    "measured",
  ],
];
const ORDERS_IN_A_TABLE = 16;
const COLUMNS = [textColumn("Item"), textColumn("Data", 3.4)];

const partsOf = (...keys: string[]) => studyField(...keys).parts ?? [];

/** What was entered, what was assumed, and the defaults that apply to what was left empty: a value each. */
function valuesOf(study: Study, parts: Part[], given: Json, omit = IN_THE_HEADING): Span[][] {
  const assumed = Array.isArray(given.assumed) ? given.assumed : [];
  return fieldsInUse(parts, given)
    .filter((field) => !omit.includes(field.key) && (given[field.key] ?? field.default) !== null)
    .map((field) => [
      muted(`${field.label}: `),
      {
        text: inWords(study, field, given[field.key] ?? field.default),
        style: field.key in given ? undefined : "italic",
      },
      ...(assumed.includes(field.key) ? [{ text: "\u00a0(assumed)", style: "warning" } as const] : []),
    ]);
}

const joined = (values: Span[][]): Words => values.flatMap((value, at) => (at ? ["; ", ...value] : value));

/** The rows of the elements of one type. What they all share is said once. */
function typeRows(study: Study, elements: StudyElement[]): (Row | Words[])[] {
  const values = elements.map((element) => valuesOf(study, partsOf("elements"), element));
  const keys = values.map((own) => new Set(own.map((value) => JSON.stringify(value))));
  const isShared = (value: Span[]) => keys.length > 2 && keys.every((own) => own.has(JSON.stringify(value)));
  const shared = values[0]?.filter(isShared) ?? [];
  return [
    group(typeLabel(elements[0]?.type ?? "")),
    ...(shared.length ? [[`All ${elements.length}`, joined(shared)]] : []),
    ...elements.map(({ id, in_service }, at) => [
      [strong(id), in_service === false ? " (off)" : ""],
      joined(values[at]?.filter((value) => !isShared(value)) ?? []),
    ]),
  ];
}

function elementRows(study: Study, elements: StudyElement[]) {
  const types = [...new Set(elements.map(({ type }) => type))];
  return types.flatMap((type) =>
    typeRows(
      study,
      elements.filter((element) => element.type === type),
    ),
  );
}

const studyOf = (plant: ReportedPlant | null) => plant?.study as Study | undefined;

export function scope(report: Report, version: string): Block[] {
  const sides = sidesOf(report);
  const written = sides.at(-1)?.plant.cases[0];
  const assessment = written?.assessment;
  const states = sides.map(({ name, plant }) => {
    const count = plant.states.filter(({ is_judged }) => is_judged).length;
    return `${counted(count, "operating state")} ${name.toLowerCase()}`;
  });
  const against = assessment
    ? `against ${assessment.label.replace("Your", "the chosen")} at ${assessment.pcc}, the point of common coupling, and against the ratings of its equipment`
    : "against the ratings of its equipment alone, since no standard is chosen";
  const highest = written?.orders.at(-1) ?? 1;
  return paragraph(
    `This study calculates the plant's harmonic voltages and currents, and judges them ${against}. ` +
      `It covers ${states.join(", and ")}. The network is solved order by order` +
      `${highest > 1 ? ` up to order ${highest}` : ""}, with Quietbus ${version}.`,
  );
}

export function dataAndAssumptions(report: Report): Block[] {
  const after = studyOf(report.remedied);
  const study = studyOf(report.as_is) ?? (after as Study);
  const known = new Set(study.elements.map((element) => JSON.stringify(element)));
  const changed = after?.elements.filter((element) => !known.has(JSON.stringify(element))) ?? [];
  const design = after?.design;
  const branches = Array.isArray(design?.branches) ? design.branches.filter(isObject) : [];
  const notes = (report.remedied ?? report.as_is)?.notes ?? [];
  const doubts = sidesOf(report).flatMap(({ name, plant }) =>
    plant.verdict.hangs_on.map(({ text, find_out }) => `${name}: ${text} ${find_out}`),
  );
  return [
    ...table(
      report.as_is ? "Data of the plant as it is" : "Data of the plant",
      COLUMNS,
      [
        [strong("Study"), joined(valuesOf(study, catalog.study, study, ELSEWHERE))],
        [
          strong("Buses"),
          joined(
            study.buses.map(({ id, kv }) => [muted(`${id}: `), { text: `${formatPlain(kv, 6)}\u00a0kV` }]),
          ),
        ],
        ...elementRows(study, study.elements),
        ...(study.scenarios?.length ? [group("Scenarios")] : []),
        ...(study.scenarios ?? []).map((each) => [
          strong(each.name),
          joined(valuesOf(study, partsOf("scenarios"), each)),
        ]),
      ],
      "Values in italics are defaults for what was left empty. Those marked (assumed) were not given, and should be confirmed.",
    ),
    ...table("What the remedy adds or changes", COLUMNS, after ? elementRows(after, changed) : []),
    ...table(
      "The design problem that was solved",
      COLUMNS,
      after && design
        ? [
            [strong("Goal and limits"), joined(valuesOf(after, partsOf("design"), design, ["branches"]))],
            ...branches.map((branch) => [
              strong(String(branch.id)),
              joined(valuesOf(after, partsOf("design", "branches"), branch)),
            ]),
          ]
        : [],
    ),
    ...headed(
      "Assumptions",
      list(notes.filter(({ level }) => level === "assumption").map(({ text }) => text)),
    ),
    ...headed("Assumptions that could change the verdict", list(doubts)),
  ];
}

export function diagram({ remedied }: Report): Block[] {
  const which = remedied ? "with the remedy installed" : "as it is";
  return componentDrawings(<DiagramSheets />).flatMap(({ drawing, caption }) =>
    figure(`${caption || "One-line diagram"}: the plant ${which}, with its results as entered`, drawing),
  );
}

function spectraTables(caption: string, spectra: SourceSpectrum[]): Block[] {
  const isPresent = (order: string) => spectra.some(({ sizes }) => (sizes[order] ?? 0) >= 0.05);
  const orders = Object.keys(spectra[0]?.sizes ?? {}).filter(isPresent);
  const count = Math.ceil(orders.length / ORDERS_IN_A_TABLE);
  const each = Math.ceil(orders.length / count);
  return Array.from({ length: count }, (_, at) => orders.slice(at * each, (at + 1) * each)).flatMap((part) =>
    table(
      `${caption}, orders ${part[0]} to ${part.at(-1)}, in per cent of each one's fundamental`,
      [textColumn("Source", Math.max(2, part.length / 5)), ...part.map((order) => numberColumn(order))],
      spectra.map(({ name, sizes, thd_pct }) => [
        thd_pct === null ? `${name}, in A` : name,
        ...part.map((order) => {
          const size = sizes[order] ?? 0;
          return size ? formatNumber(size, "", size < 100 ? 1 : 0) : DASH;
        }),
      ]),
    ),
  );
}

export function spectraUsed(report: Report): Block[] {
  const sides = sidesOf(report);
  const first = sides[0]?.plant.spectra ?? [];
  if (!first.length) return paragraph("The plant has no load that draws harmonic current.");
  const thdOf = (spectra: SourceSpectrum[], name: string) =>
    spectra.find((spectrum) => spectrum.name === name)?.thd_pct;
  const differs = ({ name, thd_pct }: SourceSpectrum) =>
    Math.abs((thd_pct ?? 0) - (thdOf(first, name) ?? 0)) > 0.1;
  const later = sides[1]?.plant.spectra ?? [];
  const all = [...first, ...later.filter(({ name }) => thdOf(first, name) === undefined)];
  return [
    ...table(
      "The sources of harmonic current",
      [
        textColumn("Source", 1.4),
        textColumn("Where its spectrum comes from", 3),
        numberColumn("Fundamental, A", 1.1),
        ...sides.map(({ name }) => numberColumn(`THD ${name.toLowerCase()}, %`)),
      ],
      all.map(({ name, origin, fundamental_a }) => [
        name,
        origin,
        formatNumber(fundamental_a),
        ...sides.map(({ plant }) => formatNumber(thdOf(plant.spectra, name), "", 1)),
      ]),
      "In the plant as entered, for all units of each together. Any distortion of the supply is among its data.",
    ),
    ...spectraTables(`Currents ${sides[0]?.name.toLowerCase()}`, first),
    ...spectraTables("Currents that the remedy changes", later.filter(differs)),
  ];
}
