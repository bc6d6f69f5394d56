/** A form for any object that the core has field definitions for. */

import type { ComponentChildren, ComponentType, VNode } from "preact";
import { useContext, useState } from "preact/hooks";
import type { Field, OneOf, Part, Switch } from "../../core/types";
import type { Finding } from "../../engine/client";
import { edit, everyField, findings, getAt, isObject, type Json, type Path, setAt, study } from "../../state";
import { doubts } from "../../state/doubts";
import { samePath, startsWith } from "../../state/paths";
import { singular, spaced } from "../findings";
import { Segmented } from "../parts";
import { toast } from "../toast";
import { Doubts, type FieldProps, Messages, Scope, useFindings } from "./Frame";
import { Select } from "./inputs";
import {
  chosenCase,
  closestWay,
  fieldsInUse,
  filled,
  freeName,
  markAssumed,
  type Reshaped,
  startingValue,
  withCase,
  withWay,
} from "./shapes";
import { ChoiceField, FlagField, IndexField, ListField, NumberField, TextField } from "./simple";
import { NamesField, RowsField, SettingsField } from "./tables";

interface FieldsProps {
  parts: Part[];
  at: Path;
  value: unknown;
  /** Keys that are shown elsewhere. */
  omit?: string[];
  /** Controls that replace the usual ones, by key. */
  custom?: Record<string, ComponentType<FieldProps>>;
  /** The object in the fields of its other ways. */
  equivalents?: Json;
  /** Whether findings about keys that are neither shown nor omitted appear here. Yes, but for a whole study. */
  strays?: boolean;
}

interface FormProps extends Omit<FieldsProps, "value"> {
  /** Numbers may be ranges to search. */
  ranges?: boolean;
  /** These three serve a form whose object is not in the open study. */
  value?: unknown;
  findings?: Finding[];
  onEdit?(path: Path, value: unknown): void;
}

/** Edits the object at `at` in the open study. */
export function Form({ ranges = false, onEdit, findings: own, value, ...rest }: FormProps) {
  const scope = { ranges, onEdit: onEdit ?? edit, findings: own ?? (onEdit ? [] : findings.value) };
  return (
    <Scope.Provider value={scope}>
      <Fields {...rest} value={onEdit ? value : getAt(study.value, rest.at)} />
    </Scope.Provider>
  );
}

/** Says so where another way of giving a thing is not the same thing. */
function warnOfLosses(options: OneOf, given: Json, { next, known }: Reshaped): void {
  const examples = fieldsInUse([options], next).filter(({ key }) => key in next && !(key in known));
  const losesModel = "model" in given && given.model !== "series" && !("model" in next);
  const warn = (text: string) => toast(`${text} Undo brings back what you had.`, "warning");
  if (examples.length > 0) {
    warn(`Filled with an example, not converted: ${examples.map(({ label }) => label).join(", ")}.`);
  } else if (losesModel) {
    warn("These ohms draw the same power, but differ from the load's model at harmonics.");
  }
}

function Fields({
  parts,
  at,
  value,
  omit = [],
  custom = {},
  equivalents,
  strays = at.length > 0,
}: FieldsProps) {
  const { onEdit } = useContext(Scope);
  const inside = useFindings(at);
  const given = isObject(value) ? value : {};
  const assumed: unknown[] = Array.isArray(given.assumed) ? given.assumed : [];
  // Where every way is optional and empty, the object cannot say which one the user picked.
  const [picked, setPicked] = useState<Record<string, number>>({});
  const main: VNode[] = [];
  const folded: VNode[] = [];
  const foldedKeys: string[] = [];

  const reshape = ({ next, known }: Reshaped) => {
    const isElement = at.length === 2 && at[0] === "elements";
    onEdit(at, isElement ? markAssumed(next, known) : next);
  };
  const addField = (field: Field, chooses?: Switch, heading?: VNode) => {
    const { key } = field;
    if (omit.includes(key) || key === "assumed") return;
    const props = { field, value: given[key], at: [...at, key], assumed: assumed.includes(key), heading };
    const Control = custom[key] ?? CONTROLS[field.type] ?? TextField;
    const onChoose = (choice: unknown) => chooses && reshape(withCase(chooses, choice, given));
    const control = chooses ? (
      <ChoiceField key={key} {...props} onChoose={onChoose} />
    ) : (
      <Control key={heading?.key ?? key} {...props} />
    );
    (field.advanced ? folded : main).push(control);
    if (field.advanced) foldedKeys.push(key);
  };
  const addWays = (options: OneOf) => {
    const isEmpty = everyField([options]).every(({ key }) => !(key in given));
    const current = (isEmpty && options.ways[picked[options.label] ?? -1]) || closestWay(options, given);
    const choice = {
      value: options.ways.indexOf(current),
      onChange: (to: number) => {
        const { next, known } = withWay(options, options.ways[to] ?? current, given, equivalents);
        setPicked({ ...picked, [options.label]: to });
        reshape({ next, known });
        warnOfLosses(options, given, { next, known });
      },
    };
    const alone = options.ways.flatMap(({ parts: [only, more] }) =>
      only?.kind === "field" && !more ? [only] : [],
    );
    if (alone.length === options.ways.length) {
      const distinct = new Set(alone.map(({ label }) => label)).size === alone.length;
      const names = (distinct ? alone : options.ways).map(({ label }, value) => ({ value, label }));
      const heading = (
        <Select key={`ways ${options.label}`} aria-label={options.label} options={names} {...choice} />
      );
      return addField(alone[choice.value] as Field, undefined, heading);
    }
    main.push(
      <div class="row ways wide" key={`ways ${options.label}`}>
        {options.label}
        <Segmented
          label={options.label}
          options={options.ways.map(({ label }, value) => ({ value, label }))}
          {...choice}
        />
      </div>,
    );
    current.parts.forEach(add);
  };
  function add(part: Part): void {
    if (part.kind === "field") {
      addField(part);
    } else if (part.kind === "one_of") {
      addWays(part);
    } else {
      addField(part.on, part);
      chosenCase(part, given).forEach(add);
    }
  }
  parts.forEach(add);

  const set = foldedKeys.filter((key) => key in given).length;
  const questioned = onEdit === edit ? doubts.value.filter((doubt) => startsWith(doubt.at, at)) : [];
  const foldedWrong = [...inside, ...questioned].some((finding) =>
    foldedKeys.includes(String(finding.at[at.length])),
  );
  return (
    <div class="stack" data-at={JSON.stringify(at)}>
      {strays && <Strays parts={parts} at={at} given={given} omit={omit} />}
      {main.length > 0 && <div class="form">{main}</div>}
      {folded.length > 0 && (
        <details class="more" ref={(details) => void (foldedWrong && details?.setAttribute("open", ""))}>
          <summary>More settings{set > 0 && ` (${set} set)`}</summary>
          <div class="form">{folded}</div>
        </details>
      )}
    </div>
  );
}

