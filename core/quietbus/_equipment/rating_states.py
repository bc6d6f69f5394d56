"""The solved plants that equipment is rated on: every operating state, at every tolerance corner."""

from collections.abc import Iterator, Sequence

import numpy as np

from .._fields.common import MAX_BRANCHES
from .._fields.shapes import Json, Study
from .._indices.plant import Plant
from .._optimise.corners import Corners
from .._optimise.verify import drifted_plant
from . import banks


def rating_plants(
    study: Study, filters: Sequence[Json], *, nominal: bool = False
) -> Iterator[tuple[Plant, list[str]]]:
    """Plants with a label for each of their candidates. The first candidate is at nominal values."""
    tolerated = {**study, "design": {"tolerances": {} if nominal else banks.tolerances_of(study)}}
    for first in range(0, max(len(filters), 1), MAX_BRANCHES):
        corners = Corners(tolerated, filters[first : first + MAX_BRANCHES])
        for case, numbers in corners.by_case(np.arange(len(corners))):
            plant = drifted_plant(corners.network(study, case), corners.drifts(numbers))
            yield plant, [corners[number].label for number in numbers.tolist()]
