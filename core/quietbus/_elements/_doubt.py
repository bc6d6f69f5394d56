"""How an element's values may be wrong: by a slip of the unit, or because they were only assumed."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from .._fields.shapes import Json

#: No bus or transformer of a plant carries more.
MOST_AMPERES = 20_000
KVA_SLIPS = {"MVA": 1000, "VA": 0.001}


@dataclass(frozen=True)
class Surroundings:
    """The plant around an element, against which its size is plausible or not."""

    #: The short-circuit power at its bus.
    fault_kva: float
    #: What its bus could supply: about the largest transformer that has that fault level.
    capacity_kva: float
    #: The loads at its bus and beyond, in kW.
    fed_kw: float
    #: The sizes in kW of all the plant's loads that are linear, or not linear, as it is.
    peers_kw: tuple[float, ...]


@dataclass(frozen=True)
class Slip:
    """An implausible value, with the unit in which it would be plausible and its value in the field's own."""

    key: str
    #: It follows the field's name: "is 0.5 kvar, which is tiny on this bus".
    problem: str
    likely_unit: str = ""
    suggested: float | Json | None = None
    suggested_text: str = ""


def _tidy(value: float) -> float:
    return float(f"{value:.6g}")


@dataclass(frozen=True)
class Plausible:
    """The range of a field in its own `unit`. `slips` has other units, each with its size in that one."""

    low: float
    high: float
    unit: str
    slips: Mapping[str, float]
    #: What the range is relative to.
    where: str = ""

    def check(self, key: str, value: float, *, only_slips: bool = False) -> Iterator[Slip]:
        """A slip if the value is outside. With `only_slips`, only if another unit would bring it inside."""
        if value == 0 or self.low <= value <= self.high:
            return
        size = "small" if value < self.low else "large"
        problem = f"is {f'{value:g} {self.unit}'.strip()}, which is implausibly {size} {self.where}".strip()
        for unit, factor in self.slips.items():
            if self.low <= (meant := _tidy(value * factor)) <= self.high:
                yield Slip(key, problem, unit, meant, f"{meant:g} {self.unit}".strip())
                return
        if not only_slips:
            yield Slip(key, problem)


def per_cent(low: float, high: float) -> Plausible:
    """The range of a value in per cent, which people also write per unit."""
    return Plausible(low, high, "%", {"per unit": 100})


def load_slips(key: str, kw: float, around: Surroundings) -> Iterator[Slip]:
    """A load above half the fault level cannot be supplied.

    A load of a thousandth of what the bus could supply may be real, as a small fan's drive is. It is taken
    for megawatts only where it stands alone, with no load of its kind in the next fifty times its size,
    and where the bus could supply that much more.
    """
    tiny_kw = around.capacity_kva / 1000
    plausible = Plausible(tiny_kw, around.fault_kva / 2, "kW", {"MW": 1000, "W": 0.001}, "for its bus")
    if kw > plausible.high:
        yield from plausible.check(key, kw)
    elif 1000 * kw + around.fed_kw < 1.2 * around.capacity_kva and not any(
        tiny_kw <= other <= 50 * kw for other in around.peers_kw
    ):
        yield from (slip for slip in plausible.check(key, kw, only_slips=True) if kw > 5 * tiny_kw / 1000)


def spectrum_slips(key: str, spectrum: Json, plausible: Plausible) -> Iterator[Slip]:
    """A spectrum whose largest harmonic is outside the range. What is suggested is the whole spectrum."""
    largest = max((size for _, size, _ in spectrum["harmonics"]), default=0)
    for slip in plausible.check(key, largest):
        problem = slip.problem.replace("is", "has a largest harmonic of", 1)
        if not slip.likely_unit:
            yield Slip(key, problem)
            continue
        factor = plausible.slips[slip.likely_unit]
        rows = [[order, _tidy(size * factor), angle] for order, size, angle in spectrum["harmonics"]]
        text = f"{factor:.4g} times each value"
        yield Slip(key, problem, slip.likely_unit, {**spectrum, "harmonics": rows}, text)


@dataclass(frozen=True)
class Spread:
    """The range over which a field is varied when it is listed in `assumed`, and how to settle it."""

    low: float
    high: float
    #: What the engineer should do, as a sentence.
    find_out: str
    #: Whether `low` and `high` multiply the value, or take its place.
    is_factor: bool = True
    #: Whether it moves a resonance, so that the worst value may lie inside the range.
    moves_resonance: bool = False

    def values(self, given: float, points: int = 2) -> list[float]:
        """The two ends and, for more `points`, values between at equal ratios. None is the given one."""
        if not self.is_factor:
            tried = [self.low, self.high]
        else:
            ratio = self.high / self.low
            inner = [self.low * ratio ** (k / (points - 1)) for k in range(1, points - 1)]
            tried = [given * factor for factor in (self.low, self.high, *inner)]
        return [value for value in tried if not math.isclose(value, given)]
