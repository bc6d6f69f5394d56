"""The bill's lines for one filter: the capacitors, reactors and resistors of its steps."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from .._circuit import oneport
from .._circuit.arrays import SQRT3
from .._fields.shapes import Json, Study
from .._verdict.verdict import ordinal
from . import banks
from .catalogue import Catalogue
from .duty import Duty, Worst
from .lines import BillLine, BillRating, line, rated
from .prices import Prices
from .words import figure, rounded_up, voltage

#: A reactor stays linear to this multiple of its fundamental current, at least.
LINEARITY = 1.8
#: Loss in a film capacitor with its discharge resistors and connections.
CAPACITOR_W_PER_KVAR = 0.5

_WORST = "The largest in any state"
_LEAST_LISTED = 0.01
_MOST_ORDERS = 8
_CONNECTIONS = {"delta": "delta", "wye": "floating star", "grounded_wye": "star with neutral"}


@dataclass(frozen=True)
class Step:
    """One of a filter's equal steps. `keeps_capacitors` if it only adds reactors to a bank that is there."""

    study: Study
    element: Json
    duty: Duty
    prices: Prices
    keeps_capacitors: bool = False

    @property
    def name(self) -> str:
        return str(self.element["id"])

    @property
    def count(self) -> int:
        return int(self.element.get("steps", 1))

    @property
    def hz(self) -> float:
        return float(self.study["frequency_hz"])

    @property
    def connection(self) -> str:
        return str(self.element.get("connection", "grounded_wye"))

    @cached_property
    def kv(self) -> float:
        return banks.bus_kv(self.study, self.element)

    @cached_property
    def nameplate(self) -> Json:
        return banks.rating(self.study, self.element)

    @cached_property
    def parts(self) -> dict[str, oneport.Component]:
        return {p.label: p for p in oneport.components(banks.step_circuit(self.study, self.element))}

    def ohm(self, label: str) -> float:
        return float(self.parts[label].ohm) if label in self.parts else 0.0

    def worst(self, label: str, key: str) -> Worst:
        return self.duty.worst[self.name, label, key]

    def stress(self, label: str, key: str, text: str, unit: str, rule: str = _WORST) -> BillRating:
        value, state = self.worst(label, key)
        return rated(key, text, value, unit, rule, state)

    @cached_property
    def is_under_rated(self) -> bool:
        return bool(self.worst("C", "needed_kv").value > self.nameplate["rated_kv"] * (1 + 1e-9))

    def rated_kv(self, label: str) -> float:
        """A capacitor's rating: the study's where that is enough, and else the catalogue's next."""
        if label == "C" and (self.keeps_capacitors or not self.is_under_rated):
            return float(self.nameplate["rated_kv"])
        catalogue = Catalogue.of(self.study, self.kv)
        return catalogue.rating_kv(catalogue.headroom * self.worst(label, "needed_kv").value)

    def rated_kvar(self, label: str) -> float:
        """Q = V²/Xc, at the nameplate's frequency."""
        per_hz = self.element.get("rated_hz", self.hz) / self.hz if label == "C" else 1
        return float(1000 * self.rated_kv(label) ** 2 / self.ohm(label) * per_hz)

    @cached_property
    def rated_a(self) -> float:
        """The main capacitors' rated current."""
        return self.rated_kvar("C") / (SQRT3 * self.rated_kv("C"))

    @property
    def has_series_r(self) -> bool:
        return self.element["topology"] in ("single_tuned", "double_tuned") and "R" in self.parts

    def _usual_ohm(self, label: str) -> float:
        """A reactor's resistance at the prices' quality q: √(XL Xc)/q."""
        xc_ohm = self.ohm("C2" if label == "L2" else "C")
        return float(math.sqrt(self.ohm(label) * xc_ohm) / self.prices.rates["reactor_quality"])

    def reactor_ohm(self, label: str) -> float:
        """The circuit's series resistance is the reactor's own, up to twice the usual."""
        if label == "L" and self.has_series_r and self.ohm("R") <= 2 * self._usual_ohm(label):
            return self.ohm("R")
        return self._usual_ohm(label)

    def resistor_ohm(self, label: str) -> float:
        return self.ohm(label) - (self.reactor_ohm("L") if label == "R" and self.has_series_r else 0)

    def loss_w(self, label: str, *, nominal: bool = False) -> float:
        """Of a component's three phases."""
        kind = self.parts[label].kind
        key = (self.name, label, "kvar" if kind == "C" else "current_rms_a")
        value = self.duty.nominal[key] if nominal else self.duty.worst[key].value
        if kind == "C":
            return CAPACITOR_W_PER_KVAR * value
        return 3 * value**2 * (self.reactor_ohm(label) if kind == "L" else self.resistor_ohm(label))

    @property
    def running_loss_kw(self) -> float:
        """Of all the steps that are on in the study as written."""
        steps_on = self.duty.nominal[self.name, "", "units_on"]
        return steps_on * sum(self.loss_w(label, nominal=True) for label in self.parts) / 1000


