"""A capacitor in the line, which offsets the line's reactance."""

from dataclasses import replace

from .._circuit.filters import circuit, given_ohms
from .._circuit.ratings import in_both_units
from .._fields.common import C_UF, FROM, TO, XC_OHM
from .._fields.shapes import Json, either
from . import _symbols
from ._base import Series, Site, Spot


class SeriesCapacitor(Series):
    type = "series_capacitor"
    label = "Series capacitor"
    rank = 75
    symbol = f"M0 0V17{_symbols.plates(17)}V40"
    indices = ("parts",)
    summary = "current_rms_a parts.C.voltage_rms_v parts.C.kvar"
    parts = (
        FROM,
        TO,
        either(
            "Given as",
            replace(XC_OHM, help="Reactance in each line, at the fundamental.", example=0.005),
            replace(C_UF, help="In each line.", example=600_000),
        ),
    )

    @classmethod
    def suited(cls, spot: Spot) -> Json:
        return {"xc_ohm": spot.share_ohm(0.01)}

    def __init__(self, fields: Json, site: Site) -> None:
        super().__init__(fields, site)
        self.ohms = given_ohms(fields, site.frequency_hz)
        self.circuit = circuit("plain", self.ohms)

    def equivalents(self) -> Json:
        return in_both_units(self.ohms, self.site.frequency_hz)
