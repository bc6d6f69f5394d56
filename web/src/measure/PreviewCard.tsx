/** Choosing a channel, window and statistic, and the spectrum that they give. */

import type { MeterOutline, MeterPreview } from "../generated/api";
import { Card, formatNumber, formatQuantity, Notice, Select } from "../ui";
import { MeasuredSpectrum, TrendChart } from "./charts";
import { Field, NumberField, OtherFindings } from "./parts";
import { type Answer, channel, declared, quantity, select, selection } from "./state";

const STATISTICS = [
  { value: "p95", label: "95th percentile" },
  { value: "p99", label: "99th percentile" },
  { value: "mean", label: "Mean" },
  { value: "max", label: "Maximum" },
];
const INSTANT = { value: "at", label: "One instant" };
const QUANTITIES = [
  { value: "current", label: "A current" },
  { value: "voltage", label: "A voltage" },
] as const;
const UNITS: Record<string, string> = { current: "A", voltage: "V" };
const unitOf = ({ spectrum }: MeterPreview) => UNITS[spectrum.quantity ?? ""] ?? "";

function Moment({
  name,
  label,
  fallback,
  recording,
}: {
  name: string;
  label: string;
  fallback: string;
  recording: MeterOutline;
}) {
  return (
    <Field label={label}>
      {(labelling) => (
        <input
          {...labelling}
          type="datetime-local"
          step={
            [recording.start, recording.end, selection.value[name]].every(
              (time) => !time || String(time).endsWith(":00"),
            )
              ? 60
              : 1
          }
          value={selection.value[name] ?? fallback}
          onChange={({ currentTarget: { value } }) => value && select({ [name]: value })}
        />
      )}
    </Field>
  );
}

function LogChoices({ recording }: { recording: MeterOutline }) {
  const { start, end } = recording;
  const chosen = selection.value;
  return (
    <>
      <Field label="Statistic" help={chosen.at ? undefined : "Of each order on its own."}>
        {(labelling) => (
          <Select
            {...labelling}
            value={chosen.at ? "at" : (chosen.statistic ?? "p95")}
            options={start ? [...STATISTICS, INSTANT] : STATISTICS}
            onChange={(value) =>
              select(value === "at" ? { at: start ?? "" } : { statistic: value, at: undefined })
            }
          />
        )}
      </Field>
      {start && chosen.at && <Moment name="at" label="At" fallback={start} recording={recording} />}
      {start && !chosen.at && <Moment name="start" label="From" fallback={start} recording={recording} />}
      {end && !chosen.at && <Moment name="end" label="To" fallback={end} recording={recording} />}
    </>
  );
}

function Choices({ recording, answer }: { recording: MeterOutline; answer: Answer<MeterPreview | null> }) {
  const kind = quantity.value;
  const ratio = `${kind}_ratio`;
  return (
    <div class="form">
      {recording.channels.length > 1 && (
        <Field label="Channel" wide>
          {(labelling) => (
            <Select
              {...labelling}
              value={channel.value}
              options={recording.channels.map(({ name }, value) => ({ value, label: name }))}
              onChange={(value) => {
                channel.value = value;
              }}
            />
          )}
        </Field>
      )}
      {!recording.channels[channel.value]?.quantity && (
        <Field label="This channel is" help="The file does not say.">
          {(labelling) => (
            <Select
              {...labelling}
              value={declared.value}
              options={QUANTITIES}
              onChange={(value) => {
                declared.value = value;
              }}
            />
          )}
        </Field>
      )}
      {recording.kind === "log" && <LogChoices recording={recording} />}
      {kind && (
        <NumberField
          key={ratio}
          name={ratio}
          label={kind === "current" ? "CT or clamp ratio" : "VT or probe ratio"}
          help={`If the file has not applied it: ${kind === "current" ? "80 for 400/5" : "100 for 11 000/110"}.`}
          placeholder="1"
          value={selection.value[ratio]}
          findings={answer.findings}
          onChange={(value) => select({ [ratio]: value })}
        />
      )}
    </div>
  );
}

function Figures({ preview, isLog }: { preview: MeterPreview; isLog: boolean }) {
  const { row_thd_pct, k_factor, k_rating, rows } = preview;
  const { thd_pct, file_thd_pct, fundamental } = preview.spectrum;
  const unit = unitOf(preview);
  const figures: [name: string, label: string, value: number | null, text: string][] = [
    ["thd_pct", "THD of this spectrum", thd_pct, formatQuantity(thd_pct, "%")],
    [
      "row_thd_pct",
      "THD, row by row",
      isLog && rows > 1 ? row_thd_pct : null,
      formatQuantity(row_thd_pct, "%"),
    ],
    ["file_thd_pct", "The file's own THD", file_thd_pct, formatQuantity(file_thd_pct, "%")],
    ["fundamental", "Fundamental", fundamental, formatQuantity(fundamental, unit)],
    [
      "k_factor",
      "K-factor",
      k_factor,
      `${formatNumber(k_factor, "", 2)}${k_rating ? ` (K-${k_rating})` : ""}`,
    ],
  ];
  return (
    <dl class="measure-figures">
      {figures
        .filter(([name, , value]) => value !== null || name === "thd_pct")
        .map(([name, label, value, text]) => (
          <div key={name}>
            <dt>{label}</dt>
            <dd data-measured={name} data-value={value ?? undefined}>
              {text}
            </dd>
          </div>
        ))}
    </dl>
  );
}

function basis({ spectrum: { unit, angles_deg, thd_pct }, angle_reference }: MeterPreview): string {
  const units: Record<string, string> = { A: "rms amperes", V: "rms volts", "%": "% of the fundamental" };
  const sentences = [unit ? `Magnitudes are in ${units[unit]}.` : "The magnitudes have no unit."];
  if (!angles_deg) sentences.push("There are no angles.");
  if (angle_reference) sentences.push(`Angles are measured from ${angle_reference}.`);
  if (thd_pct === null) sentences.push("Without a fundamental there is no THD.");
  return sentences.join(" ");
}

export function PreviewCard({
  recording,
  answer,
}: {
  recording: MeterOutline;
  answer: Answer<MeterPreview | null>;
}) {
  const preview = answer.value;
  const trend = preview?.trend;
  const { start, end, at } = selection.value;
  const windowed = Boolean(start || end || at);
  return (
    <Card title="Spectrum">
      <Choices recording={recording} answer={answer} />
      {(start || end) && !at && (
        <div class="row">
          <button type="button" class="small" onClick={() => select({ start: undefined, end: undefined })}>
            Use the whole log
          </button>
        </div>
      )}
      <OtherFindings findings={answer.findings} fields={[`${quantity.value}_ratio`]} />
      {preview && (
        <div class="stack" aria-busy={answer.pending}>
          <Figures preview={preview} isLog={recording.kind === "log"} />
          <p class="muted small">{basis(preview)}</p>
          {preview.agreement && (
            <Notice kind={preview.agreement.agrees ? "success" : "warning"}>
              {preview.agreement.sentence}
            </Notice>
          )}
          <MeasuredSpectrum preview={preview} />
          {trend && <TrendChart trend={trend} unit={null} windowed={windowed} />}
          {trend?.fundamental && <TrendChart trend={trend} unit={unitOf(preview)} windowed={windowed} />}
        </div>
      )}
    </Card>
  );
}
