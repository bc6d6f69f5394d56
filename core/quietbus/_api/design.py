"""The search of a study's design problem."""

from collections.abc import Callable, Generator
from typing import TypeVar

from .._fields.shapes import Study
from .._optimise import objective_map as maps
from .._optimise import verify as verification
from .._optimise.messages import DesignResult, ObjectiveMap, VerificationResult
from .._optimise.outcome import Design, Progress
from .._optimise.problem import Problem
from .._optimise.search import search
from .._optimise.steps import paced
from .study import checked_study

__all__ = ["objective_map", "optimise", "study_at", "verify"]

Result = TypeVar("Result")
Message = TypeVar("Message")


def _reported(
    work: Generator[Progress, None, Result], as_message: Callable[[Result], Message]
) -> Generator[Progress, None, Message]:
    """The page keeps the last best design that it was sent, so each is sent once."""
    sent = None
    while True:
        try:
            progress = next(work)
        except StopIteration as finished:
            return as_message(finished.value)
        yield Progress(progress.fraction, progress.stage, None if progress.best is sent else progress.best)
        sent = progress.best


def optimise(study: object, method: str | None = None) -> Generator[Progress, None, DesignResult]:
    return _reported(search(checked_study(study), method=method), Design.as_json)


def verify(study: object) -> Generator[Progress, None, VerificationResult]:
    """The study's own filters of its branches' ids, on the true model at every corner."""
    work = verification.verify(checked_study(study))
    return _reported(
        paced(work, lambda: Progress(0, "Checking every corner", None)), lambda found: found.as_json()
    )


def objective_map(
    study: object, x: str | None = None, y: str | None = None, at: dict[str, float] | None = None
) -> Generator[Progress, None, ObjectiveMap]:
    """Over the ranges `x` and `y`, by default the first two. Without `at`, the search runs first."""
    return maps.objective_map(checked_study(study), x=x, y=y, at=at)


def study_at(study: object, values: dict[str, float]) -> Study:
    """The study with its branches at these values, by the name of their range."""
    problem = Problem(checked_study(study))
    return problem.study_at(problem.values_at(problem.point(values)))
