"""How the time and memory of a full verdict grow at ten times the usual size, natively."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import quietbus
from builder.bench._plants import drive_plant, many_boards
from builder.bench._timing import medians_s
from builder.bench.runner import Bench, Row
from quietbus._fields.shapes import Study


def _peak_mb(study: Study) -> float:
    tracemalloc.start()
    quietbus.solve(study)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def rows(_: Bench) -> Iterator[Row]:
    sizes = {
        "buses": (many_boards(20), many_boards(200)),
        "different drives": (drive_plant(3), drive_plant(30)),
        "operating states": (drive_plant(3), drive_plant(3, scenarios=9)),
    }
    for what, studies in sizes.items():
        counts = [
            {
                "buses": len(study["buses"]),
                "different drives": sum(element["type"] == "drive" for element in study["elements"]),
                "operating states": len(quietbus.solve(study)["states"]),
            }[what]
            for study in studies
        ]
        usual_s, large_s = medians_s(*(partial(quietbus.solve, study) for study in studies), turns=3)
        usual_mb, large_mb = map(_peak_mb, studies)
        yield Row(
            f"{counts[1]} {what}",
            f"{large_s:.2f} s, {large_s / usual_s:.1f} times; "
            f"{large_mb:.0f} MB, {large_mb / usual_mb:.1f} times",
            f"{counts[0]} {what}: {usual_s:.2f} s; {usual_mb:.1f} MB",
        )
