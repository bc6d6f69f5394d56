/** The bare controls. */

import type { InputHTMLAttributes } from "preact";
import { useState } from "preact/hooks";

const PLAIN_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?$/i;
const LONGEST_SHOWN = 12;
// A hundred scenarios that each list a thousand parts would choke the page, so long lists fill on use.
const MANY_OPTIONS = 150;

/** A plain number, or else the text as typed, which the core reads ("0,4") or refuses ("1,234"). */
export function typedValue(text: string): number | string {
  return PLAIN_NUMBER.test(text.trim()) && Number.isFinite(Number(text)) ? Number(text) : text;
}

export function shownValue(value: unknown): string {
  if (value === undefined || value === null) return "";
  if (typeof value === "object") return "(several values)";
  const long = typeof value === "number" && String(value).length > LONGEST_SHOWN;
  return String(long ? Number(value.toPrecision(7)) : value);
}

export interface Labelling {
  id?: string;
  "aria-label"?: string;
  "aria-describedby"?: string;
  "aria-invalid"?: boolean;
}

interface DraftProps extends Labelling {
  text: string;
  /** Takes what was typed, and says what `text` that will give. */
  onType(typed: string): string;
  placeholder?: string;
  inputMode?: InputHTMLAttributes["inputMode"];
}

/** Shows what is being typed ("0.", "1e3") for as long as the stored value is the one that it gave. */
export function DraftInput({ text, onType, ...rest }: DraftProps) {
  const [draft, setDraft] = useState<{ typed: string; gives: string } | null>(null);
  return (
    <input
      type="text"
      autocomplete="off"
      spellcheck={false}
      {...rest}
      value={draft?.gives === text ? draft.typed : text}
      onInput={({ currentTarget: { value } }) => setDraft({ typed: value, gives: onType(value) })}
      onBlur={() => setDraft(null)}
    />
  );
}

interface NumberProps extends Labelling {
  value: unknown;
  /** An empty field gives "". */
  onChange(value: number | string): void;
  placeholder?: string;
}

export function NumberInput({ value, onChange, ...rest }: NumberProps) {
  const onType = (typed: string) => {
    const next = typed.trim() === "" ? "" : typedValue(typed);
    onChange(next);
    return shownValue(next);
  };
  return <DraftInput {...rest} text={shownValue(value)} onType={onType} />;
}

interface SelectProps<T> extends Labelling {
  value: unknown;
  options: readonly { value: T; label: string }[];
  onChange(value: T): void;
}

/** A value that is not among the options is shown as it is, never as the first of them. */
export function Select<T>({ value, options, onChange, ...rest }: SelectProps<T>) {
  const position = options.findIndex((option) => option.value === value);
  const [used, setUsed] = useState(false);
  const whole = used || options.length <= MANY_OPTIONS;
  const pick = (chosen: string) => {
    const option = options[Number(chosen)];
    if (option) onChange(option.value);
  };
  return (
    <select
      {...rest}
      onFocus={() => setUsed(true)}
      onPointerDown={() => setUsed(true)}
      value={position}
      onChange={(event) => pick(event.currentTarget.value)}
    >
      {position < 0 && <option value={-1}>{shownValue(value) || "Choose…"}</option>}
      {(whole ? [...options.keys()] : [position].filter((at) => at >= 0)).map((at) => (
        <option key={at} value={at}>
          {options[at]?.label}
        </option>
      ))}
    </select>
  );
}
