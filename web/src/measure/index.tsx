/** The Measure step: from a meter's file to a spectrum in the study. */

import { lineage } from "../state";
import { FileCard } from "./FileCard";
import { Intake, usePaste } from "./Intake";
import { JudgeCard } from "./JudgeCard";
import { KeptCard } from "./KeptCard";
import "./measure.css";
import type { MeterOutline } from "../generated/api";
import { PreviewCard } from "./PreviewCard";
import { channel, chosenPart, files, reading, useAnswer } from "./state";
import { UseCard } from "./UseCard";

export { openMeterFiles } from "./state";

function Opened({ recording }: { recording: MeterOutline }) {
  const args = { ...chosenPart(), channel: channel.value };
  const answer = useAnswer("meters.preview", args);
  return (
    <div class="measure-split">
      <PreviewCard recording={recording} answer={answer} />
      <div class="stack loose">
        <UseCard key={lineage.value} preview={answer.value} isTable={recording.kind === "spectrum"} />
        {recording.kind === "log" && <JudgeCard standards={recording.standards} />}
      </div>
    </div>
  );
}

export function MeasureView() {
  usePaste();
  const recording = reading.value?.recording;
  return (
    <div class="stack loose">
      {files.value.length === 0 ? <Intake /> : <FileCard />}
      {recording && <Opened recording={recording} />}
      <KeptCard />
    </div>
  );
}
