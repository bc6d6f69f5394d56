"""IEEE 1547-2018: the current that distributed generation may inject, in per cent of its rated current."""

from bisect import bisect_right

from .._fields.common import MAX_ORDER
from .._fields.shapes import Json
from .ieee519 import BAND_STARTS
from .model import Limits, Site, Standard

_BANDS = (4, 2, 1.5, 0.6, 0.3)
_LOW_EVEN_ORDERS = {2: 1.0, 4: 2.0, 6: 3.0}


def _limits(assessment: Json, site: Site) -> Limits:
    return Limits(
        "Currents are in per cent of the generation's rated current, and their total is the total rated-"
        "current distortion (TRD). There is no voltage limit.",
        {},
        None,
        {h: _LOW_EVEN_ORDERS.get(h, _BANDS[bisect_right(BAND_STARTS, h)]) for h in range(2, 50)},
        5,
        last_order=MAX_ORDER,
        doubts=(
            "That even orders from 8 take the odd orders' limits is from one source.",
            "IEEE 1547 does not count current that the supply's own distortion causes (one source). It is "
            "counted here: take the background out to see the generation's own share.",
        ),
    )


STANDARDS = (
    Standard(
        "ieee1547-2018",
        "IEEE 1547-2018",
        "Two public notes, one of which quotes IEEE 1547.2",
        _limits,
        is_on_rated_current=True,
    ),
)
