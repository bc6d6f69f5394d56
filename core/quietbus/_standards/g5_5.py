"""ENA Engineering Recommendation G5 Issue 5 (2020): the planning levels of Great Britain's networks."""

from bisect import bisect_left

from .._fields.shapes import Json
from .model import Limits, Site, Standard, by_kind_of_order

_LAST_ORDER = 100
# A voltage on an edge belongs to the lower band.
_BAND_KV = (0.4, 25, 66, 230)
_BAND_NAMES = (
    "up to 0.4 kV",
    "above 0.4 kV to 25 kV",
    "above 25 kV to 66 kV",
    "above 66 kV to 230 kV",
    "above 230 kV",
)
# THD; orders 5, 7, 11, 13, 17, 19, 23; orders 3, 9, 15; orders 2 to 10.
_BANDS = (
    (5, (4, 4, 3, 2.5, 1.6, 1.5, 1.2), (4, 1.2, 0.5), (1.6, 1, 0.5, 0.4, 0.4)),
    (4.5, (3, 3, 2, 2, 1.6, 1.5, 1.2), (3, 1.2, 0.4), (1.5, 1, 0.5, 0.4, 0.4)),
    (3.7, (2.8, 2.8, 1.9, 1.8, 1.4, 1.3, 1), (2.6, 1.1, 0.3), (1.3, 0.9, 0.5, 0.4, 0.4)),
    (3, (2.5, 2, 1.8, 1.5, 1.2, 1, 0.8), (2, 1, 0.3), (1, 0.8, 0.5, 0.4, 0.4)),
    (3, (2, 2, 1.5, 1.5, 1.2, 1, 0.8), (1.5, 0.5, 0.3), (1, 0.8, 0.5, 0.4, 0.4)),
)


def _limits(assessment: Json, site: Site) -> Limits:
    band = bisect_left(_BAND_KV, site.kv)
    thd_pct, odd, triplen, even = _BANDS[band]
    levels = by_kind_of_order(
        odd=odd,
        odd_tail=lambda h: 25 / h if band < 2 else 15 / h + 0.2,
        triplen=(*triplen, 0.2),
        even=even,
        even_tail=lambda h: 0.2,
        last_order=_LAST_ORDER,
    )
    return Limits(
        f"Planning levels for the band {_BAND_NAMES[band]}, to order {_LAST_ORDER}. They hold for the plant "
        "and the background together, so enter the background that was measured.",
        levels,
        thd_pct,
        last_order=_LAST_ORDER,
        doubts=(
            "G5/5's levels by order are from one source. Its staged assessment is not carried out, and the "
            "network operator may allot you only a share of the levels.",
        ),
    )


STANDARDS = (
    Standard(
        "g5-5",
        "G5/5 (planning levels)",
        "GridSim (github.com/MarkS0485/GridSim), which cites table and page",
        _limits,
    ),
)
