/** Draws the document, on screen and on paper. */

import { useLayoutEffect, useRef } from "preact/hooks";
import { Status, TableScroll } from "../ui";
import {
  type Block,
  type Figure,
  isNumeric,
  labelOf,
  type ReportDocument,
  SHORT_TABLE,
  spanOf,
  spansOf,
  type Table,
  type Words,
  widthsOf,
} from "./document";
import { logoSize, onCanvas } from "./logo";

function Text({ words }: { words: Words }) {
  return (
    <>{spansOf(words).map(({ text, style }) => (style ? <span class={`as-${style}`}>{text}</span> : text))}</>
  );
}

function Caption({ of }: { of: Table | Figure }) {
  return (
    <>
      <b>{labelOf(of)}.</b> {of.caption}
    </>
  );
}

function TableBlock({ table }: { table: Table }) {
  const size = `${table.rows.length <= SHORT_TABLE ? "short" : ""} ${table.columns.length > 4 ? "broad" : ""}`;
  return (
    <div class={`report-table ${size}`}>
      <TableScroll label={`${labelOf(table)}. ${table.caption}`}>
        <table>
          <caption>
            <Caption of={table} />
          </caption>
          <colgroup>
            {widthsOf(table).map((width) => (
              <col style={{ width: `${width}%` }} />
            ))}
          </colgroup>
          <thead>
            <tr>
              {table.columns.map(({ label, numeric }) => (
                <th scope="col" class={numeric ? "num" : ""}>
                  {label}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {table.rows.map((row) => (
              <tr class={row.style && `${row.style}-row`}>
                {row.cells.map((words, at) => (
                  <td colSpan={spanOf(table, row, at)} class={isNumeric(table, row, at) ? "num" : ""}>
                    <Text words={words} />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </TableScroll>
      {table.note && <p class="report-note">{table.note}</p>}
    </div>
  );
}

function FigureBlock({ figure }: { figure: Figure }) {
  const { svg, width } = figure.drawing;
  const host = useRef<HTMLDivElement>(null);
  // Not an image: that would have to load, and printing cannot wait.
  useLayoutEffect(() => {
    const drawing = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
    drawing.setAttribute("aria-hidden", "true");
    host.current?.replaceChildren(drawing);
  }, [svg]);
  return (
    <figure>
      <div ref={host} role="img" aria-label={figure.caption} style={{ maxWidth: `${width}px` }} />
      <figcaption>
        <Caption of={figure} />
      </figcaption>
    </figure>
  );
}

function Logo({ image }: { image: HTMLImageElement }) {
  const host = useRef<HTMLDivElement>(null);
  const size = logoSize(image);
  useLayoutEffect(() => host.current?.replaceChildren(onCanvas(image, size)), [image]);
  return (
    <div ref={host} class="report-logo" role="img" aria-label="Logo" style={{ width: `${size.width}px` }} />
  );
}

function BlockView({ block }: { block: Block }) {
  switch (block.kind) {
    case "heading":
      return <h4>{block.text}</h4>;
    case "paragraph":
      return (
        <p>
          <Text words={block.words} />
        </p>
      );
    case "list":
      return (
        <ul>
          {block.items.map((item) => (
            <li>{item}</li>
          ))}
        </ul>
      );
    case "statement":
      return (
        <div class={`report-statement ${block.tone}`}>
          <p>
            <span aria-hidden="true">
              <Status is={block.tone} compact>
                {" "}
              </Status>
            </span>
            {block.heading}
          </p>
          {block.lines.map((line) => (
            <p>{line}</p>
          ))}
        </div>
      );
    case "link":
      return (
        <p>
          <a class="report-link" href={block.href} target="_blank" rel="noreferrer">
            {block.text}
          </a>
        </p>
      );
    case "table":
      return <TableBlock table={block} />;
    case "figure":
      return <FigureBlock figure={block} />;
  }
}

const blocksOf = (blocks: Block[]) => blocks.map((block) => <BlockView block={block} />);

/** The address after "#" holds a study, so it stays as it is. */
function scrollTo(event: Event, id: string): void {
  event.preventDefault();
  document.getElementById(id)?.focus({ preventScroll: true });
  document.getElementById(id)?.scrollIntoView();
}

/** `place` keeps the ids on screen apart from those on paper. */
export function Report({ of: report, place }: { of: ReportDocument; place: string }) {
  const idOf = (at: number) => `${place}-section-${at + 1}`;
  return (
    <article class="report light">
      <section class="report-front" aria-label="Summary">
        <header>
          <div>
            <p class="as-muted">{[report.kicker, report.company].filter(Boolean).join(" · ")}</p>
            <h2>{report.title}</h2>
          </div>
          {report.logo && <Logo image={report.logo} />}
        </header>
        <dl class="report-details">
          {report.details.map(([label, value]) => (
            <div>
              <dt>{label}</dt>
              <dd>{value}</dd>
            </div>
          ))}
        </dl>
        {blocksOf(report.summary)}
        <dl class="report-details report-signatures">
          {report.signatures.map(([role, name]) => (
            <div>
              <dt>{role}</dt>
              <dd>{name}</dd>
            </div>
          ))}
        </dl>
      </section>
      <nav aria-label="Contents of the report">
        <h3>Contents</h3>
        <ol>
          {report.sections.map(({ title }, at) => (
            <li>
              <a href={`#${idOf(at)}`} onClick={(event) => scrollTo(event, idOf(at))}>
                {title}
              </a>
            </li>
          ))}
        </ol>
      </nav>
      {report.sections.map(({ title, blocks }, at) => (
        <section key={title}>
          <h3 id={idOf(at)} tabIndex={-1}>{`${at + 1}. ${title}`}</h3>
          {blocksOf(blocks)}
        </section>
      ))}
    </article>
  );
}
