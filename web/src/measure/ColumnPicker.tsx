/** The file's columns with their first values, and a role to give to each. */

import type { MeterReading } from "../generated/api";
import { Select, TableScroll } from "../ui";
import { read, roles } from "./state";

const LABELS: Record<string, string> = {
  "": "As its heading says",
  order: "Harmonic order",
  frequency: "Frequency",
  time: "Time",
  current: "Current",
  voltage: "Voltage",
  percent: "% of the fundamental",
  angle: "Angle",
  ignore: "Leave out",
  h: "One order of a log",
};

function give(column: number, role: string): void {
  const { [column]: _, ...others } = roles.peek();
  roles.value = role ? { ...others, [column]: role } : others;
}

function Role({ column, choices }: { column: number; choices: string[] }) {
  const role = roles.value[column] ?? "";
  const order = /^h(\d*)$/.exec(role)?.[1];
  return (
    <div class="row">
      <Select
        aria-label={`Column ${column} holds`}
        value={order === undefined ? role : "h"}
        options={["", ...choices, "h"].map((value) => ({ value, label: LABELS[value] ?? value }))}
        onChange={(value) => give(column, value)}
      />
      {order !== undefined && (
        <input
          type="text"
          inputMode="numeric"
          size={4}
          placeholder="order"
          aria-label={`Order in column ${column}`}
          value={order}
          onInput={({ currentTarget }) => give(column, `h${currentTarget.value.replace(/\D/g, "")}`)}
        />
      )}
    </div>
  );
}

export function ColumnPicker({ columns, choices }: { columns: MeterReading["columns"]; choices: string[] }) {
  return (
    <>
      <div class="measure-columns">
        <TableScroll label="The file's columns">
          <table>
            <thead>
              <tr>
                <th scope="col">Column</th>
                <th scope="col">Holds</th>
                <th scope="col">First values</th>
              </tr>
            </thead>
            <tbody>
              {columns.map(({ number, heading, samples }) => (
                <tr key={number}>
                  <th scope="row">
                    <span class="muted">{number}</span> {heading}
                  </th>
                  <td>
                    <Role column={number} choices={choices} />
                  </td>
                  <td class="muted">{samples.join(" · ")}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </TableScroll>
      </div>
      <div class="row">
        <button type="button" onClick={read}>
          Read with these columns
        </button>
      </div>
    </>
  );
}
