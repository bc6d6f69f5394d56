/** The remedy: the options compared, its tolerances, and the bill of materials. */

import { Schematic } from "../charts";
import type { Circuit } from "../core/types";
import { indexName } from "../filter/names";
import type { BillLine, Report, VerificationResult } from "../generated/api";
import { counted, DASH, formatNumber, formatQuantity } from "../ui";
import {
  figure,
  group,
  headed,
  list,
  money,
  muted,
  numberColumn,
  outcome,
  paragraph,
  strong,
  table,
  textColumn,
} from "./blocks";
import type { Block, Row } from "./document";
import { componentDrawings } from "./drawings";
import { brokenLimits } from "./summary";

export function optionsCompared({ remedied, bill }: Report): Block[] {
  const compared = remedied?.study.options_compared;
  if (!compared) return [];
  const unit = compared.currency ? `, ${compared.currency}` : "";
  const chosen = compared.options.find((option) => option.chosen)?.equipment_cost;
  const hasMoved = chosen !== undefined && Math.abs(chosen - (bill?.purchase_cost ?? 0)) > 0.005 * chosen;
  return [
    ...paragraph(
      "Each option is the cheapest compliant one of its kind that the search found, or else its nearest miss. Lifetime cost is the purchase and the present value of the losses." +
        (hasMoved
          ? " The chosen option's cost now differs: the bill of materials has the present figure."
          : ""),
    ),
    ...table(
      "The options compared when this remedy was chosen",
      [
        textColumn("Option", 4),
        textColumn("Result", 0.8),
        numberColumn("Margin, %", 0.9),
        numberColumn("Supply THD, %", 0.9),
        ...["Purchase", "Yearly loss", "Lifetime cost"].map((label) => numberColumn(label + unit)),
      ],
      compared.options.map((option) => [
        [
          strong(option.label + (option.chosen ? " (chosen)" : "")),
          ...(option.install ?? []).map((line) => `\n${line}`),
          muted(!option.feasible && option.reason ? `\n${option.reason}` : ""),
        ],
        outcome(option.feasible),
        formatNumber(option.margin_pct, "", 0),
        formatNumber(option.background_pct, "", 1),
        ...[option.equipment_cost, option.yearly_loss_cost, option.cost].map((cost) => money(cost)),
      ]),
      `The margin is what is left under the standard's tightest limit. The supply's THD is the most with which the option was shown to comply.${compared.placeholder_prices ? " Prices are placeholders, not quotations." : ""}`,
    ),
    ...headed("What would change the choice", list(compared.price_moves ?? [])),
    ...headed("What the comparison assumes", list(compared.assumptions ?? [])),
  ];
}

export function tolerances(drift: VerificationResult | null): Block[] {
  if (!drift?.limits.length) return [];
  const broken = brokenLimits(drift);
  const result = broken ? `break ${counted(broken, "limit")}` : "keep every limit";
  return [
    ...paragraph(
      `The verdict is at nominal values. Over ${counted(drift.corners, "corner")} of tolerance and operating state, the filters ${result} of the design problem.`,
    ),
    ...table(
      "The design's limits, each at the corner that decides it",
      [
        textColumn("Limit on", 2.4),
        numberColumn("Worst value"),
        numberColumn("Limit"),
        textColumn("Result", 0.7),
        textColumn("Deciding corner", 3),
      ],
      drift.limits.map(({ index, value, unit, side, bound, passes, corner }) => [
        indexName(index),
        formatQuantity(value, unit),
        `${side === "min" ? "≥" : "≤"}\u00a0${formatQuantity(bound, unit)}`,
        outcome(passes),
        corner.label,
      ]),
    ),
  ];
}

function lineRow(line: BillLine): Row {
  const isIncluded = line.price_key === "";
  return {
    cells: [
      String(line.quantity),
      line.name,
      [strong(line.part_number && `${line.part_number}: `), line.rating],
      isIncluded ? DASH : formatNumber(line.price, "", 2) + (line.placeholder_price ? "*" : ""),
      isIncluded ? DASH : money(line.total),
    ],
  };
}

/** `circuits` has one step of each filter, by its name. */
export function billOfMaterials({ bill }: Report, circuits: Record<string, unknown>): Block[] {
  if (!bill) return [];
  const unit = bill.currency ? `, ${bill.currency}` : "";
  const schematics = bill.groups
    .filter(({ id }) => Object.hasOwn(circuits, id))
    .flatMap(({ id, steps }) =>
      componentDrawings(<Schematic circuit={circuits[id] as Circuit} title={id} />).flatMap(({ drawing }) =>
        figure(`One phase of ${steps > 1 ? "one step of " : ""}${id}, as its star equivalent`, drawing),
      ),
    );
  return [
    ...(bill.warnings.length
      ? [
          {
            kind: "statement",
            tone: "warning",
            heading: "Before ordering",
            lines: bill.warnings,
          } satisfies Block,
        ]
      : []),
    ...table(
      "Bill of materials",
      [
        numberColumn("Qty", 0.45),
        textColumn("Part", 1.7),
        textColumn("Rating", 4.4),
        numberColumn(`Each${unit}`),
        numberColumn(`Total${unit}`),
      ],
      [
        ...bill.groups.flatMap(({ id, bus, remedy, text }) => [
          group(`${id}, at ${bus}: ${text}`),
          ...bill.lines.filter((line) => line.group === id && line.remedy === remedy).map(lineRow),
        ]),
        { cells: ["Purchase cost", money(bill.purchase_cost)], style: "total" },
      ],
      bill.placeholder_prices ? "* A placeholder price, not a quotation." : undefined,
    ),
    ...schematics,
    ...headed("Basis of the ratings", list(bill.basis)),
  ];
}
