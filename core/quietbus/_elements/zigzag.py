"""A zigzag winding that returns triplens to the neutral."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .._circuit.arrays import Complex, Orders, Real
from .._circuit.filters import referral
from .._circuit.impedances import base_ohm, series_admittance, split_ohm
from .._fields.common import BUS, KVA, REFERRED_TO_KV, X_R, Z_PCT
from .._fields.shapes import Json, OneOf, Way
from ._base import Objection, Shunt, Spot
from ._shared import OHMS, SHORT_CIRCUIT

if TYPE_CHECKING:
    from .._opendss.script import Script

_NAMEPLATE = (replace(KVA, example=100), replace(Z_PCT, example=1), replace(X_R, example=2))


class Zigzag(Shunt):
    type = "zigzag"
    label = "Zigzag zero-sequence trap"
    rank = 90
    symbol = "M0 0V4l6 6l-12 8l12 8l-6 4V35M-7 35h14M-3.5 39h7"
    is_remedy = True
    indices = ("power", "loss", "neutral", "rating")
    summary = "current_rms_a rating_kva"
    parts = (BUS, OneOf("Zero-sequence impedance", (Way("Nameplate", _NAMEPLATE), OHMS)), REFERRED_TO_KV)

    @classmethod
    def suited(cls, spot: Spot) -> Json:
        return {"kva": spot.share_kva(0.15)}

    @classmethod
    def objections(cls, fields: Json, given: Json, frequency_hz: float | None) -> Iterator[Objection]:
        if fields.get("r_ohm") == 0 == fields.get("x_ohm"):
            yield SHORT_CIRCUIT

    @property
    def z_ohm(self) -> complex:
        """Zero-sequence R + jX per phase at the fundamental."""
        fields = self.fields
        if "r_ohm" in fields:
            return complex(fields["r_ohm"], fields["x_ohm"]) * float(referral(fields, self.kv))
        return split_ohm(fields["z_pct"] / 100 * base_ohm(self.kv, fields["kva"]), fields["x_r"])

    def admittance(self, orders: Orders) -> Complex:
        return orders.is_zero_sequence * series_admittance(self.z_ohm, orders.h)

    def resistance_ohm(self, orders: Orders) -> Real:
        return np.full_like(orders.order, self.z_ohm.real)

    def equivalents(self) -> Json:
        z = self.z_ohm / referral(self.fields, self.kv)
        return {"r_ohm": z.real, "x_ohm": z.imag}

    def to_opendss(self, script: "Script") -> None:
        from .._opendss.transformers import write_earthing

        script.note(f"“{self.name}” is an earthed star on an idle delta, which is the same at its terminals.")
        z_ohm = self.z_ohm.real + 1j * self.z_ohm.imag * script.h
        write_earthing(script, self.name, script.bus[self.bus], self.kv, z_ohm)
