/** What the user must know about the program itself. */

import { boot, retryBoot } from "../engine/client";
import { applyUpdate, updateReady } from "../offline";
import { lineage, step } from "../state";
import { gate } from "../state/opening";
import { storageTrouble } from "../state/storage";
import { Notice, showDialog } from "../ui";
import { saveStudy } from "./files";
import { RecentDialog } from "./Library";
import { QuickStart } from "./QuickStart";
import { welcome } from "./session";

/** Floats, so that nothing moves under the pointer when Python is ready. */
export function BootProgress() {
  const { state, stage, fraction } = boot.value;
  if (state !== "loading") return null;
  return (
    <div class="boot no-print" role="status">
      <span>{stage}…</span>
      <progress value={fraction} aria-label="Starting the calculator" />
      <span class="muted small">The calculator runs in your browser. Nothing is uploaded.</span>
    </div>
  );
}

function StorageWarning() {
  const full = storageTrouble.value === "full";
  return (
    <Notice kind="warning">
      <div class="row spread" role="alert">
        {full ? "This browser's storage is full" : "This browser forbids storage"}, so your work may be lost
        when the tab closes.
        <span class="row">
          <button type="button" class="small" onClick={saveStudy}>
            Download the study
          </button>
          {full && (
            <button type="button" class="small" onClick={() => showDialog(<RecentDialog />)}>
              Make room
            </button>
          )}
        </span>
      </div>
    </Notice>
  );
}

export function Banners() {
  const { state, stage, error } = boot.value;
  return (
    <div class="banners stack no-print">
      {state === "failed" && (
        <Notice kind="error">
          <div class="row spread">
            <span>
              <strong>The calculator could not start</strong> ({stage}). {error}
            </span>
            <button type="button" class="primary" onClick={retryBoot}>
              Retry
            </button>
          </div>
        </Notice>
      )}
      {storageTrouble.value && <StorageWarning />}
      {updateReady.value && (
        <Notice>
          <div class="row spread" role="status">
            A new version of Quietbus is ready. It takes over when you say so.
            <button type="button" class="small" onClick={applyUpdate}>
              Reload and update
            </button>
          </div>
        </Notice>
      )}
      {welcome.value === lineage.value && step.value === "plant" && !gate.value && (
        <Notice>
          <div class="row spread">
            <span>
              <strong>This plant is an example:</strong> change anything, and the results follow. For your
              own, a few figures give a verdict and a recommended filter.
            </span>
            <button type="button" class="primary" onClick={() => showDialog(<QuickStart />)}>
              Start from nameplates
            </button>
          </div>
        </Notice>
      )}
    </div>
  );
}
