/** The Report step: the project's details, Print and Word, and the document as it will print. */

import { useEffect, useState } from "preact/hooks";
import { TroubleNotice } from "../filter/Runner";
import { edit, getAt, stale, study } from "../state";
import { Icon, Notice, toast } from "../ui";
import type { ReportDocument } from "./document";
import { currentFacts, facts, isBlocked, prepareWhenIdle, settled } from "./facts";
import { loadedLogo } from "./logo";
import { ProjectForm } from "./ProjectForm";
import { currentDocument, printReportOnRequest, printWhenSettled } from "./print";
import { Report } from "./Report";
import { saveWord } from "./saveWord";
import "./report.css";

printReportOnRequest();
prepareWhenIdle();

async function exportWord(): Promise<void> {
  await settled();
  const report = currentDocument();
  if (report) await saveWord(report);
}

function Action({ label, act, primary }: { label: string; act(): Promise<void>; primary?: boolean }) {
  const [isBusy, setBusy] = useState(false);
  async function start(): Promise<void> {
    if (isBusy) return;
    setBusy(true);
    await act().catch((error: Error) => toast(`The report could not be written. ${error.message}`, "error"));
    setBusy(false);
  }
  return (
    <button
      type="button"
      class={primary ? "primary" : ""}
      disabled={isBlocked.value}
      aria-disabled={isBusy}
      onClick={start}
    >
      {!primary && <Icon name="download" />} {label}
    </button>
  );
}

/** Only the user knows whether a filter that was entered by hand stands in the plant already. */
function Installed() {
  const names = facts.last.value?.report.undecided ?? [];
  const installed = (getAt(study.value, ["installed"]) ?? []) as string[];
  function mark(name: string, isInstalled: boolean): void {
    const next = names.filter((each) => (each === name ? isInstalled : installed.includes(each)));
    edit(["installed"], next.length ? next : undefined);
  }
  if (!names.length) return null;
  return (
    <fieldset class="report-installed">
      <legend>Already installed?</legend>
      {names.map((name) => (
        <label key={name}>
          <input
            type="checkbox"
            checked={installed.includes(name)}
            onChange={(event) => mark(name, event.currentTarget.checked)}
          />{" "}
          {name}
        </label>
      ))}
      <p class="help">A filter without a tick is reported as yet to be bought.</p>
    </fieldset>
  );
}

function Preview() {
  const [report, setReport] = useState<ReportDocument | null>(null);
  const known = currentFacts.value;
  useEffect(facts.watch, []);
  useEffect(() => setReport(currentDocument()), [known, study.value, stale.value, loadedLogo.value]);
  if (isBlocked.value)
    return <Notice kind="warning">The study has errors, so there is no report. Correct them first.</Notice>;
  const trouble = facts.answer.value?.trouble;
  if (trouble) return <TroubleNotice trouble={trouble} />;
  if (known && report) return <Report of={report} place="screen" />;
  return (
    <p class="empty" role="status">
      Judging the plant in every operating state, as it is and with any remedy…
    </p>
  );
}

export function ReportView() {
  // On a phone the form would push the report off the screen.
  const [isWide] = useState(() => matchMedia("(min-width: 1001px)").matches);
  return (
    <div class="report-view">
      <div class="stack report-actions">
        <div class="row">
          <Action label="Print or save as PDF" act={printWhenSettled} primary />
          <Action label="Save for Word" act={exportWord} />
        </div>
        <Installed />
      </div>
      <details class="card report-controls" open={isWide}>
        <summary>Title, names and logo</summary>
        <div class="stack">
          <ProjectForm />
        </div>
      </details>
      <div class="report-preview">
        <Preview />
      </div>
    </div>
  );
}
