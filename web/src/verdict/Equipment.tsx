/** The results of every element and bus. */

import { Schematic } from "../charts";
import type { View } from "../core/types";
import { getAt, isObject, typeLabel, typeOf, typesWhere } from "../state";
import { Figure, indexAttributes, TableScroll, Value } from "../ui";
import { IndexTable, type Subject, SubjectTable } from "./IndexTable";
import { inGroups, Label, type Shown } from "./shown";

export interface SectionProps {
  view: View;
  shown: Shown;
}

export const BANKS = typesWhere((kind) => kind.is_bank);
const BUS_SUMMARY = ["v1_pct", "thd_v_pct", "thd_i_pct", "p_kw", "q1_kvar", "dpf_pct", "parallel_resonances"];

/** The elements in service, in the study's order. */
export function inService({ view, shown }: SectionProps, types?: string[]) {
  return view.study.elements.filter(
    ({ id, type }) => Object.hasOwn(shown.state.elements, id) && (!types || types.includes(type)),
  );
}

const asSubject = ({ id }: { id: string }): Subject => ({ path: `elements.${id}`, name: id });
const busesOf = ({ view, shown }: SectionProps) =>
  view.study.buses.map(({ id }) => id).filter((id) => Object.hasOwn(shown.state.buses, id));
const busSubjects = (props: SectionProps) => busesOf(props).map((id) => ({ path: `buses.${id}`, name: id }));

/** A table for each of the types. */
export function Elements(props: SectionProps & { types: string[] }) {
  return (
    <>
      {props.types.map((type) => (
        <IndexTable
          key={type}
          label={typeLabel(type)}
          shown={props.shown}
          subjects={inService(props, [type]).map(asSubject)}
        />
      ))}
    </>
  );
}

export function Circuits(props: SectionProps & { types?: string[] }) {
  const { circuits } = props.view;
  return (
    <div class="circuits">
      {inService(props, props.types).map(({ id, type }) => {
        const circuit = Object.hasOwn(circuits, id) && circuits[id];
        const inLine = typeOf({ type }).role === "series";
        return circuit && <Schematic key={id} circuit={circuit} title={id} inLine={inLine} />;
      })}
    </div>
  );
}

/** Voltage, current and loss of every capacitor, reactor and resistor. */
export function Components(props: SectionProps) {
  const subjects = inService(props).flatMap(({ id }) => {
    const parts = props.shown.state.elements[id]?.parts;
    return Object.keys(isObject(parts) ? parts : {}).map((label) => ({
      path: `elements.${id}.parts.${label}`,
      name: `${id}: ${label}`,
    }));
  });
  if (!subjects.length) return null;
  return (
    <>
      <SubjectTable label="Component" shown={props.shown} subjects={subjects} />
      <p class="muted small">Volts and amperes are per phase in star; kvar and kW are three-phase.</p>
    </>
  );
}

export function BusSummary(props: SectionProps) {
  return <SubjectTable label="Bus" shown={props.shown} subjects={busSubjects(props)} keys={BUS_SUMMARY} />;
}

export function BusIndices(props: SectionProps) {
  return <IndexTable label="Bus" shown={props.shown} subjects={busSubjects(props)} />;
}

export function Totals({ shown }: { shown: Shown }) {
  return <IndexTable label="Whole plant" shown={shown} subjects={[{ path: "totals", name: "Result" }]} />;
}

const SPECTRA = [
  { list: "voltage_v", unit: "V", share: "ihd_v_pct" },
  { list: "current_a", unit: "A", share: "ihd_i_pct" },
];

function Orders({ shown: { state, prefix }, buses }: { shown: Shown; buses: string[] }) {
  const pcc = buses.find((bus) => bus === state.assessment?.pcc);
  const columns = buses.flatMap((bus) => SPECTRA.map((spectrum) => ({ bus, ...spectrum })));
  return (
    <TableScroll label={`Orders at ${buses.join(" and ")}`}>
      <table>
        <thead>
          <tr>
            <th scope="col" {...indexAttributes(`${prefix}orders`)}>
              Order
            </th>
            {columns.flatMap(({ bus, list, unit, share }) => [
              <th scope="col" class="num name" {...indexAttributes(`${prefix}buses.${bus}.${list}`)}>
                {bus}, {unit}
              </th>,
              <th scope="col" class="num name">
                <Label index={`buses.${bus}.${share}.H`} />, %{" "}
              </th>,
            ])}
            {pcc && (
              <th scope="col" class="num name">
                <Label index="assessment.current_pct.H" /> at {pcc}, %
              </th>
            )}
          </tr>
        </thead>
        <tbody>
          {state.orders.map((order, row) => (
            <tr key={order}>
              <th scope="row">{order}</th>
              {columns.flatMap(({ bus, list, share }) => [
                <td class="num">
                  <Figure value={getAt(state, ["buses", bus, list, row]) as number | null} />
                </td>,
                <td class="num">
                  {order !== 1 && (
                    <Value index={`${prefix}buses.${bus}.${share}.${order}`} unit="%" bare />
                  )}{" "}
                </td>,
              ])}
              {pcc && (
                <td class="num">
                  {order !== 1 && <Value index={`${prefix}assessment.current_pct.${order}`} unit="%" bare />}
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
    </TableScroll>
  );
}

export function BusOrders(props: SectionProps) {
  return (
    <>
      {inGroups(busesOf(props), 2).map((buses) => (
        <Orders shown={props.shown} buses={buses} />
      ))}
    </>
  );
}
