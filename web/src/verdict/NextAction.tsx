/** What to do about the verdict: first settle its doubts, then remedy the plant or write it up. */

import { reveal } from "../app/reveal";
import type { Results } from "../core/types";
import { goTo } from "../state";
import { Card, Icon, Status } from "../ui";
import { HangsOn, Implausible, implausible } from "./Doubts";

const DOUBTS_SHOWN = 2;

function Onward({ results: { verdict, assessment } }: { results: Results }) {
  if (!verdict.complete && verdict.status !== "fails") return null;
  const [label, go] =
    verdict.status === "fails"
      ? ["Find a remedy", () => goTo("filter")]
      : verdict.status === "passes"
        ? ["Write the report", () => goTo("report")]
        : assessment
          ? ["Add the plant's loads", () => reveal(["elements"])]
          : ["Choose a standard", () => reveal(["assessment"])];
  return (
    <button type="button" class="primary" onClick={go}>
      {label} <Icon name="next" />
    </button>
  );
}

export function NextAction({ results }: { results: Results }) {
  const { verdict, notes } = results;
  const doubts = [
    ...implausible(results).map((note) => <Implausible note={note} />),
    ...verdict.hangs_on.map((doubt) => <HangsOn doubt={doubt} />),
  ];
  const warnings = notes.filter((note) => note.level === "warning" && note.field === undefined);
  const marked = (content: preact.ComponentChildren) => (
    <li class="marked">
      <Status is="warning" compact />
      <div>{content}</div>
    </li>
  );
  return (
    <Card title="What to do" class="next-action" actions={<Onward results={results} />}>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a list that scrolls must take the focus. */}
      <ul aria-label="What to do" tabIndex={0}>
        {doubts.slice(0, DOUBTS_SHOWN).map(marked)}
        {verdict.advice.map((line) => (
          <li key={line}>{line}</li>
        ))}
        {verdict.status === "passes" && !doubts.length && (
          <li>No remedy is needed for the plant as entered.</li>
        )}
        {doubts.slice(DOUBTS_SHOWN).map(marked)}
        {warnings.map(({ text }) => marked(text))}
      </ul>
    </Card>
  );
}
