/** A new study from a few questions. What is left at its example value is marked as assumed. */

import { signal } from "@preact/signals";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Part } from "../core/types";
import { boot, call, type Finding } from "../engine/client";
import { findFilter } from "../filter";
import { catalog, everyField, type Json, openStudy, type Path, setAt } from "../state";
import {
  closeDialog,
  Dialog,
  FindingList,
  Form,
  findingsOf,
  Icon,
  NumberInput,
  Segmented,
  Select,
} from "../ui";
import "../intake/intake.css";

/** Each region's example answers, and the questions under their headings. */
interface Questions {
  regions: { value: string; label: string; examples: Json }[];
  sections: { label: string; parts: Part[] }[];
}

const { regions, sections } = (catalog as typeof catalog & { quick_start: Questions }).quick_start;
const FIELDS = everyField(sections.flatMap(({ parts }) => parts));
const DRIVES = "drives";
const DRIVE_FIELDS = everyField(FIELDS.find(({ key }) => key === DRIVES)?.parts ?? []);
const SIZES = DRIVE_FIELDS.filter(({ unit }) => unit).map(({ key, unit }) => ({ value: key, label: unit }));
const INDUCTORS = DRIVE_FIELDS.find(({ key }) => key === "inductors")?.choices ?? [];

const region = signal(/^(en-US|..-CA|es-MX)$/.test(navigator.language) ? "north_america" : "iec");
/** Only what the user gave. Kept while the tab is open, so that a slip can be put right without typing all again. */
const answers = signal<Json>({});

function examples(): Json {
  return regions.find(({ value }) => value === region.value)?.examples ?? {};
}

function answer([key, ...inner]: Path, value: unknown): void {
  const given = { ...examples(), ...answers.peek() }[String(key)];
  answers.value = {
    ...answers.peek(),
    [String(key)]: inner.length > 0 ? setAt(given, inner, value) : (value ?? ""),
  };
}

function Drives({ rows, findings }: { rows: Json[]; findings: Finding[] }) {
  const sizeOf = (row: Json) => (SIZES.find(({ value }) => value in row) ?? SIZES[0])?.value ?? "";
  const wrong = findings.filter(({ at }) => at[0] === DRIVES);
  const addButton = useRef<HTMLButtonElement>(null);
  const add = () => {
    const like = rows.at(-1) ?? (examples()[DRIVES] as Json[])[0] ?? {};
    answer([DRIVES], [...rows, { ...like, quantity: 1, [sizeOf(like)]: "" }]);
    const section = addButton.current?.closest("section");
    requestAnimationFrame(() => section?.querySelector<HTMLElement>("tbody tr:last-child input")?.focus());
  };
  const line = (row: Json, position: number) => {
    const size = sizeOf(row);
    const labelling = (key: string, label: string) => ({
      "aria-label": `${label}, drive row ${position + 1}`,
      "aria-invalid": wrong.some(({ at }) => at[1] === position && at[2] === key),
    });
    const edits = (key: string) => ({
      value: row[key],
      onChange: (to: unknown) => answer([DRIVES, position, key], to),
    });
    const changeUnit = (to: string) => {
      const { [size]: rating, ...rest } = row;
      answer([DRIVES, position], { ...rest, [to]: rating });
    };
    const remove = () => {
      answer(
        [DRIVES],
        rows.filter((other) => other !== row),
      );
      addButton.current?.focus();
    };
    return (
      <tr key={position}>
        <td>
          <NumberInput {...labelling("quantity", "Number")} {...edits("quantity")} />
        </td>
        <td>
          <NumberInput {...labelling(size, "Size")} {...edits(size)} />
        </td>
        <td>
          <Select {...labelling("", "Unit")} value={size} options={SIZES} onChange={changeUnit} />
        </td>
        <td>
          <Select
            {...labelling("inductors", "Reactor or choke")}
            options={INDUCTORS}
            {...edits("inductors")}
          />
        </td>
        <td>
          <button
            type="button"
            class="quiet small"
            aria-label={`Remove drive row ${position + 1}`}
            onClick={remove}
          >
            <Icon name="close" />
          </button>
        </td>
      </tr>
    );
  };
  return (
    <>
      {rows.length > 0 && (
        <table class="rows-editor">
          <thead>
            <tr>
              <th>Number</th>
              <th>Size of each</th>
              <th>Unit</th>
              <th>Reactor or choke</th>
              <td />
            </tr>
          </thead>
          <tbody>{rows.map(line)}</tbody>
        </table>
      )}
      {wrong.map(({ field, problem, remedy }) => (
        <p class="finding" key={field}>
          <Icon name="fails" /> {problem} {remedy}
        </p>
      ))}
      <div class="row">
        <button type="button" class="small" ref={addButton} onClick={add}>
          <Icon name="add" /> Add another size
        </button>
        <span class="help">
          “Don't know” takes the worse case: neither. A long list can be pasted in Plant, under Loads.
        </span>
      </div>
    </>
  );
}

export function QuickStart() {
  const [findings, setFindings] = useState<Finding[]>([]);
  const [busy, setBusy] = useState(false);
  const form = useRef<HTMLFormElement>(null);
  useEffect(() => {
    const field = form.current?.querySelector<HTMLElement>("[aria-invalid=true]");
    if (field || findings.length === 0) (field ?? form.current?.querySelector<HTMLElement>("input"))?.focus();
  }, [findings]);

  const submit = async (event: Event) => {
    event.preventDefault();
    setBusy(true);
    try {
      const started = await call("study.start", { answers: answers.peek(), region: region.peek() });
      if (!form.current) return;
      closeDialog();
      openStudy(started, "filter");
      findFilter();
    } catch (error) {
      setFindings(findingsOf(error, "The study"));
      setBusy(false);
    }
  };
  const assumed = Object.keys(examples()).filter((key) => !(key in answers.value));
  const shown: Json = { ...examples(), ...answers.value, assumed };
  const chooseRegion = (value: string) => {
    region.value = value;
  };
  return (
    <Dialog title="New study from nameplates" wide>
      <form class="stack quick-start" ref={form} onSubmit={submit}>
        <div class="row spread">
          <Segmented label="Example values" options={regions} value={region.value} onChange={chooseRegion} />
          <span class="help">What you leave as it is stays marked as assumed.</span>
        </div>
        {sections.map(({ label, parts }) => (
          <section class="stack" key={label} aria-label={label}>
            {everyField(parts)[0]?.key === DRIVES ? (
              <>
                <h3>
                  {label} {assumed.includes(DRIVES) && <span class="tag assumed">assumed</span>}
                </h3>
                <Drives rows={shown[DRIVES] as Json[]} findings={findings} />
              </>
            ) : (
              <Form parts={parts} at={[]} value={shown} findings={findings} onEdit={answer} />
            )}
          </section>
        ))}
        <FindingList findings={findings.filter(({ at }) => !FIELDS.some(({ key }) => key === at[0]))} />
        <div class="row dialog-foot">
          <button type="submit" class="primary" disabled={busy}>
            Judge it and recommend a filter
          </button>
          {busy && <span role="status">{boot.value.state === "ready" ? "Working" : boot.value.stage}…</span>}
        </div>
      </form>
    </Dialog>
  );
}
