/** Study files in and out, dropped files, and the export to OpenDSS. */

import { signal } from "@preact/signals";
import { boot, call, type Finding } from "../engine/client";
import { isLoadList, isNetwork, showImport } from "../intake";
import { openMeterFiles } from "../measure";
import { goTo, step, study } from "../state";
import { gate } from "../state/opening";
import { studyToSave } from "../state/results";
import { isExample } from "../state/storage";
import { Dialog, download, FindingList, fileStem, findingsOf, showDialog, toast } from "../ui";
import { openFrom } from "./session";

const SNIFFED_BYTES = 64;

export function showRefusal(title: string, findings: Finding[]): void {
  showDialog(
    <Dialog title={title}>
      <FindingList findings={findings} />
      <p class="muted">Your open study is as it was.</p>
    </Dialog>,
  );
}

export function mentionWaiting(): void {
  if (boot.peek().state !== "ready") toast("That will follow as soon as the calculator has started.", "info");
}

export function saveStudy(): void {
  const subject = studyToSave();
  download(`${fileStem(subject.title)}.json`, `${JSON.stringify(subject, null, 1)}\n`, "application/json");
}

async function isStudyFile(file: File): Promise<boolean> {
  if (/\.json$/i.test(file.name)) return true;
  // A folder cannot be read; whoever gets it says so.
  const head = await file
    .slice(0, SNIFFED_BYTES)
    .text()
    .catch(() => "");
  return /^[\s\ufffd\0]*\{/.test(head);
}

/** A study opens; a network or a load list is shown before it is imported; anything else is taken for a meter's file. */
export async function openFiles(files: File[]): Promise<void> {
  const [first] = files;
  if (!first) return;
  if (await isNetwork(first)) return showImport({ file: first, isNetwork: true });
  mentionWaiting();
  if (await isStudyFile(first)) {
    const findings = await openFrom(first);
    if (findings.length > 0) showRefusal("That file could not be opened", findings);
    else if (files.length > 1) toast(`Opened ${first.name} only: one study at a time.`, "warning");
    else toast(`Opened ${first.name}.`);
  } else if (files.length === 1 && (await isLoadList(first))) {
    showImport({ file: first, adds: !isExample(study.peek()) });
  } else {
    gate.value = null;
    goTo("measure");
    openMeterFiles(files);
  }
}

export async function exportOpenDss(): Promise<void> {
  const subject = study.peek();
  mentionWaiting();
  try {
    const { script, notes } = await call<{ script: string; notes: string[] }>("export.opendss", {
      study: subject,
    });
    const name = `${fileStem(subject.title)}.dss`;
    download(name, script, "text/plain");
    if (notes.length === 0) return toast(`Saved ${name}.`);
    showDialog(
      <Dialog title="Exported to OpenDSS">
        <p>Before you compare the results of {name} with ours:</p>
        <ul>
          {notes.map((note) => (
            <li key={note}>{note}</li>
          ))}
        </ul>
      </Dialog>,
    );
  } catch (error) {
    showRefusal("The study could not be exported", findingsOf(error, "The export"));
  }
}

export const dragging = signal(false);

/** A load list that is pasted outside any field is imported, from whichever step. */
async function importPasted(event: ClipboardEvent): Promise<void> {
  const text = event.clipboardData?.getData("text/plain") ?? "";
  const isInField = event.target instanceof Element && event.target.closest("input, textarea, dialog");
  if (event.defaultPrevented || isInField || step.peek() === "measure" || !text.includes("\n")) return;
  const file = new File([text], "the pasted rows");
  if (await isLoadList(file)) showImport({ file, adds: !isExample(study.peek()) });
}

export function acceptDrops(): void {
  window.addEventListener("paste", importPasted);
  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files") ?? false;
  const show = (over: boolean) => {
    dragging.value = over;
  };
  window.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    show(!event.defaultPrevented);
    event.preventDefault();
  });
  window.addEventListener("dragleave", (event) => event.relatedTarget === null && show(false));
  window.addEventListener("drop", () => show(false), { capture: true });
  window.addEventListener("drop", (event) => {
    if (event.defaultPrevented || !hasFiles(event)) return;
    event.preventDefault();
    openFiles([...(event.dataTransfer?.files ?? [])]);
  });
}