/** Findings about an object as a whole, or about a key that has no field, which can only be removed. */
function Strays({ parts, at, given, omit }: { parts: Part[]; at: Path; given: Json; omit: string[] }) {
  const { onEdit } = useContext(Scope);
  const shown = new Set([...fieldsInUse(parts, given).map(({ key }) => key), ...omit]);
  shown.delete("assumed");
  const strays = useFindings(at).filter((finding) => !shown.has(String(finding.at[at.length])));
  return (
    <>
      {strays.map((finding) => {
        const key = finding.at[at.length];
        return (
          <div class="row" key={finding.field + finding.problem}>
            <Messages findings={[finding]} named />
            {key !== undefined && key in given && (
              <button type="button" class="small" onClick={() => onEdit(at, setAt(given, [key], undefined))}>
                Remove {spaced(String(key))}
              </button>
            )}
          </div>
        );
      })}
    </>
  );
}

function Group({
  title,
  onRemove,
  children,
}: {
  title: string;
  onRemove?(): void;
  children: ComponentChildren;
}) {
  return (
    <fieldset class="group stack wide" aria-label={title}>
      <div class="row spread">
        <strong>{title}</strong>
        {onRemove && (
          <button type="button" class="quiet small danger" aria-label={`Remove ${title}`} onClick={onRemove}>
            Remove
          </button>
        )}
      </div>
      {children}
    </fieldset>
  );
}

/** A new object for a record's fields. */
function blank(field: Field, siblings: unknown[]): Json {
  const { buses } = study.peek();
  const start: Json = {};
  for (const { key, type, required } of fieldsInUse(field.parts ?? [], {})) {
    const taken = siblings.map((sibling) => getAt(sibling, [key]));
    if (type === "bus") start[key] = (key === "pcc" ? buses[0] : buses.at(-1))?.id;
    if (type === "id") start[key] = freeName("filter", taken);
    if (type === "text" && required) start[key] = freeName(singular(field), taken);
  }
  return filled(field.parts ?? [], start);
}

function RecordField({ field, value, at }: FieldProps) {
  const { onEdit } = useContext(Scope);
  const wrong = useFindings(at);
  if (value === undefined) {
    return (
      <div class="field wide" data-at={JSON.stringify(at)}>
        <div class="row">
          <button
            type="button"
            onClick={() => onEdit(at, field.example ? startingValue(field) : blank(field, []))}
          >
            Add {field.label.toLowerCase()}
          </button>
        </div>
        <Messages findings={wrong} />
        <p class="help">{field.help}</p>
      </div>
    );
  }
  return (
    <Group title={field.label} onRemove={field.required ? undefined : () => onEdit(at, undefined)}>
      <p class="help">{field.help}</p>
      <Doubts at={at} />
      <Fields parts={field.parts ?? []} at={at} value={value} />
    </Group>
  );
}

function RecordsField({ field, value, at }: FieldProps) {
  const scope = useContext(Scope);
  const items: unknown[] = Array.isArray(value) ? value : [];
  const set = (next: unknown[]) => scope.onEdit(at, next.length > 0 || field.required ? next : undefined);
  const ranges = startsWith(at, ["design", "branches"]);
  return (
    <div class="stack wide" data-at={JSON.stringify(at)}>
      <p class="help">{field.help}</p>
      <Messages findings={scope.findings.filter((finding) => samePath(finding.at, at))} />
      <Scope.Provider value={{ ...scope, ranges }}>
        {items.map((item, position) => (
          <Group
            key={position}
            title={`${singular(field)} ${position + 1}`}
            onRemove={() => set(items.toSpliced(position, 1))}
          >
            <Fields parts={field.parts ?? []} at={[...at, position]} value={item} />
          </Group>
        ))}
      </Scope.Provider>
      <div class="row">
        <button type="button" onClick={() => set([...items, blank(field, items)])}>
          Add a {singular(field).toLowerCase()}
        </button>
      </div>
    </div>
  );
}

const CONTROLS: Record<string, ComponentType<FieldProps>> = {
  number: NumberField,
  integer: NumberField,
  range: NumberField,
  choice: ChoiceField,
  bus: ChoiceField,
  flag: FlagField,
  index: IndexField,
  numbers: ListField,
  orders: ListField,
  names: NamesField,
  harmonics: RowsField,
  order_limits: RowsField,
  settings: SettingsField,
  steps: SettingsField,
  record: RecordField,
  records: RecordsField,
};
