/** The measurements that the study keeps, each beside what the study calculates. */

import type { MeasuredAndCalculated, Study } from "../generated/api";
import { commit, view } from "../state";
import { Card, formatNumber, formatQuantity, TableScroll } from "../ui";
import { useAnswer } from "./state";

function Kept({ compared, onRemove }: { compared: MeasuredAndCalculated; onRemove(): void }) {
  const { title, unit, file, channel, state, applied, problem } = compared;
  const [measured, calculated] = [compared.measured_thd_pct, compared.calculated_thd_pct];
  const thd = `: THD ${formatQuantity(measured, "%")} measured, ${formatQuantity(calculated, "%")} calculated`;
  return (
    <details class="more">
      <summary>
        {title}
        {measured !== null && calculated !== null && thd}
      </summary>
      <div class="stack">
        <p class="muted small">
          {[channel, file].filter(Boolean).join(" in ")}. {state}{" "}
          {problem ??
            (applied
              ? "The study's data were taken from it, so the two agree until the plant is edited."
              : "Nothing was fitted to it, so it checks the study.")}
        </p>
        <div class="measure-columns measure-kept">
          <TableScroll label={title}>
            <table>
              <thead>
                <tr>
                  <th scope="col">Order</th>
                  {["Measured", "Calculated"].map((label) => (
                    <th scope="col" class="num" key={label}>
                      {label} ({unit})
                    </th>
                  ))}
                </tr>
              </thead>
              <tbody>
                {compared.orders.map((row) => (
                  <tr key={row.order}>
                    <th scope="row">{row.order}</th>
                    <td class="num">{formatNumber(row.measured, unit)}</td>
                    <td class="num">{formatNumber(row.calculated, unit)}</td>
                  </tr>
                ))}
              </tbody>
            </table>
          </TableScroll>
        </div>
        <div class="row">
          <button type="button" class="small" onClick={onRemove}>
            Forget this measurement
          </button>
        </div>
      </div>
    </details>
  );
}

export function KeptCard() {
  const study = view.value?.study;
  const records = (study?.measured ?? []) as NonNullable<Study["measured"]>;
  const { value, pending } = useAnswer("meters.compare", records.length > 0 ? { study } : null);
  if (!study || !value) return null;
  function remove(at: number): void {
    if (study && !pending) void commit({ ...study, measured: records.filter((_, i) => i !== at) });
  }
  return (
    <Card title="Measured and calculated">
      {value.map((compared, at) => (
        <Kept key={compared.title + compared.state} compared={compared} onRemove={() => remove(at)} />
      ))}
    </Card>
  );
}
