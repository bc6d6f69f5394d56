/** A scan between two buses, or in the zero sequence. */

import { useEffect, useState } from "preact/hooks";
import { ScanChart } from "../charts";
import type { Scan } from "../core/types";
import { call } from "../engine/client";
import type { Result } from "../generated/api";
import { findingsOf, Notice, Select } from "../ui";
import type { SectionProps } from "./Equipment";

const SEQUENCES = [
  { value: "positive", label: "Positive" },
  { value: "zero", label: "Zero (triplens)" },
];

/** Null where the impedance is nothing at every order. */
function drawable({ orders, z_ohm, resonances }: Result<"scan.scan">): Scan | null {
  if (!z_ohm.some(Boolean)) return null;
  return {
    orders,
    z_ohm,
    resonances: resonances.map((order) => ({ order, z_ohm: z_ohm[orders.indexOf(order)] ?? 0 })),
    series_resonances: [],
    before_ohm: null,
    band_ohm: null,
    source_side_ohm: [],
    source_resonances: [],
  };
}

export function OtherScans({ view, shown }: SectionProps) {
  const { study, bus } = view;
  const scenario = view.scenario === null ? null : shown.state.name;
  const buses = Object.keys(shown.state.buses);
  const [asked, setAsked] = useState<string | null>(null);
  const meter = shown.state.assessment?.pcc ?? buses[0] ?? bus;
  const other = asked !== null && buses.includes(asked) ? asked : meter;
  const [sequence, setSequence] = useState(other === bus ? "zero" : "positive");
  const [answer, setAnswer] = useState<{ title?: string; scan?: Scan | null; fault?: string }>({});
  useEffect(() => {
    let wanted = true;
    const where = other === bus ? `Impedance at ${bus}` : `Transfer impedance from ${bus} to ${other}`;
    call("scan.scan", { study, bus, to_bus: other, sequence, scenario }).then(
      (found) => wanted && setAnswer({ scan: drawable(found), title: `${where}, ${sequence} sequence` }),
      (error) => wanted && setAnswer({ fault: findingsOf(error, "scan")[0]?.problem }),
    );
    return () => {
      wanted = false;
    };
  }, [study, bus, other, sequence, scenario]);
  return (
    <div class="stack">
      <div class="row no-print">
        <span aria-hidden="true">Current into {bus}, voltage at</span>
        <Select
          aria-label="Bus of the voltage"
          options={buses.map((id) => ({ value: id, label: id }))}
          value={other}
          onChange={setAsked}
        />
        <Select aria-label="Sequence" options={SEQUENCES} value={sequence} onChange={setSequence} />
      </div>
      {answer.fault && <Notice kind="warning">{answer.fault}</Notice>}
      {answer.scan === null && (
        <Notice>
          No current of this sequence links them: a delta winding or a star with no earth is in the way.
        </Notice>
      )}
      {answer.scan && (
        <ScanChart
          scan={answer.scan}
          present={shown.state.orders.filter((order) => (order % 3 === 0) === (sequence === "zero"))}
          title={answer.title}
          caption="Volts at the second bus for each ampere that a load draws at the first."
        />
      )}
    </div>
  );
}
