/** What was read from the file, what was assumed, and what it leaves open. */

import { useEffect, useRef, useState } from "preact/hooks";
import type { MeterOutline, Question } from "../generated/api";
import { Card, counted, FindingList, formatQuantity, Notice, NumberInput, Select } from "../ui";
import { ColumnPicker } from "./ColumnPicker";
import { PickButton } from "./Intake";
import { Notes } from "./parts";
import { answer, answers, busy, close, files, questions, reading } from "./state";

const KINDS = { spectrum: "A spectrum table", log: "A log", waveform: "A waveform" };
const MOST_BUTTONS = 4;
const FREQUENCY: Question = {
  option: "frequency_hz",
  text: "Mains frequency in Hz, if it is not 50 or 60",
  choices: [],
  assumed: null,
};
const SAMPLE_RATE: Question = {
  ...FREQUENCY,
  option: "sample_rate_hz",
  text: "Samples a second, of a waveform",
};

export const shownTime = (time: string) => time.replace("T", " ").replace(/^1970-01-01 |:00$/g, "");

function description({ kind, channels, rows, start, end, frequency_hz }: MeterOutline): string {
  const parts = [`${KINDS[kind]} with ${counted(channels.length, "channel")}`];
  if (kind === "log") parts.push(counted(rows, "row"));
  if (start && end) parts.push(`from ${shownTime(start)} to ${shownTime(end)}`);
  if (frequency_hz) parts.push(`at ${formatQuantity(frequency_hz, "Hz", 2)}`);
  return `${parts.join(", ")}.`;
}

function NumberAnswer({ question }: { question: Question }) {
  const [value, setValue] = useState(answers.value[question.option] ?? "");
  function submit(event: Event): void {
    event.preventDefault();
    answer(question.option, value);
  }
  return (
    <form class="row" onSubmit={submit}>
      <NumberInput aria-label={question.text} value={value} onChange={setValue} />
      <button type="submit">Read again</button>
    </form>
  );
}

function Asked({ question }: { question: Question }) {
  const { option, text, choices, assumed } = question;
  const chosen = answers.value[option] ?? assumed;
  return (
    <div class="measure-question">
      <p>{text}</p>
      {choices.length > MOST_BUTTONS ? (
        <Select
          aria-label={text}
          value={chosen}
          options={choices.map(([value, label]) => ({ value, label }))}
          onChange={(value) => answer(option, value ?? "")}
        />
      ) : choices.length > 0 ? (
        <fieldset class="row" aria-label={text}>
          {choices.map(([value, label]) => (
            <button
              type="button"
              key={value}
              class={value === chosen ? "small primary" : "small"}
              aria-pressed={value === chosen}
              onClick={() => answer(option, value)}
            >
              {label}
            </button>
          ))}
        </fieldset>
      ) : (
        option !== "columns" && <NumberAnswer question={question} />
      )}
    </div>
  );
}

export function FileCard() {
  const read = reading.value;
  const status = useRef<HTMLParagraphElement>(null);
  useEffect(() => {
    // The control that opened the file has gone, and the keyboard's place with it.
    if (document.activeElement === document.body) status.current?.focus({ preventScroll: true });
  }, []);
  const names = files.value.map((file) => file.name).join(" and ");
  const actions = (
    <>
      <PickButton />
      <button type="button" class="small" onClick={close}>
        Close
      </button>
    </>
  );
  const open = questions.value.filter(({ option }) => option !== "columns" || read?.asked?.option === option);
  const unasked = [FREQUENCY, SAMPLE_RATE].filter(
    ({ option }) => !open.some((each) => each.option === option),
  );
  return (
    <Card title={names} actions={actions} class="measure-file">
      <p role="status" ref={status} tabIndex={-1}>
        {busy.value ? "Reading…" : read?.recording && description(read.recording)}
      </p>
      <FindingList findings={read?.findings ?? []} />
      {open.map((question) => (
        <Notice key={question.option} kind={question === read?.asked ? "warning" : "info"}>
          <Asked question={question} />
        </Notice>
      ))}
      <Notes notes={read?.notes ?? []} />
      {read && read.columns.length > 0 && (
        <details class="more" open={read.asked?.option === "columns" || undefined}>
          <summary>Say which column is which</summary>
          <div class="stack">
            <ColumnPicker columns={read.columns} choices={read.roles} />
            {unasked.map((question) => (
              <Asked key={question.option} question={question} />
            ))}
          </div>
        </details>
      )}
    </Card>
  );
}
