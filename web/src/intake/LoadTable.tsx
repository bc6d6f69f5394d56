/** The study's loads as a table that is filled by keyboard or by a paste from a spreadsheet. */

import { useEffect, useRef, useState } from "preact/hooks";
import { boot, call, type Finding } from "../engine/client";
import type { LoadRow, LoadSchedule } from "../generated/api";
import { change, type Study, study } from "../state";
import { Card, findingsOf, Icon, Select } from "../ui";
import { showImport } from "./ImportDialog";
import "./intake.css";

type Cell = keyof LoadRow;
type Typed = Partial<Record<Cell, string | boolean>>;

const HEADINGS: Record<Cell, string> = {
  tag: "Tag",
  kind: "Kind",
  quantity: "Quantity",
  rating: "Rating",
  unit: "Unit",
  load_pct: "Load, %",
  reactor: "Reactor",
  bus: "Bus",
  in_service: "Runs",
};
const PLACEHOLDERS: Typed = { quantity: "1", load_pct: "100", reactor: "unknown" };
const UNITS = ["kW", "hp"].map((unit) => ({ value: unit, label: unit }));
/** The roles of the columns of a paste without headings, by the cell that it starts in. */
const PASTED = {
  tag: "tag",
  kind: "kind",
  quantity: "quantity",
  rating: "rating",
  load_pct: "load",
  reactor: "reactor",
  bus: "bus",
};

let edits: Promise<unknown> = Promise.resolve();

/** Makes edits one after the other, each to the study that the one before it left. Gives what was refused. */
function enqueue(edit: (before: Study) => Promise<Study>): Promise<Finding | undefined> {
  const done = edits.then(async () => {
    const before = study.peek();
    try {
      const after = await edit(before);
      if (study.peek() === before) change(after);
      return undefined;
    } catch (error) {
      return findingsOf(error, "The load")[0];
    }
  });
  edits = done;
  return done;
}

/** By position, since a tag may have been changed by an edit that is still under way. */
async function tagAt(subject: Study, position: number): Promise<string | undefined> {
  return (await call("loads.table", { study: subject })).rows[position]?.tag;
}

interface CellsProps {
  schedule: LoadSchedule;
  row: LoadRow;
  typed: Typed;
  name: string;
  fault?: Finding;
  onType(cell: Cell, value: string): void;
  onCommit(cell: Cell, value: string | boolean): void;
}

function Cells({ schedule, row, typed, name, fault, onType, onCommit }: CellsProps) {
  const kind = typed.kind ?? row.kind;
  const options: Partial<Record<Cell, { value: string; label: string }[]>> = {
    kind: row.kind === schedule.other_kind.value ? [...schedule.kinds, schedule.other_kind] : schedule.kinds,
    unit: UNITS,
    bus: study.value.buses.map(({ id }) => ({ value: id, label: id })),
  };
  const control = (cell: Cell) => {
    const value = typed[cell] ?? row[cell];
    const labelling = { "aria-label": `${HEADINGS[cell]} of ${name}`, "aria-invalid": fault?.at[0] === cell };
    const choices = options[cell];
    if (choices)
      return <Select {...labelling} value={value} options={choices} onChange={(to) => onCommit(cell, to)} />;
    if (cell === "in_service") {
      return (
        <input
          type="checkbox"
          {...labelling}
          checked={value === true}
          onChange={() => onCommit(cell, !value)}
        />
      );
    }
    if (cell === "reactor" && !schedule.with_reactor.includes(String(kind))) return null;
    return (
      <input
        type="text"
        autocomplete="off"
        spellcheck={false}
        {...labelling}
        placeholder={String(PLACEHOLDERS[cell] ?? "")}
        value={String(value || "")}
        onInput={({ currentTarget }) => onType(cell, currentTarget.value)}
        onChange={({ currentTarget }) => onCommit(cell, currentTarget.value)}
      />
    );
  };
  return (
    <>
      {(Object.keys(HEADINGS) as Cell[]).map((cell) => (
        <td key={cell} data-cell={cell} data-heading={HEADINGS[cell]}>
          {control(cell)}
        </td>
      ))}
    </>
  );
}

