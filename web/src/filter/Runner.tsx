/** The controls and notices that every task shares. */

import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { findings } from "../state";
import { FindingList, Notice } from "../ui";
import type { Task, Trouble } from "./task";

interface RunnerProps {
  task: Task<unknown>;
  label: string;
  onStart(): void;
  primary?: boolean;
  /** Said beside the progress bar. */
  children?: ComponentChildren;
}

/** A button that starts a task, with its progress and Cancel. The focus goes to Cancel and comes back. */
export function Runner({ task, label, onStart, primary, children }: RunnerProps) {
  const progress = task.progress.value;
  const running = progress !== null;
  const start = useRef<HTMLButtonElement>(null);
  const cancel = useRef<HTMLButtonElement>(null);
  const pressed = useRef(false);
  useLayoutEffect(() => {
    if (!pressed.current) return;
    // The focus of a button that has gone falls to something around it.
    const elsewhere = !document.activeElement?.contains(start.current);
    if (!elsewhere) (running ? cancel : start).current?.focus({ preventScroll: true });
    pressed.current = running;
  }, [running]);
  const press = () => {
    pressed.current = true;
    onStart();
  };
  return (
    <div class="row runner no-print">
      <button type="button" ref={start} class={primary ? "primary" : ""} disabled={running} onClick={press}>
        {label}
      </button>
      {progress && !task.stopping.value && (
        <>
          <progress aria-label={`Progress of ${label}`} value={progress.fraction || undefined} />
          {/* The second click of a double click must not cancel what the first has started. */}
          <button type="button" ref={cancel} onClick={(event) => event.detail < 2 && task.cancel()}>
            Cancel
          </button>
          <span class="runner-stage muted small">
            {progress.stage}
            {children}
          </span>
        </>
      )}
    </div>
  );
}

export function TroubleNotice({ trouble }: { trouble: Trouble | null }) {
  if (!trouble) return null;
  if (trouble.fault) return <Notice kind="error">{trouble.fault}</Notice>;
  return <FindingList findings={trouble.findings} />;
}

/** Stands in for a result that the study has moved on from. */
export function Outdated({ children }: { children: ComponentChildren }) {
  return (
    <Notice kind="warning">
      <strong>Out of date.</strong> {children}
    </Notice>
  );
}

export function AwaitingResults() {
  return (
    <p class="empty">
      {findings.value.length > 0 ? "Correct the study's errors to see its results." : "Solving…"}
    </p>
  );
}
