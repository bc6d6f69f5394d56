/** The small pieces that every view is made of. */

import type { ComponentChildren } from "preact";
import type { Finding } from "../engine/client";
import { findingText } from "./findings";
import { Icon } from "./Icon";

interface Children {
  children?: ComponentChildren;
}

const STATUS_WORDS = { passes: "Passes", fails: "Fails", warning: "Warning", unjudged: "Not judged" };

interface StatusProps extends Children {
  /** A boolean stands for passes or fails. */
  is: keyof typeof STATUS_WORDS | boolean;
  /** Only the mark is drawn; the word is still read out. */
  compact?: boolean;
}

/** A mark whose shape and word say what its colour says. */
export function Status({ is, compact, children }: StatusProps) {
  const kind = is === true ? "passes" : is || "fails";
  return (
    <span class={`status ${kind}`}>
      <Icon name={kind} />{" "}
      <span class={compact ? "visually-hidden" : ""}>{children ?? STATUS_WORDS[kind]}</span>
    </span>
  );
}

const NOTICE_ICONS = { info: "info", success: "passes", warning: "warning", error: "fails" } as const;
export type NoticeKind = keyof typeof NOTICE_ICONS;

export function Notice({ kind = "info", children }: Children & { kind?: NoticeKind }) {
  return (
    <div class={`notice ${kind}`} role={kind === "error" ? "alert" : undefined}>
      <Icon name={NOTICE_ICONS[kind]} />
      <div>{children}</div>
    </div>
  );
}

interface CardProps extends Children {
  title: ComponentChildren;
  actions?: ComponentChildren;
  class?: string;
}

export function Card({ title, actions, class: extra = "", children }: CardProps) {
  return (
    <section class={`card ${extra}`}>
      <div class="row spread">
        <h2>{title}</h2>
        {actions && <div class="row no-print">{actions}</div>}
      </div>
      {children}
    </section>
  );
}

/** Lets a wide table scroll on a narrow screen, by keyboard too. */
export function TableScroll({ label, children }: Children & { label: string }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must take the focus.
    <section class="table-scroll" aria-label={label} tabIndex={0}>
      {children}
    </section>
  );
}

interface SegmentedProps<T> {
  label: string;
  options: readonly { value: T; label: ComponentChildren }[];
  value: T;
  onChange(value: T): void;
}

export function Segmented<T>({ label, options, value, onChange }: SegmentedProps<T>) {
  return (
    <fieldset class="segmented no-print" aria-label={label}>
      {options.map((option) => (
        <button
          type="button"
          key={String(option.value)}
          aria-pressed={option.value === value}
          onClick={() => option.value !== value && onChange(option.value)}
        >
          {option.label}
        </button>
      ))}
    </fieldset>
  );
}

export function FindingList({ findings }: { findings: Finding[] }) {
  if (findings.length === 0) return null;
  return (
    <Notice kind="error">
      {findings.map((finding) => (
        <p key={findingText(finding)}>{findingText(finding)}</p>
      ))}
    </Notice>
  );
}
