"""A plant as it was before any filter."""

from .._errors import InputError
from .._fields.shapes import Json
from .._network.network import Network
from .._network.solution import Solution
from .._study.element_fields import REMEDY_TYPES, SERIES_TYPES
from .plant import Plant
from .results import case_results

Before = tuple[Solution, Json] | tuple[None, None]

# The last answer, by what it depends on: moving a filter's slider does not change it.
_last: dict[str, Before] = {}


def before_filters(network: Network) -> Before:
    """Its solution and results; none where there is no filter, or where one is some current's only path."""
    if not network.has(REMEDY_TYPES):
        return None, None
    study = network.written
    plant = [element for element in study["elements"] if element["type"] not in REMEDY_TYPES - SERIES_TYPES]
    key = repr((network.scenario, {**study, "elements": plant}))
    if key not in _last:
        _last.clear()
        try:
            solution = Solution(network.before_filters())
            _last[key] = solution, case_results(Plant(solution))
        except InputError:
            _last[key] = None, None
    return _last[key]
