/** What was calculated: operating states, scans, compliance, the equipment's duty, and measurements. */

import { impedance } from "../charts/ScanChart";
import { spectrum } from "../charts/SpectrumChart";
import type { MeasuredAndCalculated, Report, ReportedLimit } from "../generated/api";
import { getAt } from "../state";
import { DASH, describeIndex, formatNumber, formatPlain, formatQuantity } from "../ui";
import {
  figure,
  group,
  headed,
  heading,
  limitCell,
  list,
  muted,
  numberColumn,
  outcome,
  paragraph,
  type Side,
  sidesOf,
  stateName,
  strong,
  table,
  textColumn,
  valueCell,
} from "./blocks";
import type { Block, Row, Words } from "./document";
import { chartDrawing } from "./drawings";

const CHART_HEIGHT = 205;
const BUS_KEYS = ["v1_pct", "thd_v_pct", "thd_i_pct", "p_kw", "q1_kvar", "dpf_pct"];
const TRANSFORMER_KEYS = [
  "loading_pct",
  "f_hl",
  "k_factor",
  "derating_pct",
  "thermal_loading_pct",
  "total_loss_kw",
];

const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);
const of = ({ name }: Side) => name.toLowerCase();

function statesOf(side: Side): Block[] {
  const { states, verdict, switching, ripple_control: ripple } = side.plant;
  return [
    ...table(
      `Operating states ${of(side)}`,
      [
        textColumn("No.", 0.45),
        textColumn("State", 2.7),
        numberColumn("Standard, %\u00a0of\u00a0limit", 1.15),
        numberColumn("Equipment, %\u00a0of\u00a0limit", 1.25),
        textColumn("Nearest to its limit, or furthest over", 3.3),
        textColumn("Result", 0.9),
      ],
      states.map((state, at) => [
        stateName(side, at),
        [state.label, strong(at === verdict.worst_state && states.length > 1 ? " (worst)" : "")],
        formatNumber(state.usage_pct, "", 0),
        formatNumber(state.duty_usage_pct, "", 0),
        capital(state.nearest).replaceAll(" %", "\u00a0%"),
        !state.is_judged
          ? muted("Rated only")
          : state.passes && verdict.status === "unjudged"
            ? muted("Not judged")
            : outcome(state.passes),
      ]),
      states.every(({ is_judged }) => is_judged)
        ? undefined
        : "Rated only: the controller does not choose this state, but a step out of service may cause it. It does not count in the verdict.",
    ),
    ...list(switching),
    ...table(
      `The ripple-control signal of ${formatPlain(ripple?.hz)} Hz ${of(side)}, in per cent of its level with no bank`,
      [
        textColumn("Bus"),
        ...["As entered", "Lowest", "Highest"].map((label) => numberColumn(label)),
        textColumn("Effect", 2),
      ],
      (ripple?.buses ?? []).map(({ bus, level_pct, lowest_pct, highest_pct, effect }) => [
        bus,
        ...[level_pct, lowest_pct, highest_pct].map((value) => formatNumber(value, "", 0)),
        effect,
      ]),
    ),
  ];
}

export const operatingStates = (report: Report) => sidesOf(report).flatMap(statesOf);

function pictured({ pictures: { now_state, before_state }, as_is }: Report): string {
  if (before_state && before_state !== now_state)
    return `As it is: ${before_state}. With the remedy: ${now_state}`;
  return `${as_is ? "State" : "With the remedy"}: ${now_state}`;
}

export function scans(report: Report): Block[] {
  return [
    ...paragraph(
      "A scan shows the impedance that harmonic currents meet at a bus. A peak is a parallel resonance, which amplifies any order near it. A dip is where a filter absorbs.",
    ),
    ...report.pictures.scans.flatMap(({ bus, scan }) =>
      figure(
        `Impedance seen at ${bus}. ${pictured(report)}`,
        chartDrawing(
          impedance({
            scan: report.remedied ? scan : { ...scan, band_ohm: null },
            present: report.pictures.now.orders,
          }),
          CHART_HEIGHT,
        ),
      ),
    ),
    ...table(
      "Orders of the parallel resonances, with all steps as entered",
      [textColumn("Bus and scenario", 2), ...sidesOf(report).map(({ name }) => textColumn(name, 1.5))],
      report.pictures.scans.flatMap(({ bus }) =>
        (sidesOf(report)[0]?.plant.cases ?? []).map(({ name }, at) => [
          [bus, muted(`, ${name}`)],
          ...sidesOf(report).map(({ plant }) => {
            const orders = plant.cases[at]?.buses[bus]?.parallel_resonances;
            return orders ? orders.map((order) => formatNumber(order, "", 1)).join(", ") || "None" : DASH;
          }),
        ]),
      ),
    ),
  ];
}

