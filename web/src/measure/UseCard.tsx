/** Putting the chosen channel into the study: a current as a load, a voltage as background. */

import { useState } from "preact/hooks";
import type { Study } from "../core/types";
import type { AppliedMeasurement, MeasuredElement, MeterPreview, MeterTargets } from "../generated/api";
import { commit, goTo, stale, findings as studyFindings, view } from "../state";
import { Card, formatNumber, freeName, Notice, Select, TableScroll, toast } from "../ui";
import { Check, Field, Notes, NumberField, OtherFindings } from "./parts";
import type { Quantity } from "./state";
import { channel, chosenPart, quantity, useAnswer } from "./state";

type Place = "alone" | "plant" | "capacitors";

const PLACES: Record<Quantity, Record<Place, string>> = {
  current: {
    alone: "On the load's own feeder",
    plant: "At the incomer, capacitors off",
    capacitors: "At the incomer, capacitors in service",
  },
  voltage: {
    alone: "Plant disconnected",
    plant: "Plant running, capacitors off",
    capacitors: "Plant running, capacitors in service",
  },
};
const WHY: Record<Quantity, string> = {
  current: "An incomer's current includes the capacitors' resonance. The load's own is worked back from it.",
  voltage: "A running plant adds its own distortion. The supply's share is worked back from it.",
};

interface Choice {
  element?: string;
  bus?: string;
  place?: Place;
  switched_on?: string[];
  kw?: string | number;
  dpf?: string | number;
  sine_reference?: boolean;
  without_triplens?: boolean;
}

const inService = (elements: MeasuredElement[]) => elements.filter((element) => element.in_service);
const named = (ids: string[]) => ids.map((id) => ({ value: id, label: id }));

/** The choices so far, completed from the study. Where it has capacitors, the place must be chosen. */
function completed(choice: Choice, study: Study, { loads: sources, banks }: MeterTargets, kind: Quantity) {
  const fresh = freeName(
    "measured",
    study.elements.map(({ id }) => id),
  );
  const element = choice.element ?? inService(sources)[0]?.id ?? fresh;
  const usualBus = kind === "current" ? sources.find(({ id }) => id === element)?.bus : undefined;
  return {
    sources,
    banks,
    fresh,
    element,
    bus: choice.bus ?? usualBus ?? study.buses.at(-1)?.id,
    place: choice.place ?? (kind === "current" && banks.length === 0 ? "alone" : undefined),
    switchedOn: choice.switched_on ?? inService(banks).map(({ id }) => id),
  };
}

