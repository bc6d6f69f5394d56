"""Running one of the API's jobs to its end."""

from collections.abc import Callable, Generator, Mapping
from typing import Any, TypeVar

Result = TypeVar("Result")
Listener = Callable[[float], object] | None


def finished(job: Generator[Mapping[str, Any], None, Result], progress: Listener) -> Result:
    """The job's result. `progress` is called at each of its reports, with the share that is done."""
    while True:
        try:
            fraction = next(job)["fraction"]
        except StopIteration as end:
            result: Result = end.value
            return result
        if progress:
            progress(fraction)
