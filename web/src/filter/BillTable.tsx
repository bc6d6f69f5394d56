/** The lines of a bill of materials. Each opens to its ratings, with their rules and deciding states. */

import { useState } from "preact/hooks";
import type { Bill, BillLine, BillRating } from "../generated/api";
import { findings } from "../state";
import { Figure, formatNumber, Icon, Notice } from "../ui";
import { documents } from "./billing";
import { TroubleNotice } from "./Runner";

function Ratings({ ratings }: { ratings: BillRating[] }) {
  return (
    <dl class="bill-ratings">
      {ratings.map(({ key, label, value, unit, rule, state }, position) => (
        <div key={`${key} ${position}`} data-rating={key}>
          <dt>{label}</dt>
          <dd class="num">
            <Figure value={value} unit={unit} decimals={Number.isInteger(value) ? 0 : undefined} />
          </dd>
          <dd class="muted">{[rule, state && `decided by: ${state}`].filter(Boolean).join("; ")}</dd>
        </div>
      ))}
    </dl>
  );
}

function Line({ line }: { line: BillLine }) {
  const [open, setOpened] = useState(false);
  const included = line.price_key === "";
  return (
    <>
      <tr data-item={line.item}>
        <td class="num quantity">{line.quantity}</td>
        <th scope="row">
          <button type="button" class="link" aria-expanded={open} onClick={() => setOpened(!open)}>
            <Icon name="down" />
            {line.name}
          </button>
        </th>
        <td class="rating">
          {line.part_number && <strong>{line.part_number}: </strong>}
          {line.rating}
        </td>
        <td class="num each">{included ? "" : formatNumber(line.price, "", 2)}</td>
        <td class="num total">
          {included ? "" : formatNumber(line.total, "", 0)}
          <span class="placeholder-mark">{line.placeholder_price && "*"}</span>
        </td>
      </tr>
      {open && (
        <tr class="opened">
          <td colSpan={5}>
            <Ratings ratings={line.ratings} />
          </td>
        </tr>
      )}
    </>
  );
}

export function BillTable({ bill }: { bill: Bill }) {
  return (
    <table class="bill" aria-label="Bill of materials">
      <thead>
        <tr>
          <th scope="col" class="num">
            Qty
          </th>
          <th scope="col">Part</th>
          <th scope="col">Rating</th>
          <th scope="col" class="num">
            Each
          </th>
          <th scope="col" class="num">
            Total{bill.currency && `, ${bill.currency}`}
          </th>
        </tr>
      </thead>
      {bill.groups.map((group) => (
        <tbody key={`${group.id} ${group.remedy}`}>
          <tr class="heading">
            <th scope="rowgroup" colSpan={5}>
              {group.id}, at {group.bus}: {group.text}
            </th>
          </tr>
          {bill.lines
            .filter((line) => line.group === group.id && line.remedy === group.remedy)
            .map((line, position) => (
              <Line key={`${line.name} ${position}`} line={line} />
            ))}
        </tbody>
      ))}
      <tfoot>
        <tr>
          <th scope="row" colSpan={4}>
            Purchase cost{" "}
            {bill.placeholder_prices && <span class="muted">(* a placeholder price, not a quotation)</span>}
          </th>
          <td class="num total">
            {formatNumber(bill.purchase_cost, "", 0)}
            <span class="placeholder-mark" />
          </td>
        </tr>
      </tfoot>
    </table>
  );
}

export function BillWarnings({ bill }: { bill: Bill }) {
  return (
    <>
      {bill.warnings.map((warning) => (
        <Notice kind="warning" key={warning}>
          {warning}
        </Notice>
      ))}
    </>
  );
}

/** What stands in the bill's place until it is there. */
export function AwaitingBill() {
  const answer = documents.answer.value;
  if (answer?.trouble) return <TroubleNotice trouble={answer.trouble} />;
  if (answer) return <p class="empty">Nothing that the bill can price is in service.</p>;
  const hasErrors = findings.value.length > 0;
  return (
    <p class="empty">{hasErrors ? "Correct the study's errors to see its bill." : "Rating the parts…"}</p>
  );
}
