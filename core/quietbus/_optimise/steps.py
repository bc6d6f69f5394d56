"""Long work as a generator that pauses often, so that one thread can show progress and be cancelled."""

from collections.abc import Callable, Generator
from time import monotonic
from typing import Any, TypeVar

Result = TypeVar("Result")
Report = TypeVar("Report")

#: It yields wherever it can be interrupted, and returns its result.
Work = Generator[None, None, Result]

REPORT_EVERY_S = 0.05


def finish(work: Generator[Any, None, Result]) -> Result:
    """Runs a generator to its end."""
    while True:
        try:
            next(work)
        except StopIteration as finished:
            result: Result = finished.value
            return result


def paced(
    work: Generator[Any, None, Result], report: Callable[[], Report]
) -> Generator[Report, None, Result]:
    """The same work, with a report at its first pause and then every 50 ms. The clock affects no result."""
    due = monotonic()
    while True:
        try:
            next(work)
        except StopIteration as finished:
            result: Result = finished.value
            return result
        if monotonic() >= due:
            yield report()
            due = monotonic() + REPORT_EVERY_S
