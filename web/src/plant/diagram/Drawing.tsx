/** The buses and elements of a layout, as SVG. */

import { useComputed } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import type { Study, StudyElement } from "../../core/types";
import { outdated, view } from "../../state";
import type { Selection } from "../../state/selection";
import { showDialog } from "../../ui";
import { AddPart } from "../AddPart";
import { doubtful, editing, faulty, remove } from "../actions";
import { isTie, kindOf, ratings, shortened, solvedRating, withUnit, wrapped } from "../describe";
import { choose } from "../PartEditor";
import { type Graph, graphOf } from "./graph";
import {
  ACROSS,
  BELOW,
  COLUMN,
  LABEL,
  type Layout,
  LEAD,
  type PlacedBus,
  type PlacedElement,
  WIRE,
} from "./layout";
import { BusReadings, BusVoltage, ElementReadings } from "./Readings";
import { BREAKER, supplySymbolOf, symbolOf } from "./symbols";
import "./diagram.css";

const LINE = 13;
const NAME_CHARACTERS = 13;
const RATING_CHARACTERS = 16;

/** A voltage that is being typed, or was typed with a unit, counts as it was last solved. */
export function plantGraph(subject: Study): Graph {
  const solved = view.value?.study.buses;
  const kv = subject.buses.map(({ kv }, at) => Number(kv) || Number(solved?.[at]?.kv) || 0);
  return graphOf(subject, kv);
}

interface PartProps extends Selection {
  label: string;
  still: boolean;
  off?: boolean;
  x: number;
  y: number;
  /** The area that takes a click. */
  target: { x: number; y: number; width: number; height: number };
  children: ComponentChildren;
}

function onActivate(action: () => void) {
  return {
    onClick: action,
    onKeyDown: (event: KeyboardEvent) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      action();
    },
  };
}

/** Only the part being edited is a tab stop; the arrow keys reach the others. */
function Part({ list, position, label, still, off, x, y, target, children }: PartProps) {
  const chosen = useComputed(() => editing.value?.list === list && editing.value.position === position).value;
  const wrong = useComputed(() => faulty.value.has(`${list} ${position}`)).value;
  const doubted = useComputed(() => doubtful.value.has(`${list} ${position}`)).value;
  return (
    <g class={off ? "part off" : "part"} transform={`translate(${x} ${y})`}>
      {!still && (
        // biome-ignore lint/a11y/useSemanticElements: SVG has no button element.
        <rect
          class={`target ${wrong ? "wrong" : doubted ? "doubted" : ""}`}
          {...target}
          rx={5}
          role="button"
          tabindex={chosen ? 0 : -1}
          aria-label={wrong ? `${label}, has errors` : label}
          aria-pressed={chosen}
          {...onActivate(() => choose({ list, position }))}
          onKeyUp={(event) => event.key === "Delete" && remove({ list, position })}
        >
          <title>{label}</title>
        </rect>
      )}
      {children}
    </g>
  );
}

function Lines({ lines, kind, x, y }: { lines: string[]; kind: string; x: number; y: number }) {
  return lines.map((line, row) => (
    <text class={kind} key={row} x={x} y={y + LINE * row}>
      {line}
    </text>
  ));
}

/** Where a wire meets a bar. Wires that cross without one are not joined. */
function Joint({ x = 0, y = 0 }) {
  return <circle class="joint" cx={x} cy={y} r={3.5} />;
}

/** The wire from the bar to the symbol, with an open switch in it where `open`. */
function leadOf(kind: PlacedElement["kind"], open: boolean): string {
  if (kind === "across") return open ? `M6 0H9l12-7M21 0H${ACROSS}` : `M6 0H${ACROSS}`;
  if (kind === "supply") {
    const top = -LABEL - 14;
    return open ? `M0 0V-30l-7-12M0-42V${top}` : `M0 0V${top}`;
  }
  return open ? `M0 0V5M0 ${LEAD}l-7-10` : `M0 0V${LEAD}`;
}

// Elements and buses are memoised, so that a keystroke in a large plant redraws one of them.

function Element({ element, still, ...placed }: PlacedElement & { element: StudyElement; still: boolean }) {
  const { position, x, y, kind, wire, joint, reversed } = placed;
  const [first, second] = (!outdated.value && solvedRating(element)) || ratings(element);
  return useMemo(() => {
    const [off, tie] = [element.in_service === false, isTie(element)];
    const state = tie ? (off ? "open" : "closed") : off ? "switched off" : undefined;
    const name = wrapped(element.id, NAME_CHARACTERS);
    const lines = (tie ? [state] : [first, state ?? second]).flatMap((line) => line ?? []);
    const top = kind === "supply" ? -LABEL - 54 : LEAD;
    const text =
      kind === "across" ? { x: ACROSS - 8, y: 28 } : { x: 18, y: top + (name.length > 1 ? 5 : 10) };
    const transform = kind === "across" ? `translate(${ACROSS} 0) rotate(-90)` : `translate(0 ${top})`;
    const symbol = kind === "supply" ? supplySymbolOf(element) : symbolOf(element, reversed);
    const reach = kind === "across" ? { x: 12, y: -16, height: 88 } : { x: 2 - WIRE, y: top - 7, height: 66 };
    return (
      <Part
        list="elements"
        position={position}
        label={`${kindOf(element)} ${element.id}${state ? `, ${state}` : ""}`}
        still={still}
        off={off}
        x={x}
        y={y}
        target={{ ...reach, width: COLUMN - WIRE - 2 - reach.x }}
      >
        <path class="wire" d={leadOf(kind, off && !tie) + wire} />
        <path class="wire symbol-path" transform={transform} d={symbol} />
        {tie && !off && <path class="joint" transform={transform} d={BREAKER} />}
        {kind !== "across" && <Joint />}
        {joint && <Joint x={joint[0]} y={joint[1]} />}
        <Lines kind="name" lines={name} {...text} />
        <Lines
          kind="rating"
          lines={lines.map((line) => shortened(line, RATING_CHARACTERS))}
          x={text.x}
          y={text.y + LINE * name.length}
        />
        <ElementReadings
          id={element.id}
          still={still}
          x={text.x}
          y={text.y + LINE * (name.length + lines.length)}
        />
      </Part>
    );
  }, [first, second, element, still, position, x, y, kind, wire, reversed]);
}

