"""The bill's lines for switching, protecting, controlling and cooling a bank."""

import math
from collections.abc import Iterator, Sequence

from .._circuit.arrays import SQRT3
from .._circuit.filters import filter_ohms
from .._elements import as_filter
from . import banks
from .catalogue import LOW_VOLTAGE_KV
from .lines import BillLine, BillRating, line, rated
from .step_lines import CAPACITOR_W_PER_KVAR, Step
from .switching import IEC_FACTOR, MOST_INRUSH, Factor, Practice, cooling_m3_h, discharge_ohm, inrush
from .words import figure, rounded_up, voltage

_LARGEST_CONTACTOR_A = 800
_SWITCHGEAR_W_PER_A = 0.8
_AIR_RISE_K = 10
_HIGHEST_CAPACITANCE = 1.1


def _practice(step: Step) -> Practice:
    return Practice.of(step.study, step.kv, is_earthed=step.connection == "grounded_wye")


def _continuous(step: Step, factor: Factor, label: str) -> BillRating:
    """The rule's multiple of the capacitors' rated current, or the worst rms current if that is more."""
    rms = step.worst("", "current_rms_a")
    rule = f"{factor.times} × the capacitors' rated {figure(step.rated_a)} A ({factor.source})"
    if rms.value > factor.times * step.rated_a:
        return rated("current_a", label, rms.value, "A", f"The largest rms current, above {rule}", rms.state)
    return rated("current_a", label, factor.times * step.rated_a, "A", rule)


def _neighbours(step: Step) -> Iterator[tuple[int, float, float]]:
    """Every other step that can be on at the same bus, as (how many, Xc, XL)."""
    for element in map(as_filter, banks.banks_in_use(step.study)):
        if element["bus"] == step.element["bus"]:
            ohms, steps = filter_ohms(element, step.kv, step.hz), element.get("steps", 1)
            if others := steps - (element["id"] == step.name):
                yield others, steps * ohms["xc_ohm"], steps * ohms.get("xl_ohm", 0)


def _inrushes(step: Step) -> Iterator[BillRating]:
    """At the highest bus voltage, the strongest supply, the most capacitance and the least inductance."""
    tolerances, practice = banks.tolerances_of(step.study), _practice(step)
    c_pu, l_pu = (1 + tolerances.get(key, (0, 0))[end] / 100 for key, end in (("c_pct", 1), ("l_pct", 0)))
    wiring_ohm = math.tau * step.hz * practice.wiring_uh * 1e-6
    phase_v = max(step.worst("", "bus_v").value, 1000 * step.kv) / SQRT3
    supply = step.worst("", "supply_siemens")
    loops = [("inrush", "Inrush, alone", 0.0, 1 / supply.value, "with the supply's L", supply.state)]
    if others := list(_neighbours(step)):
        xc_ohm = 1 / sum(count / xc for count, xc, _ in others)
        xl_ohm = 1 / sum(count / (l_pu * xl + wiring_ohm) for count, _, xl in others)
        how = f"against all other steps on the bus, assuming {practice.wiring_uh} µH of wiring in each"
        loops.append(("back_to_back", "Inrush, back to back", xc_ohm, xl_ohm, how, ""))
    for key, label, xc_ohm, xl_ohm, how, state in loops:
        loop = {"phase_v": phase_v, "xc_ohm": (step.ohm("C") + xc_ohm) / c_pu, "frequency_hz": step.hz}
        peak_a, hz = inrush(xl_ohm=l_pu * step.ohm("L") + wiring_ohm + xl_ohm, **loop)
        rule = f"√2 V √(C/L), {how} (IEEE C37.012)"
        if "R" in step.parts and not step.has_series_r:
            unlimited_a = inrush(xl_ohm=wiring_ohm + xl_ohm, **loop)[0]
            peak_a = min(unlimited_a, peak_a + math.sqrt(2) * phase_v / step.ohm("R"))
            rule += ", plus at most √2 V/R through the damping resistor"
        yield rated(f"{key}_a", label, peak_a, "A peak", rule, state)
        yield rated(f"{key}_hz", f"{label}: frequency", hz, "Hz", "1/(2π √(L C))")


def peak_inrush_a(step: Step) -> float:
    return max(rating["value"] for rating in _inrushes(step) if rating["key"].endswith("_a"))


def _switch(step: Step) -> BillLine:
    current = _continuous(step, _practice(step).switch, "Continuous current")
    amperes, is_low = current["value"], step.kv <= LOW_VOLTAGE_KV
    item = "contactor" if is_low and amperes <= _LARGEST_CONTACTOR_A else "breaker"
    ratings = [current, *_inrushes(step)]
    text = f"Three-pole, {voltage(step.kv)}, {rounded_up(amperes)} A capacitive"
    text += f", making {rounded_up(peak_inrush_a(step))} A peak"
    if peak_inrush_a(step) > MOST_INRUSH * step.rated_a:
        text += "; with pre-insertion resistors"
    if item == "breaker":
        ratings.append(_breaking(step))
    prices = step.prices
    by_rate = prices.by_rate("contactor_per_a", amperes) if is_low else prices.by_rate("mv_breaker")
    quote = prices.quote(item, step.kv, by_rate, current_a=amperes)
    return line(item, step.name, step.count, text, quote, ratings)


def _breaking(step: Step) -> BillRating:
    rule = "The bus's three-phase fault current, without motors' contribution"
    return step.stress("", "fault_ka", "Fault current to break", "kA", rule)


