/** An element's main ratings in a few words. */

import type { StudyElement } from "../core/types";
import { choiceLabel, getAt, studyField, typeOf, view } from "../state";
import { counted, fieldsInUse, formatPlain } from "../ui";

export const ELEMENT_PARTS = studyField("elements").parts ?? [];

// A figure with no unit, or one that several fields share, needs its name.
const PREFIXES: Record<string, string> = {
  x_r: "X/R ",
  z_pct: "Z ",
  load_pct: "load ",
  reactor_pct: "reactor ",
  choke_pct: "choke ",
  subtransient_pct: "X″d ",
  detuning_pct: "p ",
  capacitor_kvar: "rated ",
  dpf: "cos φ ",
  order: "order ",
  order2: "and ",
  quality: "q ",
  r_ohm: "R ",
  r_dc_ohm: "R ",
  x_ohm: "X ",
  xc_ohm: "Xc ",
  xl_ohm: "XL ",
};
const CHOICES = new Set(["size_mm2", "size_awg"]);
const MINOR = new Set(["kv", "referred_to_kv", "r_eddy_ohm", "eddy_pu", "r_ohm_per_km", "x_ohm_per_km"]);

/** A field's value, or else its default. */
export function fieldValue(element: StudyElement, key: string): unknown {
  return element[key] ?? fieldsInUse(ELEMENT_PARTS, element).find((field) => field.key === key)?.default;
}

/** A series element of zero ohms. */
export function isTie(element: StudyElement): boolean {
  return typeOf(element).role === "series" && element.r_ohm === 0 && element.x_ohm === 0;
}

export function kindOf(element: StudyElement): string {
  return isTie(element) ? "Bus tie" : typeOf(element).label;
}

/** What was typed with a unit of its own keeps that one. */
export function withUnit(value: unknown, unit: string): string {
  const hasUnit = typeof value === "string" && /[^\d\s.,]/.test(value);
  return `${formatPlain(value)} ${hasUnit ? "" : unit}`.trim();
}

const known = new WeakMap<StudyElement, string[]>();

export function ratings(element: StudyElement): string[] {
  if (isTie(element)) return [];
  let words = known.get(element);
  if (!words) {
    words = fieldsInUse(ELEMENT_PARTS, element)
      .filter(({ key, type, unit }) => (type === "number" && (unit || key in PREFIXES)) || CHOICES.has(key))
      .filter(({ key, advanced }) => !advanced && !MINOR.has(key) && (element[key] ?? "") !== "")
      .map((field) => {
        const value = element[field.key];
        if (field.choices) return choiceLabel(field, value);
        return (PREFIXES[field.key] ?? "") + withUnit(value, field.unit);
      });
    if (element.vector_group && words[1]) words[1] += ` ${element.vector_group}`;
    if (Number(element.quantity) > 1 && words[0]) words[0] = `${element.quantity} × ${words[0]}`;
    const harmonics = getAt(element, ["spectrum", "harmonics"]);
    if (Array.isArray(harmonics)) words.push(counted(harmonics.length, "order"));
    words = words.map((word) => word.replaceAll(" ", "\u00a0"));
    known.set(element, words);
  }
  return words;
}

/** A detuned bank as the trade names it, and a filter given in ohms by its output and tuning, as last solved. */
export function solvedRating(element: StudyElement): string[] | null {
  if (!typeOf(element).is_bank) return null;
  const { kvar, order, tuned_hz } = view.value?.equivalents[element.id] ?? {};
  if (element.detuning_pct !== undefined && typeof tuned_hz === "number") {
    return [
      ratings(element)[0] ?? "",
      `${withUnit(element.detuning_pct, "%")}, ${formatPlain(tuned_hz, 3)} Hz`,
    ];
  }
  if (element.xc_ohm === undefined) return null;
  if (typeof kvar !== "number" || typeof order !== "number") return null;
  return [`${formatPlain(kvar, 3)}\u00a0kvar`, `order\u00a0${formatPlain(order, 3)}`];
}

const KEPT_ENDING = 3;

/** Cut in the middle, since long names tend to differ at the end. */
export function shortened(text: unknown, characters: number): string {
  const letters = [...String(text)];
  if (letters.length <= characters) return letters.join("");
  return [...letters.slice(0, characters - KEPT_ENDING - 1), "…", ...letters.slice(-KEPT_ENDING)].join("");
}

/** A name on one line, or on two, broken after a space or a dash where there is one. */
export function wrapped(text: unknown, characters: number): string[] {
  const letters = [...String(text)];
  if (letters.length <= characters) return [letters.join("")];
  const gap = letters.slice(0, characters).findLastIndex((letter) => /[\s_/-]/.test(letter)) + 1;
  const cut = gap > 0 && letters.length - gap <= characters ? gap : characters;
  return [letters.slice(0, cut).join(""), shortened(letters.slice(cut).join(""), characters)];
}
