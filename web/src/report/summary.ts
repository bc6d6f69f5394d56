/** The first page: the plant as it is, what fails, what to install, its cost, and the result. */

import type { Bill, Report, ReportedLimit, VerificationResult } from "../generated/api";
import { getAt } from "../state";
import { counted, DASH, formatNumber } from "../ui";
import {
  heading,
  limitCell,
  list,
  money,
  muted,
  numberColumn,
  paragraph,
  type Side,
  sidesOf,
  strong,
  table,
  textColumn,
  valueCell,
} from "./blocks";
import { type Block, spansOf, type Words } from "./document";
import { spectrumFigure } from "./results";

const MOST_ITEMS = 5;
// In lines of text: what a sheet of Letter holds beside the title and the signatures, and what a chart takes.
const PAGE_LINES = 43;
const CHART_LINES = 16;
const LINE_CHARACTERS = 92;

/** The limit of each plant, once where they agree. */
function limitsCell(limit: ReportedLimit, sides: Side[]): string {
  const texts = sides.map(({ key }) => limitCell(limit[key])).filter((text) => text !== DASH);
  return [...new Set(texts)].join(" / ");
}

function figures(report: Report): Block[] {
  const { summary, limits, meter, pictures } = report;
  const sides = sidesOf(report);
  const shown = summary.limits.flatMap((at) => limits[at] ?? []);
  const asEntered = (label: string, bus: string, key: string): Words[] => [
    [`${label} at ${bus}`, muted(", as entered")],
    ...sides.map(({ plant }) => {
      const at = (index: string) => getAt(plant.cases[0], ["buses", bus, index]) as number;
      return formatNumber(at(key), "%") + (key === "dpf_pct" && at("q1_kvar") < 0 ? "\u00a0lead" : "");
    }),
    DASH,
  ];
  const lacks = (quantity: string, bus: string) =>
    !shown.some((limit) => limit.quantity === quantity && limit.subject === bus && limit.order === null);
  const distorted = pictures.scans[0]?.bus ?? meter;
  const more = summary.more_failing
    ? ` ${counted(summary.more_failing, "more limit")} exceeded: see Compliance.`
    : "";
  return table(
    "The figures that decide, in per cent",
    [textColumn("Figure", 2.8), ...sides.map(({ name }) => numberColumn(name, 1.1)), numberColumn("Limit")],
    [
      ...shown.map((limit) => [
        limit.name,
        ...sides.map(({ key }) => valueCell(limit[key])),
        limitsCell(limit, sides),
      ]),
      ...(lacks("current", meter) ? [asEntered("Current distortion (THD)", meter, "thd_i_pct")] : []),
      ...(lacks("voltage", distorted) ? [asEntered("Voltage distortion (THD)", distorted, "thd_v_pct")] : []),
      asEntered("Power factor (cos φ)", meter, "dpf_pct"),
    ],
    shown.length
      ? `A figure with a limit is that of its worst operating state. ▲ Over its limit.${more}`
      : undefined,
  );
}

function cost(bill: Bill): Block[] {
  const sum = (value: number) => money(value, bill.currency);
  return paragraph([
    strong(`Purchase cost: ${sum(bill.purchase_cost)}.`),
    ` Its losses cost ${sum(bill.yearly_loss_cost)} a year, and its lifetime cost is ${sum(bill.lifetime_cost)}.`,
    bill.placeholder_prices
      ? { text: " These are placeholder prices, not a quotation.", style: "warning" }
      : "",
  ]);
}

export const brokenLimits = (drift: VerificationResult | null) =>
  drift?.limits.filter(({ passes }) => !passes).length ?? 0;

function wording(report: Report, drift: VerificationResult | null): Block[] {
  const { as_is, install, action, result } = report.summary;
  const opening: Block[] = [{ kind: "statement", ...as_is }, ...figures(report)];
  const notes = (report.remedied ?? report.as_is)?.notes ?? [];
  const count = notes.filter(({ level, field }) => level === "warning" && !field).length;
  const warned = count ? [`Read the ${counted(count, "warning")} at the end of Compliance.`] : [];
  if (!result) {
    const [first = "", ...rest] = action;
    return [...opening, ...heading("What to do"), ...paragraph(strong(first)), ...list([...rest, ...warned])];
  }
  const left = install.length - MOST_ITEMS + 1;
  const items =
    left > 1 ? [...install.slice(0, MOST_ITEMS - 1), `${left} more items: see Bill of materials.`] : install;
  const broken = brokenLimits(drift);
  const drifting = `With their parts at the ends of their tolerances, the filters break ${counted(broken, "limit")}: see Tolerances.`;
  const holds = !broken || result.tone !== "passes";
  return [
    ...opening,
    ...heading("What to install"),
    ...list(items),
    ...(report.bill ? cost(report.bill) : []),
    {
      kind: "statement",
      tone: holds ? result.tone : "warning",
      heading: holds ? result.heading : `${result.heading} at nominal values only`,
      lines: broken ? [...result.lines, drifting] : result.lines,
    },
    ...list([
      ...action,
      ...warned,
      ...(report.bill?.warnings.length
        ? ["Before ordering: the ratings need attention. See Bill of materials."]
        : []),
    ]),
  ];
}

/** About how many lines of text a block takes on paper. */
function linesOf(block: Block): number {
  const wrapped = (texts: string[]) =>
    texts.reduce((sum, { length }) => sum + Math.ceil(length / LINE_CHARACTERS), 0);
  if (block.kind === "table") return 4.5 + block.rows.length * 1.1;
  if (block.kind === "statement") return 2 + wrapped([block.heading, ...block.lines]);
  if (block.kind === "list") return 0.5 + wrapped(block.items);
  if (block.kind !== "paragraph") return 2;
  return (
    0.5 +
    wrapped([
      spansOf(block.words)
        .map(({ text }) => text)
        .join(""),
    ])
  );
}

/** With the deciding spectrum, where the page has room for it. */
export function summaryBlocks(report: Report, drift: VerificationResult | null): Block[] {
  const blocks = wording(report, drift);
  const hasRoom = blocks.reduce((sum, block) => sum + linesOf(block), CHART_LINES) <= PAGE_LINES;
  const deciding = report.limits[report.summary.limits[0] ?? -1];
  const quantity = deciding?.quantity === "voltage" ? "voltage" : "current";
  return hasRoom ? [...blocks, ...spectrumFigure(report, quantity)] : blocks;
}
