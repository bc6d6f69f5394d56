"""A passive shunt filter: tuned, detuned or damped."""

from collections.abc import Iterator

from .._circuit.ratings import bank_equivalents
from .._fields.filters import FILTER
from .._fields.shapes import Json
from . import _symbols
from ._bank import Bank
from ._base import Objection, Spot, round_figure


class Filter(Bank):
    type = "filter"
    label = "Passive filter"
    rank = 60
    symbol = f"{_symbols.coil(0, 3)}V25{_symbols.plates(25)}V35"
    variants = (({"topology": "plain"}, _symbols.CAPACITOR),)
    is_remedy = True
    indices = ("power", "loss", "parts", "duty", "cost")
    parts = FILTER

    @classmethod
    def suited(cls, spot: Spot) -> Json:
        rated_kv = round_figure(1.2 * spot.kv)
        return {"kvar": spot.share_kva(0.15), "rated_kv": rated_kv, "connection": spot.bank_connection}

    @classmethod
    def objections(cls, fields: Json, given: Json, frequency_hz: float | None) -> Iterator[Objection]:
        """In a design's branch, a value may be a range."""
        yield from super().objections(fields, given, frequency_hz)
        tuned_hz, order2 = fields.get("tuned_hz"), fields.get("order2")
        lowest_hz = tuned_hz[0] if isinstance(tuned_hz, list) else tuned_hz
        if frequency_hz and lowest_hz and lowest_hz < 1.01 * frequency_hz:
            problem = "A filter is tuned above the mains frequency."
            yield "tuned_hz", problem, f"Enter more than {1.01 * frequency_hz:g} Hz."
        if isinstance(order2, int | float) and order2 == fields.get("order"):
            problem = "Both tuned orders are the same."
            yield "order2", problem, "Choose another order, or a single-tuned filter."

    def equivalents(self) -> Json:
        return bank_equivalents(self.fields, self.kv, self.site.frequency_hz)
