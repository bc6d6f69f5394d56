"""Native timing."""

import time
from collections.abc import Callable
from statistics import median


def medians_s(*works: Callable[[], object], turns: int = 7) -> list[float]:
    """The processor time of each piece of work. They take turns, because a machine's speed drifts."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(turns):
        for work, seconds in zip(works, times, strict=True):
            began = time.thread_time()
            work()
            seconds.append(time.thread_time() - began)
    return list(map(median, times))
