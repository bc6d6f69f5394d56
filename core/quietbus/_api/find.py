"""Comparing remedies, and tracing cost against distortion."""

from collections.abc import Callable, Generator
from typing import Protocol, TypedDict, TypeVar

from .._optimise.steps import paced
from .._remedies.messages import Found, Front
from .study import checked_study

__all__ = ["find", "front"]

Answer = TypeVar("Answer", covariant=True)


class FindProgress(TypedDict):
    fraction: float
    stage: str
    #: All that has been found, whenever that has changed. The caller keeps the last.
    best: Found | None


class FrontProgress(TypedDict):
    fraction: float
    stage: str
    best: Front | None


class _Growing(Protocol[Answer]):
    @property
    def revision(self) -> int:
        """It rises whenever `message` would give something new."""

    def message(self) -> Answer: ...


def _news(search: _Growing[Answer]) -> Callable[[], Answer | None]:
    """A function that gives the answer so far, or None if it has given that already."""
    sent = 0

    def news() -> Answer | None:
        nonlocal sent
        before, sent = sent, search.revision
        return search.message() if sent > before else None

    return news


def find(study: object) -> Generator[FindProgress, None, Found]:
    """Compares the remedies that the study's `finder` allows, and ranks them by lifetime cost."""
    from .._remedies.find import Finder

    finder = Finder(checked_study(study))
    news = _news(finder)
    return paced(finder.run(), lambda: {"fraction": finder.fraction, "stage": finder.stage, "best": news()})


def front(study: object, index: str | None = None) -> Generator[FrontProgress, None, Front]:
    """Solves the study's design problem for least cost at several levels of the distortion `index`."""
    from .._remedies.front import Tracer

    tracer = Tracer(checked_study(study), index)
    news = _news(tracer)
    return paced(tracer.run(), lambda: {"fraction": tracer.fraction, "stage": tracer.stage, "best": news()})
