/** Fields that are small tables: spectra, limits by order, a scenario's changes, grid steps, names. */

import { useContext, useState } from "preact/hooks";
import type { Field, StudyElement } from "../../core/types";
import { choiceLabel, getAt, isObject, type Json, setAt, study, studyField, typeOf } from "../../state";
import { startsWith } from "../../state/paths";
import { fieldName } from "../findings";
import { Icon } from "../Icon";
import { Doubts, type FieldProps, Frame, Scope, useFindings } from "./Frame";
import { NumberInput, Select, shownValue } from "./inputs";
import { PasteRows } from "./PasteRows";
import { fieldsInUse } from "./shapes";

function RemoveRow({ label, onClick }: { label: string; onClick(): void }) {
  return (
    <button type="button" class="quiet small" aria-label={`Remove ${label}`} onClick={onClick}>
      <Icon name="close" />
    </button>
  );
}

export function RowsField(props: FieldProps) {
  const { field, value, at } = props;
  const { onEdit } = useContext(Scope);
  const findings = useFindings(at);
  const spectrum = field.type === "harmonics";
  const columns = spectrum ? ["Order", "Magnitude", "Angle, °"] : ["Order", "Limit, %"];
  const rows: unknown[][] = Array.isArray(value)
    ? value.map((row) => (Array.isArray(row) ? row : [row]))
    : [];
  const setRows = (next: unknown[][]) => onEdit(at, next.length > 0 || field.required ? next : undefined);
  const setCell = (row: number, column: number, typed: unknown) => {
    if (column <= (rows[row]?.length ?? 0)) onEdit([...at, row, column], typed);
    else onEdit([...at, row], [rows[row]?.[0] ?? "", "", typed]);
  };
  const add = () => {
    const last = rows.at(-1)?.[0];
    setRows([...rows, [typeof last === "number" ? last + 2 : 5, ...(spectrum ? [0, 0] : [""])]]);
  };
  const isWrong = (row: number, column: number) =>
    findings.some((finding) => finding.at.length > at.length && startsWith([...at, row, column], finding.at));
  return (
    <Frame {...props} wide group>
      {() => (
        <>
          {rows.length > 0 && (
            <table class="rows-editor">
              <thead>
                <tr>
                  {columns.map((column) => (
                    <th key={column}>{column}</th>
                  ))}
                  <td />
                </tr>
              </thead>
              <tbody>
                {rows.map((cells, row) => (
                  <tr key={row}>
                    {columns.map((name, column) => (
                      <td key={name}>
                        <NumberInput
                          aria-label={`${name}, row ${row + 1}`}
                          aria-invalid={isWrong(row, column)}
                          value={cells[column]}
                          onChange={(typed) => setCell(row, column, typed)}
                        />
                      </td>
                    ))}
                    <td>
                      <RemoveRow label={`row ${row + 1}`} onClick={() => setRows(rows.toSpliced(row, 1))} />
                    </td>
                  </tr>
                ))}
              </tbody>
            </table>
          )}
          <div class="row">
            <button type="button" class="small" onClick={add}>
              Add an order
            </button>
            <PasteRows columns={columns} onRows={setRows} />
          </div>
        </>
      )}
    </Frame>
  );
}

interface Setting {
  key: string;
  field: Field;
  /** The value in the study as written. */
  written: unknown;
}

const SETTABLE = new Set(["number", "integer", "choice"]);

/** What a scenario can change in an element, or which ranges of a branch can have a step. */
function settingsOf(kind: string, owner: Json): Setting[] {
  const steps = kind === "steps";
  const { parts = [] } = steps ? studyField("design", "branches") : studyField("elements");
  return fieldsInUse(parts, owner)
    .filter(({ key, type }) => (steps ? Array.isArray(owner[key]) : SETTABLE.has(type)))
    .filter(({ key }) => key !== "type" && key !== "topology")
    .map((field) => ({
      key: `${steps ? "" : "elements."}${owner.id}.${field.key}`,
      field,
      written: steps ? null : (owner[field.key] ?? field.default),
    }));
}

