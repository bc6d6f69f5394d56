/** The one-page specification for suppliers. While its dialog is open, it is what the browser prints. */

import { render } from "preact";
import { useLayoutEffect } from "preact/hooks";
import type { Specification } from "../generated/api";
import { study } from "../state";
import { Dialog, Notice } from "../ui";

/** About so many lines of text fill a page at full size. A longer sheet is set smaller, down to a limit. */
const LINES_PER_PAGE = 55;
const SMALLEST_SCALE = 0.62;
const CHARACTERS_PER_LINE = 92;

function scaleToFit({ conditions, equipment, requirements }: Specification): number {
  const texts = [
    ...conditions.map(([, text]) => text),
    ...equipment.flatMap(({ heading, parts }) => [heading, ...parts.map(({ text }) => text)]),
    ...requirements,
  ];
  const lines = texts.reduce((sum, text) => sum + Math.ceil(text.length / CHARACTERS_PER_LINE) + 0.3, 10);
  return Math.max(SMALLEST_SCALE, Math.min(1, LINES_PER_PAGE / lines));
}

function Sheet({ specification }: { specification: Specification }) {
  const { title, project } = study.value;
  const about = [project?.client, project?.site, project?.reference, project?.engineer, project?.date];
  return (
    <article class="specification light">
      <header>
        <h3>Purchase specification{title && `: ${title}`}</h3>
        <p class="muted">{about.filter(Boolean).join(" · ")}</p>
      </header>
      <h4>Service conditions</h4>
      <dl>
        {specification.conditions.map(([label, text]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{text}</dd>
          </div>
        ))}
      </dl>
      <h4>Scope of supply</h4>
      <table>
        {specification.equipment.map(({ heading, parts }) => (
          <tbody key={heading}>
            <tr class="heading">
              <th scope="rowgroup" colSpan={3}>
                {heading}
              </th>
            </tr>
            {parts.map(({ quantity, name, text }, position) => (
              <tr key={`${name} ${position}`}>
                <td class="num">{quantity} ×</td>
                <th scope="row">{name}</th>
                <td>{text}</td>
              </tr>
            ))}
          </tbody>
        ))}
      </table>
      <h4>Requirements</h4>
      <ol>
        {specification.requirements.map((text) => (
          <li key={text}>{text}</li>
        ))}
      </ol>
    </article>
  );
}

export function SpecificationDialog({ specification }: { specification: Specification }) {
  useLayoutEffect(() => {
    const paper = document.body.appendChild(document.createElement("div"));
    paper.id = "specification-paper";
    paper.style.setProperty("--scale", String(scaleToFit(specification)));
    render(<Sheet specification={specification} />, paper);
    return () => {
      render(null, paper);
      paper.remove();
    };
  }, [specification]);
  return (
    <Dialog title="Specification for suppliers" wide>
      <div class="row spread">
        <p class="muted">It has no prices. The heading comes from the report's project details.</p>
        <button type="button" class="primary" autofocus onClick={() => print()}>
          Print or save as PDF
        </button>
      </div>
      {specification.warnings.map((warning) => (
        <Notice kind="warning" key={warning}>
          {warning}
        </Notice>
      ))}
      <Sheet specification={specification} />
    </Dialog>
  );
}