function Comparison({
  comparison,
  kind,
}: {
  comparison: NonNullable<AppliedMeasurement["comparison"]>;
  kind: Quantity;
}) {
  const own = kind === "current" ? "The load's own" : "The supply's own";
  return (
    <div class="measure-columns">
      <TableScroll label="Measured and worked back">
        <table>
          <thead>
            <tr>
              <th scope="col">Order</th>
              {["Measured", own, "The study at the meter"].map((label) => (
                <th scope="col" class="num" key={label}>
                  {label} ({comparison.unit})
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {comparison.rows.map(([order, ...values]) => (
              <tr key={order}>
                <th scope="row">{order}</th>
                {values.map((value) => (
                  <td class="num">{formatNumber(value, comparison.unit)}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </TableScroll>
    </div>
  );
}

function Applied({ kind }: { kind: Quantity }) {
  return (
    <Notice kind="success">
      <p>The study has this {kind === "current" ? "load" : "background"}. Undo takes it out again.</p>
      <div class="row">
        <button type="button" class="small" onClick={() => goTo("verdict")}>
          See the verdict
        </button>
        <button type="button" class="small" onClick={() => goTo("filter")}>
          Go on to the filter
        </button>
      </div>
    </Notice>
  );
}

interface FormProps {
  study: Study;
  targets: MeterTargets;
  kind: Quantity;
  preview: MeterPreview | null;
  isTable: boolean;
}

function UseForm({ study, targets, kind, preview, isTable }: FormProps) {
  const [choice, setChoice] = useState<Choice>({});
  const choose = (changes: Choice) => setChoice({ ...choice, ...changes });
  const { sources, banks, fresh, element, bus, place, switchedOn } = completed(choice, study, targets, kind);
  const isLoad = kind === "current";
  const lacksBanks = place === "capacitors" && banks.length === 0;
  const use = {
    bus,
    element,
    with_plant: place !== "alone",
    switched_on: place === "capacitors" ? switchedOn : [],
    kw: choice.kw,
    dpf: choice.dpf,
    sine_reference: choice.sine_reference,
    without_triplens: choice.without_triplens,
  };
  const args = { ...chosenPart(), channel: channel.value, quantity: kind, study, use };
  const {
    value: proposal,
    findings,
    pending,
  } = useAnswer("meters.apply", preview && place && !lacksBanks ? args : null);
  const isApplied = JSON.stringify(proposal?.study) === JSON.stringify(study);
  const waiting = pending || stale.value;
  const placeholder =
    isLoad && place === "alone" && preview?.spectrum.fundamental ? "As measured" : "As in the study";

  async function apply(): Promise<void> {
    if (!proposal || waiting) return;
    // The same element stays chosen, though its name is no longer free.
    choose({ element, bus, place, switched_on: switchedOn });
    if (!(await commit(proposal.study))) toast("The study changed meanwhile. Apply it again.", "warning");
  }

  return (
    <>
      <div class="form">
        {isLoad && (
          <Field label="Load">
            {(labelling) => (
              <Select
                {...labelling}
                value={element}
                options={[
                  ...sources.map(({ id }) => ({ value: id, label: `Replace ${id}` })),
                  { value: fresh, label: "Add a new one" },
                ]}
                onChange={(value) => choose({ element: value })}
              />
            )}
          </Field>
        )}
        <Field label="Measured at bus">
          {(labelling) => (
            <Select
              {...labelling}
              value={bus}
              options={named(study.buses.map(({ id }) => id))}
              onChange={(value) => choose({ bus: value })}
            />
          )}
        </Field>
        <Field label="How was it measured? Were capacitors in service?" help={WHY[kind]} wide>
          {(labelling) => (
            <Select
              {...labelling}
              value={place}
              options={Object.entries(PLACES[kind]).map(([value, label]) => ({
                value: value as Place,
                label,
              }))}
              onChange={(value) => choose({ place: value })}
            />
          )}
        </Field>
        {place === "capacitors" && banks.length > 0 && (
          <fieldset class="field wide" aria-label="In service during the measurement">
            <div class="field-head">In service during the measurement</div>
            <div class="row names">
              {banks.map(({ id }) => (
                <Check
                  key={id}
                  checked={switchedOn.includes(id)}
                  onChange={(on) =>
                    choose({
                      switched_on: on ? [...switchedOn, id] : switchedOn.filter((other) => other !== id),
                    })
                  }
                >
                  {id}
                </Check>
              ))}
            </div>
          </fieldset>
        )}
        {isLoad && (
          <>
            <NumberField
              name="kw"
              label="The load's power"
              unit="kW"
              placeholder={placeholder}
              value={choice.kw}
              findings={findings}
              onChange={(kw) => choose({ kw })}
            />
            <NumberField
              name="dpf"
              label="Its displacement factor"
              placeholder={place === "alone" && preview?.angle_reference ? "As measured" : "As in the study"}
              value={choice.dpf}
              findings={findings}
              onChange={(dpf) => choose({ dpf })}
            />
          </>
        )}
      </div>
      {isTable && preview?.spectrum.angles_deg && (
        <Check
          checked={choice.sine_reference ?? false}
          onChange={(sine_reference) => choose({ sine_reference })}
        >
          The table's angles are of sines, not cosines
        </Check>
      )}
      <Check
        checked={choice.without_triplens ?? false}
        onChange={(without_triplens) => choose({ without_triplens })}
      >
        Leave out orders 3, 6, 9…, as on three wires
      </Check>
      {lacksBanks && (
        <Notice kind="warning">
          The study has no capacitor to work back through. Add the bank as it was, then return here.{" "}
          <button type="button" class="link" onClick={() => goTo("plant")}>
            Edit the plant
          </button>
        </Notice>
      )}
      <OtherFindings findings={findings} fields={isLoad ? ["kw", "dpf"] : []} />
      {proposal && (
        <div class="stack" aria-busy={pending}>
          {!isApplied && <p>{proposal.sentence}</p>}
          {proposal.warnings.map((warning) => (
            <Notice key={warning} kind="warning">
              {warning}
            </Notice>
          ))}
          <Notes notes={proposal.notes} />
          {proposal.comparison && <Comparison comparison={proposal.comparison} kind={kind} />}
        </div>
      )}
      <div class="row">
        <button
          type="button"
          class="primary"
          aria-disabled={!proposal || waiting || isApplied}
          onClick={() => isApplied || apply()}
        >
          {isLoad ? "Apply as load" : "Apply as background"}
        </button>
        {!place && <span class="muted small">First say how it was measured.</span>}
      </div>
      <div role="status">{isApplied && <Applied kind={kind} />}</div>
    </>
  );
}

export function UseCard({ preview, isTable }: { preview: MeterPreview | null; isTable: boolean }) {
  const kind = quantity.value;
  const study = view.value?.study;
  const targets = useAnswer("meters.targets", study ? { study } : null).value;
  return (
    <Card title="Into the study">
      {!kind && <p class="muted">First say whether the channel is a current or a voltage.</p>}
      {studyFindings.value.length > 0 && (
        <Notice kind="warning">The study has errors. Mend them under Plant first.</Notice>
      )}
      {kind && study && targets && (
        <UseForm key={kind} study={study} targets={targets} kind={kind} preview={preview} isTable={isTable} />
      )}
    </Card>
  );
}
