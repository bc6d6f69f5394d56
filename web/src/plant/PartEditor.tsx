/** The form of the one bus or element that is chosen, with its own results. */

import { useState } from "preact/hooks";
import { Schematic } from "../charts";
import type { StudyElement } from "../core/types";
import { DriveDetails } from "../drives";
import type { Finding } from "../engine/client";
import {
  casePrefix,
  catalog,
  goTo,
  selected,
  stale,
  study,
  studyField,
  typeOf,
  valueAt,
  view,
} from "../state";
import type { Selection } from "../state/selection";
import {
  Card,
  type FieldProps,
  Form,
  Frame,
  IndexLabel,
  Messages,
  Notice,
  ordinal,
  Select,
  Value,
} from "../ui";
import { applyPreset, duplicate, editing, remove, rename, switchElement } from "./actions";
import { ELEMENT_PARTS, isTie, kindOf } from "./describe";

const BUS_PARTS = studyField("buses").parts ?? [];

export function focusEditor(): void {
  requestAnimationFrame(() => {
    const editor = document.querySelector<HTMLElement>(".part-editor");
    editor?.focus({ preventScroll: true });
    const { top = 0 } = editor?.getBoundingClientRect() ?? {};
    if (top < 0 || top > innerHeight * 0.7) editor?.scrollIntoView();
  });
}

export function choose(part: Selection): void {
  const again = editing.peek()?.list === part.list && editing.peek()?.position === part.position;
  selected.value = part;
  // Side by side, the focus stays in the diagram until the same part is chosen again.
  const { top = 0, left = 0 } = document.querySelector(".part-editor")?.getBoundingClientRect() ?? {};
  if (again || top < 0 || left < innerWidth / 4) focusEditor();
}

/** A name takes effect when it is complete, since everything that refers to it changes too. */
function NameField(props: FieldProps) {
  const [draft, setDraft] = useState<string | null>(null);
  const [refused, setRefused] = useState<Finding[]>([]);
  const apply = async (typed: string) => {
    const name = typed.trim();
    const findings =
      name === props.value ? [] : await rename(props.at[0] as Selection["list"], props.value, name);
    setRefused(findings);
    if (findings.length === 0) setDraft(null);
  };
  return (
    <div>
      <Frame {...props}>
        {(labelling) => (
          <input
            type="text"
            autocomplete="off"
            {...labelling}
            aria-invalid={labelling["aria-invalid"] || refused.length > 0}
            value={draft ?? String(props.value ?? "")}
            onInput={(event) => setDraft(event.currentTarget.value)}
            onChange={(event) => apply(event.currentTarget.value)}
          />
        )}
      </Frame>
      {refused.length > 0 && (
        <div role="alert">
          <Messages findings={refused} />
        </div>
      )}
    </div>
  );
}

const CUSTOM = { id: NameField };

function OwnResults({ list, id, type }: { list: Selection["list"]; id: string; type?: string }) {
  const results = view.value?.results;
  const indices = catalog.indices
    .filter((info) => info.scalar && info.path.startsWith(`${list}.`) && (!type || info.types.includes(type)))
    .map((info) => casePrefix.value + info.path.replace("ID", () => id))
    .filter((index) => valueAt(results, index) !== null);
  if (indices.length === 0) return null;
  return (
    <details class="more">
      <summary>Its results</summary>
      <table>
        <tbody>
          {indices.map((index) => (
            <tr key={index}>
              <th scope="row">
                <IndexLabel index={index} />
              </th>
              <td class="num">
                <Value index={index} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </details>
  );
}

function TypicalSpectrum({ name }: { name: string }) {
  const typical = Object.hasOwn(catalog.library, name) ? catalog.library[name] : undefined;
  if (!typical) return null;
  return (
    <Notice>
      <p>
        {typical.harmonics.map(([order, share]) => `${ordinal(order ?? 0)}\u00a0${share}\u00a0%`).join(", ")}
      </p>
      <p class="muted small">
        Source: {typical.source}.{typical.unconfirmed && ` Unconfirmed: ${typical.unconfirmed}.`}{" "}
        <button type="button" class="link" onClick={() => goTo("measure")}>
          Use a meter's file instead
        </button>
      </p>
    </Notice>
  );
}

function ElementForm({ element, position }: { element: StudyElement; position: number }) {
  const shown = view.value;
  const own = <T,>(table: Record<string, T> | undefined) =>
    table && Object.hasOwn(table, element.id) ? table[element.id] : undefined;
  const circuit = own(shown?.circuits);
  const { role, presets } = typeOf(element);
  const known = catalog.types.some(({ type }) => type === element.type);
  return (
    <>
      {element.in_service === false && (
        <Notice>
          It is {isTie(element) ? "open" : "switched off"}, and left out unless a scenario switches it on.
        </Notice>
      )}
      {presets.length > 0 && (
        <div class="row">
          <Select
            aria-label="Typical values"
            value="Fill with typical values…"
            options={presets.map(({ label }) => ({ value: label, label }))}
            onChange={(label) => applyPreset(element.id, label)}
          />
        </div>
      )}
      <Form
        parts={ELEMENT_PARTS}
        at={["elements", position]}
        omit={known ? ["type", "in_service"] : ["in_service"]}
        custom={CUSTOM}
        equivalents={stale.value ? undefined : own(shown?.equivalents)}
      />
      {typeof element.typical === "string" && <TypicalSpectrum name={element.typical} />}
      {typeOf(element).is_nonlinear && <DriveDetails id={element.id} />}
      {circuit && (
        <div class="results">
          <Schematic circuit={circuit} title={element.id} inLine={role === "series"} />
        </div>
      )}
      <OwnResults list="elements" id={element.id} type={element.type} />
    </>
  );
}

export function PartEditor() {
  const chosen = editing.value;
  if (!chosen) return <p class="card empty">Add a part to begin.</p>;
  const { list, position } = chosen;
  const element = list === "elements" ? study.value.elements[position] : undefined;
  const id = String(study.value[list][position]?.id);
  const on = element?.in_service !== false;
  const actions = (
    <>
      {element && (
        <button type="button" class="small" onClick={() => switchElement(position, !on)}>
          {isTie(element) ? (on ? "Open" : "Close") : on ? "Switch off" : "Switch on"}
        </button>
      )}
      {element && !isTie(element) && (
        <button type="button" class="small" onClick={() => duplicate(position)}>
          {typeOf(element).role === "series" ? "Add one in parallel" : "Duplicate"}
        </button>
      )}
      <button type="button" class="small danger" onClick={() => remove(chosen)}>
        Remove
      </button>
    </>
  );
  const title = (
    <>
      {id} <span class="unit">{element ? kindOf(element) : "Bus"}</span>
    </>
  );
  return (
    <section class="part-editor" tabIndex={-1} aria-label="Editor">
      <Card key={`${list} ${position}`} title={title} actions={actions}>
        {element ? (
          <ElementForm element={element} position={position} />
        ) : (
          <>
            <Form parts={BUS_PARTS} at={["buses", position]} custom={CUSTOM} />
            <OwnResults list="buses" id={id} />
          </>
        )}
      </Card>
    </section>
  );
}