function limitTable(report: Report, caption: string, limits: ReportedLimit[]): Block[] {
  const sides = sidesOf(report);
  const isDuty = limits[0]?.quantity === "duty";
  const row = (limit: ReportedLimit): Row => ({
    style: !isDuty && limit.order === null ? "total" : undefined,
    cells: [
      isDuty ? [limit.name, muted(` (${limit.standard})`)] : limit.label,
      ...sides.flatMap((side) => {
        const reading = limit[side.key];
        return [
          valueCell(reading),
          limitCell(reading),
          muted(reading ? stateName(side, reading.state) : DASH),
        ];
      }),
    ],
  });
  return table(
    caption,
    [
      isDuty ? textColumn("Duty", 4.2) : textColumn("Order", 0.8),
      ...sides.flatMap(({ name }) => [
        numberColumn(name, 1.3),
        numberColumn("Limit", 0.9),
        numberColumn("State", 0.7),
      ]),
    ],
    limits.map(row),
    "Each value is that of the operating state in which it uses most of its limit. ▲ Over its limit.",
  );
}

function basisOf(report: Report): string[] {
  const bases = sidesOf(report).flatMap((side) =>
    side.plant.cases.flatMap(({ name, assessment }) => {
      if (!assessment) return [];
      const { basis, demand_current_a: amperes, demand_current_assumed: assumed, current_base } = assessment;
      const base = ` The ${current_base} is ${formatQuantity(amperes, "A")}${assumed ? " (assumed)" : ""}.`;
      return { side, name, text: basis + (amperes ? base : "") };
    }),
  );
  const first = bases.filter(({ side }) => side === bases[0]?.side);
  return bases
    .filter((basis) => first.includes(basis) || !first.some(({ text }) => text === basis.text))
    .map((basis) => `${basis.name}${first.includes(basis) ? "" : `, ${of(basis.side)}`}: ${basis.text}`);
}

/** A table of indices of buses or elements, in the study as written. */
function indexTable(
  report: Report,
  caption: string,
  kind: "buses" | "elements",
  keys: string[],
  needs: string,
) {
  const sides = sidesOf(report);
  const namesIn = ({ plant }: Side) =>
    Object.keys(plant.cases[0]?.[kind] ?? {}).filter(
      (id) => getAt(plant.cases[0], [kind, id, needs]) !== undefined,
    );
  const [anyName] = sides.toReversed().flatMap(namesIn);
  const infos = keys.map((key) => describeIndex(`${kind}.${anyName}.${key}`));
  const rowsOf = (side: Side): Words[][] =>
    namesIn(side).map((id) => [
      id,
      ...keys.map((key, at) =>
        formatNumber(getAt(side.plant.cases[0], [kind, id, key]) as number, infos[at]?.unit),
      ),
    ]);
  return table(
    caption,
    [
      textColumn("Name", 1.4),
      ...infos.map((info, at) =>
        numberColumn([info?.label ?? keys[at], info?.unit].filter(Boolean).join(", ")),
      ),
    ],
    anyName
      ? sides.flatMap((side) => [...(sides.length > 1 ? [group(side.name)] : []), ...rowsOf(side)])
      : [],
  );
}

export function spectrumFigure(report: Report, quantity: "current" | "voltage"): Block[] {
  const { now, before } = report.pictures;
  const bus = now.assessment?.pcc ?? report.meter;
  if (now.orders.length < 2) return [];
  const drawing = chartDrawing(spectrum({ quantity, bus, now, before }), CHART_HEIGHT);
  return figure(`Harmonic ${quantity} at ${bus}. ${pictured(report)}`, drawing);
}

