"""Elements in series: the source's impedance, and whatever joins two buses."""

import math
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._fields.shapes import Json
from . import oneport
from .arrays import SQRT3, Complex, Orders, Real
from .filters import circuit, given_ohms
from .oneport import OnePort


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


def base_ohm(kv: float, kva: float) -> float:
    return 1000 * kv**2 / kva


def split_ohm(z_ohm: float, x_r: float) -> complex:
    """R + jX from |Z| and X/R."""
    return z_ohm / math.hypot(1, x_r) * complex(1, x_r)


def line_ohm(element: Json, bus_kv: float) -> complex:
    """R + jX of a source or cable at the fundamental. A fault level is at the source's own voltage."""
    if "r_ohm" in element:
        return complex(element["r_ohm"], element["x_ohm"])
    if "length_m" in element:
        km = element["length_m"] / 1000 / element["runs"]
        return complex(km * element["r_ohm_per_km"], km * element["x_ohm_per_km"])
    kv = element.get("kv", bus_kv)
    if "subtransient_pct" in element:
        return (
            complex(1 / element["x_r"], 1)
            * base_ohm(kv, element["kva"])
            * float(element["subtransient_pct"])
            / 100
        )
    mva = (
        element["short_circuit_mva"]
        if "short_circuit_mva" in element
        else SQRT3 * kv * element["short_circuit_ka"]
    )
    return split_ohm(kv**2 / mva, element["x_r"])


@dataclass(frozen=True)
class Windings:
    """A transformer's ohms: R(h) = R_dc·(1 + e·h² + s·h^0.8), after IEEE C57.110."""

    r_dc_ohm: float
    eddy_pu: float
    stray_pu: float
    x_ohm: float

    @classmethod
    def seen_from(cls, element: Json, kv: float, from_kv: float) -> "Windings":
        stray_pu = element["stray_pu"]
        if "r_dc_ohm" in element:
            ratio2 = (kv / from_kv) ** 2
            eddy_pu = element["r_eddy_ohm"] / element["r_dc_ohm"]
            return cls(element["r_dc_ohm"] * ratio2, eddy_pu, stray_pu, element["x_ohm"] * ratio2)
        z_pu = element["z_pct"] / 100
        r_pu = (
            split_ohm(z_pu, element["x_r"]).real
            if "x_r" in element
            else element["load_loss_kw"] / element["kva"]
        )
        base = base_ohm(kv, element["kva"])
        r_dc_ohm = base * r_pu / (1 + element["eddy_pu"] + stray_pu)
        return cls(r_dc_ohm, element["eddy_pu"], stray_pu, base * math.sqrt(z_pu**2 - r_pu**2))

    def impedance(self, h: Real) -> Complex:
        z: Complex = self.r_dc_ohm * (1 + self.eddy_pu * h**2 + self.stray_pu * h**0.8) + 1j * self.x_ohm * h
        return z


def vector_group(name: str) -> tuple[str, str, int]:
    """The `from` winding, the `to` winding (both in capitals) and the clock number."""
    match = re.fullmatch(r"([A-Z]+)([a-z]+)(\d+)", name)
    assert match, "The checker admits only listed groups."
    return match[1], match[2].upper(), int(match[3])


def acts_on(element: Json, orders: Orders) -> Real:
    """1 at the orders that an active filter acts on, else 0."""
    chosen = np.isin(orders.order, element["orders"]) if element.get("orders") else orders.order > 1
    mask: Real = (chosen & (not orders.is_scan)).astype(float)
    return mask


@dataclass(frozen=True)
class TwoPort:
    """closed·V_child + z·I = closed·transfer·V_parent, where I feeds the child.

    An open branch has closed = 0 and z = 1. The parent supplies conj(transfer)·I + parent_y·V_parent.
    """

    closed: Real
    z: Complex
    transfer: Complex
    parent_y: Complex | float = 0.0


