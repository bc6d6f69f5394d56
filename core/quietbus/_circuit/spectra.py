"""Spectra as phasors: listed, typical, or those of an ideal bridge."""

import cmath
import math
from typing import Any

import numpy as np

from .._fields.shapes import Json
from .arrays import Value
from .library import LIBRARY

#: By order: a complex number, or an array of one for each candidate.
Phasors = dict[int, Any]

_BRIDGE_ORDERS = 50


def listed_phasors(rows: list[list[float]]) -> Phasors:
    """From rows of order, magnitude and angle in degrees."""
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
    return listed_phasors(element["spectrum"]["harmonics"])


def in_amperes(spectrum_pct: Phasors, base_a: Value, fundamental_rad: Value) -> Phasors:
    """I_h = pct_h/100 × base × exp(jhθ), for a load whose fundamental current is at the angle θ."""
    rows = np.array(list(spectrum_pct), dtype=float)[:, None]
    pct = np.array(list(spectrum_pct.values()), dtype=complex)[:, None]
    amperes = pct * (base_a / 100) * np.exp(1j * rows * fundamental_rad)
    return dict(zip(spectrum_pct, amperes[:, 0].tolist() if amperes.shape[1] == 1 else amperes, strict=True))