def _capacitors(step: Step, label: str) -> Iterator[BillLine]:
    rated_kv, kvar = step.rated_kv(label), step.rated_kvar(label)
    catalogue = Catalogue.of(step.study, step.kv).at(rated_kv)
    stock = catalogue.units(kvar) if label == "C" else []
    for count, size in stock or [(1, kvar)]:
        share = size / kvar
        c_uf = share * float(step.parts[label].nameplate(step.hz)[0])
        is_delta = label == "C" and step.connection == "delta"
        wiring = _CONNECTIONS[step.connection] if label == "C" else "one in each phase"
        each_uf = c_uf / 3 if is_delta else c_uf
        text = f"{figure(size, 4)} kvar at {voltage(rated_kv)}, 3 × {figure(each_uf, 4)} µF, {wiring}"
        amperes = step.worst(label, "current_rms_a")
        needed = "√3 Σ V_h, or more where the standard's current or kvar limit asks for it"
        ratings = [
            rated("rated_kvar", "Rated power", size, "kvar"),
            rated("rated_voltage", "Rated voltage", rated_kv, "kV"),
            rated("c_uf", f"Capacitance in {'delta' if is_delta else 'star'}", each_uf, "µF"),
            step.stress(label, "needed_kv", "Voltage needed", "kV", needed) | {"key": "needed_voltage"},
            rated("current_rms_a", "Rms line current", share * amperes.value, "A", _WORST, amperes.state),
            step.stress(label, "voltage_peak_v", "Peak voltage to neutral", "V", "√2 Σ V_h"),
        ]
        by_rate = step.prices.by_rate("capacitor_per_kvar", size)
        quote = step.prices.quote("capacitor", step.kv, by_rate, {"kv": rated_kv, "kvar": size})
        name = "Capacitor" if label == "C" else "Second capacitor"
        text += "" if stock else "; made to order"
        yield line("capacitor", step.name, step.count * count, text, quote, ratings, name)


def _spectrum(step: Step, label: str) -> Iterator[BillRating]:
    """The orders that matter most: those above 1 % of the fundamental."""
    least_a = _LEAST_LISTED * step.worst(label, "current_1_a").value
    spectrum = step.duty.spectrum(step.name, label)
    for order in sorted(sorted(spectrum, key=lambda h: -spectrum[h].value)[:_MOST_ORDERS]):
        value, state = spectrum[order]
        if value >= least_a:
            yield rated(f"current_{order}_a", f"{ordinal(order)} harmonic current", value, "A", _WORST, state)


def _reactor(step: Step, label: str) -> BillLine:
    l_mh = float(step.parts[label].nameplate(step.hz)[0])
    rms, total, first = (step.worst(label, f"current_{key}_a") for key in ("rms", "sum", "1"))
    linear = max(total, Worst(LINEARITY * first.value, first.state))
    rule = f"The larger of Σ I_h, with all crests together, and {LINEARITY} × I_1 (usual; one source)"
    loss_rule = f"3 I² R, with {figure(1000 * step.reactor_ohm(label))} mΩ per phase"
    ratings = [
        rated("l_mh", "Inductance", l_mh, "mH"),
        step.stress(label, "current_1_a", "Fundamental current", "A"),
        *_spectrum(step, label),
        step.stress(label, "current_rms_a", "Rms current", "A"),
        rated("linearity_a", "Linearity current", linear.value, "A", rule, linear.state),
        rated("loss_w", "Loss", step.loss_w(label), "W", loss_rule, rms.state),
    ]
    text = f"3 × {figure(l_mh, 4)} mH, {rounded_up(rms.value)} A rms, linear to {rounded_up(linear.value)} A"
    if label == "L" and (detuning := banks.detuning_text(step.study, step.element)):
        text = f"{detuning}, {text}"
    by_rate = step.prices.by_rate("reactor_per_kvar", 0.003 * rms.value**2 * step.ohm(label))
    quote = step.prices.quote("reactor", step.kv, by_rate, {"l_mh": l_mh}, current_a=rms.value)
    name = "Reactor" if label == "L" else "Second reactor"
    return line("reactor", step.name, step.count, text, quote, ratings, name)


def _resistors(step: Step, label: str) -> BillLine:
    ohm, watts = step.resistor_ohm(label), step.loss_w(label) / 3
    ratings = [
        rated("r_ohm", "Resistance", ohm, "Ω"),
        step.stress(label, "current_rms_a", "Rms current", "A"),
        rated("loss_w", "Dissipation", watts, "W", "I² R", step.worst(label, "current_rms_a").state),
    ]
    by_rate = step.prices.by_rate("resistor_per_kw", watts / 1000)
    quote = step.prices.quote("resistor", step.kv, by_rate, {"r_ohm": ohm}, kw=watts / 1000)
    name = "Series resistor" if label == "R" and step.has_series_r else "Damping resistor"
    text = f"{figure(ohm)} Ω, {rounded_up(watts)} W continuous"
    return line("resistor", step.name, 3 * step.count, text, quote, ratings, name)


def component_lines(step: Step) -> Iterator[BillLine]:
    """Capacitors, reactors and resistors, in circuit order, for all of a filter's steps."""
    for label, part in step.parts.items():
        if part.kind == "L":
            yield _reactor(step, label)
        elif part.kind == "C" and not step.keeps_capacitors:
            yield from _capacitors(step, label)
        elif part.kind == "R" and step.resistor_ohm(label) > 0:
            yield _resistors(step, label)
