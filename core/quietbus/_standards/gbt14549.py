"""GB/T 14549-93: voltage limits and permitted currents in China's public networks."""

import math
from typing import NamedTuple

from .._fields.shapes import LARGEST, Json, optional
from .model import ORDERS, Limits, Site, Standard


class _Row(NamedTuple):
    kv: float
    thd_pct: float
    odd_pct: float
    even_pct: float
    base_mva: float
    #: At orders 2 to 25, for a fault level of `base_mva`.
    amperes: str


_AT_110_KV = "12 9.6 6 9.6 4 6.8 3 3.2 2.4 4.3 2 3.7 1.7 1.9 1.5 2.8 1.3 2.5 1.2 1.4 1.1 2.1 1 1.9"
_ROWS = (
    _Row(0.38, 5, 4, 2, 10, "78 62 39 62 26 44 19 21 16 28 13 24 11 12 9.7 18 8.6 16 7.8 8.9 7.1 14 6.5 12"),
    _Row(
        6, 4, 3.2, 1.6, 100,
        "43 34 21 34 14 24 11 11 8.5 16 7.1 13 6.1 6.8 5.3 10 4.7 9 4.3 4.9 3.9 7.4 3.6 6.8",
    ),
    _Row(
        10, 4, 3.2, 1.6, 100,
        "26 20 13 20 8.5 15 6.4 6.8 5.1 9.3 4.3 7.9 3.7 4.1 3.2 6 2.8 5.4 2.6 2.9 2.3 4.5 2.1 4.1",
    ),
    _Row(
        35, 3, 2.4, 1.2, 250,
        "15 12 7.7 12 5.1 8.8 3.8 4.1 3.1 5.6 2.6 4.7 2.2 2.5 1.9 3.6 1.7 3.2 1.5 1.8 1.4 2.7 1.3 2.5",
    ),
    _Row(
        66, 3, 2.4, 1.2, 500,
        "16 13 8.1 13 5.4 9.3 4.1 4.3 3.3 5.9 2.7 5 2.3 2.6 2 3.8 1.8 3.4 1.6 1.9 1.5 2.8 1.4 2.6",
    ),
    _Row(110, 2, 1.6, 0.8, 750, _AT_110_KV),
    _Row(220, 2, 1.6, 0.8, 2000, _AT_110_KV),
)  # fmt: skip
# A bus this near a row's voltage, such as 0.4 kV or 10.5 kV, is on that row.
_SAME_VOLTAGE = 0.11

_SHARE = optional(
    "share_pct",
    "Your share",
    "Of the amperes that all customers at the PCC may inject together. The utility allots it.",
    100,
    unit="%",
    high=100,
    advanced=False,
)


def _limits(assessment: Json, site: Site) -> Limits:
    """The permitted current is the table's × Ssc/S_base. As Ssc = √3·kV·Isc, IL drops out of the per cent."""
    row = min(_ROWS, key=lambda row: abs(math.log(row.kv / site.kv)))
    is_on_row = abs(site.kv / row.kv - 1) < _SAME_VOLTAGE
    fault_mva_per_a = math.sqrt(3) * site.kv * min(site.short_circuit_ratio, LARGEST) / 1000
    share_pct = assessment.get("share_pct", 100)
    pct_per_a = share_pct * fault_mva_per_a / row.base_mva * (1 if is_on_row else row.kv / site.kv)
    off_row = (
        f"GB/T 14549 has no row for {site.kv:g} kV. That of {row.kv:g} kV is taken, with its amperes "
        "referred to this voltage."
    )
    whole = "The currents are those of all customers at the PCC together: enter the share that is yours."
    return Limits(
        f"The row for {row.kv:g} kV. Its amperes are scaled by the fault level over {row.base_mva:g} MVA, "
        "and shown in per cent of the demand current. Enter the lowest fault level.",
        {order: row.odd_pct if order % 2 else row.even_pct for order in ORDERS},
        row.thd_pct,
        {order: float(amperes) * pct_per_a for order, amperes in enumerate(row.amperes.split(), 2)},
        caveats=() if is_on_row else (off_row,),
        doubts=(
            "GB/T 14549's base fault levels, and the voltages of its rows, are from one source.",
            *(() if "share_pct" in assessment else (whole,)),
        ),
    )


STANDARDS = (Standard("gbt14549", "GB/T 14549-93", "The firmware of two analysers", _limits, (_SHARE,)),)
