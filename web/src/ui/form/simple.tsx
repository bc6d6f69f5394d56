/** Fields that hold one value, or a few on one line. */

import { useContext, useEffect, useState } from "preact/hooks";
import { call } from "../../engine/client";
import { study } from "../../state";
import { formatPlain } from "../format";
import { type FieldProps, Frame, Scope } from "./Frame";
import { IndexPicker } from "./IndexPicker";
import { DraftInput, type Labelling, NumberInput, Select, shownValue, typedValue } from "./inputs";

const LONG_CHOICE = 20;
// These say how the other numbers are meant, so they are not things to search.
const NEVER_SEARCHED = new Set(["rated_hz", "referred_to_kv"]);

/** An emptied required field keeps its key, since the keys tell which alternative is meant. */
function useSetter({ field, at }: FieldProps): (value: unknown) => void {
  const { onEdit } = useContext(Scope);
  return (value) => onEdit(at, value === "" && !field.required ? undefined : value);
}

function Pair({ field, value, at, labelling }: FieldProps & { labelling: Labelling }) {
  const { onEdit } = useContext(Scope);
  const pair = Array.isArray(value) ? value : ["", ""];
  const set = (end: number, typed: number | string) => {
    if (typed === "" && pair[1 - end] === "" && !field.required) onEdit(at, undefined);
    else if (Array.isArray(value)) onEdit([...at, end], typed);
    else onEdit(at, pair.with(end, typed));
  };
  const name = (end: string) => `${field.label}, ${end}${field.unit && `, ${field.unit}`}`;
  return (
    <>
      <NumberInput {...labelling} aria-label={name("from")} value={pair[0]} onChange={(low) => set(0, low)} />
      <span class="unit">to</span>
      <NumberInput
        {...labelling}
        id={undefined}
        aria-label={name("to")}
        value={pair[1]}
        onChange={(high) => set(1, high)}
      />
    </>
  );
}

/** What the core makes of a number that was typed with a unit. */
function useConverted(text: unknown, unit: string): number | null {
  const [answer, setAnswer] = useState<{ text: string; number: number | null } | null>(null);
  useEffect(() => {
    if (typeof text !== "string" || !unit || !/\d.*[^\d\s.,]/.test(text)) return;
    // A failure is the whole study's too, and is reported there.
    call<number | null>("units.convert", { text, unit }).then(
      (number) => setAnswer({ text, number }),
      () => {},
    );
  }, [text, unit]);
  return answer && answer.text === text ? answer.number : null;
}

export function NumberField(props: FieldProps) {
  const { field, value } = props;
  const set = useSetter(props);
  const number = useConverted(value, field.unit);
  const converted = number === null ? undefined : `= ${formatPlain(number, 5)} ${field.unit}`;
  const searchable = useContext(Scope).ranges && field.type === "number" && !NEVER_SEARCHED.has(field.key);
  const searched = searchable && Array.isArray(value);
  const toggle = () => set(searched ? value[0] : [value ?? "", value ?? ""]);
  const aside = searchable && (
    <label class="check">
      <input type="checkbox" checked={searched} onChange={toggle} aria-label={`Search ${field.label}`} />
      Search
    </label>
  );
  return (
    <Frame {...props} aside={aside} converted={converted}>
      {(labelling) =>
        searched || field.type === "range" ? (
          <Pair {...props} labelling={labelling} />
        ) : (
          <NumberInput {...labelling} value={value} placeholder={shownValue(field.default)} onChange={set} />
        )
      }
    </Frame>
  );
}

export function TextField(props: FieldProps) {
  const set = useSetter(props);
  const long = props.field.key === "notes";
  const Control = long ? "textarea" : "input";
  return (
    <Frame {...props} wide={long || props.field.key === "title"}>
      {(labelling) => (
        <Control
          {...labelling}
          autocomplete="off"
          value={shownValue(props.value)}
          onInput={(event: Event) => set((event.currentTarget as HTMLInputElement).value)}
        />
      )}
    </Frame>
  );
}

export function ChoiceField(props: FieldProps & { onChoose?(value: unknown): void }) {
  const { field, value, onChoose } = props;
  const set = useSetter(props);
  const choices = field.choices ?? study.value.buses.map(({ id }) => ({ value: id, label: id }));
  const mayBeEmpty = !field.required && field.default === null;
  const options = mayBeEmpty ? [{ value: "", label: "None" }, ...choices] : choices;
  return (
    <Frame {...props} wide={field.choices?.some(({ label }) => label.length > LONG_CHOICE)}>
      {(labelling) => (
        <Select
          {...labelling}
          value={value ?? field.default ?? ""}
          options={options}
          onChange={onChoose ?? set}
        />
      )}
    </Frame>
  );
}

export function FlagField(props: FieldProps) {
  const set = useSetter(props);
  const checked = (props.value ?? props.field.default) === true;
  return (
    <Frame {...props}>
      {(labelling) => (
        <input type="checkbox" {...labelling} checked={checked} onChange={() => set(!checked)} />
      )}
    </Frame>
  );
}

export function IndexField(props: FieldProps) {
  const set = useSetter(props);
  return (
    <Frame {...props} wide>
      {(labelling) => (
        <IndexPicker {...labelling} label={props.field.label} value={props.value} onChange={set} />
      )}
    </Frame>
  );
}

/** Numbers on one line. Between orders any comma separates; between other numbers it needs a space. */
export function ListField(props: FieldProps) {
  const set = useSetter(props);
  const separator = props.field.type === "orders" ? /[\s,;]+/ : /[,;]?\s+|;|,$/;
  const text = (list: unknown) => (Array.isArray(list) ? list.map(shownValue).join(", ") : shownValue(list));
  const onType = (typed: string) => {
    const items = typed.split(separator).filter(Boolean).map(typedValue);
    set(items.length > 0 ? items : "");
    return text(items);
  };
  return (
    <Frame {...props} wide={props.field.type === "numbers"}>
      {(labelling) => (
        <DraftInput
          {...labelling}
          text={text(props.value)}
          placeholder={text(props.field.default)}
          onType={onType}
        />
      )}
    </Frame>
  );
}
