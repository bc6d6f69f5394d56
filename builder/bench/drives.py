"""How reliably and how fast drives are solved as circuits."""

import importlib
import resource
import time
from collections.abc import Callable, Iterator
from statistics import median

from builder.bench.runner import Bench, Row
from quietbus._fields.shapes import Study
from quietbus._network.bridges.steady_state import FINE, steady_state
from quietbus._network.drives import Drives
from quietbus._network.network import Network
from quietbus._network.solution import Solution
from quietbus._study.check import checked

HARSH_PLANTS = 1000
TIMED_CASES = ("ac3", "bare+filter", "choke_bg", "x_resonant_5", "x_slim_link")

_TIMED = """
from time import perf_counter
from quietbus._network.network import Network
from quietbus._network.solution import Solution
from quietbus._study.check import checked

plant, times = checked(study), []
for _ in range(5):
    began = perf_counter()
    Solution(Network(plant))
    times.append(perf_counter() - began)
result = sorted(times)[2]
"""


def _median_s(work: Callable[[], object]) -> float:
    times = []
    for _ in range(9):
        began = time.thread_time()
        work()
        times.append(time.thread_time() - began)
    return median(times)


def _native_s(study: Study) -> tuple[float, float]:
    """The bridges on the fine grid with no warm start; and all from the study to the solved network."""
    network = Network(study)
    drives = Drives(network)
    ports = drives.ports(network, FINE)
    bridges_s = _median_s(lambda: steady_state(drives.bridges, ports.supply(0, None), FINE))
    return bridges_s, _median_s(lambda: Solution(Network(study)))


def native_rows() -> Iterator[Row]:
    # The tests are not typed, so their plants are imported where mypy does not follow.
    cases, spice = (importlib.import_module(f"tests.{name}") for name in ("drive_cases", "spice_plant"))

    refusals = [cases.refusal_of(cases.harsh_plant(seed)) for seed in range(HARSH_PLANTS)]
    refused = [field for field in refusals if field]
    by_name = all(field.startswith("elements.") for field in refused)
    yield Row(
        f"Harsh plants with drives that are refused, of {HARSH_PLANTS}",
        f"{len(refused)}, {'each' if by_name else 'NOT each'} by name",
        "",
        "at most 3",
        by_name and len(refused) <= 3,
    )

    def ngspice_s(study: Study) -> float:
        began = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        spice.simulated(Network(study), cycles=24, steps=3000)
        return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - began

    studies = [checked(cases.RECORDED[title]["study"]) for title in TIMED_CASES]
    times = [(*_native_s(study), ngspice_s(study)) for study in studies]
    bridges_s, whole_s, theirs_s = (median(column) for column in zip(*times, strict=True))
    ratio = theirs_s / bridges_s
    yield Row(
        f"A bridge's steady state, natively (median of {len(times)} plants)",
        f"{1000 * bridges_s:.1f} ms, {ratio:.0f} times as fast; with building and solving the network, "
        f"{1000 * whole_s:.1f} ms, {theirs_s / whole_s:.0f} times",
        f"ngspice, 24 cycles of 3,000 steps as in the recorded cases: {theirs_s:.1f} s",
        "300 times",
        ratio >= 300,
    )


def rows(bench: Bench) -> Iterator[Row]:
    yield from native_rows()
    many_drives = importlib.import_module("tests.drive_cases").many_drives
    one_s, thirty_s = (float(bench.python(_TIMED, study=many_drives(count))) for count in (1, 30))
    yield Row(
        "30 different drives on one bus, in the browser",
        f"{1000 * thirty_s:.0f} ms, {thirty_s / one_s:.0f} times the baseline",
        f"One drive: {1000 * one_s:.0f} ms",
        "",
        None,
    )
