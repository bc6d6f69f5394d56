/** One option: what to install, what it costs, and the plant before and after. */

import type { ComponentChildren } from "preact";
import { formatCost } from "../filter/settings";
import { openTab } from "../filter/tabs";
import type { Figures, Found, Option } from "../generated/api";
import { DASH, Figure, formatQuantity, Status } from "../ui";
import { choose, inUse } from "./finding";

interface OptionProps {
  option: Option;
  found: Found;
}

function Line({ name, children }: { name: string; children: ComponentChildren }) {
  return (
    <div>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </div>
  );
}

function Change({ of, option, found }: OptionProps & { of: Exclude<keyof Figures, "leading"> }) {
  return (
    <>
      <span class="before">
        <Figure value={found.before[of]} decimals={1} /> <span aria-hidden="true">→</span>
        <span class="visually-hidden">before, and after</span>
      </span>{" "}
      <Figure value={option[of]} unit="%" decimals={1} />
    </>
  );
}

function background({ background_pct, background_is_least, feasible }: Option, { complete }: Found): string {
  if (background_pct === null) return feasible && !complete ? "…" : DASH;
  return `${background_is_least ? "over" : "up to"} ${formatQuantity(background_pct, "%", 1)}`;
}

function OptionFigures(props: OptionProps) {
  const { option, found } = props;
  const cost = (value: number | null) => (value === null ? "Not priced" : formatCost(value, found));
  return (
    <dl class="option-figures">
      <Line name="Purchase cost">{cost(option.equipment_cost)}</Line>
      <Line name="Yearly loss">
        {option.yearly_loss_kwh !== null && (
          <span class="before">{formatQuantity(option.yearly_loss_kwh, "kWh", 0)}, </span>
        )}
        {cost(option.yearly_loss_cost)}
      </Line>
      <Line name="Lifetime cost">{cost(option.cost)}</Line>
      <Line name="Margin to the limit">
        <Figure value={option.margin_pct} unit="%" decimals={1} />
      </Line>
      {option.tdd_pct !== null && (
        <Line name="TDD">
          <Change of="tdd_pct" {...props} />
        </Line>
      )}
      <Line name="Voltage THD">
        <Change of="thd_v_pct" {...props} />
      </Line>
      <Line name="Power factor, cos φ">
        {option.leading && <span class="tag">may lead</span>} <Change of="dpf_pct" {...props} />
      </Line>
      <Line name="Background THD tolerated">{background(option, found)}</Line>
    </dl>
  );
}

function Action({ option, found }: OptionProps) {
  const used = inUse(option);
  const action = used ? "In the study" : option.feasible ? "Use this option" : "Try it anyway";
  if (option.key === "none" && !option.feasible) return null;
  return (
    <div class="row option-action no-print">
      <button
        type="button"
        class={option.recommended && !used ? "primary" : ""}
        aria-label={`${action}: ${option.label}`}
        aria-disabled={used}
        onClick={() => used || choose(option, found)}
      >
        {action}
      </button>
      {used && option.install.length > 0 && (
        <button type="button" class="primary" onClick={() => openTab("order")}>
          See the bill
        </button>
      )}
    </div>
  );
}

export function OptionCard(props: OptionProps) {
  const { option, found } = props;
  return (
    <li class={option.recommended ? "option recommended" : "option"}>
      <div class="option-text">
        <div class="row spread">
          <Status is={option.feasible}>{option.feasible ? "Complies" : "Fails"}</Status>
          {option.recommended && <span class="tag">{found.complete ? "recommended" : "best so far"}</span>}
        </div>
        <h3>{option.label}</h3>
        {option.install.length > 0 && (
          <ul aria-label="What to install">
            {option.install.map((line) => (
              <li key={line}>{line}</li>
            ))}
            {option.replaces.length > 0 && <li>In the place of “{option.replaces.join("”, “")}”</li>}
          </ul>
        )}
        {(!option.feasible || option.install.length === 0) && <p>{option.reason}</p>}
      </div>
      <OptionFigures {...props} />
      <Action {...props} />
      <div class="option-notes muted">
        {option.feasible && option.install.length > 0 && <p>{option.reason}</p>}
        {[...option.changes, ...option.assumptions].map((line) => (
          <p key={line}>{line}</p>
        ))}
      </div>
    </li>
  );
}
