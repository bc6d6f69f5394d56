import type { IndexInfo } from "../../core/types";
import { catalog, indexInfo, indexOwner, isFilter, isObject, study, typesWhere, view } from "../../state";
import { getAt } from "../../state/paths";
import { type Labelling, Select } from "./inputs";

interface Owner {
  /** "buses.lv", "elements.filter", or "" for the whole plant. */
  value: string;
  label: string;
  type?: string;
}

function owners(): Owner[] {
  const { buses, elements, design } = study.value;
  const branches = Array.isArray(design?.branches) ? design.branches.filter(isObject) : [];
  const types = new Map(elements.map(({ id, type }) => [id, type]));
  const [filter = ""] = typesWhere(isFilter);
  for (const { id } of branches) types.set(String(id), filter);
  return [
    { value: "", label: "Whole plant" },
    ...buses.map(({ id }) => ({ value: `buses.${id}`, label: `Bus ${id}` })),
    ...Array.from(types, ([id, type]) => ({ value: `elements.${id}`, label: id, type })),
  ];
}

function belongs(info: IndexInfo, owner: Owner): boolean {
  if (owner.type) return info.path.startsWith("elements.") && info.types.includes(owner.type);
  return owner.value ? info.path.startsWith("buses.") : !info.path.includes(".ID.");
}

/** What H or PART may stand for in a path. */
function fillers(path: string): string[] {
  const results = view.value?.results;
  const keys = path.split(".");
  if (keys.includes("H")) return (results?.orders ?? []).slice(1).map(String);
  const parts = getAt(results, keys.slice(0, keys.indexOf("PART")));
  return isObject(parts) ? Object.keys(parts) : [];
}

function indicesOf(owner: Owner): { value: string; label: string }[] {
  return catalog.indices
    .filter((info) => info.scalar && belongs(info, owner))
    .flatMap((info) => {
      const path = info.path.replace(/^\w+\.ID/, () => owner.value);
      const unit = info.unit && ` (${info.unit})`;
      const slot = /\.(H|PART)(?=\.|$)/.exec(info.path)?.[0];
      if (!slot) return [{ value: path, label: info.label + unit }];
      const tail = info.path.slice(info.path.indexOf(slot) + slot.length);
      const head = path.slice(0, path.length - tail.length - slot.length);
      return fillers(path).map((key) => ({
        value: `${head}.${key}${tail}`,
        label: `${info.label}, ${key}${unit}`,
      }));
    });
}

interface Props extends Labelling {
  label: string;
  value: unknown;
  onChange(index: string): void;
}

/** Chooses an index in words: first whose, then which. */
export function IndexPicker({ label, value, onChange, ...labelling }: Props) {
  const index = typeof value === "string" ? value : "";
  const all = owners();
  const id = indexOwner(index);
  const prefix = id === undefined ? "" : `${index.split(".")[0]}.${id}`;
  const owner = all.find((candidate) => candidate.value === prefix);
  const options = owner ? indicesOf(owner) : [];
  const known = indexInfo(index);
  if (known && !options.some((option) => option.value === index)) {
    options.unshift({ value: index, label: known.label });
  }
  const move = (to: string) => {
    const offered = indicesOf(all.find((candidate) => candidate.value === to) as Owner);
    const same = offered.find((option) => option.value === to + index.slice(prefix.length));
    onChange((same ?? offered[0])?.value ?? `${to}.`);
  };
  return (
    <>
      <Select {...labelling} value={index} options={options} onChange={onChange} />
      <span class="unit">of</span>
      <Select aria-label={`${label}: where`} value={prefix} options={all} onChange={move} />
    </>
  );
}