function Bus({ subject, still, ...placed }: PlacedBus & { subject: Study; still: boolean }) {
  const { position, x, y, left, right, coupled } = placed;
  const { id = "", kv } = subject.buses[position] ?? {};
  const pcc = subject.assessment?.pcc === id;
  return useMemo(() => {
    const name = wrapped(id, NAME_CHARACTERS + 1);
    const top = -21 - LINE * name.length;
    return (
      <>
        <Part
          list="buses"
          position={position}
          label={`Bus ${id}`}
          still={still}
          x={x}
          y={y}
          target={{ x: 4, y: top - 11, width: COLUMN - WIRE - 6, height: 7 - top }}
        >
          <path class="bar" d={`M${left - x} 0H${right - x}`} />
          <Lines kind="name" lines={name} x={9} y={top} />
          <text class="rating" x={9} y={-21}>
            {shortened(withUnit(kv, "kV"), 9)}
            <BusVoltage id={id} still={still} />
          </text>
          {pcc && (
            <text class="pcc" transform="translate(-5 -7) rotate(-90)">
              PCC
            </text>
          )}
          <BusReadings id={id} still={still} x={9} y={-8} />
        </Part>
        {!still && (
          // biome-ignore lint/a11y/useSemanticElements: SVG has no button element.
          <g
            class="add"
            transform={coupled ? `translate(${right - 8} ${y - 16})` : `translate(${right + 14} ${y + 4})`}
            role="button"
            tabindex={-1}
            aria-label={`Add a part at ${id}`}
            {...onActivate(() => showDialog(<AddPart at={id} />))}
          >
            <title>Add a part at {id}</title>
            <circle r={8} />
            <path d="M-4.5 0h9M0-4.5v9" />
          </g>
        )}
      </>
    );
  }, [id, kv, pcc, still, position, x, y, left, right, coupled]);
}

/** The end of a wire that goes on in another sheet. */
function OffSheet({ x, y, lines }: { x: number; y: number; lines: string[] }) {
  return (
    <g transform={`translate(${x} ${y})`}>
      <path class="wire" d="M-6 0h12v8l-6 7l-6-7z" />
      <Lines kind="rating" lines={lines} x={11} y={7} />
    </g>
  );
}

type Placed = PlacedBus | PlacedElement;

interface DrawingProps {
  layout: Layout;
  subject: Study;
  still?: boolean;
  /** The number of the sheet that a bus is on. */
  sheetOf?(bus: number): number;
}

/** In reading order, which the arrow keys follow. */
export function Drawing({ layout, subject, still = false, sheetOf }: DrawingProps) {
  const top = (placed: Placed) => placed.y + ("kind" in placed ? (placed.kind === "supply" ? -1 : 1) : 0);
  const parts = [...layout.buses, ...layout.elements].sort((a, b) => top(a) - top(b) || a.x - b.x);
  const busName = (bus: number) => shortened(subject.buses[bus]?.id, NAME_CHARACTERS);
  return (
    <>
      {parts.map((part) =>
        "kind" in part ? (
          <Element
            key={part.position}
            {...part}
            element={subject.elements[part.position] as StudyElement}
            still={still}
          />
        ) : (
          <Bus key={`bus ${part.position}`} {...part} subject={subject} still={still} />
        ),
      )}
      {layout.elements.map(
        ({ position, x, y, toBus }) =>
          toBus !== undefined && (
            <OffSheet
              key={`to ${position}`}
              x={x}
              y={y + BELOW + 6}
              lines={[`to ${busName(toBus)}`, `sheet ${sheetOf?.(toBus)}`]}
            />
          ),
      )}
      {layout.arrivals.map(({ x, y, link: { position, upper } }) => (
        <g key={`from ${position}`}>
          <OffSheet
            x={x}
            y={y - LABEL - 26}
            lines={[
              `from ${shortened(subject.elements[position]?.id, NAME_CHARACTERS)}`,
              `sheet ${sheetOf?.(upper)}`,
            ]}
          />
          <path class="wire" d={`M${x} ${y}v${-LABEL - 11}`} />
          <Joint x={x} y={y} />
        </g>
      ))}
    </>
  );
}
