"""Why a problem has no feasible design: the limits that stand in the way, and how far each must move."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .._circuit.arrays import Real
from .._fields.shapes import Json
from .best import BestSoFar
from .criteria import Criterion, quantity
from .messages import ConflictResult
from .ranking import excess
from .steps import Work
from .verify import Verification, defined, verify

# Each limit tried is a search of its own.
_MOST_TRIED = 12
_DIGITS = 4


@dataclass(frozen=True)
class Conflict:
    """`nearest` is its index in the nearest design. Moving it alone to `needed` is enough."""

    criterion: Criterion
    nearest: float
    needed: float | None

    @property
    def sentence(self) -> str:
        limit, unit = self.criterion, self.criterion.unit
        if self.needed is not None:
            move = quantity(abs(self.needed - (limit.bound or 0)), "points" if unit == "%" else unit)
            needed = quantity(self.needed, unit)
            return f"{limit.text}: moving this limit alone by {move}, to {needed}, is enough."
        if not math.isfinite(self.nearest):
            return f"{limit.text}: the index has no value in the nearest design."
        nearest = quantity(self.nearest, unit)
        return f"{limit.text}: the nearest design has {nearest}, and moving this limit alone is not enough."

    def relaxed(self, limits: list[Json]) -> list[Json] | None:
        """A design's limits with this one moved."""
        limit = self.criterion
        if self.needed is None or limit.position is None:
            return None
        given = limits[limit.position]
        moved = {
            **(given if given["index"] == limit.index else {"index": limit.index}),
            limit.side: self.needed,
        }
        return [*limits[: limit.position], moved, *limits[limit.position + 1 :]]

    def as_json(self, limits: list[Json]) -> ConflictResult:
        limit = self.criterion
        return {
            "position": limit.position or 0,
            "index": limit.index,
            "label": limit.label,
            "unit": limit.unit,
            "side": limit.side,
            "bound": limit.bound or 0,
            "nearest": defined(self.nearest),
            "needed": self.needed,
            "relaxed_limits": self.relaxed(limits),
            "sentence": self.sentence,
        }


def _outwards(value: float, limit: Criterion) -> float:
    """A round bound a little beyond the value, so that the relaxed problem has room for a design."""
    size = max(abs(value), abs(value - (limit.bound or 0)), 1e-9)
    decimals = _DIGITS - 1 - math.floor(math.log10(size))
    beyond = math.ceil((limit.sign * value + 1e-5 * size) * 10.0**decimals)
    return round(limit.sign * beyond / 10.0**decimals, decimals)


def conflicts(
    best: BestSoFar, nearest: Verification, run: Callable[[BestSoFar], Work[None]]
) -> Work[tuple[Conflict, ...] | Real]:
    """Makes each limit in turn the objective, under all the others. `run` searches such a problem.

    Should one of these searches come upon a feasible design after all, its point is returned instead.
    """
    evaluator, found = best.evaluator, []
    # The broken limits first, then those with the least margin.
    numbers = 1 + np.argsort(-best.worst[1:], kind="stable")
    for rank, number in enumerate(numbers.tolist()):
        reading, needed = nearest.limits[number - 1], None
        if rank < _MOST_TRIED:
            order = [number, *(other for other in range(1, len(evaluator.criteria)) if other != number)]
            criteria = [replace(reading.criterion, bound=None), *(evaluator.criteria[k] for k in order[1:])]
            rival = BestSoFar(evaluator.with_criteria(criteria, evaluator.scales[order]))
            rival.corners = best.corners
            yield from rival.check(best.point)
            yield from run(rival)
            if excess(rival.worst) == 0:
                problem = evaluator.problem
                checked = yield from verify(problem.study_at(problem.values_at(rival.point)))
                if checked.feasible:
                    return rival.point
                broken = [limit for limit in checked.limits if not limit.passes]
                if (
                    len(broken) == 1
                    and broken[0].criterion == reading.criterion
                    and math.isfinite(broken[0].value)
                ):
                    needed = _outwards(broken[0].value, reading.criterion)
        if needed is not None or not reading.passes:
            found.append(Conflict(reading.criterion, reading.value, needed))
    return tuple(found)
