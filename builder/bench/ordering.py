"""Find a filter and the cost front, in the page's worker."""

from collections.abc import Iterator

from builder.bench.runner import Bench, Row
from quietbus._study.start import REGIONS

REACH_S = 20

_QUICK_START = REGIONS["iec"].examples

_TIMED = """
from time import perf_counter
from quietbus import load
from quietbus._api import find, order, study

def timed(start):
    began = last = perf_counter()
    job, pauses = start(), []
    while True:
        try:
            next(job)
        except StopIteration as finished:
            return finished.value, [perf_counter() - began, sorted(pauses)[len(pauses) // 2]]
        pauses.append(perf_counter() - last)
        last = perf_counter()

plant = load(given) if isinstance(given, str) else study.start(given)
found, result = timed(lambda: find.find(plant))
if with_front:
    result += timed(lambda: find.front(found["kinds"][0]["study"]))[1]
"""


def rows(bench: Bench) -> Iterator[Row]:
    plants = {
        "the quick start's plant, with the search's import": _QUICK_START,
        "a plant whose capacitor bank resonates": "example:resonant-bank",
        "two substations and a generator": "example:two-substations",
        "a plant of drives alone, where no passive bank complies": {**_QUICK_START, "motors_kw": 0},
    }
    for number, (what, given) in enumerate(plants.items()):
        seconds, pause_s, *front = bench.python(_TIMED, given=given, with_front=number == 0)
        measured = f"{seconds:.1f} s; median {1000 * pause_s:.0f} ms between reports"
        yield Row(f"Find a filter: {what}", measured, "", f"at most {REACH_S} s", seconds <= REACH_S)
        if front:
            yield Row(
                "Cost front of that plant's bank", f"{front[0]:.1f} s", f"Find: {seconds:.1f} s", "", None
            )
