"""A filter as a series/parallel tree of labelled R, L and C, and the walks of that tree."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import tau
from typing import Literal

import numpy as np

from .arrays import ROUNDING, Complex, Real, Value, abs2, size


@dataclass(frozen=True)
class Component:
    """`ohm` is its resistance, or its reactance at the nominal fundamental, per phase in star."""

    kind: Literal["R", "L", "C"]
    label: str
    ohm: Value

    def ohm_at(self, h: Real) -> Real:
        """|Z| = R, h·XL or Xc/h."""
        if self.kind == "R":
            return self.ohm * np.ones_like(h)
        return self.ohm * h if self.kind == "L" else self.ohm / h

    def nameplate(self, frequency_hz: float) -> tuple[Value, str]:
        """Its value and unit: L = X/ω, C = 1/(ωX)."""
        omega = tau * frequency_hz
        if self.kind == "L":
            return 1e3 * self.ohm / omega, "mH"
        return (1e6 / (omega * self.ohm), "µF") if self.kind == "C" else (self.ohm, "Ω")


@dataclass(frozen=True)
class Group:
    kind: Literal["series", "parallel"]
    items: tuple["OnePort", ...]


OnePort = Component | Group


def series(*items: OnePort | None) -> Group:
    return Group("series", tuple(item for item in items if item is not None))


def parallel(*items: OnePort | None) -> Group:
    return Group("parallel", tuple(item for item in items if item is not None))


def _total(terms: list[Complex]) -> Complex:
    """A sum of impedances or admittances that is never exactly zero.

    In a lossless branch at its tuned order the terms cancel, to zero or to a rounding error of either sign.
    Both become a resistance of the size of that error. The solver never subtracts its reciprocal, so
    the results are the lossless limit to twelve digits, and twin branches share the current rightly.
    """
    if len(terms) == 1:
        return terms[0]
    total = sum(terms[1:], terms[0])
    floor = ROUNDING * size(terms[0])
    vanishes = size(total) < floor
    return np.where(vanishes, floor, total) if vanishes.any() else total


def impedance(port: OnePort, h: Real) -> Complex:
    """Ohms at h times the nominal frequency."""
    if isinstance(port, Component):
        return port.ohm_at(h) * {"R": 1 + 0j, "L": 1j, "C": -1j}[port.kind]
    parts = [impedance(item, h) for item in port.items]
    return _total(parts) if port.kind == "series" else 1 / _total([1 / z for z in parts])


def components(port: OnePort) -> Iterator[Component]:
    """In circuit order: a filter's main capacitor is first."""
    if isinstance(port, Component):
        yield port
    else:
        for item in port.items:
            yield from components(item)


def current_share_squared(port: OnePort, label: str, h: Real) -> Value:
    """|I of one component / I of the whole|²: each parallel group on the way gives |Z group / Z arm|²."""
    if isinstance(port, Component):
        return 1.0
    arm = next(item for item in port.items if any(c.label == label for c in components(item)))
    within = current_share_squared(arm, label, h)
    return within if port.kind == "series" else within * abs2(impedance(port, h)) / abs2(impedance(arm, h))


def scaled(port: OnePort, *, r: Value = 1.0, xl: Value = 1.0, xc: Value = 1.0) -> OnePort:
    """The same circuit with the ohms of each kind multiplied."""
    if isinstance(port, Component):
        return replace(port, ohm=port.ohm * {"R": r, "L": xl, "C": xc}[port.kind])
    return replace(port, items=tuple(scaled(item, r=r, xl=xl, xc=xc) for item in port.items))


def drifted(port: OnePort, *, c_pct: Value = 0.0, l_pct: Value = 0.0) -> OnePort:
    """The same circuit with every capacitance and inductance off by so many per cent."""
    return scaled(port, xl=1 + l_pct / 100, xc=1 / (1 + c_pct / 100))
