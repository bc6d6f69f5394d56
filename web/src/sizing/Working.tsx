/** A sizing's steps, its circuits, and a paper's figures where the request is that paper's. */

import { Schematic } from "../charts";
import type { SizingResult, SizingStep } from "../generated/api";
import { formatPlain, formatQuantity, Notice, Status, TableScroll } from "../ui";

function Row({ step, compared }: { step: SizingStep; compared: boolean }) {
  const { label, symbol, formula, numbers, value, unit, printed, agrees } = step;
  return (
    <tr data-symbol={symbol} data-result={value}>
      <th scope="row">
        {label}
        <span class="formula">
          {symbol} = {formula}
        </span>
        <span class="formula muted">= {numbers}</span>
      </th>
      <td class="num">
        <strong>{formatQuantity(value, unit)}</strong>
      </td>
      {compared && (
        <td class="num">
          {printed !== undefined && (
            <>
              {formatPlain(printed, 6)}{" "}
              <Status is={agrees === true} compact>
                {agrees ? "agrees" : "differs"}
              </Status>
            </>
          )}
        </td>
      )}
    </tr>
  );
}

export function Working({ sizing, busy }: { sizing: SizingResult; busy: boolean }) {
  const { steps, filters, circuits, notes, published } = sizing;
  return (
    <div class="stack working" aria-busy={busy}>
      <div class="sized">
        {circuits.map((circuit, at) => (
          <Schematic key={filters[at]?.id} circuit={circuit} title={filters[at]?.id ?? ""} />
        ))}
      </div>
      {notes.map((note) => (
        <Notice key={note}>{note}</Notice>
      ))}
      <TableScroll label="Steps of the working">
        <table>
          <thead>
            <tr>
              <th scope="col">Step, in volts, watts, vars, farads and henries</th>
              <th scope="col" class="num">
                Result
              </th>
              {published && (
                <th scope="col" class="num">
                  Printed
                </th>
              )}
            </tr>
          </thead>
          <tbody>
            {steps.map((step) => (
              <Row key={step.symbol} step={step} compared={published !== null} />
            ))}
          </tbody>
        </table>
      </TableScroll>
      {published && (
        <>
          <p class="muted">
            Printed in {published.citation}. A tick is agreement within {published.tolerance_pct} %.
          </p>
          <ul>
            {published.notes.map((note) => (
              <li key={note}>{note}</li>
            ))}
          </ul>
        </>
      )}
    </div>
  );
}
