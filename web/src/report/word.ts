/** The document as a Word file. This is loaded on demand, so it imports nothing of the page but plain data. */

import {
  BorderStyle,
  Document,
  ExternalHyperlink,
  Footer,
  HeadingLevel,
  ImageRun,
  type IParagraphOptions,
  type IRunOptions,
  type ITableCellOptions,
  Packer,
  PageNumber,
  Paragraph,
  SimpleField,
  Tab,
  TableBorders,
  TableCell,
  TableOfContents,
  TableRow,
  TextRun,
  Table as WordTable,
} from "docx";
import { estimatePageNumbers } from "docx/layout";
import {
  type Block,
  type Figure,
  isNumeric,
  type ReportDocument,
  SHORT_TABLE,
  type Span,
  spanOf,
  spansOf,
  type Table,
  type Words,
  widthsOf,
} from "./document";

/** `width` and `height` are those on paper, in CSS pixels. */
export interface Pixels {
  png: Uint8Array;
  width: number;
  height: number;
}

interface Supplies {
  /** By a figure's SVG text. */
  figures: Map<string, Pixels>;
  logo: Pixels | null;
  isLetter: boolean;
}

// Lengths are in twentieths of a point, and type sizes in half points.
const WIDTH = 10080;
const SHEETS = { a4: { width: 11906, height: 16838 }, letter: { width: 12240, height: 15840 } };
const INK = "17212B";
const MUTED = "55616E";
const TONES = {
  passes: { color: "17693D", fill: "E7F4EC" },
  fails: { color: "B3261E", fill: "FCEDEB" },
  warning: { color: "855200", fill: "FDF4E0" },
  unjudged: { color: MUTED, fill: "EEF1F4" },
};
const SPAN_STYLES: Record<NonNullable<Span["style"]>, IRunOptions> = {
  strong: { bold: true },
  muted: { color: MUTED },
  italic: { italics: true },
  passes: { color: TONES.passes.color, bold: true },
  fails: { color: TONES.fails.color, bold: true },
  warning: { color: TONES.warning.color },
  unjudged: { color: MUTED },
};

const rule = (color: string, size = 4) => ({ style: BorderStyle.SINGLE, size, color });

