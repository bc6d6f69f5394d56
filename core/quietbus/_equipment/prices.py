"""What a part costs: the cheapest adequate one of the user's price list, or else a rate times its size."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import cast

from .._circuit.arrays import Value
from .._fields.shapes import Json, Study, with_defaults
from .._indices.formulas import present_value_factor
from .._study.catalogue_fields import CATALOGUE
from .._study.design_fields import PLACEHOLDER_CURRENCY, PRICES, SIZE_OVERHEADS
from .catalogue import LOW_VOLTAGE_KV
from .switching import IEC_FACTOR

# A listed part more than this many times too large is not offered.
_MOST_OVERSIZE = 3.0
# Ratings that are a nameplate's rounding apart, such as 100 hp and 75 kW, are the same.
_ROUNDING = 0.01
# How near a listed reactor's or resistor's value must be. 1 % of inductance moves the tuning by 0.5 %.
_MATCH = {"l_mh": 0.01, "r_ohm": 0.05}
_MULTIPULSE_FACTORS = {12: 0.8, 18: 1.0}
_ACTIVE_FILTER_KV = 0.48
_NOT_MONEY = {"currency", "reactor_quality"}


@dataclass(frozen=True)
class Quote:
    """The price of one unit. `key` is the field of `prices` that sets it, unless it is a listed `part`."""

    price: float
    key: str
    is_placeholder: bool
    part: Json | None = None


class Prices:
    """A study's prices. Sizes are those of one unit, and `kv` is its bus's voltage."""

    def __init__(self, study: Study) -> None:
        self._given: Json = study.get("prices", {})
        self.rates = with_defaults(PRICES, self._given)
        catalogue = with_defaults(CATALOGUE, study.get("catalogue", {}))
        self._parts: list[Json] = catalogue.get("parts", [])
        self._modules_a: list[float] = catalogue["active_filter_modules_a"]
        self.are_placeholders = not (self._given.keys() - _NOT_MONEY or self._parts)
        self.currency: str = self._given.get("currency", PLACEHOLDER_CURRENCY * self.are_placeholders)

    def yearly_loss_cost(self, loss_kw: float) -> float:
        return float(loss_kw * self.rates["hours_per_year"] * self.rates["energy_per_kwh"])

    def loss_cost(self, loss_kw: float) -> float:
        """The present value of a steady loss over the equipment's life."""
        factor = present_value_factor(years=self.rates["years"], discount_pct=self.rates["discount_pct"])
        return self.yearly_loss_cost(loss_kw) * float(factor)

    def by_rate(self, key: str, size: float = 1, factor: float = 1) -> Quote:
        """rate × factor × (size + the rate's overhead)."""
        price = self.rates[key] * factor * (size + SIZE_OVERHEADS.get(key, 0))
        return Quote(float(price), key, key not in self._given)

    def _listed(self, item: str, kv: float) -> list[Json]:
        return [
            part
            for part in self._parts
            if part["item"] == item
            and part.get("kv", LOW_VOLTAGE_KV) >= kv * (1 - _ROUNDING)
            and (part.get("kv", 0) > LOW_VOLTAGE_KV) == (kv > LOW_VOLTAGE_KV)
        ]

    def quote(
        self,
        item: str,
        kv: float,
        otherwise: Quote,
        equal: Json | None = None,
        most: float = _MOST_OVERSIZE,
        **least: float,
    ) -> Quote:
        """The cheapest listed part that has the `equal` values, and 1 to `most` times the `least` ratings.

        It need state only one of those ratings.
        """

        def is_equal(part: Json, key: str, value: float) -> bool:
            return math.isclose(part.get(key, 0), value, rel_tol=_MATCH.get(key, 1e-6))

        def is_enough(part: Json) -> bool:
            ratios = [part[key] / max(value, 1e-9) for key, value in least.items() if key in part]
            slack = _ROUNDING if "kw" in part else 1e-9
            return bool(ratios or not least) and all(1 - slack <= ratio <= most for ratio in ratios)

        suitable = [
            part
            for part in self._listed(item, kv)
            if is_enough(part) and all(is_equal(part, *pair) for pair in (equal or {}).items())
        ]
        part = min(suitable, key=lambda part: part["price"], default=None)
        return otherwise if part is None else Quote(float(part["price"]), otherwise.key, False, part)

    def switchgear(self, steps: Value, step_rated_a: Value, kv: float) -> Value:
        """An estimate, by the rates, of a bank's switches, fuses, discharge resistors and controller.

        `step_rated_a` is the rated current of one step's capacitors, and may be an array of candidates.
        """
        rates, amperes = self.rates, IEC_FACTOR.times * step_rated_a
        each = rates["mv_breaker"] + 3 * rates["mv_fuse"] + 0 * amperes
        if kv <= LOW_VOLTAGE_KV:
            each = rates["contactor_per_a"] * (amperes + SIZE_OVERHEADS["contactor_per_a"])
            each = each + 3 * rates["fuse_per_a"] * (amperes + SIZE_OVERHEADS["fuse_per_a"])
        return cast(
            Value, steps * (each + 3 * rates["discharge_resistor"]) + (steps > 1) * rates["controller"]
        )

    def line_reactor(self, rated_kw: float, pct: float, kv: float) -> Quote:
        """An iron core's cost goes as its kvar to the power 3/4."""
        by_rate = self.by_rate("line_reactor_per_kw", rated_kw, (pct / 3) ** 0.75)
        needs = {"kw": rated_kw, "current_a": drive_current_a(rated_kw, kv)}
        return self.quote("line_reactor", kv, by_rate, {"impedance_pct": pct}, **needs)

    def drive_filter(self, rated_kw: float, kv: float) -> Quote:
        by_rate = self.by_rate("drive_filter_per_kw", rated_kw)
        return self.quote("drive_filter", kv, by_rate, kw=rated_kw, current_a=drive_current_a(rated_kw, kv))

    def multipulse_drive(self, rated_kw: float, pulses: int, kv: float) -> Quote:
        by_rate = self.by_rate("multipulse_drive_per_kw", rated_kw, _MULTIPULSE_FACTORS.get(pulses, 1.15))
        return self.quote("multipulse_drive", kv, by_rate, {"pulses": pulses}, kw=rated_kw)

    def low_harmonic_drive(self, rated_kw: float, kv: float) -> Quote:
        by_rate = self.by_rate("low_harmonic_drive_per_kw", rated_kw)
        return self.quote("low_harmonic_drive", kv, by_rate, kw=rated_kw)

    def phase_shifting_transformer(self, kva: float, kv: float) -> Quote:
        by_rate = self.by_rate("phase_shifter_per_kva", kva)
        return self.quote("phase_shifting_transformer", kv, by_rate, kva=kva)

    def active_filter(self, current_a: float, kv: float) -> list[tuple[int, float, Quote]]:
        """The cheapest modules that give a current: any number of one size, and one other.

        Each is (count, amperes, quote). Above 480 V a placeholder module costs more in step with its kVA,
        and above 1 kV it is a 480 V module behind a transformer, with its current as seen from the bus.
        """
        listed = [part for part in self._listed("active_filter", kv) if "current_a" in part]
        quotes = {
            float(part["current_a"]): Quote(float(part["price"]), "active_filter_per_a", False, part)
            for part in sorted(listed, key=lambda part: -part["price"])
        }
        if not quotes:
            ratio = max(1, kv / _ACTIVE_FILTER_KV)
            turns, factor = (ratio, 1.25) if kv > LOW_VOLTAGE_KV else (1, ratio)
            quotes = {a / turns: self.by_rate("active_filter_per_a", a, factor) for a in self._modules_a}
        return [(n, a, quotes[a]) for n, a in _cheapest(current_a, list(quotes), lambda a: quotes[a].price)]


def _cheapest(total: float, sizes: list[float], price: Callable[[float], float]) -> list[tuple[int, float]]:
    options = []
    for size, other in product(sizes, sizes):
        count = max(0, math.ceil((total - other) / size - 1e-6))
        options.append([(count + 1, other)] if size == other or not count else [(count, size), (1, other)])
    return min(options, key=lambda units: (sum(n * price(a) for n, a in units), sum(n * a for n, a in units)))


def drive_current_a(rated_kw: float, kv: float) -> float:
    """A drive's rms line current behind a reactor: P/(√3 V) over a true power factor of 0.9."""
    return rated_kw / (math.sqrt(3) * kv * 0.9)
