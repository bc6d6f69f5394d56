/** A drive's sliders, beside the waveforms and figures that they and the filters move. */

import { useEffect, useId, useState } from "preact/hooks";
import type { DriveSlider, DrivesShown } from "../generated/api";
import { casePrefix, edit, study } from "../state";
import { Card, formatPlain, IndexLabel, Value } from "../ui";
import { ConvertToDrive } from "./ConvertToDrive";
import { DriveCharts } from "./charts";
import { useDrives } from "./shown";
import "./drives.css";

function Slider({ slider, position }: { slider: DriveSlider; position: number }) {
  const id = useId();
  const drive = study.value.elements[position] as Record<string, unknown> | undefined;
  const given = drive?.[slider.key];
  const value = typeof given === "number" ? given : slider.value;
  const assumed = Array.isArray(drive?.assumed) && drive.assumed.includes(slider.key);
  const text = `${formatPlain(value)}\u00a0${slider.unit}`;
  return (
    <div class="drive-slider">
      <label for={id}>{slider.label}</label>
      <input
        id={id}
        type="range"
        min={slider.low}
        max={Math.max(slider.high, value)}
        step={slider.step}
        aria-label={`${slider.label} of ${drive?.id}`}
        aria-valuetext={text}
        value={value}
        onInput={(event) => edit(["elements", position, slider.key], event.currentTarget.valueAsNumber)}
      />
      <span>
        {text} {assumed && <span class="muted small">assumed</span>}
      </span>
    </div>
  );
}

function DrivePanel({ shown: { id, picture } }: { shown: DrivesShown }) {
  const position = study.value.elements.findIndex((element) => element.id === id);
  if (id === null || !picture || position < 0) return null;
  return (
    <div class="drive-panel stack">
      <div class="drive-sliders">
        {picture.sliders.map((slider) => (
          <Slider key={slider.key} slider={slider} position={position} />
        ))}
      </div>
      <dl class="results drive-figures">
        {picture.indices.map((key) => {
          const index = `${casePrefix.value}elements.${id}.${key}`;
          return (
            <div key={key}>
              <dt>
                <IndexLabel index={index} />
              </dt>
              <dd>
                <Value index={index} />
              </dd>
            </div>
          );
        })}
      </dl>
      {picture.caveat && <p class="help">{picture.caveat}</p>}
      <DriveCharts id={id} picture={picture} />
    </div>
  );
}

/** For the editor of any element: a drive's panel, or the offer to turn a typical spectrum into a drive. */
export function DriveDetails({ id }: { id: string }) {
  const shown = useDrives(id);
  if (!shown) return null;
  return shown.picture ? <DrivePanel shown={shown} /> : <ConvertToDrive id={id} all={shown.convertible} />;
}

/** One of the plant's drives, for a page on which a filter is adjusted. */
export function DrivesCard() {
  const [wanted, setWanted] = useState<string | null>(null);
  const shown = useDrives(wanted);
  const isGone = shown !== null && shown.id === null;
  useEffect(() => {
    if (isGone) setWanted(null);
  }, [isGone]);
  if (!shown?.id) return null;
  const { id, ids } = shown;
  const picker = ids.length > 1 && (
    <select aria-label="Drive shown" value={id} onChange={(event) => setWanted(event.currentTarget.value)}>
      {ids.map((other) => (
        <option key={other}>{other}</option>
      ))}
    </select>
  );
  return (
    <Card title="How the drives respond" actions={picker}>
      <DrivePanel shown={shown} />
    </Card>
  );
}
