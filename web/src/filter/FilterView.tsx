import type { ComponentType } from "preact";
import { Headline } from "../app/Headline";
import { CostFront, Find } from "../find";
import { SizingView } from "../sizing";
import { study } from "../state";
import { Card, Segmented } from "../ui";
import { Adjust } from "./Adjust";
import { BillView } from "./BillView";
import { Goals } from "./Goals";
import { Problem } from "./Problem";
import { SearchMap } from "./SearchMap";
import { BY_HAND, MAIN_TABS, openTab, showTab, type Tab, tab } from "./tabs";

function TradeOffs() {
  if (study.value.design === undefined) {
    return (
      <Card title="Trade-offs need a design problem">
        <p>
          It says what may vary and which limits hold. Take{" "}
          <button type="button" class="link" onClick={() => openTab("find")}>
            a recommended design
          </button>
          , which brings its problem with it, or{" "}
          <button type="button" class="link" onClick={() => openTab("problem")}>
            set one up
          </button>
          .
        </p>
      </Card>
    );
  }
  return (
    <div class="stack loose">
      <div class="columns">
        <CostFront />
        <SearchMap />
      </div>
      <Goals />
    </div>
  );
}

const PANELS: Record<Tab, ComponentType> = {
  find: Find,
  adjust: Adjust,
  problem: Problem,
  compare: TradeOffs,
  order: BillView,
  sizing: SizingView,
};

export function FilterView() {
  const Panel = PANELS[tab.value];
  const isByHand = BY_HAND.some(({ value }) => value === tab.value);
  return (
    <div class="stack filter-step">
      <nav class="filter-tabs no-print" aria-label="Parts of the Filter step">
        <Segmented<Tab> label="Choose and buy" options={MAIN_TABS} value={tab.value} onChange={showTab} />
        <div class="row by-hand">
          <span class="muted small" aria-hidden="true">
            Design by hand
          </span>
          <Segmented<Tab> label="Design by hand" options={BY_HAND} value={tab.value} onChange={showTab} />
        </div>
      </nav>
      {isByHand && <Headline />}
      <Panel />
      {!isByHand && <Headline />}
    </div>
  );
}
