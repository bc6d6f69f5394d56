/** Shows what a load list or a pandapower network would become, and applies it as one step. */

import { useEffect, useRef, useState } from "preact/hooks";
import { boot, call, type Finding } from "../engine/client";
import type { ImportPreview, ImportQuestion } from "../generated/api";
import { change, goTo, openStudy, study } from "../state";
import { gate } from "../state/opening";
import { plantSection } from "../state/selection";
import {
  closeDialog,
  counted,
  Dialog,
  FindingList,
  findingsOf,
  Notice,
  Segmented,
  Select,
  showDialog,
  TableScroll,
  toast,
} from "../ui";
import "./intake.css";

/** One byte more than the core takes of any file, so that it can refuse a huge one without all of it. */
const MOST_BYTES = 20_000_001;
const SNIFFED_BYTES = 32_000;

type Answers = Record<string, string>;

interface Props {
  file: File;
  isNetwork?: boolean;
  /** Whether the rows go into the open study at first. */
  adds?: boolean;
  /** The roles of the columns, for a paste that has no headings. */
  layout?: string[];
  answers?: Answers;
}

function part(file: File, bytes: number): Record<string, File> {
  return { [file.name]: file.size > bytes ? new File([file.slice(0, bytes)], file.name) : file };
}

async function headOf(file: File): Promise<string> {
  // A folder cannot be read; whoever gets it says so.
  const head = await file
    .slice(0, 400)
    .text()
    .catch(() => "");
  return head.replaceAll("\0", "");
}