export function compliance(report: Report): Block[] {
  const { now } = report.pictures;
  const limited = (quantity: string) => report.limits.filter((limit) => limit.quantity === quantity);
  const tables = (quantity: "current" | "voltage", base?: string) =>
    [...new Set(limited(quantity).map(({ subject }) => subject))].flatMap((subject) =>
      limitTable(
        report,
        `Harmonic ${quantity} at ${subject}, in per cent of the ${base}`,
        limited(quantity).filter((limit) => limit.subject === subject),
      ),
    );
  const warnings = sidesOf(report).flatMap(({ name, plant }) =>
    plant.notes.filter(({ level }) => level === "warning").map(({ text }) => ({ name, text })),
  );
  const warned = [...new Set(warnings.map(({ text }) => text))].map((text) => {
    const [only, other] = warnings.filter((warning) => warning.text === text);
    return report.remedied && !other ? `${only?.name}: ${text}` : text;
  });
  return [
    ...(now.assessment
      ? [
          ...paragraph(`The limits are those of ${now.assessment.label.replace("Your", "the chosen")}.`),
          ...list(basisOf(report)),
        ]
      : paragraph("No standard is chosen, so the distortion is not judged.")),
    ...headed("Current", [
      ...spectrumFigure(report, "current"),
      ...tables("current", now.assessment?.current_base),
    ]),
    ...headed("Voltage", [...spectrumFigure(report, "voltage"), ...tables("voltage", "fundamental")]),
    ...heading("Buses and equipment"),
    ...indexTable(report, "The buses, as entered", "buses", BUS_KEYS, "thd_v_pct"),
    ...indexTable(
      report,
      "Transformer heating and derating, as entered",
      "elements",
      TRANSFORMER_KEYS,
      "f_hl",
    ),
    ...limitTable(report, "Duty of the equipment, in per cent of its rating", limited("duty")),
    ...headed("Warnings", list(warned)),
  ];
}

function comparison(compared: MeasuredAndCalculated): Block[] {
  const { title, unit, file, channel, state, applied, problem } = compared;
  const source = [channel, file].filter(Boolean).join(" in ");
  const meaning = applied
    ? "The study's data were taken from this measurement, so agreement is no check of the model."
    : "Nothing was fitted to this measurement, so it is a check of the model.";
  const cells = (label: string, measured: number | null, calculated: number | null, of: string) => [
    label,
    formatNumber(measured, of),
    ...(problem
      ? []
      : [
          formatNumber(calculated, of),
          formatNumber(calculated === null || measured === null ? null : calculated - measured, "", 2),
        ]),
  ];
  const labels = problem ? ["Measured"] : ["Measured", "Calculated", "Difference"];
  return [
    ...heading(title),
    ...paragraph([
      source && `From ${source}. `,
      `${state} `,
      problem ? `Not calculated: ${problem}` : meaning,
    ]),
    ...table(
      `${title}, measured and calculated, in ${unit === "%" ? "per cent of the fundamental" : unit}`,
      [textColumn("Order"), ...labels.map((label) => numberColumn(label))],
      [
        {
          cells: cells("THD, %", compared.measured_thd_pct, compared.calculated_thd_pct, "%"),
          style: "total",
        },
        ...compared.orders.map((row) => cells(String(row.order), row.measured, row.calculated, unit)),
      ],
    ),
  ];
}

export const measurements = ({ measured }: Report) => measured.flatMap(comparison);

/** The equations of the indices that the tables show. */
export function definitions(report: Report): Block[] {
  const written = sidesOf(report).at(-1)?.plant.cases[0];
  const transformer = Object.entries(written?.elements ?? {}).find(([, found]) => "f_hl" in found)?.[0];
  const paths = [
    ...(written?.assessment ? ["assessment.tdd_pct", "assessment.short_circuit_ratio"] : []),
    ...["thd_v_pct", "thd_i_pct", "dpf_pct"].map((key) => `buses.${report.meter}.${key}`),
    ...(transformer ? TRANSFORMER_KEYS.slice(1, 5).map((key) => `elements.${transformer}.${key}`) : []),
  ];
  return table(
    "Definitions",
    [textColumn("Term"), textColumn("Equation and source", 2.6)],
    paths
      .flatMap((path) => describeIndex(path) ?? [])
      .map(({ label, equation, source }) => [label, [equation, muted(source ? ` (${source})` : "")]]),
  );
}