@dataclass(frozen=True)
class Branch:
    """What feeds the bus `child`. Its ohms are seen from there. The source has no parent."""

    element: Json
    parent: str | None
    child: str
    parent_kv: float
    child_kv: float
    frequency_hz: float

    @property
    def is_reversed(self) -> bool:
        """Whether it is fed from its `to` bus."""
        return self.element.get("from") == self.child

    @property
    def ratio(self) -> float:
        return self.child_kv / self.parent_kv

    @cached_property
    def shift_deg(self) -> float:
        """How far the child's positive sequence leads the parent's: the `to` side lags 30° an hour."""
        if self.element["type"] != "transformer":
            return 0.0
        hours = vector_group(self.element["vector_group"])[2]
        return 30.0 * (hours if self.is_reversed else -hours)

    @cached_property
    def windings(self) -> Windings:
        from_kv = self.child_kv if self.is_reversed else self.parent_kv
        return Windings.seen_from(self.element, self.child_kv, from_kv)

    @cached_property
    def circuit(self) -> OnePort | None:
        """A line reactor's or blocking filter's components."""
        element, kind = self.element, self.element["type"]
        if kind not in ("reactor", "blocking_filter"):
            return None
        ohms = given_ohms(element, self.frequency_hz)
        if kind == "reactor":
            if "z_pct" in element:
                ohms["xl_ohm"] = element["z_pct"] / 100 * base_ohm(self.child_kv, element["kva"])
            ohms.setdefault("xl_ohm", element.get("x_ohm"))
            return circuit("reactor", {**ohms, "r_ohm": ohms["xl_ohm"] / element.get("x_r", math.inf)})
        if "order" in element:
            ohms["xc_ohm"] = ohms["xl_ohm"] * element["order"] ** 2
        r_ohm = math.sqrt(ohms["xl_ohm"] * ohms["xc_ohm"]) / element.get("quality", math.inf)
        return circuit("blocking", {**ohms, "r_ohm": r_ohm})

    def impedance(self, h: Real) -> Complex:
        """Positive-sequence ohms of its passive parts."""
        kind = self.element["type"]
        if self.circuit:
            return oneport.impedance(self.circuit, h)
        if kind == "transformer":
            return self.windings.impedance(h)
        if kind == "series_active_filter":
            return np.zeros_like(h, dtype=complex)
        z = line_ohm(self.element, self.child_kv)
        return z.real * skin_factor(self.element["skin"], h) + 1j * z.imag * h

    def sequence_impedance(self, orders: Orders) -> Complex:
        """The same in each order's own sequence."""
        z, z0_z1 = self.impedance(orders.h), self.element.get("z0_z1", 1)
        return z if z0_z1 == 1 else np.where(orders.is_zero_sequence, z0_z1 * z, z)

    def two_port(self, orders: Orders) -> TwoPort:
        element = self.element
        z = self.sequence_impedance(orders)
        closed = np.ones_like(orders.order)
        if element["type"] == "transformer":
            return self._transformer(orders, z)
        if element["type"] == "series_active_filter":
            if "gain_ohm" in element:
                z = z + element["gain_ohm"] * acts_on(element, orders)
            else:
                closed = 1 - acts_on(element, orders)
        elif element["type"] == "source" and element["connection"] != "grounded_wye":
            closed = np.abs(orders.sequence)
        return TwoPort(closed, np.where(closed, z, 1), np.ones_like(closed, dtype=complex))

    def _transformer(self, orders: Orders, z: Complex) -> TwoPort:
        """Negative sequence turns against positive. Zero sequence passes only between two earthed stars.

        It returns to earth through Z at an earthed zigzag, or at an earthed star that faces a delta, and
        otherwise finds the winding open: magnetising and tank paths are left out.
        """
        near, far, _ = vector_group(self.element["vector_group"])
        if self.is_reversed:
            near, far = far, near

        def earths(winding: str, other: str) -> bool:
            return winding == "ZN" or (winding, other) == ("YN", "D")

        zero, passes = orders.is_zero_sequence, near == far == "YN"
        turn = np.exp(1j * math.radians(self.shift_deg) * np.where(zero, 3, orders.sequence))
        closed = np.where(zero, float(passes or earths(far, near)), 1.0)
        transfer = np.where(zero & (not passes), 0, self.ratio * turn)
        parent_y = zero * self.ratio**2 / z if earths(near, far) else 0.0
        return TwoPort(closed, np.where(closed, z, 1), transfer, parent_y)
