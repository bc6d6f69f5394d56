/** The few figures that decide the verdict, each against its limit and with a line on what it means. */

import { valueAt } from "../state";
import { Figure, formatPlain, Status, Term, Value } from "../ui";
import type { TermName } from "../ui/terms";
import { type AnyCheck, isDuty, nameOf, standardChecks, standing, worstFirst } from "./checks";
import type { Pictured } from "./picture";

interface Tile {
  name: string;
  help: string;
  index: string;
  check?: AnyCheck;
}

function tilesOf({ results, bus }: Pictured): Tile[] {
  const checks = standardChecks(results);
  const meter = results.assessment?.pcc ?? bus;
  const of = (check: AnyCheck | undefined, help: string) =>
    check && { name: isDuty(check) ? check.label : nameOf(check), help, index: check.index, check };
  const worst = (wanted: (check: (typeof checks)[number]) => boolean) => worstFirst(checks.filter(wanted))[0];
  const plain = (name: string, help: string, key: string) => ({ name, help, index: `buses.${meter}.${key}` });
  const [duty] = worstFirst(results.duty_checks);
  const voltageHelp = "How far the voltage is from a sine wave";
  return [
    of(
      worst(({ order, quantity }) => order === null && quantity === "current"),
      "All harmonic current, over full-load current",
    ) ?? plain(`Current THD at ${meter}`, "Harmonic current, over the fundamental", "thd_i_pct"),
    of(
      worst(({ order, quantity }) => order === null && quantity === "voltage"),
      voltageHelp,
    ) ?? plain(`Voltage THD at ${meter}`, voltageHelp, "thd_v_pct"),
    of(
      worst(({ order }) => order !== null),
      "The single order that uses most of its limit",
    ),
    of(duty, `Of ${duty?.element}, the hardest worked`),
    plain(`Power factor at ${meter}`, "cos φ of the fundamental, as billed", "dpf_pct"),
  ].filter((tile) => !!tile);
}

function termOf(index: string, check?: AnyCheck): TermName {
  if (check && isDuty(check)) return "duty";
  if (check) return check.order ? "order" : check.quantity === "current" ? "tdd" : "thd_v";
  return index.endsWith("dpf_pct") ? "dpf" : index.endsWith("thd_v_pct") ? "thd_v" : "thd_i";
}

function KeyFigure({ tile: { name, help, index, check }, picture }: { tile: Tile; picture: Pictured }) {
  const atIndex = valueAt(picture.results, index);
  // A standard's THD may count fewer orders than the bus's own index does.
  const isIndex = !check || isDuty(check) || Math.abs((atIndex ?? 0) - (check.value_pct ?? 0)) < 1e-6;
  return (
    <div class={`key-figure ${standing(check)}`}>
      <dt>
        <Term of={termOf(index, check)}>{name}</Term>
      </dt>
      <dd class="reading">
        {check && <Status is={check.passes && check.is_near ? "warning" : check.passes} compact />}
        {picture.prefix !== undefined && isIndex ? (
          <Value index={picture.prefix + index} />
        ) : (
          <Figure value={check ? check.value_pct : atIndex} unit="%" />
        )}
        {check && <span class="bound">limit {formatPlain(check.limit_pct, 3)} %</span>}
      </dd>
      <dd class="help">{help}</dd>
    </div>
  );
}

export function KeyFigures({ picture }: { picture: Pictured }) {
  return (
    <dl class="key-figures">
      {tilesOf(picture).map((tile) => (
        <KeyFigure key={tile.help} tile={tile} picture={picture} />
      ))}
    </dl>
  );
}