export function SettingsField(props: FieldProps) {
  const { field, value, at } = props;
  const { onEdit } = useContext(Scope);
  const findings = useFindings(at);
  const listed = field.type === "steps" ? getAt(study.value, ["design", "branches"]) : study.value.elements;
  const owners: Json[] = Array.isArray(listed) ? listed.filter(isObject) : [];
  const [ownerId, setOwnerId] = useState<unknown>(null);
  const adding = owners.find(({ id }) => id === ownerId) ?? owners[0];
  const given = isObject(value) ? value : {};
  const offered = adding ? settingsOf(field.type, adding).filter(({ key }) => !(key in given)) : [];
  const remove = (key: string) => {
    const rest = setAt(given, [key], undefined);
    onEdit(at, Object.keys(rest).length > 0 ? rest : undefined);
  };
  const row = (key: string) => {
    const owner = owners.find(({ id }) => id === key.split(".").at(-2));
    const setting = owner && settingsOf(field.type, owner).find((candidate) => candidate.key === key);
    const label = setting ? `${owner.id}: ${setting.field.label}` : fieldName(key);
    const control = {
      "aria-label": label,
      "aria-invalid": findings.some((finding) => finding.at[at.length] === key),
      value: given[key],
      onChange: (next: unknown) => onEdit([...at, key], next),
    };
    const choices = setting?.field.choices;
    return (
      <tr key={key}>
        <th scope="row">{label}</th>
        <td>
          {typeof given[key] === "object" ? (
            "Values of its own"
          ) : choices ? (
            <Select {...control} options={choices} />
          ) : (
            <NumberInput {...control} />
          )}
          <Doubts at={[...at, key]} />
        </td>
        <td class="muted">
          {setting?.field.unit}{" "}
          {shownValue(setting?.written) &&
            `(as written: ${choices && setting ? choiceLabel(setting.field, setting.written) : shownValue(setting?.written)})`}
        </td>
        <td>
          <RemoveRow label={label} onClick={() => remove(key)} />
        </td>
      </tr>
    );
  };
  return (
    <Frame {...props} wide group>
      {() => (
        <>
          <table class="rows-editor settings">
            <tbody>{Object.keys(given).map(row)}</tbody>
          </table>
          <div class="row">
            <Select
              aria-label={`${field.label}: part`}
              value={adding?.id}
              options={owners.map(({ id }) => ({ value: id, label: String(id) }))}
              onChange={setOwnerId}
            />
            <Select
              aria-label={`${field.label}: add a value`}
              value="Add a value…"
              options={offered.map(({ key, field: { label } }) => ({ value: key, label }))}
              onChange={(key) =>
                onEdit(at, { ...given, [key]: offered.find((s) => s.key === key)?.written ?? "" })
              }
            />
          </div>
        </>
      )}
    </Frame>
  );
}

/** Only what is in service can be switched off, and the reverse. A meter at the PCC is on what feeds it. */
function namesFor({ key, choices }: Field): string[] {
  if (choices) return choices.map(({ value }) => String(value));
  const { elements, assessment } = study.value;
  const suits = (element: StudyElement) =>
    key === "pcc_elements"
      ? typeOf(element).role !== "shunt" && [element.bus, element.from, element.to].includes(assessment?.pcc)
      : (element.in_service === false) === (key === "on");
  return elements.filter(suits).map(({ id }) => id);
}

export function NamesField(props: FieldProps) {
  const { field, value, at } = props;
  const { onEdit } = useContext(Scope);
  const names: string[] = Array.isArray(value) ? value.map(String) : [];
  const offered = namesFor(field).filter((id) => !names.includes(id));
  const set = (next: string[]) => onEdit(at, next.length > 0 ? next : undefined);
  return (
    <Frame {...props} group>
      {() => (
        <div class="row">
          {names.map((name) => (
            <button
              type="button"
              class="small"
              key={name}
              aria-label={`Remove ${name}`}
              onClick={() => set(names.filter((other) => other !== name))}
            >
              {choiceLabel(field, name)} <Icon name="close" />
            </button>
          ))}
          <Select
            aria-label={`${field.label}: add a part`}
            value={offered.length > 0 ? "Add a part…" : "No part to add"}
            options={offered.map((id) => ({ value: id, label: choiceLabel(field, id) }))}
            onChange={(id) => set([...names, id])}
          />
        </div>
      )}
    </Frame>
  );
}
