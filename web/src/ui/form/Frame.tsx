/** What surrounds a control: label, unit, help, and what is wrong with it. */

import { type ComponentChildren, createContext } from "preact";
import { useContext, useId } from "preact/hooks";
import type { Field } from "../../core/types";
import type { Finding } from "../../engine/client";
import { edit, type Path } from "../../state";
import { doubts } from "../../state/doubts";
import { samePath, startsWith } from "../../state/paths";
import { findingText, inPageWords, refusedValue } from "../findings";
import { Icon } from "../Icon";
import type { Labelling } from "./inputs";

export interface FormScope {
  findings: Finding[];
  onEdit(path: Path, value: unknown): void;
  /** Whether a number may be a range to search. */
  ranges: boolean;
}

export const Scope = createContext<FormScope>({ findings: [], onEdit: () => {}, ranges: false });

export interface FieldProps {
  field: Field;
  value: unknown;
  at: Path;
  assumed?: boolean;
  /** Stands where the label would: the choice among fields that give the same thing. */
  heading?: ComponentChildren;
}

export function useFindings(at: Path): Finding[] {
  return useContext(Scope).findings.filter((finding) => startsWith(finding.at, at));
}

export function Messages({ findings, named }: { findings: Finding[]; named?: boolean }) {
  return (
    <>
      {findings.map((finding) => {
        const value = refusedValue(finding);
        const advice = inPageWords(`${finding.problem} ${finding.remedy}`);
        return (
          <p class="finding" key={finding.field + finding.problem}>
            <Icon name="fails" /> {named ? findingText(finding) : `${value && `${value}: `}${advice}`}
          </p>
        );
      })}
    </>
  );
}

/** Warnings on a value that is valid but implausible, each with the value that was probably meant. */
export function Doubts({ at }: { at: Path }) {
  const { onEdit } = useContext(Scope);
  // Only a form of the open study has results.
  if (onEdit !== edit) return null;
  return (
    <>
      {doubts.value
        .filter((doubt) => samePath(doubt.at, at))
        .map(({ text, suggested, suggested_text }) => (
          <p class="finding doubt" key={text}>
            <Icon name="warning" /> {inPageWords(text)}{" "}
            {suggested !== undefined && (
              <button type="button" class="small" onClick={() => onEdit(at, suggested)}>
                Use {suggested_text}
              </button>
            )}
          </p>
        ))}
    </>
  );
}

interface FrameProps extends FieldProps {
  wide?: boolean;
  /** Several controls, each with a label of its own. */
  group?: boolean;
  aside?: ComponentChildren;
  /** Stands where the unit would: what a number typed in another unit comes to. */
  converted?: string;
  children(labelling: Labelling): ComponentChildren;
}

export function Frame({
  field,
  value,
  at,
  assumed,
  heading,
  wide,
  group,
  aside,
  converted,
  children,
}: FrameProps) {
  const id = useId();
  const findings = useFindings(at);
  const byDefault = value === undefined && field.default !== null && field.type !== "flag";
  const control = children({ id, "aria-describedby": `${id}-help`, "aria-invalid": findings.length > 0 });
  const Box = group ? "fieldset" : "div";
  return (
    <Box
      class={`field ${wide ? "wide" : ""} ${assumed ? "assumed" : ""}`}
      data-at={JSON.stringify(at)}
      aria-label={group ? field.label : undefined}
    >
      <div class="field-head">
        {group ? (
          field.label
        ) : (
          <label for={id} class={heading ? "visually-hidden" : undefined}>
            {field.label}
            {field.unit && <span class="visually-hidden">, {field.unit}</span>}
          </label>
        )}
        {heading}
        {assumed && <span class="tag assumed">assumed</span>}
        {byDefault && <span class="tag">default</span>}
        {aside}
      </div>
      {group ? (
        control
      ) : (
        <div class="field-control">
          {control}
          {(converted || field.unit) && <span class="unit">{converted || field.unit}</span>}
        </div>
      )}
      <div id={`${id}-help`}>
        <Messages findings={findings} />
        <Doubts at={at} />
        <p class="help">{field.help}</p>
      </div>
    </Box>
  );
}
