"""Which banks drift together, so that the number of tolerance corners stays bounded."""

from collections.abc import Collection, Sequence

import numpy as np

from .._fields.shapes import Json, Study
from .._network.state import OperatingState
from .._optimise.corners import Corners, Integers
from . import banks

_MOST_CORNERS = 4**5
_MOST_CORNERS_OF_MANY = 4**3


def _corner_count(bank: Json) -> int:
    return 2 if bank.get("topology", "plain") == "plain" else 4


def corner_sets(
    study: Study,
    first: Collection[str],
    states: Sequence[OperatingState],
    tolerances: Json,
    *,
    quick: bool = False,
) -> list[Corners]:
    """The corners of every bank in use, kept ones too, with those named in `first` before the others.

    Up to five filters drift together. Of more, or if `quick`, three at a time do, with the rest nominal.
    """
    drifting = sorted(
        banks.banks_in_use(study), key=lambda bank: (bank["id"] not in first, -_corner_count(bank))
    )
    is_few = not quick and sum(bank["id"] in first for bank in drifting) <= 5
    groups: list[list[Json]] = [[]]
    count = 1
    for bank in drifting if tolerances.keys() & {"c_pct", "l_pct"} else ():
        if count * _corner_count(bank) > (
            _MOST_CORNERS if is_few and len(groups) == 1 else _MOST_CORNERS_OF_MANY
        ):
            groups.append([])
            count = 1
        groups[-1].append(bank)
        count *= _corner_count(bank)
    return [Corners({**study, "design": {"tolerances": tolerances}}, group, states) for group in groups]


def tuning_extremes(corners: Corners) -> Integers:
    """The drifts of a case in which each bank's C and L move the same way, so that its tuning moves most."""
    drifts = corners.drifts(np.arange(corners.per_case)).values()
    is_extreme = np.ones(corners.per_case, dtype=bool)
    for c_pct, l_pct in drifts:
        is_extreme &= (l_pct.min() == l_pct.max()) | ((c_pct == c_pct.max()) == (l_pct == l_pct.max()))
    is_extreme[0] = True
    return np.flatnonzero(is_extreme)
