"""Ohms of lines, windings and loads. h is the frequency over the nominal one."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .arrays import Complex, Real


def skin_factor(skin: str, h: Real) -> Real:
    """R(h)/R: 1, √h, or 0.187 + 0.532·√h, which is fitted from order 2.35 up.

    Abdel Aleem, Ibrahim and Zobaa, Harmonic assessment-based adjusted current total harmonic distortion,
    eq. 30 and 31.
    """
    if skin == "none":
        return np.ones_like(h)
    if skin == "sqrt":
        return np.sqrt(h)
    fit = 0.187 + 0.532 * np.sqrt(h)
    return fit if skin == "fit_all_orders" else np.where(h >= 2.35, fit, 1.0)


def line_impedance(z_ohm: complex, skin: str, h: Real) -> Complex:
    """R·skin(h) + jhX, from R + jX at the fundamental."""
    return (z_ohm.real if skin == "none" else z_ohm.real * skin_factor(skin, h)) + (1j * z_ohm.imag) * h


def base_ohm(kv: float, kva: float) -> float:
    """1000·kV²/kVA: the ohms of 100 %, from the line voltage and the three-phase rating."""
    return 1000 * kv**2 / kva


def split_ohm(z_ohm: float, x_r: float) -> complex:
    """R + jX from |Z| and X/R."""
    return z_ohm / math.hypot(1, x_r) * complex(1, x_r)


def series_admittance(z_ohm: complex, h: Real) -> Complex:
    """1/(R + jhX). A negative X is a capacitor's, and falls with h."""
    return np.reciprocal(z_ohm.real + 1j * z_ohm.imag * (h if z_ohm.imag > 0 else 1 / h))


def power_admittance(kw: float, kvar: float, kv: float) -> complex:
    """Y = (P − jQ)/V², in siemens per phase, from three-phase powers and the line voltage."""
    return complex(kw, -kvar) / (1000 * kv**2)


def lagging_kvar(kw: float, dpf: float) -> float:
    """Q = P·tan(acos dpf)."""
    return kw * math.tan(math.acos(dpf))


@dataclass(frozen=True)
class Windings:
    """A transformer's ohms, seen from one side: R(h) = R_dc·(1 + e·h² + s·h^0.8), after IEEE C57.110."""

    r_dc_ohm: float
    eddy_pu: float
    stray_pu: float
    x_ohm: float

    def referred(self, voltage_ratio: float) -> "Windings":
        """Seen from a side of so many times the voltage."""
        return replace(self, r_dc_ohm=self.r_dc_ohm * voltage_ratio**2, x_ohm=self.x_ohm * voltage_ratio**2)

    def impedance(self, h: Real) -> Complex:
        stray_pu = self.stray_pu * h**0.8 if self.stray_pu else 0.0
        z: Complex = self.r_dc_ohm * (1 + self.eddy_pu * h**2 + stray_pu) + 1j * self.x_ohm * h
        return z
