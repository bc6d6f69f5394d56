/** Printing from any step gives the report. It is drawn only while the browser prints. */

import { render } from "preact";
import { findings, stale, study, view } from "../state";
import { gate } from "../state/opening";
import { FindingList } from "../ui";
import { composed } from "./compose";
import type { ReportDocument } from "./document";
import { currentFacts, isBlocked, settled } from "./facts";
import { Report } from "./Report";

/** The report of the study as it now stands, if that has been worked out. */
export function currentDocument(): ReportDocument | null {
  const [known, solved] = [currentFacts.value, view.value];
  return known && solved && composed(known, study.value, stale.value ? "" : solved.link);
}

function NoReport() {
  const refused = gate.value?.state === "refused" ? gate.value.findings : findings.value;
  return (
    <article class="report light">
      <h2>There is no report to print</h2>
      <p>
        {refused.length
          ? "The study cannot be solved as it stands. Correct this, then print again."
          : "It is still being worked out. Open the Report step, and print from there."}
      </p>
      <FindingList findings={refused} />
    </article>
  );
}

/** As a CSS string, with every character escaped. */
const quoted = (text: string) => `"${[...text].map((c) => `\\${c.codePointAt(0)?.toString(16)} `).join("")}"`;

export async function printWhenSettled(): Promise<void> {
  await settled();
  // Printing blocks, so the page is drawn first.
  setTimeout(() => print());
}

export function printReportOnRequest(): void {
  addEventListener("keydown", (event) => {
    if (event.key !== "p" || !(event.ctrlKey || event.metaKey)) return;
    if (isBlocked.value || (currentFacts.value && !stale.value)) return;
    event.preventDefault();
    if (!event.repeat) void printWhenSettled();
  });

  const paper = document.body.appendChild(document.createElement("div"));
  paper.id = "paper";
  // The browser lays out its pages as soon as the event returns, so nothing here may wait.
  function fill(): void {
    const report = currentDocument();
    document.documentElement.style.setProperty("--report-footer", quoted(report?.footer ?? ""));
    render(report ? <Report of={report} place="paper" /> : <NoReport />, paper);
  }
  const clear = () => render(null, paper);
  addEventListener("beforeprint", fill);
  // Some browsers and previews change the medium without those events.
  const medium = matchMedia("print");
  medium.addEventListener("change", () => (medium.matches ? fill() : clear()));
  addEventListener("afterprint", () => medium.matches || clear());
}
