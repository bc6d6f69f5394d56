/** What to buy: the bill of materials beside its cost and its documents, and the checks before ordering. */

import { Schematic } from "../charts";
import type { BillDocuments } from "../generated/api";
import { study } from "../state";
import { Card, download, Figure, fileStem, Icon, showDialog } from "../ui";
import { AwaitingBill, BillTable, BillWarnings } from "./BillTable";
import { documents, hasPurchases } from "./billing";
import { MonteCarlo } from "./MonteCarlo";
import { Rounding } from "./Rounding";
import { SpecificationDialog } from "./Specification";
import { formatCost, PricesFold } from "./settings";
import { filtersOf } from "./studies";
import { openTab } from "./tabs";

const MOST_SCHEMATICS = 3;

function Summary({ bill, specification, csv, circuits, current }: BillDocuments & { current: boolean }) {
  const drawn = bill.groups.flatMap(({ id, steps }) => {
    const circuit = circuits[id];
    return circuit ? [{ title: steps > 1 ? `${id}: one step` : id, circuit }] : [];
  });
  return (
    <section class="card bill-summary" aria-label="Cost and documents">
      <p class="objective">
        <span class="muted">
          Purchase cost {bill.placeholder_prices && <span class="tag assumed">placeholder prices</span>}
        </span>
        <strong>{formatCost(bill.purchase_cost, bill)}</strong>
      </p>
      <dl class="figures">
        <div>
          <dt>Loss</dt>
          <dd>
            <Figure value={bill.loss_kw} unit="kW" decimals={2} />
          </dd>
        </div>
        <div>
          <dt>Loss a year</dt>
          <dd>{formatCost(bill.yearly_loss_cost, bill)}</dd>
        </div>
        <div>
          <dt>Lifetime cost</dt>
          <dd>{formatCost(bill.lifetime_cost, bill)}</dd>
        </div>
      </dl>
      <button
        type="button"
        class="primary"
        disabled={!current}
        onClick={() => showDialog(<SpecificationDialog specification={specification} />)}
      >
        Specification for suppliers
      </button>
      <button
        type="button"
        disabled={!current}
        onClick={() => download(`${fileStem(study.peek().title)}-bill.csv`, csv, "text/csv")}
      >
        <Icon name="download" /> Bill as CSV
      </button>
      {drawn.slice(0, MOST_SCHEMATICS).map(({ title, circuit }) => (
        <div class="results" key={title}>
          <Schematic circuit={circuit} title={title} />
        </div>
      ))}
      {drawn.length > 0 && <p class="help of-schematics">Per phase of the equivalent star.</p>}
    </section>
  );
}

function NothingToBuy() {
  return (
    <Card title="Nothing to buy yet">
      <p>The bill lists the study's filters and the remedies fitted to it, and it has none.</p>
      <div class="row">
        <button type="button" class="primary" onClick={() => openTab("find")}>
          Compare remedies
        </button>
      </div>
    </Card>
  );
}

export function BillView() {
  if (!hasPurchases(study.value)) return <NothingToBuy />;
  const answer = documents.answer.value;
  // The last bill holds its place while the next is worked out, so that a price can be typed below it.
  const shown = answer ? answer.value : documents.last.value;
  const listed = shown?.bill.lines.length ? shown : null;
  return (
    <div class="stack loose">
      <div class={answer ? "bill-view" : "bill-view superseded"} aria-busy={!answer}>
        {listed && <Summary {...listed} current={answer !== null} />}
        <section class="card bill-lines">
          <h2 class="visually-hidden">Bill of materials</h2>
          {listed ? (
            <>
              <BillWarnings bill={listed.bill} />
              <BillTable bill={listed.bill} />
              <p class="help">{listed.bill.basis.join(" ")}</p>
            </>
          ) : (
            <AwaitingBill />
          )}
        </section>
      </div>
      <div class="card">
        <PricesFold />
      </div>
      {filtersOf(study.value).length > 0 && (
        <div class="columns">
          <Rounding />
          <MonteCarlo />
        </div>
      )}
    </div>
  );
}
