/** The goal and each limit of a design problem, at the corner that decides it. */

import type { CornerResult, LimitResult, VerificationResult } from "../generated/api";
import { Figure, IndexLabel, Status, TableScroll } from "../ui";
import { indexName } from "./names";

/** A corner's words, which may break only between its branches. */
export function cornerText({ label }: CornerResult): string {
  return label.replace(/ (?=[%+−])/g, "\u00a0");
}

function Bound({ side, bound, unit }: Pick<LimitResult, "side" | "bound" | "unit">) {
  return (
    <>
      {side === "min" ? "≥" : "≤"} <Figure value={bound} unit={unit} />
    </>
  );
}

const urgency = (limit: LimitResult) => (limit.passes ? Number(limit.binding) : 2);

export function Margins({ checked }: { checked: VerificationResult }) {
  const cornered = checked.corners > 1;
  const limits = checked.limits.toSorted((a, b) => urgency(b) - urgency(a));
  if (limits.length === 0)
    return <p class="muted">The design problem has no limits, so nothing else binds.</p>;
  return (
    <TableScroll label="Limits and their margins">
      <table class="margins">
        <thead>
          <tr>
            <th scope="col">Limit on</th>
            <th scope="col">State</th>
            <th scope="col" class="num">
              {cornered ? "Worst value" : "Value"}
            </th>
            <th scope="col" class="num">
              Limit
            </th>
            <th scope="col" class="num">
              Margin
            </th>
            {cornered && <th scope="col">Deciding corner</th>}
          </tr>
        </thead>
        <tbody>
          {limits.map((limit) => (
            <tr key={`${limit.position} ${limit.side}`} class={limit.passes ? "" : "fails"}>
              <th scope="row">
                <IndexLabel index={limit.index}>{indexName(limit.index)}</IndexLabel>
              </th>
              <td>
                <Status is={limit.passes}>
                  {limit.passes ? (limit.binding ? "Just holds" : "Holds") : "Broken"}
                </Status>
              </td>
              <td class="num">
                <Figure value={limit.value} unit={limit.unit} />
              </td>
              <td class="num">
                <Bound {...limit} />
              </td>
              <td class="num">
                <Figure value={limit.margin} unit={limit.unit} bare={limit.unit === "%"} />
                {limit.unit === "%" && <span class="unit"> points</span>}
              </td>
              {cornered && <td class="corner muted">{cornerText(limit.corner)}</td>}
            </tr>
          ))}
        </tbody>
      </table>
    </TableScroll>
  );
}