function FaultRow({ fault }: { fault?: Finding }) {
  if (!fault) return null;
  return (
    <tr class="fault">
      <td colSpan={10}>
        <p class="finding" role="alert">
          <Icon name="fails" /> {fault.problem} {fault.remedy}
        </p>
      </td>
    </tr>
  );
}

function Row({ schedule, row, position }: { schedule: LoadSchedule; row: LoadRow; position: number }) {
  const [typed, setTyped] = useState<Typed>({});
  const [faults, setFaults] = useState<Finding[]>([]);
  const type = (cell: Cell, value: string | boolean) => setTyped((now) => ({ ...now, [cell]: value }));
  const commit = async (cell: Cell, value: string | boolean) => {
    type(cell, value);
    const fault = await enqueue(async (before) =>
      call("loads.edit", { study: before, id: await tagAt(before, position), cell, value }),
    );
    setFaults((now) => [
      ...(fault ? [fault] : []),
      ...now.filter(({ at }) => at.length > 0 && at[0] !== cell),
    ]);
    if (fault) return;
    // The table's own answer is on its way; this call returns after it.
    await tagAt(study.peek(), position);
    setTyped((now) => (now[cell] === value ? { ...now, [cell]: undefined } : now));
  };
  const remove = ({ currentTarget }: { currentTarget: HTMLElement }) => {
    const next = currentTarget.closest("tr")?.nextElementSibling;
    if (!next) currentTarget.closest("table")?.querySelector<HTMLElement>("tfoot input")?.focus();
    setTyped({});
    setFaults([]);
    enqueue(async (before) =>
      call("study.remove", { study: before, kind: "element", id: await tagAt(before, position) }),
    );
  };
  return (
    <>
      <tr>
        <Cells
          {...{ schedule, row, typed }}
          name={row.tag}
          fault={faults[0]}
          onType={type}
          onCommit={commit}
        />
        <td>
          <button type="button" class="quiet small" aria-label={`Remove ${row.tag}`} onClick={remove}>
            <Icon name="close" />
          </button>
        </td>
      </tr>
      <FaultRow fault={faults[0]} />
    </>
  );
}

function NewRow({ schedule }: { schedule: LoadSchedule }) {
  // Keys can follow each other faster than the row is drawn. The unit must never change under them.
  const latest = useRef<Typed>({ unit: schedule.blank.unit });
  const [typed, show] = useState(latest.current);
  const [fault, setFault] = useState<Finding>();
  const element = useRef<HTMLTableRowElement>(null);
  const setTyped = (next: Typed) => {
    latest.current = next;
    for (const input of element.current?.querySelectorAll<HTMLInputElement>("input[type=text]") ?? []) {
      const text = String(next[input.parentElement?.dataset.cell as Cell] ?? "");
      if (input.value !== text) input.value = text;
    }
    show(next);
  };
  const type = (cell: Cell, value: string | boolean) => setTyped({ ...latest.current, [cell]: value });
  const add = async (refocus: boolean) => {
    const cells = latest.current;
    setTyped({ unit: cells.unit, bus: cells.bus });
    if (refocus) element.current?.querySelector("input")?.focus();
    const refused = await enqueue((before) =>
      call("loads.add", {
        study: before,
        cells: { ...schedule.blank, rating: "", ...JSON.parse(JSON.stringify(cells)) },
      }),
    );
    setFault(refused);
    if (!refused) return;
    setTyped(cells);
    if (refocus) element.current?.querySelector<HTMLElement>(`[data-cell=${refused.at[0]}] input`)?.focus();
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key !== "Enter" || event.target instanceof HTMLButtonElement) return;
    event.preventDefault();
    add(true);
  };
  const onFocusOut = ({ relatedTarget }: FocusEvent) => {
    const hasLeft = relatedTarget instanceof Node && !element.current?.contains(relatedTarget);
    if (hasLeft && latest.current.rating && !fault) add(false);
  };
  const row = { ...schedule.blank, quantity: 0 };
  return (
    <>
      <tr ref={element} onKeyDown={onKeyDown} onFocusOut={onFocusOut}>
        <Cells {...{ schedule, row, typed, fault }} name="the new load" onType={type} onCommit={type} />
        <td>
          <button type="button" class="small" aria-label="Add the new load" onClick={() => add(true)}>
            <Icon name="add" />
          </button>
        </td>
      </tr>
      <FaultRow fault={fault} />
    </>
  );
}