export async function isNetwork(file: File): Promise<boolean> {
  return /^[\s\ufffd]*\{\s*"_(module|class|object)"/.test(await headOf(file));
}

export async function isLoadList(file: File): Promise<boolean> {
  const isWorkbook = (await headOf(file)).startsWith("PK");
  if (isWorkbook && file.size > MOST_BYTES) return false;
  return call("intake.recognise", {}, part(file, isWorkbook ? MOST_BYTES : SNIFFED_BYTES)).catch(() => false);
}

let opened = 0;

export function showImport(props: Props): void {
  showDialog(<ImportDialog key={++opened} {...props} />);
}

function Questions({
  asked,
  onAnswer,
}: {
  asked: ImportQuestion[];
  onAnswer(key: string, value: string): void;
}) {
  return (
    <>
      {asked.map(({ key, text, choices, answer }) => (
        <div key={key} class={`import-question ${answer === null ? "open" : ""}`}>
          <span>{text}</span>
          <Select
            aria-label={text}
            value={answer}
            options={choices}
            onChange={(value) => onAnswer(key, value)}
          />
        </div>
      ))}
    </>
  );
}

function Mapping({
  preview,
  onAnswer,
}: {
  preview: ImportPreview;
  onAnswer(key: string, role: string): void;
}) {
  return (
    <fieldset class="import-columns" aria-label="What each column holds">
      {preview.columns.map(({ key, heading, samples, role }) => (
        <div key={key} class={role === "ignore" ? "unused" : undefined}>
          <strong title={heading}>{heading}</strong>
          <Select
            aria-label={`Column “${heading}”`}
            value={role}
            options={preview.roles}
            onChange={(value) => onAnswer(key, value)}
          />
          <span class="help">{samples.join(" · ")}</span>
        </div>
      ))}
    </fieldset>
  );
}

function Rows({ preview }: { preview: ImportPreview }) {
  const kinds = new Map(preview.kinds.map(({ value, label }) => [value, label]));
  return (
    <div class="import-rows">
      <TableScroll label="The loads that were read">
        <table>
          <thead>
            <tr>
              <th>Tag</th>
              <th>Kind</th>
              <th class="num">Quantity</th>
              <th class="num">Rating</th>
              <th class="num">Load</th>
              <th>Reactor</th>
              <th>Bus</th>
              <th>Duty</th>
            </tr>
          </thead>
          <tbody>
            {preview.rows.map((row) => (
              <tr key={row.tag}>
                <th scope="row">{row.tag}</th>
                <td>{kinds.get(row.kind)}</td>
                <td class="num">{row.quantity}</td>
                <td class="num">
                  {row.rating} {row.unit}
                </td>
                <td class={`num ${row.load_pct === null ? "guessed" : ""}`}>{row.load_pct ?? 100} %</td>
                <td class={row.reactor ? undefined : "guessed"}>
                  {row.reactor === "" ? "unknown" : row.reactor}
                </td>
                <td>{row.bus}</td>
                <td>{row.in_service ? "Runs" : "Standby"}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </TableScroll>
    </div>
  );
}

function summary({ study: made, rows, drives_kw, others_kw, questions }: ImportPreview): string {
  if (!made)
    return questions.some(({ answer }) => answer === null) ? "Answer the marked questions to go on." : "";
  if (rows.length === 0)
    return `${counted(made.buses.length, "bus", "buses")}, ${counted(made.elements.length, "part")}.`;
  return `Running: ${Math.round(drives_kw)} kW of drives and ${Math.round(others_kw)} kW of other load.`;
}

function ImportDialog({
  file,
  isNetwork = false,
  adds: addsAtFirst = true,
  layout = [],
  answers: given = {},
}: Props) {
  const canAdd = !isNetwork && gate.value === null;
  const [adds, setAdds] = useState(canAdd && addsAtFirst);
  const [answers, setAnswers] = useState(given);
  const [shown, setShown] = useState<{ preview: ImportPreview | null; failure: Finding[]; of: unknown[] }>();
  const apply = useRef<HTMLButtonElement>(null);
  const into = adds ? study.value : null;

  useEffect(() => {
    let isWanted = true;
    const of = [into, answers];
    call("intake.preview", { into, answers, layout }, part(file, MOST_BYTES)).then(
      (preview) => isWanted && setShown({ preview, failure: [], of }),
      (error) => isWanted && setShown({ preview: null, failure: findingsOf(error, file.name), of }),
    );
    return () => {
      isWanted = false;
    };
  }, [into, answers]);

  const hasShown = shown !== undefined;
  useEffect(() => {
    const open = apply.current?.closest("dialog")?.querySelector<HTMLElement>(".import-question.open select");
    if (hasShown) (open ?? apply.current)?.focus({ preventScroll: !open });
  }, [hasShown]);

  const preview = shown?.preview;
  const isCurrent = shown?.of[0] === into && shown?.of[1] === answers;
  const made = isCurrent ? preview?.study : null;
  const findings = [...(shown?.failure ?? []), ...(preview?.findings ?? [])];
  const answer = (key: string, value: string) => setAnswers({ ...answers, [key]: value });
  const chooseStudy = (next: boolean) => {
    // The other study has other buses.
    setAnswers(Object.fromEntries(Object.entries(answers).filter(([key]) => !key.startsWith("bus"))));
    setAdds(next);
  };
  const loads = counted(preview?.rows.length ?? 0, "load");
  const finish = () => {
    if (!made) return;
    closeDialog();
    if (adds) change(made);
    else openStudy(made, "plant");
    plantSection.value = isNetwork ? "equipment" : "loads";
    goTo("plant");
    toast(`${adds ? `Added ${loads}` : `Opened ${file.name}`}. Undo takes it back.`);
  };
  const places = [
    { value: true, label: "Add to the open study" },
    { value: false, label: "Start a new study" },
  ];
  const waiting = boot.value.state === "ready" ? "Reading" : boot.value.stage;
  return (
    <Dialog title={`Import ${file.name}`} wide>
      {canAdd && (
        <div class="row">
          <Segmented label="Where the loads go" options={places} value={adds} onChange={chooseStudy} />
        </div>
      )}
      <FindingList findings={findings} />
      {findings.length > 0 && <p class="muted">Your open study is as it was.</p>}
      {preview && (
        <>
          {preview.columns.length > 0 && <Mapping preview={preview} onAnswer={answer} />}
          <Questions asked={preview.questions} onAnswer={answer} />
          {preview.rows.length > 0 && <Rows preview={preview} />}
          {preview.notes.length > 0 && (
            <Notice>
              <strong>Assumed or left out</strong>
              <ul class="import-notes">
                {preview.notes.map((note) => (
                  <li key={note}>{note}</li>
                ))}
              </ul>
            </Notice>
          )}
        </>
      )}
      <div class="row dialog-foot">
        <button type="button" class="primary" ref={apply} aria-disabled={!made} onClick={finish}>
          {adds ? `Add ${preview?.study ? loads : "the loads"}` : "Open as a new study"}
        </button>
        <button type="button" onClick={closeDialog}>
          Cancel
        </button>
        <span role="status">{isCurrent ? preview && summary(preview) : `${waiting}…`}</span>
      </div>
    </Dialog>
  );
}
