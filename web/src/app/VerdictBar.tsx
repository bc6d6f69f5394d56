/** The answer, which stays in view: the verdict and what to try, or else what stands in its way. */

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Results } from "../core/types";
import type { Finding } from "../engine/client";
import { OptimiseButton } from "../filter";
import { fault, findings, goTo, outdated, step, study, view } from "../state";
import { solveAgain } from "../state/results";
import { counted, findingText, Icon, Status } from "../ui";
import { HangsOn, Implausible, implausible, isDoubtful } from "../verdict/Doubts";
import { reveal } from "./reveal";

const MAX_LISTED = 100;

function More({ open, label, onToggle }: { open: boolean; label: string; onToggle(): void }) {
  return (
    <button type="button" class="link" aria-expanded={open} onClick={onToggle}>
      {open ? "Show less" : label}
    </button>
  );
}

function Findings({ list }: { list: Finding[] }) {
  const [open, setOpen] = useState(false);
  return (
    <>
      <p class="sentence" role="status">
        <Status is="warning" compact />
        {counted(list.length, "entry has an error", "entries have errors")}.{" "}
        {view.value
          ? "The results shown are out of date (stale)."
          : "There are no results until that is corrected."}
      </p>
      <ul class="advice" aria-label="What to correct">
        {list.slice(0, open ? MAX_LISTED : 1).map((finding, position) => (
          <li key={findingText(finding)}>
            <button type="button" class="link mend" onClick={() => reveal(finding.at)}>
              {findingText(finding)}
            </button>{" "}
            {position === 0 && list.length > 1 && (
              <More open={open} label={`${list.length - 1} more`} onToggle={() => setOpen(!open)} />
            )}
          </li>
        ))}
      </ul>
    </>
  );
}

function WayOn({ results: { verdict, assessment } }: { results: Results }) {
  if (verdict.status === "unjudged" && !assessment) {
    return (
      <button type="button" class="link" onClick={() => reveal(["assessment"])}>
        Choose one
      </button>
    );
  }
  if (verdict.status !== "fails" || step.value === "filter") return null;
  return (
    <button type="button" class="link way-on" onClick={() => goTo("filter")}>
      Go to remedies
    </button>
  );
}

/** A failure stays red whatever its doubts; anything else that is in doubt is amber. */
const toneOf = (results: Results) =>
  results.verdict.status !== "fails" && isDoubtful(results) ? "warning" : results.verdict.status;

function Advice({ results }: { results: Results }) {
  const [open, setOpen] = useState(false);
  const { verdict, notes } = results;
  const warnings = notes.filter((note) => note.level === "warning" && note.field === undefined);
  const slips = implausible(results).map((note) => <Implausible note={note} />);
  const doubts = verdict.hangs_on.map((doubt) => <HangsOn doubt={doubt} />);
  const advice = verdict.advice.map((line) => <span>{line}</span>);
  const [first, ...others] = [...slips, ...doubts, ...advice];
  const more = [
    others.length > 0 && `${others.length} more to try`,
    warnings.length > 0 && counted(warnings.length, "warning"),
  ].filter(Boolean);
  return (
    <ul class={`advice ${open ? "open" : ""}`} aria-label="What to try">
      <li class="first">
        {first}
        <WayOn results={results} />
        {more.length > 0 && <More open={open} label={more.join(", ")} onToggle={() => setOpen(!open)} />}
      </li>
      {open && others.map((line) => <li>{line}</li>)}
      {open &&
        warnings.map(({ text }) => (
          <li key={text}>
            <Status is="warning" compact />
            {text}
          </li>
        ))}
    </ul>
  );
}

function Sentence({ results }: { results: Results }) {
  return (
    <>
      <p class="sentence" role="status" aria-busy={!results.verdict.complete}>
        <Status is={toneOf(results)} compact />
        {results.verdict.sentence.replaceAll(" %", "\u00a0%")}
      </p>
      {/* The Verdict step has room for all the advice. */}
      {step.value !== "verdict" && <Advice results={results} />}
    </>
  );
}

function Answer() {
  if (findings.value.length > 0) return <Findings list={findings.value} />;
  if (fault.value !== null) {
    return (
      <>
        <p class="sentence" role="alert">
          <Status is="warning" compact />
          The calculation failed, so any results shown are out of date (stale). Your study is kept.
        </p>
        <p class="advice">
          {fault.value}{" "}
          <button type="button" class="link" onClick={solveAgain}>
            Calculate again
          </button>
        </p>
      </>
    );
  }
  if (view.value && !outdated.value) return <Sentence results={view.value.results} />;
  return (
    <p class="sentence muted" role="status">
      <Icon name="wave" /> Calculating… {view.value && "The results shown are out of date (stale)."}
    </p>
  );
}

export function VerdictBar() {
  const blocked = findings.value.length > 0 || fault.value !== null;
  const status = blocked ? "warning" : outdated.value || !view.value ? "" : toneOf(view.value.results);
  // The short sentence that stands in for the verdict must not pull the form up under the user's hand.
  const bar = useRef<HTMLElement>(null);
  const height = useRef(0);
  const isSettled = blocked || (!outdated.value && view.value?.results.verdict.complete);
  useLayoutEffect(() => {
    if (isSettled) height.current = bar.current?.offsetHeight ?? 0;
  });
  return (
    <section
      ref={bar}
      style={{ minHeight: isSettled ? undefined : `${height.current}px` }}
      class={`verdict-bar no-print ${status} on-${step.value}`}
      aria-label="The answer"
    >
      <div class="band">
        <div class="answer">
          <Answer />
        </div>
        {study.value.design !== undefined && <OptimiseButton />}
      </div>
    </section>
  );
}
