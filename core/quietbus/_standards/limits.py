"""The standards' limits, in per cent. They come from secondary sources; what none confirmed says so."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field

from .._fields.common import MAX_ORDER
from .._fields.shapes import Json

_ORDERS = range(2, 51)


@dataclass(frozen=True)
class Limits:
    """Voltages are of the fundamental, currents of the demand current. An order left out has no limit."""

    basis: str
    voltage_pct: dict[int, float]
    thd_v_pct: float | None
    current_pct: dict[int, float] = field(default_factory=dict)
    tdd_pct: float | None = None
    #: The last order that THD and TDD count.
    last_order: int = 50
    caveats: tuple[str, ...] = ()


# IEEE 519: by voltage class, the limit on one order and on THD.
_CLASS_KV = (1, 69, 161)
_CLASS_NAMES = ("up to 1 kV", "above 1 kV to 69 kV", "above 69 kV to 161 kV", "above 161 kV")
_IEEE_VOLTAGE = ((5, 8), (3, 5), (1.5, 2.5), (1, 1.5))
# By the Isc/IL at which a row starts: the five bands of orders, then TDD.
_BAND_STARTS = (11, 17, 23, 35)
_IEEE_CURRENT = {
    0: (4, 2, 1.5, 0.6, 0.3, 5),
    20: (7, 3.5, 2.5, 1, 0.5, 8),
    50: (10, 4.5, 4, 1.5, 0.7, 12),
    100: (12, 5.5, 5, 2, 1, 15),
    1000: (15, 7, 6, 2.5, 1.4, 20),
}
_IEEE_CURRENT_ABOVE_161_KV = {
    0: (1, 0.5, 0.38, 0.15, 0.1, 1.5),
    25: (2, 1, 0.75, 0.3, 0.15, 2.5),
    50: (3, 1.5, 1.15, 0.45, 0.22, 3.75),
}


def _ieee519(edition: int, kv: float, short_circuit_ratio: float) -> Limits:
    level = bisect_left(_CLASS_KV, kv)
    each_v, thd_v = _IEEE_VOLTAGE[max(level, 1) if edition == 1992 else level]
    rows: dict[int, tuple[float, ...]] = dict(_IEEE_CURRENT if level < 3 else _IEEE_CURRENT_ABOVE_161_KV)
    caveats: tuple[str, ...] = ()
    if level == 3 and edition == 1992:
        rows = {0: rows[25], 50: rows[50]}
        caveats = ("The 1992 current limits above 161 kV are unconfirmed: check them in the standard.",)
    # A ratio on an edge takes the looser row, whichever way its last bit was rounded.
    starts = list(rows)
    row = bisect_right(starts, short_circuit_ratio * (1 + 1e-12)) - 1
    *bands, tdd = (limit / (2 if level == 2 else 1) for limit in rows[starts[row]])

    def even_share(order: int) -> float:
        if order % 2:
            return 1
        return 0.25 if edition < 2022 else 0.5 if order <= 6 else 1

    span = f"{starts[row]} to {starts[row + 1]}" if row + 1 < len(starts) else f"{starts[row]} and above"
    return Limits(
        f"{kv:g} kV is in the class {_CLASS_NAMES[level]}; the row is Isc/IL {span}.",
        dict.fromkeys(_ORDERS, each_v),
        thd_v,
        {order: bands[bisect_right(_BAND_STARTS, order)] * even_share(order) for order in _ORDERS},
        tdd,
        caveats=caveats,
    )


def _iec_levels(
    characteristic: tuple[float, ...],
    tail: tuple[float, float],
    triplen: tuple[float, ...],
    even: tuple[float, ...],
    even_tail: tuple[float, float],
) -> dict[int, float]:
    """Orders 5 to 17, then a·17/h − b; orders 3 to 21 and higher triplens; 2 to 8, then a/h + b."""
    levels = {h: tail[0] * 17 / h - tail[1] if h % 2 else even_tail[0] / h + even_tail[1] for h in _ORDERS}
    levels.update(zip((5, 7, 11, 13, 17), characteristic, strict=True))
    levels.update({h: triplen[min(h // 6, 4)] for h in range(3, 51, 6)})
    levels.update(zip((2, 4, 6, 8), (*even, even[-1]), strict=True))
    return levels


_EN_50160 = {
    **dict.fromkeys(range(6, 25, 2), 0.5),
    **{
        2: 2,
        3: 5,
        4: 1,
        5: 6,
        7: 5,
        9: 1.5,
        11: 3.5,
        13: 3,
        15: 0.5,
        17: 2,
        19: 1.5,
        21: 0.5,
        23: 1.5,
        25: 1.5,
    },
}
_UNCONFIRMED = ("The levels of this class are unconfirmed: check them in the standard.",)
_VOLTAGE_ONLY = {
    "en50160": Limits("The 2010 edition, for low and medium voltage.", _EN_50160, 8, last_order=40),
    "iec61000-2-4-class1": Limits(
        "The 2002 edition, class 1: protected supplies.",
        _iec_levels((3, 3, 3, 3, 2), (2.27, 0.27), (3, 1.5, 0.3, 0.2, 0.2), (2, 1, 0.5), (2.5, 0.25)),
        5,
        caveats=_UNCONFIRMED,
    ),
    "iec61000-2-4-class2": Limits(
        "The 2002 edition, class 2: industrial points of coupling in general.",
        _iec_levels((6, 5, 3.5, 3, 2), (2.27, 0.27), (5, 1.5, 0.4, 0.3, 0.2), (2, 1, 0.5), (2.5, 0.25)),
        8,
    ),
    "iec61000-2-4-class3": Limits(
        "The 2002 edition, class 3: in-plant points with heavy converter load.",
        _iec_levels((8, 7, 5, 4.5, 4), (4.5, 0.5), (6, 2.5, 2, 1.75, 1), (3, 1.5, 1), (0, 1)),
        10,
        caveats=_UNCONFIRMED,
    ),
    "iec61000-3-6": Limits(
        "Indicative planning levels for medium voltage. The utility allots each customer a share of them.",
        _iec_levels((5, 4, 3, 2.5, 1.7), (1.9, 0.2), (4, 1.2, 0.3, 0.2, 0.2), (1.8, 1, 0.5), (2.5, 0.22)),
        6.5,
    ),
}


def _own(assessment: Json) -> Limits:
    def by_order(each: str, listed: str) -> dict[int, float]:
        general = dict.fromkeys(range(2, MAX_ORDER + 1), assessment[each]) if each in assessment else {}
        return {**general, **dict(assessment.get(listed, ()))}

    return Limits(
        "The limits entered in this study.",
        by_order("ihd_v_limit_pct", "voltage_limits_pct"),
        assessment.get("thd_v_limit_pct"),
        by_order("ihd_i_limit_pct", "current_limits_pct"),
        assessment.get("tdd_limit_pct"),
        MAX_ORDER,
    )


def limits(assessment: Json, *, kv: float, short_circuit_ratio: float) -> Limits:
    """The limits of a study's `assessment`, of which only a custom one needs more than `standard`."""
    standard = assessment["standard"]
    if standard.startswith("ieee519"):
        return _ieee519(int(standard[-4:]), kv, short_circuit_ratio)
    if standard == "custom":
        return _own(assessment)
    table = _VOLTAGE_ONLY[standard]
    if kv > 36 or (standard == "iec61000-3-6" and kv <= 1):
        outside = f"These levels are not meant for a bus at {kv:g} kV: choose another standard or bus."
        return Limits(**{**vars(table), "caveats": (*table.caveats, outside)})
    return table


#: By standard and duty, in per cent of the rating. IEEE 18's are for contingencies, not for every day.
CAPACITOR_LIMITS_PCT = {
    "ieee18": {"rms_voltage_pct": 110, "peak_voltage_pct": 120, "rms_current_pct": 135, "kvar_pct": 135},
    "iec60831": {"rms_voltage_pct": 110, "rms_current_pct": 130},
}
