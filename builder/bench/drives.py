"""How fast drives are solved as circuits, natively, against ngspice."""

import importlib
import resource
from collections.abc import Iterator
from statistics import median

from builder.bench._timing import medians_s
from builder.bench.runner import Bench, Row
from quietbus._fields.shapes import Study
from quietbus._network.bridges.steady_state import FINE, steady_state
from quietbus._network.drives import Drives
from quietbus._network.network import Network
from quietbus._study.check import checked
from quietbus._verdict.solve import Judge

TIMED_CASES = ("ac3", "bare+filter", "choke_bg", "x_resonant_5", "x_slim_link")


def _ours_s(study: Study) -> list[float]:
    """The bridge on the fine grid with no warm start; and all from the checked study to its results."""
    network = Network(study)
    drives = Drives(network)
    ports = drives.ports(network, FINE)
    return medians_s(
        lambda: steady_state(drives.bridges, ports.supply(0, None), FINE), lambda: Judge(study).results()
    )


def rows(_: Bench) -> Iterator[Row]:
    # The tests are not typed, so their plants are imported where mypy does not follow.
    cases, spice = (importlib.import_module(f"tests.{name}") for name in ("drive_cases", "spice_plant"))

    def ngspice_s(study: Study) -> float:
        began = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        spice.simulated(Network(study), cycles=24, steps=3000)
        return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - began

    studies = [checked(cases.RECORDED[title]["study"]) for title in TIMED_CASES]
    times = [(*_ours_s(study), ngspice_s(study)) for study in studies]
    bridge_s, whole_s, theirs_s = (median(column) for column in zip(*times, strict=True))
    for what, ours_s in (
        (f"A one-drive plant with every index and its scan (median of {len(times)} plants)", whole_s),
        ("Its bridge's steady state alone", bridge_s),
    ):
        yield Row(
            what,
            f"{1000 * ours_s:.1f} ms, {theirs_s / ours_s:.0f} times as fast",
            f"ngspice: {theirs_s:.2f} s",
        )
