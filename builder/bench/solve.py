"""How a full solve grows with the plant."""

import importlib
from collections.abc import Iterator
from statistics import median

from builder.bench.runner import Bench, Row

SEEDS = 5

_TIMED = """
from time import perf_counter
from quietbus._verdict.solve import solve
from quietbus._study.check import checked

began = perf_counter()
solve(checked(study))
result = perf_counter() - began
"""


def rows(bench: Bench) -> Iterator[Row]:
    # The tests are not typed, so their plants are imported where mypy does not follow.
    random_plant = importlib.import_module("tests.plants").random_plant

    def seconds(seed: int, buses: int) -> float:
        study = random_plant(seed, buses=buses, summation="iec61000-3-6", standard="ieee519-2022")
        return float(bench.python(_TIMED, study=study))

    seconds(0, 20)  # The first solve fills caches.
    pairs = [(seconds(seed, 20), seconds(seed, 200)) for seed in range(SEEDS)]
    small_s, large_s = (median(times) for times in zip(*pairs, strict=True))
    yield Row(
        f"Check and full solve of 200 buses, with every index and resonance (median of {SEEDS} plants)",
        f"{1000 * large_s:.0f} ms, {large_s / small_s:.1f} times the baseline",
        f"20 buses: {1000 * small_s:.0f} ms",
        "at most 15 times",
        large_s <= 15 * small_s,
    )