/** Enter and the arrow keys move along a column, as in a spreadsheet. */
function moveFocus(event: KeyboardEvent): void {
  const from = event.target;
  const step = { ArrowDown: 1, ArrowUp: -1, Enter: event.shiftKey ? -1 : 1 }[event.key];
  if (!step || event.defaultPrevented || !(from instanceof HTMLInputElement)) return;
  const column = `[data-cell=${from.parentElement?.dataset.cell}] input`;
  const inputs = [...(from.closest("table")?.querySelectorAll<HTMLInputElement>(column) ?? [])];
  const to = inputs[inputs.indexOf(from) + step];
  if (!to) return;
  event.preventDefault();
  to.focus();
  to.select();
}

/** Rows that are pasted anywhere on the step go to the import, which shows them before they are added. */
function usePastedRows(): void {
  useEffect(() => {
    function paste(event: ClipboardEvent): void {
      const text = event.clipboardData?.getData("text/plain") ?? "";
      const target = event.target instanceof Element ? event.target : null;
      if (!/[\t\n]/.test(text.trim()) || target?.closest("dialog, textarea")) return;
      event.preventDefault();
      const cell = target?.closest<HTMLElement>("[data-cell]")?.dataset.cell ?? "tag";
      const layout = Object.values(PASTED).slice(Math.max(Object.keys(PASTED).indexOf(cell), 0));
      showImport({ file: new File([text], "the pasted rows"), layout });
    }
    document.addEventListener("paste", paste);
    return () => document.removeEventListener("paste", paste);
  }, []);
}

function PickList() {
  const input = useRef<HTMLInputElement>(null);
  const picked = ({ currentTarget }: { currentTarget: HTMLInputElement }) => {
    const [file] = currentTarget.files ?? [];
    if (file) showImport({ file });
    currentTarget.value = "";
  };
  return (
    <>
      <button type="button" class="small" onClick={() => input.current?.click()}>
        Import a load list…
      </button>
      <input ref={input} type="file" hidden aria-label="Load list" onChange={picked} />
    </>
  );
}

export function LoadTable() {
  const [schedule, setSchedule] = useState<LoadSchedule>();
  const [failure, setFailure] = useState<Finding>();
  useEffect(
    () =>
      study.subscribe((subject) => {
        call("loads.table", { study: subject }).then(setSchedule, (error) =>
          setFailure(findingsOf(error, "")[0]),
        );
      }),
    [],
  );
  usePastedRows();
  return (
    <Card title="Loads" class="load-table" actions={<PickList />}>
      <p class="help">
        Paste rows from a spreadsheet, or type in the last row and press Enter. A rating is one unit's shaft
        power. A reactor is written like 3 %, 0.5 mH, 4 % choke or none; where it is unknown, none is assumed.
      </p>
      {schedule ? (
        <table onKeyDown={moveFocus}>
          <thead>
            <tr>
              {Object.entries(HEADINGS).map(([cell, heading]) => (
                <th key={cell} data-cell={cell}>
                  {heading}
                </th>
              ))}
              <td />
            </tr>
          </thead>
          <tbody>
            {schedule.rows.map((row, position) => (
              <Row key={position} {...{ schedule, row, position }} />
            ))}
          </tbody>
          <tfoot>
            <NewRow schedule={schedule} />
          </tfoot>
        </table>
      ) : (
        <p class="empty">
          {failure?.problem ?? `${boot.value.state === "ready" ? "Reading" : boot.value.stage}…`}
        </p>
      )}
    </Card>
  );
}
