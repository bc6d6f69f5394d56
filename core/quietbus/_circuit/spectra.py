"""Harmonic sources and background distortion as phasors, and the laws by which their effects add."""

import cmath
import math
from typing import cast

import numpy as np

from .._fields.shapes import Json
from .arrays import SQRT3, Complex, Real, abs2, phase_v
from .library import LIBRARY

Phasors = dict[int, complex]

_BRIDGE_ORDERS = 50


def _phasors(rows: list[list[float]]) -> Phasors:
    return {int(order): cmath.rect(size, math.radians(degrees)) for order, size, degrees in rows}


def _bridge_sign(order: int) -> int:
    """An ideal bridge draws cos ωt − cos 5ωt/5 + cos 7ωt/7 − cos 11ωt/11 + …"""
    return -1 if order % 6 == 5 else 1


def _commutation(order: int, firing_deg: float, overlap_deg: float) -> complex:
    """F(h) = ∫ sin θ·e^(−jhθ) dθ / ∫ sin θ dθ, from α to α + μ.

    While two phases commutate, the current's slope follows their line voltage, sin θ. So each harmonic of
    the ideal 120° block is multiplied by F(h), which is e^(−jhα) without overlap. Smooth DC current.
    """
    overlap = math.radians(overlap_deg)
    middle = math.radians(firing_deg) + overlap / 2
    if overlap < 1e-4:
        return cmath.exp(-1j * order * middle)

    def mean(k: int) -> complex:
        return float(np.sinc(k * overlap / math.tau)) * cmath.exp(-1j * k * middle)

    return (mean(order - 1) - mean(order + 1)) / (mean(-1) - mean(1))


def bridge_pct(*, pulses: int, firing_deg: float = 0, overlap_deg: float = 0) -> Phasors:
    """Orders kp ± 1 of a p-pulse bridge, ±100/h · F(h)/|F(1)|, with its own fundamental at 0°."""
    first = _commutation(1, firing_deg, overlap_deg)
    return {
        order: _bridge_sign(order)
        * (100 / order)
        * (_commutation(order, firing_deg, overlap_deg) / abs(first))
        * cmath.exp(-1j * order * cmath.phase(first))
        for order in range(2, _BRIDGE_ORDERS + 1)
        if order % pulses in (1, pulses - 1)
    }


def displacement_factor(element: Json) -> float:
    """A harmonic source's cos φ: as given, or cos arg F(1) for a bridge."""
    if "dpf" in element:
        return float(element["dpf"])
    first = _commutation(1, element.get("firing_deg", 0), element.get("overlap_deg", 0))
    return max(math.cos(cmath.phase(first)), 0.01)


def spectrum_pct(element: Json) -> Phasors:
    """A harmonic source's currents in % of its own fundamental, and with that at 0°.

    Typical spectra come without angles: those of drives get the ideal bridge's, the others 0°.
    """
    if "pulses" in element:
        return bridge_pct(**{k: element[k] for k in ("pulses", "firing_deg", "overlap_deg") if k in element})
    if "typical" in element:
        typical = LIBRARY[element["typical"]]
        return {
            order: complex(size * (_bridge_sign(order) if typical.three_phase_bridge else 1))
            for order, size in typical.magnitudes_pct.items()
        }
    return _phasors(element["spectrum"]["harmonics"])


def drawn_a(element: Json, *, bus_kv: float, bus_shift_deg: float) -> Phasors:
    """The currents that a harmonic source draws, against the source's fundamental.

    Per cent is of I1 = P/(√3·V·dpf), and each angle gains h × (the bus's phase shift − acos dpf).
    """
    if "spectrum" in element and element["spectrum"]["unit"] == "A":
        ratio = element.get("referred_to_kv", bus_kv) / bus_kv
        return {order: ratio * value for order, value in _phasors(element["spectrum"]["harmonics"]).items()}
    dpf = displacement_factor(element)
    rated_a = element["kw"] / (SQRT3 * bus_kv * dpf)
    angle = math.radians(bus_shift_deg) - math.acos(dpf)
    return {h: value / 100 * cmath.rect(rated_a, h * angle) for h, value in spectrum_pct(element).items()}


def emf_v(source: Json, bus_kv: float) -> Phasors:
    """The source's open-circuit voltages. A background in per cent is of the bus's nominal voltage."""
    background = source.get("background", {"unit": "V", "harmonics": []})
    volts = phase_v(bus_kv) / 100 if background["unit"] == "%" else 1.0
    harmonics = {order: volts * value for order, value in _phasors(background["harmonics"]).items()}
    return {1: complex(phase_v(source.get("kv", bus_kv))), **harmonics}


def summation_exponents(summation: str, order: Real) -> Real:
    """α in (Σ |x|^α)^(1/α). IEC 61000-3-6: 1 below order 5, 1.4 from 5 to 10, 2 above. Arithmetic: 1."""
    if summation == "iec61000-3-6":
        return np.select([order < 5, order <= 10], [1.0, 1.4], 2.0)
    return np.ones_like(order)


def added_by_law(squares: Real, exponents: Real) -> Real:
    """(Σ |x|^α)^(2/α) over the groups on the first axis, from their |x|². Only α = 1.4 needs a slow power."""
    if len(squares) == 1:
        return cast(Real, squares[0])
    total: Real = squares.sum(axis=0)
    alpha = exponents[:, 0]
    if (linear := alpha == 1).any():
        total[linear] = np.sqrt(squares[:, linear]).sum(axis=0) ** 2
    if (other := ~linear & (alpha != 2)).any():
        total[other] = (squares[:, other] ** (exponents[other] / 2)).sum(axis=0) ** (2 / exponents[other])
    return total


def summed_squared(groups: Complex, exponents: Real) -> Real:
    """The square of the magnitude that the groups on the first axis add up to."""
    return added_by_law(abs2(groups), exponents)