def _fuses(step: Step) -> BillLine:
    least, breaking, prices = _continuous(step, IEC_FACTOR, "Least current"), _breaking(step), step.prices
    size_a = _practice(step).fuse_a(least["value"])
    is_low = step.kv <= LOW_VOLTAGE_KV
    by_rate = prices.by_rate("fuse_per_a", size_a) if is_low else prices.by_rate("mv_fuse")
    quote = prices.quote("fuse", step.kv, by_rate, current_a=least["value"], most=1.6)
    size_a = quote.part["current_a"] if quote.part else size_a
    ratings = [rated("rated_a", "Rated current", size_a, "A", "The next size up"), least, breaking]
    text = f"{figure(size_a)} A, time-delay, {voltage(step.kv)}, breaking {rounded_up(breaking['value'])} kA"
    return line("fuse", step.name, 3 * step.count, text, quote, ratings)


def _discharge(step: Step) -> BillLine:
    """Three resistors, each across one phase of the capacitors as they are connected."""
    practice, is_delta = _practice(step), step.connection == "delta"
    c_uf = float(step.parts["C"].nameplate(step.hz)[0]) / (3 if is_delta else 1)
    line_v = 1000 * step.rated_kv("C")
    ohm = discharge_ohm(
        c_uf=_HIGHEST_CAPACITANCE * c_uf,
        rms_v=line_v,
        residual_v=practice.residual_v,
        seconds=practice.discharge_s,
    )
    watts = line_v**2 / ohm / (1 if is_delta else 3)
    target = f"{practice.residual_v} V in {figure(practice.discharge_s / 60)} min"
    rule = f"From the rated crest to {target}, with 10 % more capacitance ({practice.discharge_source})"
    ratings = [
        rated("r_kohm", "Resistance, at most", ohm / 1000, "kΩ", rule),
        rated("loss_w", "Dissipation", watts, "W", "V²/R at the capacitors' rated voltage"),
    ]
    size = f"{figure(ohm / 1e6)} MΩ" if ohm >= 1e6 else f"{figure(ohm / 1000)} kΩ"
    text = f"{size}, {rounded_up(watts)} W, to {target}; omit if built into the capacitors"
    quote = step.prices.quote(
        "discharge_resistor", step.kv, step.prices.by_rate("discharge_resistor"), {"r_ohm": ohm}
    )
    return line("discharge_resistor", step.name, 3 * step.count, text, quote, ratings)


def switchgear_lines(step: Step) -> Iterator[BillLine]:
    """A switch, fuses, discharge resistors and conductors for each of a filter's steps."""
    yield from (_switch(step), _fuses(step), _discharge(step))
    current = _continuous(step, _practice(step).conductor, "Current-carrying capacity")
    text = f"{rounded_up(current['value'])} A per phase; priced with the enclosure"
    yield line("conductor", step.name, step.count, text, None, [current])


def _controller(steps: Sequence[Step]) -> BillLine:
    first, outputs = steps[0], sum(step.count for step in steps)
    delay_s = _practice(first).discharge_s
    ratings = [
        rated("outputs", "Outputs", outputs, ""),
        rated("delay_s", "Reconnection delay", delay_s, "s", "The discharge time, at least"),
    ]
    text = f"{outputs} outputs, reconnecting after {figure(delay_s)} s"
    if target_pct := max(step.element.get("target_dpf_pct", 0) for step in steps):
        ratings.append(rated("target_dpf", "Target cos φ", target_pct / 100, ""))
        text += f", set to cos φ {figure(target_pct / 100)}"
    quote = first.prices.quote(
        "controller", 0, first.prices.by_rate("controller"), most=math.inf, steps=outputs
    )
    return line("controller", first.name, 1, text, quote, ratings)


def _enclosure(steps: Sequence[Step]) -> BillLine:
    first = steps[0]
    heat_w = sum(
        step.count
        * (sum(map(step.loss_w, step.parts)) + _SWITCHGEAR_W_PER_A * step.worst("", "current_rms_a").value)
        for step in steps
    )
    factor = _practice(first).conductor
    feeder_a = sum(step.count * _continuous(step, factor, "")["value"] for step in steps)
    air_m3_h = cooling_m3_h(heat_w=heat_w, rise_k=_AIR_RISE_K)
    heat_rule = (
        f"Every step at its worst: reactors and resistors, {CAPACITOR_W_PER_KVAR} W per kvar in capacitors "
        f"and {_SWITCHGEAR_W_PER_A} W per A in switchgear (both assumed)"
    )
    ratings = [
        rated("feeder_a", "Feeder and busbar current", feeder_a, "A", "The sum of the steps' conductors"),
        _breaking(first) | {"label": "Fault current to withstand"},
        rated("heat_w", "Heat to remove", heat_w, "W", heat_rule),
        rated("air_m3_h", "Cooling air", air_m3_h, "m³/h", f"P/(ρ c ΔT), for a rise of {_AIR_RISE_K} K"),
    ]
    text = f"{rounded_up(feeder_a)} A feeder; {rounded_up(heat_w / 1000)} kW of heat to remove"
    text += f", by {rounded_up(air_m3_h)} m³/h of air"
    quote = first.prices.quote("enclosure", first.kv, first.prices.by_rate("per_branch"), current_a=feeder_a)
    return line("enclosure", first.name, 1, text, quote, ratings, "Enclosure and isolator")


def shared_lines(steps: Sequence[Step]) -> Iterator[BillLine]:
    """What the filters of one bank have in common: a controller if it has steps, and an enclosure."""
    if sum(step.count for step in steps) > 1:
        yield _controller(steps)
    yield _enclosure(steps)
