"""A whole study solved and judged."""

from collections.abc import Callable

from .._fields.shapes import Json, Study
from .._indices.plant import Plant
from .._indices.results import case_results
from .._network.network import cases
from .._network.solution import Solution
from .notes import notes
from .verdict import verdict


def solve(study: Study, keep: Callable[[Solution], object] = lambda solution: None) -> Json:
    """The results of a checked study: those of the study as written, its scenarios', and the verdict.

    `keep` is shown each solution, for a caller that wants more of one; all of them could fill the memory.
    """
    networks = cases(study)
    solved = []
    for network in networks:
        solution = Solution(network)
        solved.append(case_results(Plant(solution)))
        keep(solution)
    return {
        **solved[0],
        "scenarios": solved[1:],
        "verdict": verdict(networks, solved),
        "notes": notes(networks, solved),
    }
