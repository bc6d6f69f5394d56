"""Elements between a bus and neutral."""

import math
from dataclasses import dataclass

import numpy as np

from .._fields.shapes import Json
from . import oneport
from .arrays import Complex, Orders, Real
from .branches import base_ohm, split_ohm
from .filters import as_filter, circuit, filter_ohms, referral
from .oneport import OnePort
from .spectra import displacement_factor


def _series_admittance(z: complex, h: Real) -> Complex:
    """1/(R + jhX); a negative X is a capacitor's, and falls with h."""
    return np.reciprocal(z.real + 1j * z.imag * (h if z.imag > 0 else 1 / h))


def _power_admittance(kw: float, kvar: float, kv: float) -> complex:
    """Y = (P − jQ)/V²."""
    return complex(kw, -kvar) / (1000 * kv**2)


def lagging_kvar(kw: float, dpf: float) -> float:
    """Q = P·tan(acos dpf)."""
    return kw * math.tan(math.acos(dpf))


def load_kvar(element: Json) -> float:
    return float(element["kvar"]) if "kvar" in element else lagging_kvar(element["kw"], element["dpf"])


def zigzag_ohm(element: Json, bus_kv: float) -> complex:
    """Zero-sequence R + jX per phase at the fundamental."""
    if "r_ohm" in element:
        return complex(element["r_ohm"], element["x_ohm"]) * float(referral(element, bus_kv))
    return split_ohm(element["z_pct"] / 100 * base_ohm(bus_kv, element["kva"]), element["x_r"])


@dataclass(frozen=True)
class Shunt:
    """A capacitor or filter has a `circuit`: that of its steps in service."""

    element: Json
    bus_kv: float
    circuit: OnePort | None = None

    @classmethod
    def of(cls, element: Json, bus_kv: float, frequency_hz: float) -> "Shunt":
        """From an element with its defaults filled in. A filter's values may be arrays of candidates."""
        if element["type"] not in ("capacitor", "filter"):
            return cls(element, bus_kv)
        fields = as_filter(element)
        whole = circuit(fields["topology"], filter_ohms(fields, bus_kv, frequency_hz))
        off = element["steps"] / element.get("steps_on", element["steps"])
        return cls(element, bus_kv, whole if off == 1 else oneport.scaled(whole, r=off, xl=off, xc=off))

    def admittance(self, orders: Orders) -> Complex:
        element, kind = self.element, self.element["type"]
        if self.circuit:
            y = 1 / oneport.impedance(self.circuit, orders.h)
        elif kind == "load":
            y = self._load(orders)
        elif kind == "zigzag":
            return orders.is_zero_sequence * _series_admittance(zigzag_ohm(element, self.bus_kv), orders.h)
        elif kind == "harmonic_source" and "kw" in element:
            kvar = lagging_kvar(element["kw"], displacement_factor(element))
            return orders.is_fundamental * _power_admittance(element["kw"], kvar, self.bus_kv)
        else:
            return np.zeros_like(orders.order, dtype=complex)
        return y if self.carries_zero_sequence else y * np.abs(orders.sequence)

    @property
    def carries_zero_sequence(self) -> bool:
        """A motor's star point is never earthed."""
        return self.element.get("connection") == "grounded_wye" and self.element.get("model") != "motor"

    def _load(self, orders: Orders) -> Complex:
        """Constant impedance. To harmonics a motor's slip is near 1, so it shows its locked-rotor impedance:

        Z(h) = V²/(S·k) × (√h·cos φ + jh·sin φ), with starting current k and starting power factor cos φ.
        """
        element, h = self.element, orders.h
        if "r_ohm" in element:
            z = complex(element["r_ohm"], element["x_ohm"]) * referral(element, self.bus_kv)
            return _series_admittance(z, h)
        kw, kvar = element["kw"], load_kvar(element)
        y = _power_admittance(kw, kvar, self.bus_kv)
        if y == 0:
            return np.zeros_like(h, dtype=complex)
        if element["model"] == "parallel":
            return y.real + 1j * y.imag * (1 / h if kvar > 0 else h)
        running = _series_admittance(1 / y, h)
        if element["model"] == "series":
            return running
        starting_kva = element.get("motor_kva", math.hypot(kw, kvar)) * element["locked_rotor_ratio"]
        pf = element["locked_rotor_pf"]
        locked = base_ohm(self.bus_kv, starting_kva) * (pf * np.sqrt(h) + 1j * h * math.sqrt(1 - pf**2))
        return np.where(orders.is_fundamental, running, 1 / locked)
