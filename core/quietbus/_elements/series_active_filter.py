"""An active filter in the line, which shows a resistance to harmonics and none to the fundamental."""

from typing import TYPE_CHECKING

import numpy as np

from .._circuit.arrays import Orders
from .._fields.common import FROM, TO
from .._fields.shapes import optional
from . import _symbols
from ._base import TIE_SIEMENS, Tie, TwoPort
from ._shared import ACTIVE_ORDERS, acts_on

if TYPE_CHECKING:
    from .._opendss.script import Script, Terminal


class SeriesActiveFilter(Tie):
    type = "series_active_filter"
    label = "Series active filter"
    rank = 110
    symbol = f"{_symbols.BOX}{_symbols.wave(20)}M0 33V40"
    is_remedy = True
    blocking_remedy = "Add a passive filter on its load side, or give it a gain in ohms."
    indices = ("rating",)
    summary = "current_rms_a rating_kva"
    parts = (
        FROM,
        TO,
        optional(
            "gain_ohm",
            "Gain",
            "The resistance that it shows to harmonics. Empty: it blocks them wholly.",
            unit="Ω",
            advanced=False,
        ),
        ACTIVE_ORDERS,
    )

    def two_port(self, orders: Orders) -> TwoPort:
        acting_s = 1 / self.fields["gain_ohm"] if "gain_ohm" in self.fields else 0.0
        return TwoPort(np.where(acts_on(self.fields, orders), acting_s, TIE_SIEMENS))

    def to_opendss(self, script: "Script") -> "list[Terminal]":
        script.note(f"“{self.name}” is a resistor that acts only at its orders.")
        acting_ohm = self.fields.get("gain_ohm", script.open_ohm(self.bus))
        r_ohm = np.where(acts_on(self.fields, script.orders)[:, 0], acting_ohm, script.short_ohm(self.bus))
        return [
            (script.reactor(self.name, r_ohm, bus1=script.bus[self.other_bus], bus2=script.bus[self.bus]), 2)
        ]
