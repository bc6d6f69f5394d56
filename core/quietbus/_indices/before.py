"""A plant as it was before any filter."""

from .._elements import TYPES, role_of
from .._errors import InputError
from .._fields.shapes import Json
from .._network.network import Network
from .._network.solution import Solution
from .plant import Plant
from .results import case_results

Before = tuple[Solution, Json] | tuple[None, None]

# The last answer, by what it depends on: moving a filter's slider does not change it.
_last: dict[str, Before] = {}


def before_filters(network: Network) -> Before:
    """Its solution and results; none where there is no filter, or where one is some current's only path."""
    if not network.has_remedies:
        return None, None
    study = network.written
    plant = [e for e in study["elements"] if not (TYPES[e["type"]].is_remedy and role_of(e) == "shunt")]
    key = repr((network.state, {**study, "elements": plant}))
    if key not in _last:
        _last.clear()
        try:
            solution = Solution(network.before_filters())
            _last[key] = solution, case_results(Plant(solution))
        except InputError:
            _last[key] = None, None
    return _last[key]
