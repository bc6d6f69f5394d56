/** One phase of a filter, drawn by walking its series/parallel tree. */

import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import type { Circuit } from "../core/types";
import { formatNumber } from "../ui";
import "./charts.css";
import { downloadChart } from "./export";

type Component = Extract<Circuit, { label: string }>;

const CELL = 84;
const ROW = 60;
const LEAD = 10;
const TOP = 42;
const END = 22;

// Each starts at the left of a cell and ends at its right.
const SYMBOLS = {
  C: "h38m0 -11v22m8 -22v22m0 -11h38",
  L: `h22${"a5 6 0 0 1 10 0".repeat(4)}h22`,
  R: "h25v-6h34v12h-34v-6m34 0h25",
};

interface Block {
  width: number;
  rows: number;
  draw(x: number, y: number): JSX.Element[];
}

const valueText = (part: Component) => `${formatNumber(part.value)} ${part.unit}`;

function component(part: Component): Block {
  return {
    width: CELL,
    rows: 1,
    draw: (x, y) => [
      <path d={`M${x} ${y}${SYMBOLS[part.kind]}`} />,
      <g fill="currentColor" stroke="none" text-anchor="middle">
        <text x={x + CELL / 2} y={y - 28} font-weight="600">
          {part.label}
        </text>
        <text x={x + CELL / 2} y={y - 15}>
          {valueText(part)}
        </text>
      </g>,
    ],
  };
}

const total = (numbers: number[]) => numbers.reduce((sum, value) => sum + value, 0);

function series(blocks: Block[]): Block {
  const widths = blocks.map((block) => block.width);
  return {
    width: total(widths),
    rows: Math.max(1, ...blocks.map((block) => block.rows)),
    draw: (x, y) => blocks.flatMap((block, at) => block.draw(x + total(widths.slice(0, at)), y)),
  };
}

function parallel(blocks: Block[]): Block {
  const inner = Math.max(0, ...blocks.map((block) => block.width));
  const rows = blocks.map((block) => block.rows);
  function draw(x: number, y: number): JSX.Element[] {
    const [left, right] = [x + LEAD, x + LEAD + inner];
    const arms = blocks.flatMap((block, at) => {
      const level = y + ROW * total(rows.slice(0, at));
      const gap = (inner - block.width) / 2;
      const wires = `M${left} ${y}V${level}h${gap}M${right} ${y}V${level}h${-gap}`;
      return [<path d={wires} />, ...block.draw(left + gap, level)];
    });
    const joints = [left, right].map((at) => <circle cx={at} cy={y} r="2" fill="currentColor" />);
    return [<path d={`M${x} ${y}h${LEAD}M${right} ${y}h${LEAD}`} />, ...joints, ...arms];
  }
  return { width: inner + 2 * LEAD, rows: total(rows), draw };
}

function layOut(circuit: Circuit): Block {
  if (!("items" in circuit)) return component(circuit);
  const blocks = circuit.items.map(layOut);
  return circuit.kind === "parallel" && blocks.length > 1 ? parallel(blocks) : series(blocks);
}

function inWords(circuit: Circuit): string {
  if (!("items" in circuit)) return `${circuit.label} ${valueText(circuit)}`;
  const words = circuit.items.map((item) => ("items" in item ? `(${inWords(item)})` : inWords(item)));
  return words.join(` in ${circuit.kind} with `);
}

export interface SchematicProps {
  circuit: Circuit;
  title: string;
  /** It joins two buses, instead of a bus and the star point. */
  inLine?: boolean;
}

export function Schematic({ circuit, title, inLine = false }: SchematicProps) {
  const svg = useRef<SVGSVGElement>(null);
  const block = layOut(circuit);
  const width = block.width + 2 * END;
  const height = TOP + ROW * (block.rows - 1) + 34;
  const right = END + block.width;
  return (
    <figure class="chart schematic">
      <div class="chart-head">
        <span class="chart-title">{title}</span>
        <span class="chart-tools">
          <button
            type="button"
            class="quiet small"
            onClick={() => svg.current && downloadChart(svg.current, title)}
          >
            SVG
          </button>
        </span>
      </div>
      <svg
        ref={svg}
        viewBox={`0 0 ${width} ${height}`}
        width={width}
        height={height}
        font-size="12"
        role="img"
        aria-label={`${title}: ${inWords(circuit)}`}
      >
        <g fill="none" stroke="currentColor" stroke-width="1.4" stroke-linejoin="round">
          <path d={`M${END - 8} ${TOP}h8M${right} ${TOP}h8`} />
          <path d={`M${END - 8} ${TOP - 15}v30`} stroke-width="4" />
          {inLine ? (
            <path d={`M${right + 8} ${TOP - 15}v30`} stroke-width="4" />
          ) : (
            <circle cx={right + 11} cy={TOP} r="3" />
          )}
          {block.draw(END, TOP)}
        </g>
        <g fill="currentColor" text-anchor="middle" font-size="11">
          <text x={END - 8} y={TOP + 28}>
            bus
          </text>
          <text x={right + 10} y={TOP + 28}>
            {inLine ? "bus" : "star"}
          </text>
        </g>
      </svg>
    </figure>
  );
}
