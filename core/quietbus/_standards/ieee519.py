"""IEEE 519, in the editions of 1992, 2014 and 2022: voltage and current limits at the PCC."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import partial

from .._fields.shapes import Json, optional
from .model import ORDERS, Limits, Site, Standard

# By voltage class, the limit on one order and on THD.
_CLASS_KV = (1, 69, 161)
_CLASS_NAMES = ("up to 1 kV", "above 1 kV to 69 kV", "above 69 kV to 161 kV", "above 161 kV")
_VOLTAGE = ((5, 8), (3, 5), (1.5, 2.5), (1, 1.5))
#: The first order of each band but the lowest.
BAND_STARTS = (11, 17, 23, 35)
#: By the Isc/IL at which a row starts: the five bands of orders, then TDD. From 69 to 161 kV, half of each.
CURRENT: dict[int, tuple[float, ...]] = {
    0: (4, 2, 1.5, 0.6, 0.3, 5),
    20: (7, 3.5, 2.5, 1, 0.5, 8),
    50: (10, 4.5, 4, 1.5, 0.7, 12),
    100: (12, 5.5, 5, 2, 1, 15),
    1000: (15, 7, 6, 2.5, 1.4, 20),
}
_CURRENT_ABOVE_161_KV: dict[int, tuple[float, ...]] = {
    0: (1, 0.5, 0.38, 0.15, 0.1, 1.5),
    25: (2, 1, 0.75, 0.3, 0.15, 2.5),
    50: (3, 1.5, 1.15, 0.45, 0.22, 3.75),
}
# Above this share of the demand, the 2022 edition hands a site with generation to IEEE 1547 or 2800.
_SHARE_FOR_IEEE_1547 = 0.1

_FIELDS = (
    optional(
        "generation",
        "Generating plant",
        "Generation takes the strictest row of current limits, whatever its Isc/IL.",
        "auto",
        type="choice",
        choices={"auto": "If it generates more than it uses", "yes": "Yes", "no": "No"},
    ),
    optional(
        "pulses",
        "Relax for pulse number",
        "If the utility agrees: a p-pulse converter's own orders may be √(p/6) times the limit, "
        "while every other order stays within a quarter of its limit.",
        type="choice",
        choices={pulses: f"{pulses} pulses" for pulses in (12, 18, 24, 30)},
    ),
)


def _even_share(edition: int, order: int) -> float:
    if order % 2:
        return 1
    return 0.25 if edition < 2022 else 0.5 if order <= 6 else 1


def _relaxed(current_pct: dict[int, float], pulses: int) -> dict[int, float]:
    """√(p/6) times the limit at the orders kp ± 1, and a quarter of it at all others."""
    return {
        order: limit * (math.sqrt(pulses / 6) if order % pulses in (1, pulses - 1) else 0.25)
        for order, limit in current_pct.items()
    }


def _caveats(edition: int, level: int, row: int, site: Site) -> Iterator[str]:
    if level == 3 and edition == 1992:
        yield "The 1992 current limits above 161 kV are unconfirmed: check them in the standard."
    elif level == 3 and row:
        yield "Above 161 kV, the rows from Isc/IL 25 are unconfirmed: check them in the standard."
    if edition == 2022 and site.generation_share > _SHARE_FOR_IEEE_1547:
        yield (
            "IEEE 519-2022 sends a site whose generation exceeds 10 % of its yearly mean demand to IEEE 1547 "
            "or IEEE 2800 (the figure is from one source). Ask the utility, and try IEEE 1547-2018 here."
        )


def _doubts(edition: int, level: int, *, is_relaxed: bool) -> Iterator[str]:
    yield "IEEE 519's table of currents is from one second-hand source."
    if level == 2:
        yield "From 69 to 161 kV, that source confirms only the first rows."
    if edition < 2022:
        yield f"The {edition} edition is superseded by that of 2022. Its limit on order 2 is unconfirmed."
    if is_relaxed and edition != 2014:
        yield f"The relaxation for pulse number is that of 2014: for {edition} it is unconfirmed."


def _limits(edition: int, assessment: Json, site: Site) -> Limits:
    level = bisect_left(_CLASS_KV, site.kv)
    each_v, thd_v = _VOLTAGE[max(level, 1) if edition == 1992 else level]
    rows = CURRENT if level < 3 else _CURRENT_ABOVE_161_KV
    if level == 3 and edition == 1992:
        rows = {0: rows[25], 50: rows[50]}
    starts = list(rows)
    generates = {"yes": True, "no": False}.get(assessment.get("generation", ""), site.generation_share > 1)
    # A ratio on an edge takes the looser row, whichever way its last bit was rounded.
    row = 0 if generates else bisect_right(starts, site.short_circuit_ratio * (1 + 1e-12)) - 1
    *bands, tdd = (limit / (2 if level == 2 else 1) for limit in rows[starts[row]])
    current_pct = {h: bands[bisect_right(BAND_STARTS, h)] * _even_share(edition, h) for h in ORDERS}

    span = f"{starts[row]} to {starts[row + 1]}" if row + 1 < len(starts) else f"{starts[row]} and above"
    taken = "generation takes the strictest row" if generates else f"the row is Isc/IL {span}"
    basis = f"{site.kv:g} kV is in the class {_CLASS_NAMES[level]}; {taken}."
    if pulses := assessment.get("pulses"):
        basis += (
            f" The orders of a {pulses}-pulse converter may reach {math.sqrt(pulses / 6):.2f} times their "
            "limits while all others stay within a quarter of theirs."
        )
    return Limits(
        basis,
        dict.fromkeys(ORDERS, each_v),
        thd_v,
        current_pct,
        tdd,
        relaxed_current_pct=_relaxed(current_pct, pulses) if pulses else {},
        caveats=tuple(_caveats(edition, level, row, site)),
        doubts=tuple(_doubts(edition, level, is_relaxed=bool(pulses))),
    )


STANDARDS = tuple(
    Standard(
        f"ieee519-{edition}",
        f"IEEE 519-{edition}",
        "Vendors' manuals and articles; the 1992 tables to 69 kV as reprinted by Rashid (2013)",
        partial(_limits, edition),
        _FIELDS,
    )
    for edition in (2022, 2014, 1992)
)
