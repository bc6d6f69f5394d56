"""A shunt active filter, which supplies a share of the harmonic current that its bus would draw."""

from typing import TYPE_CHECKING

import numpy as np

from .._circuit.arrays import SQRT3, Complex, Orders, Real
from .._fields.common import BUS
from .._fields.shapes import Json, optional
from . import _symbols
from ._base import Shunt, Site, Spot, round_figure
from ._shared import ACTIVE_ORDERS, acts_on

if TYPE_CHECKING:
    from .._opendss.script import Script


class ActiveFilter(Shunt):
    type = "active_filter"
    label = "Shunt active filter"
    rank = 100
    symbol = _symbols.BOX + _symbols.wave(20)
    is_remedy = True
    indices = ("power", "rating", "converter")
    summary = "current_rms_a rating_kva"
    parts = (
        BUS,
        optional(
            "rated_a",
            "Rating",
            "The most rms current that it supplies; beyond it, all orders are cut back. Empty: no limit.",
            unit="A",
            example=150,
            advanced=False,
        ),
        optional(
            "compensation_pct",
            "Compensation",
            "The share that it supplies of the harmonic current of everything at and beyond its bus.",
            100,
            unit="%",
            low=0,
            high=100,
            example=90,
            advanced=False,
        ),
        ACTIVE_ORDERS,
        optional("loss_pct", "Loss", "Of the kVA that it supplies.", 0, unit="%", low=0, high=20, example=3),
    )

    @classmethod
    def suited(cls, spot: Spot) -> Json:
        return {"rated_a": round_figure(0.5 * spot.load_kva / (SQRT3 * spot.kv))}

    def __init__(self, fields: Json, site: Site) -> None:
        super().__init__(fields, site)
        self.current_limit_a = fields.get("rated_a")

    def admittance(self, orders: Orders) -> Complex:
        return np.zeros_like(orders.order, dtype=complex)

    def compensation(self, orders: Orders) -> Real:
        share: Real = self.fields["compensation_pct"] / 100 * acts_on(self.fields, orders) * self.curtailment
        return share

    def to_opendss(self, script: "Script") -> None:
        script.comment("Its harmonics follow the power flow.")
        script.note(
            f"“{self.name}” is a source of the currents that it supplies now. It will not follow a change."
        )
