/** Printing from any step gives the report. It exists only while the browser prints, so it costs edits nothing. */

import { computed, effect } from "@preact/signals";
import { render } from "preact";
import { PaperWidth } from "../charts";
import { documents } from "../filter";
import { findings, outdated, stale, view } from "../state";
import { gate } from "../state/opening";
import { FindingList } from "../ui";
import { PAPER_COLUMN, Report } from "./Report";

function NoReport() {
  const refused = gate.value?.state === "refused" ? gate.value.findings : findings.value;
  return (
    <article class="report light">
      <h2>There is no report to print</h2>
      <p>
        {refused.length
          ? "The study cannot be solved as it stands. Mend this, then print again."
          : "The study as it stands has not been solved. Print again when its results are on screen."}
      </p>
      <FindingList findings={refused} />
    </article>
  );
}

function Paper() {
  const current = gate.value || stale.value ? null : view.value;
  if (!current) return <NoReport />;
  return (
    <PaperWidth.Provider value={PAPER_COLUMN}>
      <Report view={current} />
    </PaperWidth.Provider>
  );
}

/** For a moment after an edit, the results and then the bill are still on their way. */
const settling = computed(() => !outdated.value && (stale.value || documents.answer.value === null));

export function printWhenSettled(): void {
  const stop = effect(() => {
    if (settling.value) return;
    // Printing blocks, so the page is drawn first.
    const timer = setTimeout(() => {
      stop();
      print();
    });
    return () => clearTimeout(timer);
  });
}

export function printReportOnRequest(): void {
  addEventListener("keydown", (event) => {
    if (event.key !== "p" || !(event.ctrlKey || event.metaKey) || !settling.value) return;
    event.preventDefault();
    if (!event.repeat) printWhenSettled();
  });

  const paper = document.body.appendChild(document.createElement("div"));
  paper.id = "paper";
  // The browser lays out its pages as soon as the event returns, so nothing here may wait.
  const fill = () => render(<Paper />, paper);
  const clear = () => render(null, paper);
  addEventListener("beforeprint", fill);
  // Some browsers and previews change the medium without those events.
  const medium = matchMedia("print");
  medium.addEventListener("change", () => (medium.matches ? fill() : clear()));
  addEventListener("afterprint", () => medium.matches || clear());
}
