"""What the Verdict step asks for after a study's first results: the full verdict, and further pictures."""

from collections.abc import Generator
from typing import TypedDict, cast

from .._indices import pictures
from .._indices.before import before_filters
from .._indices.headline import most_distorted_bus
from .._indices.plant import Plant
from .._indices.results import case_results
from .._indices.types import Case, Scan
from .._network.network import Network
from .._network.solution import Solution
from .._network.states import operating_states
from .._verdict.solve import Judge
from .._verdict.types import FullVerdict
from .study import checked_study, unfinished

__all__ = ["judge", "picture"]


class Judging(TypedDict):
    """`best` is the judgement so far, whenever there is news."""

    fraction: float
    stage: str
    best: FullVerdict | None


class Picture(TypedDict):
    """One operating state, by its position in the results' `states`, with a scan at its worst bus."""

    position: int
    results: Case
    before: Case | None
    bus: str
    scan: Scan


def judge(study: object) -> Generator[Judging, None, FullVerdict]:
    """The verdict over every operating state and assumption. It goes on from where `study.view` left off."""
    plain = checked_study(study)
    judging = unfinished.pop(repr(plain), None) or Judge(plain)
    for has_news in judging.rest():
        yield {"fraction": 0, "stage": "Judging", "best": judging.judgement() if has_news else None}
    return judging.judgement()


def picture(study: object, position: int) -> Picture:
    """What the first screen draws of one operating state."""
    plain = checked_study(study)
    now = Solution(Network(plain, operating_states(plain)[position]))
    results = case_results(Plant(now))
    before, before_results = before_filters(now.network)
    bus = most_distorted_bus(results)
    return {
        "position": position,
        "results": cast(Case, results),
        "before": cast(Case | None, before_results),
        "bus": bus,
        "scan": pictures.scan(now, before, bus),
    }
