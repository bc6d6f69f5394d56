"""A reactor beside a capacitor, in the line, that blocks one order."""

import math
from dataclasses import replace

from .._circuit.filters import circuit, given_ohms
from .._circuit.ratings import in_both_units
from .._fields import common
from .._fields.shapes import Json, either
from ._base import Series, Site, Spot


class BlockingFilter(Series):
    type = "blocking_filter"
    label = "Series blocking filter"
    rank = 80
    symbol = (
        "M0 0V6M-7 6H7V17M2 17h10M2 22h10M7 22V34H-7"
        "M-7 6v3.5a4 3.5 0 0 0 0 7a4 3.5 0 0 0 0 7a4 3.5 0 0 0 0 7V34M0 34V40"
    )
    is_remedy = True
    indices = ("loss", "parts")
    summary = "current_rms_a loss_kw"
    parts = (
        common.FROM,
        common.TO,
        either("Reactor given as", replace(common.XL_OHM, example=0.01), common.L_MH),
        either(
            "Tuning given as",
            replace(common.ORDER, label="Blocked order", example=5),
            common.XC_OHM,
            common.C_UF,
        ),
        common.REACTOR_QUALITY,
    )

    @classmethod
    def suited(cls, spot: Spot) -> Json:
        return {"xl_ohm": spot.share_ohm(0.03)}

    def __init__(self, fields: Json, site: Site) -> None:
        """Xc = n²·XL for the blocked order n, and R = √(XL·Xc)/q in series with the reactor."""
        super().__init__(fields, site)
        self.ohms = ohms = given_ohms(fields, site.frequency_hz)
        if "order" in fields:
            ohms["xc_ohm"] = ohms["xl_ohm"] * fields["order"] ** 2
        r_ohm = math.sqrt(ohms["xl_ohm"] * ohms["xc_ohm"]) / fields.get("quality", math.inf)
        self.circuit = circuit("blocking", {**ohms, "r_ohm": r_ohm})

    def equivalents(self) -> Json:
        order = math.sqrt(self.ohms["xc_ohm"] / self.ohms["xl_ohm"])
        return {**in_both_units(self.ohms, self.site.frequency_hz), "order": order}
