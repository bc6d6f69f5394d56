/** Every operating state with its nearest limit, and what the banks do to a ripple-control signal. */

import type { Results } from "../core/types";
import { Figure, formatPlain, Status, TableScroll } from "../ui";
import { Lines } from "./Summary";

function Headings({ first, numbers, last }: { first: string; numbers: string[]; last: string[] }) {
  return (
    <thead>
      <tr>
        <th scope="col">{first}</th>
        {numbers.map((heading) => (
          <th scope="col" class="num name">
            {heading}
          </th>
        ))}
        {last.map((heading) => (
          <th scope="col">{heading}</th>
        ))}
      </tr>
    </thead>
  );
}

function PerCent({ value }: { value: number | null }) {
  return (
    <td class="num">
      <Figure value={value} unit="%" decimals={0} />
    </td>
  );
}

export function States({ results: { states, verdict, switching } }: { results: Results }) {
  return (
    <>
      <Lines lines={switching} />
      <TableScroll label="Operating states">
        <table class="checks">
          <Headings
            first="State"
            numbers={["Standard's limit used", "Equipment's limit used"]}
            last={["Nearest to its limit", "Result"]}
          />
          <tbody>
            {states.map((state, position) => (
              <tr key={position} class={state.passes || !state.is_judged ? "" : "fails"}>
                <th scope="row">
                  {state.label} {position === verdict.worst_state && <span class="tag">the worst</span>}
                  {!state.is_judged && <span class="tag">rated only</span>}
                </th>
                <PerCent value={state.usage_pct} />
                <PerCent value={state.duty_usage_pct} />
                <td>{state.nearest}</td>
                <td>
                  {state.is_judged || state.passes ? (
                    <Status is={state.passes} />
                  ) : (
                    <Status is="warning">Would fail</Status>
                  )}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </TableScroll>
      {states.some((state) => !state.is_judged) && (
        <p class="muted small">
          Rated only: the controller does not choose this state, but a step out of service may cause it. It
          does not count in the verdict.
        </p>
      )}
    </>
  );
}

export function RippleControl({ results: { ripple_control: ripple } }: { results: Results }) {
  if (!ripple) return null;
  const caption = `The signal of ${formatPlain(ripple.hz)} Hz, in per cent of its level with no bank`;
  return (
    <TableScroll label="Ripple-control signal">
      <table class="checks">
        <caption>{caption}</caption>
        <Headings first="Bus" numbers={["As entered", "Lowest", "Highest"]} last={["Effect"]} />
        <tbody>
          {ripple.buses.map(({ bus, level_pct, lowest_pct, highest_pct, effect }) => (
            <tr key={bus}>
              <th scope="row">{bus}</th>
              {[level_pct, lowest_pct, highest_pct].map((value) => (
                <PerCent value={value} />
              ))}
              <td>{effect}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </TableScroll>
  );
}
