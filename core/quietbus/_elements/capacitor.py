"""A plain capacitor bank."""

from .._circuit.ratings import bank_equivalents
from .._fields import common
from .._fields.shapes import Field, Json, either
from . import _symbols
from ._bank import Bank
from ._base import Spot, round_figure

_KVAR = Field("kvar", "Nameplate", "The whole bank, at its rated voltage.", unit="kvar", example=200)


class Capacitor(Bank):
    type = "capacitor"
    label = "Capacitor bank"
    rank = 50
    symbol = _symbols.CAPACITOR
    indices = ("power", "parts", "duty")
    parts = (
        common.BUS,
        either("Given as", _KVAR, common.XC_OHM, common.C_UF),
        common.RATED_KV,
        common.RATED_HZ,
        *common.STEPS,
        common.CONNECTION,
        common.REFERRED_TO_KV,
    )

    @classmethod
    def suited(cls, spot: Spot) -> Json:
        return {
            "kvar": max(round_figure(spot.lagging_kvar / 2), spot.share_kva(0.05)),
            "connection": spot.bank_connection,
        }

    @classmethod
    def as_filter(cls, element: Json) -> Json:
        renamed = {"capacitor_kvar" if key == "kvar" else key: value for key, value in element.items()}
        return {**renamed, "topology": "plain"}

    def equivalents(self) -> Json:
        found = bank_equivalents(self.as_filter(self.fields), self.kv, self.site.frequency_hz)
        return {"xc_ohm": found["xc_ohm"], "c_uf": found["c_uf"], "kvar": found["capacitor_kvar"]}
