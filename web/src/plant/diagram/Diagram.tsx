/** The one-line diagram in the editor, which scrolls and zooms. */

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { StudyElement } from "../../core/types";
import { type Study, scenario, study, view } from "../../state";
import { Card, downloadSvg, fileStem, Icon, Select, showDialog, Term } from "../../ui";
import { AddPart } from "../AddPart";
import { editing } from "../actions";
import { Drawing, plantGraph } from "./Drawing";
import { BELOW, COLUMN, LABEL, layOut, WIRE } from "./layout";

const MARGIN = 8;
/** Left to itself, it shrinks no further than this, and then scrolls. */
const LEGIBLE = 0.72;
const ZOOM_STEP = 1.3;
const MOST_ZOOM = 2;
const ARROWS: Record<string, number> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

function moveFocus(event: KeyboardEvent): void {
  const by = ARROWS[event.key];
  if (!by || event.altKey) return;
  event.preventDefault();
  const stops = [...(event.currentTarget as SVGElement).querySelectorAll<SVGElement>("[role=button]")];
  stops[stops.indexOf(event.target as SVGElement) + by]?.focus();
}

/** Scrolls the frame, and not the page, until the part at x and y is in it with its label. */
function scrollTo(frame: HTMLElement, x: number, y: number): void {
  const { scrollLeft, scrollTop, clientWidth, clientHeight } = frame;
  if (x < scrollLeft || x + COLUMN > scrollLeft + clientWidth)
    frame.scrollLeft = x - (clientWidth - COLUMN) / 2;
  if (y - LABEL < scrollTop || y + BELOW > scrollTop + clientHeight) frame.scrollTop = y - clientHeight / 2;
}

/** The plant as the scenario whose results are shown has it. */
function asShown(subject: Study): Study {
  const { set = {}, off = [], on = [] } = view.value?.study.scenarios?.[view.value.scenario ?? -1] ?? {};
  const changes = new Map<unknown, object>();
  const note = (id: unknown, key: string, value: unknown) =>
    changes.set(id, { ...changes.get(id), [key]: value });
  for (const [path, value] of Object.entries(set)) note(path.split(".")[1], path.split(".")[2] ?? "", value);
  for (const id of [...on, ...off]) note(id, "in_service", !off.includes(id));
  const changed = (element: StudyElement) =>
    changes.has(element.id) ? { ...element, ...changes.get(element.id) } : element;
  return { ...subject, elements: subject.elements.map(changed) };
}

function ScenarioPicker() {
  const names = view.value?.study.scenarios?.map(({ name }) => name) ?? [];
  if (names.length === 0) return null;
  const options = [{ value: null, label: "As written" }, ...names.map((label, value) => ({ value, label }))];
  const show = (position: number | null) => {
    scenario.value = position;
  };
  const shown = options.some(({ value }) => value === scenario.value) ? scenario.value : null;
  return (
    <Select<number | null>
      aria-label="Scenario in the diagram"
      value={shown}
      options={options}
      onChange={show}
    />
  );
}

function Key() {
  return (
    <p class="help">
      Click a part to edit it, or use the arrow keys and Enter. Buses show <Term of="thd_v">THDv</Term> and
      parts their rms current and highest <Term of="duty">duty</Term> (with ! if over the limit). A{" "}
      <Term of="tie">tie</Term> is filled when closed.
    </p>
  );
}

export function Diagram() {
  const frame = useRef<HTMLDivElement>(null);
  const [room, setRoom] = useState(Number.POSITIVE_INFINITY);
  const [zoom, setZoom] = useState<number | null>(null);
  useLayoutEffect(() => {
    const element = frame.current as HTMLDivElement;
    const measure = () => setRoom(element.clientWidth - 1);
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, []);
  const subject = study.value;
  const layout = layOut(plantGraph(subject));
  const [width, height] = [layout.columns * COLUMN + 2 * MARGIN, layout.height + 2 * MARGIN];
  const whole = Math.min(1, room / width);
  const scale = zoom ?? Math.max(LEGIBLE, whole);
  const chosen = editing.value;
  useLayoutEffect(() => {
    const placed = chosen && layout[chosen.list].find(({ position }) => position === chosen.position);
    if (placed) scrollTo(frame.current as HTMLElement, (placed.x - WIRE) * scale, placed.y * scale);
  }, [chosen?.list, chosen?.position, scale]);

  const save = () => {
    const svg = frame.current?.querySelector("svg");
    if (svg) downloadSvg(`${fileStem(subject.title)}-diagram.svg`, svg, ".add, .target");
  };
  const zoomBy = (factor: number) => setZoom(Math.min(MOST_ZOOM, Math.max(whole / 2, scale * factor)));
  const actions = (
    <>
      <ScenarioPicker />
      <span class="zoom">
        <button type="button" class="quiet small" aria-label="Zoom out" onClick={() => zoomBy(1 / ZOOM_STEP)}>
          <Icon name="minus" />
        </button>
        <button type="button" class="quiet small" aria-label="Zoom in" onClick={() => zoomBy(ZOOM_STEP)}>
          <Icon name="add" />
        </button>
        {(whole < LEGIBLE || zoom !== null) && (
          <button type="button" class="quiet small" onClick={() => setZoom(zoom === null ? whole : null)}>
            {zoom === null ? "Fit" : "Reset"}
          </button>
        )}
        <button type="button" class="quiet small" aria-label="Save the diagram as SVG" onClick={save}>
          <Icon name="download" /> SVG
        </button>
      </span>
      <button type="button" class="small" onClick={() => showDialog(<AddPart />)}>
        <Icon name="add" /> Add a part or bus
      </button>
    </>
  );
  return (
    <Card title="One-line diagram" class="diagram-card" actions={actions}>
      <div class="one-line" ref={frame}>
        {/* biome-ignore lint/a11y/useSemanticElements: SVG has no fieldset. */}
        <svg
          width={width * scale}
          height={height * scale}
          viewBox={`${-MARGIN} ${-MARGIN} ${width} ${height}`}
          role="group"
          aria-label="One-line diagram"
          onKeyDown={moveFocus}
        >
          <Drawing layout={layout} subject={asShown(subject)} />
        </svg>
      </div>
      <Key />
    </Card>
  );
}
