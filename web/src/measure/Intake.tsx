/** Picking, dropping or pasting a measurement. */

import { signal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { Card, Icon } from "../ui";
import { Field } from "./parts";
import { openMeterFiles, openText } from "./state";

const EXAMPLE = "Order\tCurrent (A)\n1\t410\n5\t123\n7\t53\n11\t34\n13\t21";

/** Kept while the table is open, so that a mistake in it can be mended. */
const draft = signal("");

function setText(text: string): void {
  draft.value = text;
}

export function PickButton({ primary }: { primary?: boolean }) {
  const input = useRef<HTMLInputElement>(null);
  function picked(element: HTMLInputElement): void {
    openMeterFiles([...(element.files ?? [])]);
    element.value = "";
  }
  return (
    <>
      <button type="button" class={primary ? "primary" : "small"} onClick={() => input.current?.click()}>
        {primary ? "Choose a meter file" : "Choose another file"}
      </button>
      <input
        ref={input}
        type="file"
        multiple
        hidden
        aria-label="Meter file"
        onChange={(event) => picked(event.currentTarget)}
      />
    </>
  );
}

/** A paste anywhere outside a field opens what was copied. */
export function usePaste(): void {
  useEffect(() => {
    function paste({ target, clipboardData }: ClipboardEvent): void {
      if (!clipboardData || (target instanceof Element && target.closest("input, textarea, dialog"))) return;
      // A spreadsheet also puts a picture of the cells on the clipboard.
      const text = clipboardData.getData("text/plain");
      if (text.includes("\n") || clipboardData.files.length === 0) openText(text);
      else openMeterFiles([...clipboardData.files]);
    }
    document.addEventListener("paste", paste);
    return () => document.removeEventListener("paste", paste);
  }, []);
}

export function Intake() {
  const text = draft.value;
  return (
    <div class="columns">
      <Card title="Open a meter file">
        <div class="measure-drop">
          <Icon name="wave" />
          <p>Drop a file anywhere on this page. It stays on your device.</p>
          <PickButton primary />
        </div>
        <dl class="measure-kinds">
          <dt>Spectrum</dt>
          <dd>Orders with amperes, volts or %, in rows or columns.</dd>
          <dt>Log</dt>
          <dd>An analyser's export over hours or weeks, with a column for each order.</dd>
          <dt>Waveform</dt>
          <dd>Samples from a recorder or oscilloscope, or a COMTRADE .cfg with its .dat.</dd>
        </dl>
        <p class="muted small">CSV, text, xlsx, COMTRADE or PQDIF, as the instrument saved it.</p>
      </Card>
      <Card title="Or paste a table">
        <Field label="Table" help="From a spreadsheet or a report, with or without its headings.">
          {(labelling) => (
            <textarea
              {...labelling}
              class="measure-paste"
              rows={9}
              spellcheck={false}
              placeholder={EXAMPLE}
              value={text}
              onInput={(event) => setText(event.currentTarget.value)}
            />
          )}
        </Field>
        <div class="row">
          <button type="button" disabled={!text.trim()} onClick={() => openText(text)}>
            Read the table
          </button>
          <button type="button" class="link" onClick={() => setText(EXAMPLE)}>
            Fill in an example
          </button>
        </div>
      </Card>
    </div>
  );
}
