/** The study's optional records, each in a fold. */

import type { ComponentChildren } from "preact";
import { findings, type Path, study, studyField } from "../state";
import { Form, formatQuantity } from "../ui";
import { PriceList } from "./PriceList";
import { countAt } from "./studies";

/** Whatever states its currency, and whether its prices are the user's. */
interface Money {
  currency: string;
  placeholder_prices: boolean;
}

export function formatCost(cost: number | null, { currency }: Money): string {
  return formatQuantity(cost, currency, 0);
}

interface FoldProps {
  title: ComponentChildren;
  /** A finding at or under one of these opens it. */
  about: Path[];
  children: ComponentChildren;
}

export function Fold({ title, about, children }: FoldProps) {
  const wrong = findings.value.some(({ at }) => about.some((path) => path.every((key, n) => key === at[n])));
  return (
    <details class="settings no-print" ref={(details) => void (wrong && details?.setAttribute("open", ""))}>
      <summary>{title}</summary>
      <div class="stack">{children}</div>
    </details>
  );
}

export function RecordFold({ name, title }: { name: string; title: ComponentChildren }) {
  const field = studyField(name);
  return (
    <Fold title={title} about={[[name]]}>
      <p class="help">{field.help}</p>
      <Form parts={field.parts ?? []} at={[name]} />
    </Fold>
  );
}

/** The price list, the rates that apply where it has no part, and the catalogue's sizes. */
export function PricesFold() {
  const [prices, catalogue] = [studyField("prices"), studyField("catalogue")];
  const isOwn =
    Object.keys(study.value.prices ?? {}).length > 0 || countAt(study.value, ["catalogue", "parts"]) > 0;
  return (
    <Fold
      title={<>Prices and catalogue {!isOwn && <span class="tag assumed">placeholders</span>}</>}
      about={[["prices"], ["catalogue"]]}
    >
      <p class="help">
        A price list is a CSV file of your own parts, with their ratings, part numbers and prices. What it
        lacks is priced at the rates below, which are placeholders until you enter yours.
      </p>
      <PriceList />
      <h3>Rates</h3>
      <Form parts={prices.parts ?? []} at={["prices"]} />
      <h3>Sizes that can be ordered</h3>
      <Form parts={catalogue.parts ?? []} at={["catalogue"]} omit={["parts"]} />
    </Fold>
  );
}

export function PlaceholderNote({ money }: { money: Money }) {
  if (!money.placeholder_prices) return null;
  return <>The prices are placeholders, not quotations.</>;
}
