"""The search for the page. web/src/core/design.ts has the shapes."""

from collections.abc import Callable, Generator
from typing import TypeVar

from .._fields.shapes import Json
from .._optimise import objective_map as maps
from .._optimise import verify as verification
from .._optimise.outcome import Progress
from .._optimise.problem import Problem
from .._optimise.search import search
from .._optimise.steps import paced
from .study import checked_study

__all__ = ["objective_map", "optimise", "study_at", "verify"]

Result = TypeVar("Result")
Job = Generator[Json, None, Json]


def _reported(work: Generator[Progress, None, Result], as_json: Callable[[Result], Json]) -> Job:
    """The page keeps the last best design that it was sent, so each is sent once."""
    sent = None
    while True:
        try:
            progress = next(work)
        except StopIteration as finished:
            return as_json(finished.value)
        best = vars(progress.best) if progress.best and progress.best is not sent else None
        sent = progress.best
        yield {"fraction": progress.fraction, "stage": progress.stage, "best": best}


def optimise(study: object, method: str | None = None) -> Job:
    return _reported(search(checked_study(study), method=method), lambda design: design.as_json())


def verify(study: object) -> Job:
    work = paced(
        verification.verify(checked_study(study)), lambda: Progress(0, "Checking every corner", None)
    )
    return _reported(work, lambda found: found.as_json())


def objective_map(
    study: object, x: str | None = None, y: str | None = None, at: dict[str, float] | None = None
) -> Job:
    return _reported(maps.objective_map(checked_study(study), x=x, y=y, at=at), dict)


def study_at(study: object, values: dict[str, float]) -> Json:
    problem = Problem(checked_study(study))
    return problem.study_at(problem.values_at(problem.point(values)))