/** XML has no way to write these characters, and Word refuses the whole file for one. */
const writable = (text: string) =>
  text.replace(/[^\t\n\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, (c) =>
    c === "\r" ? "" : "\ufffd",
  );

function runs(words: Words, options: IRunOptions = {}): TextRun[] {
  return spansOf(words).flatMap(({ text, style }) =>
    writable(text)
      .split("\n")
      .map(
        (line, at) =>
          new TextRun({ ...options, ...(style && SPAN_STYLES[style]), text: line, break: at && 1 }),
      ),
  );
}

const said = (words: Words, options: IParagraphOptions = {}) =>
  new Paragraph({ style: options.heading ? undefined : "BodyText", ...options, children: runs(words) });

function picture({ png, width, height }: Pixels, description: string): ImageRun {
  const altText = { name: "Picture", description: writable(description) };
  return new ImageRun({ type: "png", data: png, transformation: { width, height }, altText });
}

/** Its number is a field, so that Word counts again when the user adds a figure or a table. */
function caption({ kind, number, caption: text }: Table | Figure): Paragraph {
  const label = kind === "table" ? "Table" : "Figure";
  return new Paragraph({
    style: "Caption",
    keepNext: kind === "table",
    children: [
      new TextRun(`${label} `),
      new SimpleField(`SEQ ${label} \\* ARABIC`, String(number)),
      ...runs(`. ${text}`),
    ],
  });
}

/** `widths` are in per cent. */
function grid(widths: number[], rows: TableRow[], side = 80): WordTable {
  return new WordTable({
    rows,
    layout: "fixed",
    width: { size: WIDTH, type: "dxa" },
    columnWidths: widths.map((width) => Math.round((width * WIDTH) / 100)),
    borders: TableBorders.NONE,
    margins: { top: 25, bottom: 25, left: side, right: side },
  });
}

function table(block: Table): (Paragraph | WordTable)[] {
  const cell = (
    words: Words,
    numeric: boolean,
    keepNext: boolean,
    bold: boolean,
    options: Partial<ITableCellOptions>,
  ) => {
    const alignment = numeric ? "right" : "left";
    const text = new Paragraph({ style: "TableText", alignment, keepNext, children: runs(words, { bold }) });
    return new TableCell({ ...options, children: [text] });
  };
  const head = block.columns.map(({ label, numeric = false }) =>
    cell({ text: label, style: "muted" }, numeric, true, true, {
      borders: { bottom: rule("858F9B") },
      verticalAlign: "bottom",
    }),
  );
  const rows = block.rows.map((row, position) => {
    const isLast = position === block.rows.length - 1;
    const keepNext = isLast
      ? !!block.note
      : block.rows.length <= SHORT_TABLE || row.style === "group" || position < 2;
    const children = row.cells.map((words, at) =>
      cell(words, isNumeric(block, row, at), keepNext, !!row.style, {
        columnSpan: spanOf(block, row, at),
        borders: { bottom: rule("DBE0E6") },
        shading: row.style === "group" ? { fill: TONES.unjudged.fill } : undefined,
      }),
    );
    return new TableRow({ children, cantSplit: true });
  });
  return [
    caption(block),
    grid(widthsOf(block), [new TableRow({ children: head, tableHeader: true, cantSplit: true }), ...rows]),
    said(block.note ?? "", { style: "Note" }),
  ];
}

function written(block: Block, { figures }: Supplies): (Paragraph | WordTable)[] {
  switch (block.kind) {
    case "heading":
      return [said(block.text, { heading: HeadingLevel.HEADING_2 })];
    case "paragraph":
      return [said(block.words)];
    case "list":
      return block.items.map((item) =>
        said(item, { style: "Item", numbering: { reference: "items", level: 0 } }),
      );
    case "statement": {
      const { color, fill } = TONES[block.tone];
      const boxed = {
        shading: { fill },
        border: { left: { ...rule(color, 24), space: 6 } },
        style: "Statement",
      };
      return [
        new Paragraph({
          ...boxed,
          keepNext: true,
          children: runs(block.heading, { bold: true, size: 24, color }),
        }),
        ...block.lines.map((line) => said(line, boxed)),
      ];
    }
    case "link": {
      const link = new ExternalHyperlink({
        link: block.href,
        children: runs(block.text, { style: "Hyperlink" }),
      });
      return [new Paragraph({ style: "BodyText", children: [link] })];
    }
    case "table":
      return table(block);
    case "figure": {
      const image = picture(figures.get(block.drawing.svg) as Pixels, block.caption);
      return [
        new Paragraph({ alignment: "center", keepNext: true, spacing: { before: 120 }, children: [image] }),
        caption(block),
      ];
    }
  }
}

/** Labelled values side by side. */
function details(pairs: [string, string][], options: Partial<ITableCellOptions>, height?: number): WordTable {
  const children = pairs.map(
    ([label, value]) =>
      new TableCell({
        ...options,
        children: [
          said({ text: label, style: "muted" }, { style: "TableText" }),
          new Paragraph({ children: runs(value, { bold: true }) }),
        ],
      }),
  );
  const shares = pairs.map(([, value]) => (height ? 1 : 4 + Math.min(40, Math.max(8, value.length))));
  const whole = shares.reduce((sum, share) => sum + share);
  const row = new TableRow({
    children,
    cantSplit: true,
    height: height ? { value: height, rule: "atLeast" } : undefined,
  });
  return grid(
    shares.map((share) => (100 * share) / whole),
    [row],
  );
}

function front(report: ReportDocument, supplies: Supplies): (Paragraph | WordTable)[] {
  const kicker = [report.kicker, report.company].filter(Boolean).join(" · ");
  const title = [said({ text: kicker, style: "muted" }), said(report.title, { heading: HeadingLevel.TITLE })];
  const logo = new Paragraph({
    alignment: "right",
    children: supplies.logo ? [picture(supplies.logo, "Logo")] : [],
  });
  const head = [title, [logo]].map(
    (children) => new TableCell({ children, borders: { bottom: rule(INK, 12) } }),
  );
  const gap = () => said("", { style: "Note" });
  return [
    grid(supplies.logo ? [70, 30] : [98, 2], [new TableRow({ children: head })]),
    gap(),
    details(report.details, {}),
    gap(),
    ...report.summary.flatMap((block) => written(block, supplies)),
    gap(),
    details(report.signatures, { borders: { bottom: rule("858F9B") } }, 800),
  ];
}

const style = (id: string, name: string, run: IRunOptions, paragraph: IParagraphOptions) => ({
  id,
  name,
  basedOn: "Normal",
  quickFormat: true,
  run,
  paragraph,
});

const SECTION = {
  run: { size: 26, bold: true, color: INK },
  paragraph: { keepNext: true, spacing: { before: 320, after: 120 }, border: { bottom: rule("858F9B") } },
};

const STYLES = {
  default: {
    document: { run: { font: "Arial", size: 19, color: INK, language: { value: "en-GB" } } },
    title: { run: { size: 36, bold: true, color: INK }, paragraph: { spacing: { after: 80 } } },
    heading1: SECTION,
    heading2: {
      run: { size: 21, bold: true, color: INK },
      paragraph: { keepNext: true, spacing: { before: 200, after: 80 } },
    },
  },
  paragraphStyles: [
    { id: "Normal", name: "Normal", quickFormat: true },
    style("BodyText", "Body Text", {}, { spacing: { before: 40, after: 100 } }),
    style("Item", "Item", {}, { spacing: { after: 50 } }),
    style(
      "Statement",
      "Statement",
      {},
      {
        spacing: { before: 120, after: 120, line: 276 },
        indent: { left: 180 },
        contextualSpacing: true,
        keepLines: true,
      },
    ),
    style("Caption", "caption", { size: 17, bold: true }, { spacing: { before: 120, after: 80 } }),
    style("TableText", "Table Text", { size: 16 }, {}),
    style("Note", "Note", { size: 15, color: MUTED }, { spacing: { before: 40, after: 40 } }),
    style("TOCHeading", "TOC Heading", SECTION.run, SECTION.paragraph),
    style("TOC1", "toc 1", {}, { spacing: { after: 40 } }),
  ],
};

export function wordFile(report: ReportDocument, supplies: Supplies): Promise<Blob> {
  const size = supplies.isLetter ? SHEETS.letter : SHEETS.a4;
  const side = (size.width - WIDTH) / 2;
  const pageOf = new TextRun({
    children: [new Tab(), "Page ", PageNumber.CURRENT, " of ", PageNumber.TOTAL_PAGES],
  });
  const footer = new Paragraph({
    style: "Note",
    tabStops: [{ type: "right", position: WIDTH }],
    children: [...runs(report.footer), pageOf],
  });
  const bullet = {
    level: 0,
    format: "bullet",
    text: "•",
    style: { paragraph: { indent: { left: 300, hanging: 220 } } },
  } as const;
  const author = writable(report.signatures[0]?.[1] || "Quietbus");
  return Packer.toBlob(
    new Document({
      title: writable(report.title),
      creator: author,
      lastModifiedBy: author,
      styles: STYLES,
      numbering: { config: [{ reference: "items", levels: [bullet] }] },
      pageNumbers: estimatePageNumbers,
      sections: [
        {
          properties: {
            page: { size, margin: { top: 900, bottom: 1020, left: side, right: side, footer: 500 } },
          },
          footers: { default: new Footer({ children: [footer] }) },
          children: [
            ...front(report, supplies),
            said("Contents", { style: "TOCHeading", pageBreakBefore: true }),
            new TableOfContents("Contents", { hyperlink: true, headingStyleRange: "1-1" }),
            ...report.sections.flatMap(({ title, blocks }, at) => [
              said(`${at + 1}. ${title}`, { heading: HeadingLevel.HEADING_1 }),
              ...blocks.flatMap((block) => written(block, supplies)),
            ]),
          ],
        },
      ],
    }),
  );
}
