import { useState } from "preact/hooks";
import type { StudyElement } from "../core/types";
import { catalog, study } from "../state";
import { closeDialog, Dialog, Segmented, Select } from "../ui";
import { addElement, addTie, type Placement } from "./actions";
import { symbolOf, TIE } from "./diagram/symbols";
import { focusEditor } from "./PartEditor";

function Choice({ label, path, add }: { label: string; path: string; add(): Promise<void> }) {
  const onClick = async () => {
    closeDialog();
    await add();
    focusEditor();
  };
  return (
    <button type="button" onClick={onClick}>
      <svg class="symbol" viewBox="-22 -1 44 50" aria-hidden="true">
        <path d={path} />
      </svg>{" "}
      {label}
    </button>
  );
}

export function AddPart({ at }: { at?: string }) {
  const { buses, elements } = study.value;
  const [busId, setBusId] = useState(at ?? buses.at(-1)?.id ?? "");
  const [wanted, setWanted] = useState<Placement>("new_bus");
  const [otherId, setOtherId] = useState<string | null>(null);
  const kv = buses.find(({ id }) => id === busId)?.kv;
  const others = buses.filter(({ id }) => id !== busId);
  const other = others.find(({ id }) => id === otherId) ?? others.find((bus) => bus.kv === kv) ?? others[0];
  const isFed = elements.some(({ to, in_service }) => to === busId && in_service !== false);
  const places = [
    { value: "new_bus" as const, label: "Out to a new bus" },
    ...(isFed ? [{ value: "in_feeder" as const, label: "Into this bus's supply" }] : []),
    ...(other ? [{ value: "between" as const, label: "To another bus" }] : []),
  ];
  const place = places.some(({ value }) => value === wanted) ? wanted : "new_bus";
  const to = place === "between" ? other?.id : undefined;
  const sameVoltage = to === undefined || other?.kv === kv;
  const choices = (kinds: typeof catalog.types, where: Placement, name = (label: string) => label) =>
    kinds.map(({ type, label }) => (
      <Choice
        key={type}
        label={name(label)}
        path={symbolOf({ type, id: "", connection: "delta" } as StudyElement)}
        add={() => addElement(type, busId, where, to)}
      />
    ));
  const ofRole = (role: string) => catalog.types.filter((kind) => kind.role === role);
  const options = (listed: typeof buses) => listed.map(({ id }) => ({ value: id, label: id }));
  return (
    <Dialog title="Add a part" wide>
      <div class="row">
        <label for="add-at">At bus</label>
        <Select id="add-at" value={busId} options={options(buses)} onChange={setBusId} />
      </div>
      <h3>On the bus</h3>
      <div class="palette">{choices([...ofRole("shunt"), ...ofRole("source")], "on_bus")}</div>
      <div class="row">
        <h3>From the bus</h3>
        {places.length > 1 && (
          <Segmented label="Where it goes" options={places} value={place} onChange={setWanted} />
        )}
        {to !== undefined && (
          <Select aria-label="The other bus" value={to} options={options(others)} onChange={setOtherId} />
        )}
      </div>
      <div class="palette">
        {choices(
          ofRole("series").filter((kind) => sameVoltage || kind.changes_voltage),
          place,
        )}
        {sameVoltage && place !== "in_feeder" && (
          <Choice label="Bus tie" path={TIE} add={() => addTie(busId, to)} />
        )}
        {place === "new_bus" && choices(ofRole("source"), "new_bus", () => "Second supply, on its own bus")}
      </div>
      {!sameVoltage && <p class="help">These buses differ in voltage, so no cable or tie can join them.</p>}
    </Dialog>
  );
}
