"""IEC 61000-2-4 (2002): compatibility levels inside industrial plants, in three classes."""

from functools import partial

from .._fields.shapes import Json
from .model import Limits, Site, Standard, by_kind_of_order, only_to_medium_voltage

_USES = {
    1: "protected supplies",
    2: "industrial points of coupling in general",
    3: "in-plant points with heavy converter load",
}
_THD_PCT = {1: 5, 2: 8, 3: 10}
_classes_1_and_2 = partial(
    by_kind_of_order,
    odd_tail=lambda h: 2.27 * 17 / h - 0.27,
    even=(2, 1, 0.5, 0.5),
    even_tail=lambda h: 2.5 / h + 0.25,
)
_LEVELS = {
    1: _classes_1_and_2(odd=(3, 3, 3, 3, 2), triplen=(3, 1.5, 0.3, 0.2)),
    2: _classes_1_and_2(odd=(6, 5, 3.5, 3, 2), triplen=(5, 1.5, 0.4, 0.3, 0.2)),
    3: by_kind_of_order(
        odd=(8, 7, 5, 4.5, 4),
        odd_tail=lambda h: 4.5 * 17 / h - 0.5,
        triplen=(6, 2.5, 2, 1.75, 1),
        even=(3, 1.5),
        even_tail=lambda h: 1,
    ),
}


def _limits(number: int, assessment: Json, site: Site) -> Limits:
    unconfirmed = ("The levels of this class are unconfirmed: check them in the standard.",)
    return Limits(
        f"The 2002 edition, class {number}: {_USES[number]}.",
        _LEVELS[number],
        _THD_PCT[number],
        caveats=(*(() if number == 2 else unconfirmed), *only_to_medium_voltage(site.kv)),
        doubts=("IEC 61000-2-4:2002 is superseded by the edition of 2024 (one source), which may differ.",),
    )


STANDARDS = tuple(
    Standard(
        f"iec61000-2-4-class{number}",
        f"IEC 61000-2-4 class {number}",
        "HarmonicPowerModels.jl and one other source" if number == 2 else "Unconfirmed",
        partial(_limits, number),
    )
    for number in _USES
)
