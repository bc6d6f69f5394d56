/** The study's filters with their sliders, beside everything that they move. */

import { DutyChart, ScanChart, SpectrumChart } from "../charts";
import type { View } from "../core/types";
import { DrivesCard } from "../drives";
import { isFilter, stale, study, view } from "../state";
import { Card, Icon } from "../ui";
import { CasePicker } from "../verdict/CasePicker";
import { shownIn } from "../verdict/shown";
import { FilterCard } from "./FilterCard";
import { type DesignColumn, IndexColumns } from "./IndexColumns";
import { pin, pinnedView, pinPresent, restorePinned, unpin } from "./pin";
import { AwaitingResults } from "./Runner";
import { addFilter } from "./starting";
import { filtersOf, plant } from "./studies";
import { openTab } from "./tabs";

function PinButtons() {
  return (
    <>
      <button type="button" class="small" onClick={pinPresent} disabled={stale.value && !pin.value}>
        {pin.value ? "Pin this one instead" : "Pin this design"}
      </button>
      {pin.value && (
        <>
          <button type="button" class="small" onClick={restorePinned}>
            Go back to pinned
          </button>
          <button type="button" class="quiet small" onClick={unpin}>
            Unpin
          </button>
        </>
      )}
    </>
  );
}

function pinNote(): string | null {
  if (!pin.value) return "Pin a design to keep it in the charts and the table while you try another.";
  if (!pinnedView.value) return "The pinned design has no results for this bus and case.";
  const edited = plant(pin.value.study) !== plant(study.value);
  return edited ? "The plant has been edited since: the pinned figures are for the plant as it was." : null;
}

function Effect({ shown }: { shown: View }) {
  const { state, prefix } = shownIn(shown);
  const { before, bus } = shown;
  const pinned = pinnedView.value;
  const pinnedState = pinned && shownIn(pinned).state;
  const columns: DesignColumn[] = [
    ...(before ? [{ heading: "Before filters", state: before }] : []),
    ...(pinnedState ? [{ heading: "Pinned", state: pinnedState, verdict: pinned.results.verdict }] : []),
    { heading: "Now", state, prefix, verdict: shown.results.verdict },
  ];
  const spectrum = { now: state, before, pinned: pinnedState };
  const note = pinNote();
  return (
    <Card title="What they do" class="effect" actions={<PinButtons />}>
      <div class="row spread">
        <CasePicker view={shown} shown={shownIn(shown)} />
        {note && <p class="help">{note}</p>}
      </div>
      <div class="results effect-grid">
        <SpectrumChart quantity="current" bus={state.assessment?.pcc ?? bus} {...spectrum} />
        <ScanChart
          scan={shown.scan}
          present={state.orders}
          pinned={pinned?.scan}
          title={`Impedance at ${bus}`}
        />
        <SpectrumChart quantity="voltage" bus={bus} {...spectrum} />
        <DutyChart checks={state.duty_checks} />
        <IndexColumns
          label="Main figures"
          indices={[...new Set([...shown.headline, "totals.cost"])]}
          columns={columns}
        />
      </div>
    </Card>
  );
}

export function Adjust() {
  const { elements } = study.value;
  const none = filtersOf(study.value).length === 0;
  return (
    <div class="adjust">
      <div class="stack filter-cards">
        {none && (
          <Card title="No filter yet">
            <p>
              Add a branch and shape it with sliders, or start from{" "}
              <button type="button" class="link" onClick={() => openTab("find")}>
                a recommended design
              </button>
              .
            </p>
          </Card>
        )}
        {elements.map(
          (element, position) =>
            isFilter(element) && <FilterCard key={element.id} filter={element} position={position} />,
        )}
        <div class="row">
          <button type="button" onClick={addFilter}>
            <Icon name="add" /> Add a branch
          </button>
        </div>
        <DrivesCard />
      </div>
      {view.value ? <Effect shown={view.value} /> : <AwaitingResults />}
    </div>
  );
}
