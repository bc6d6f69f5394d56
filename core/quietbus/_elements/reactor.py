"""A reactor in the line."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar

from .._circuit.filters import circuit, given_ohms
from .._circuit.impedances import base_ohm
from .._circuit.ratings import in_both_units
from .._fields.common import FROM, KVA, L_MH, TO, X_OHM, X_R, Z_PCT
from .._fields.shapes import Json, OneOf, Way
from . import _symbols
from ._base import Series, Site, Spot
from ._doubt import Plausible, Slip, Surroundings, per_cent


class Reactor(Series):
    type = "reactor"
    label = "Line reactor"
    rank = 70
    symbol = f"M0 0V6{_symbols.coil(6, 4)}V40"
    indices = ("loss", "parts")
    summary = "current_rms_a loss_kw"
    plausible: ClassVar = {"z_pct": per_cent(0.3, 50)}
    parts = (
        FROM,
        TO,
        OneOf(
            "Given as",
            (
                Way("Per cent", (replace(Z_PCT, example=3), KVA)),
                Way("mH", (L_MH,)),
                Way("Ohms", (replace(X_OHM, low=1e-9),)),
            ),
        ),
        replace(X_R, required=False, help="At the fundamental. Empty: lossless.", example=30),
    )

    @classmethod
    def suited(cls, spot: Spot) -> Json:
        return {"kva": spot.share_kva(1)}

    def __init__(self, fields: Json, site: Site) -> None:
        super().__init__(fields, site)
        if "z_pct" in fields:
            self.x_ohm = fields["z_pct"] / 100 * base_ohm(self.kv, fields["kva"])
        else:
            self.x_ohm = fields.get("x_ohm") or given_ohms(fields, site.frequency_hz)["xl_ohm"]
        r_ohm = self.x_ohm / fields.get("x_r", math.inf)
        self.circuit = circuit("reactor", {"xl_ohm": self.x_ohm, "r_ohm": r_ohm})

    def slips(self, around: Surroundings) -> Iterator[Slip]:
        """It is implausible if what it feeds would lose more than half the voltage across it."""
        yield from super().slips(around)
        share = self.x_ohm * around.fed_kw / (500 * self.kv**2)
        if share > 1 and (l_mh := self.fields.get("l_mh")):
            yield from Plausible(0, l_mh / share, "mH", {"µH": 0.001}, "for its load").check("l_mh", l_mh)

    def equivalents(self) -> Json:
        return {**in_both_units({"xl_ohm": self.x_ohm}, self.site.frequency_hz), "x_ohm": self.x_ohm}
