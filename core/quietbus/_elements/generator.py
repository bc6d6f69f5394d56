"""A synchronous generator that runs beside a source."""

from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from .._circuit.arrays import Complex, Orders, Real
from .._circuit.impedances import base_ohm
from .._fields.common import BUS, CONNECTION, KVA, X_R
from .._fields.shapes import Json
from . import _symbols
from ._base import Spot
from ._generation import Generation
from ._shared import DELIVERED_KVAR, DELIVERED_KW, SUBTRANSIENT, SUBTRANSIENT_RANGE, SUBTRANSIENT_SPREAD

if TYPE_CHECKING:
    from .._opendss.script import Script


class Generator(Generation):
    type = "generator"
    label = "Generator beside the supply"
    rank = 120
    symbol = _symbols.GENERATOR
    indices = ("power", "generator")
    summary = "p1_kw q1_kvar current_rms_a loading_pct"
    plausible: ClassVar = {"subtransient_pct": SUBTRANSIENT_RANGE}
    spreads: ClassVar = {"subtransient_pct": SUBTRANSIENT_SPREAD}
    parts = (
        BUS,
        KVA,
        SUBTRANSIENT,
        replace(X_R, example=20),
        DELIVERED_KW,
        DELIVERED_KVAR,
        replace(CONNECTION, default="wye"),
    )

    @classmethod
    def suited(cls, spot: Spot) -> Json:
        return {"kva": spot.share_kva(0.5), "kw": spot.share_kva(0.3)}

    def impedance(self, h: Real) -> Complex:
        """R·√h + jhX″, with X″ on its own rating at the bus's voltage."""
        x_ohm = base_ohm(self.kv, self.fields["kva"]) * self.fields["subtransient_pct"] / 100
        z: Complex = x_ohm * (np.sqrt(h) / self.fields["x_r"] + 1j * h)
        return z

    def admittance(self, orders: Orders) -> Complex:
        return self._in_sequence(~orders.is_fundamental / self.impedance(orders.h), orders)

    def to_opendss(self, script: "Script") -> None:
        assert self.solved_v is not None
        z_ohm, bus = self.impedance(script.h), script.bus[self.bus]
        star = script.star(bus, self.carries_zero_sequence)
        script.reactor(self.name, z_ohm.real, z_ohm.imag / script.h, bus1=bus, bus2=star)
        script.delivery(self.name, bus, self.delivered_kva, self.solved_v.item(), 1 / z_ohm[0])
