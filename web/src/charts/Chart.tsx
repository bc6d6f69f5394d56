/** The frame of every chart: title, legend, values on hover and by keyboard, a table, and export. */

import type { ComponentChildren } from "preact";
import { useId, useState } from "preact/hooks";
import { type Cell, downloadCsv, fileStem, formatNumber, TableScroll } from "../ui";
import "./charts.css";
import { type Drawing, type PlotFor, render, useDrawing } from "./drawing";
import { downloadChart } from "./export";
import { type LegendItem, swatch } from "./series";

export interface Column {
  label: string;
  unit?: string;
}

/** A row's place in the units of the plot's scales. With one coordinate, the cursor is a line. */
export interface Place {
  x?: number | string;
  y?: number | string;
}

export interface ChartProps {
  title: string;
  caption?: ComponentChildren;
  /** The chart is redrawn when this is another function. */
  plot: PlotFor;
  legend?: LegendItem[];
  columns: Column[];
  rows: Cell[][];
  locate: (row: number) => Place;
  /** For a grid whose rows run left to right, bottom to top: how far the up and down arrows step. */
  rowLength?: number;
  /** Called on a click or Enter. */
  onPick?: (row: number) => void;
}

interface Cursor {
  row: number;
  left?: number;
  top?: number;
}

const EXPORT_WIDTH = 720;

const heading = ({ label, unit }: Column) => (unit ? `${label} (${unit})` : label);
const shown = (cell: Cell, column?: Column) => {
  if (typeof cell !== "number") return String(cell ?? "");
  if (column?.unit?.startsWith("%")) return formatNumber(cell, "%");
  return Number.isInteger(cell) ? String(cell) : formatNumber(cell);
};

/** Turns a place into pixels. */
function projection(svg: Drawing) {
  const [x, y] = [svg.scale("x"), svg.scale("y")];
  const along = (scale: typeof x, value: Place["x"]): number | undefined =>
    scale && value !== undefined ? scale.apply(value) + (scale.bandwidth ?? 0) / 2 : undefined;
  return (place: Place) => ({ left: along(x, place.x), top: along(y, place.y) });
}

function Legend({ items }: { items: LegendItem[] }) {
  return (
    <ul class="chart-legend">
      {items.map((item) => (
        <li key={item.label}>
          <svg width="18" height="12" aria-hidden="true">
            <path {...swatch(item)} />
          </svg>
          {item.label}
        </li>
      ))}
    </ul>
  );
}

function DataTable({ title, columns, rows }: Pick<ChartProps, "title" | "columns" | "rows">) {
  return (
    <TableScroll label={`Table of ${title}`}>
      <table>
        <thead>
          <tr>
            {columns.map((column) => (
              <th scope="col">{heading(column)}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr>
              {row.map((cell, at) => (
                <td>{shown(cell, columns[at])}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </TableScroll>
  );
}

export function Chart(props: ChartProps) {
  const { title, caption, plot, legend = [], columns, rows, locate, rowLength, onPick } = props;
  const { host, drawn } = useDrawing(plot);
  const [cursor, setCursor] = useState<Cursor | null>(null);
  const [tableOpen, setTableOpen] = useState(false);
  const readoutId = useId();
  const values = cursor && rows[cursor.row];
  const onRightHalf = 2 * (cursor?.left ?? 0) > (drawn()?.viewBox.baseVal.width ?? 0);

  function moveTo(wanted: number): void {
    const svg = drawn();
    if (!svg || !rows.length) return;
    const row = Math.max(0, Math.min(rows.length - 1, wanted));
    setCursor({ row, ...projection(svg)(locate(row)) });
  }

  function nearest(event: MouseEvent): number {
    const svg = drawn();
    if (!svg) return 0;
    const box = svg.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left, event.clientY - box.top];
    const project = projection(svg);
    let best = { row: 0, distance: Number.POSITIVE_INFINITY };
    for (let row = 0; row < rows.length; row++) {
      const { left = x, top = y } = project(locate(row));
      const distance = Math.hypot(left - x, top - y);
      if (distance < best.distance) best = { row, distance };
    }
    return best.row;
  }

  function onKeyDown(event: KeyboardEvent): void {
    const row = cursor?.row ?? 0;
    const up = rowLength ?? -1;
    const page = Math.ceil(rows.length / 10);
    const targets: Record<string, number> = {
      ArrowRight: row + 1,
      ArrowLeft: row - 1,
      ArrowUp: rows[row + up] ? row + up : row,
      ArrowDown: rows[row - up] ? row - up : row,
      PageDown: row + page,
      PageUp: row - page,
      Home: 0,
      End: rows.length - 1,
    };
    const target = targets[event.key];
    if (target !== undefined) moveTo(target);
    else if (event.key === "Escape") setCursor(null);
    else if (event.key === "Enter" && onPick && values) onPick(row);
    else return;
    event.preventDefault();
  }

  return (
    <figure class="chart" aria-label={title}>
      <div class="chart-head">
        <span class="chart-title">{title}</span>
        <span class="chart-tools">
          <button
            type="button"
            class="quiet small"
            aria-expanded={tableOpen}
            onClick={() => setTableOpen(!tableOpen)}
          >
            Table
          </button>
          <button
            type="button"
            class="quiet small"
            onClick={() => downloadChart(render(plot, EXPORT_WIDTH), title, legend)}
          >
            SVG
          </button>
          <button
            type="button"
            class="quiet small"
            onClick={() => downloadCsv(`${fileStem(title)}.csv`, [columns.map(heading), ...rows])}
          >
            CSV
          </button>
        </span>
      </div>
      <Legend items={legend} />
      <div
        class={onPick ? "chart-area pickable" : "chart-area"}
        role="application"
        aria-roledescription="chart"
        aria-label={`${title}. The arrow keys read its values${onPick ? ", and Enter picks one" : ""}.`}
        aria-describedby={readoutId}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it has keys of its own
        tabIndex={0}
        onFocus={() => moveTo(cursor?.row ?? 0)}
        onBlur={() => setCursor(null)}
        onKeyDown={onKeyDown}
        onPointerMove={(event) => moveTo(nearest(event))}
        onPointerLeave={(event) => event.pointerType === "mouse" && setCursor(null)}
        onClick={(event) => {
          const row = nearest(event);
          moveTo(row);
          if (rows[row]) onPick?.(row);
        }}
      >
        <div ref={host} class="chart-plot" />
        {values && (
          <span
            class={`chart-cursor ${cursorShape(cursor)}`}
            style={{ left: pixels(cursor.left), top: pixels(cursor.top) }}
          />
        )}
        <div
          id={readoutId}
          class={`chart-readout ${onRightHalf ? "left" : "right"}`}
          aria-live="polite"
          aria-atomic="true"
        >
          {values &&
            columns.map(
              (column, at) =>
                values[at] !== null && (
                  <div>
                    <span>{column.label} </span>
                    <b>{`${shown(values[at], column)} ${column.unit ?? ""}`.trim()}</b>
                  </div>
                ),
            )}
        </div>
      </div>
      {caption && <p class="chart-caption">{caption}</p>}
      {tableOpen && <DataTable title={title} columns={columns} rows={rows} />}
    </figure>
  );
}

const pixels = (value: number | undefined) => (value === undefined ? undefined : `${value}px`);

function cursorShape({ left, top }: Cursor): string {
  if (top === undefined) return "upright";
  return left === undefined ? "level" : "point";
}
