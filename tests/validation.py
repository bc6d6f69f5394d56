"""Measures the figures of docs/validation.md and writes them there: python -m tests.validation."""

import re
from functools import cache
from pathlib import Path

import numpy as np

import quietbus
from quietbus._examples import printed_figures
from tests import comparisons, drive_cases

PAGE = Path(__file__).parents[1] / "docs/validation.md"
_HEAD = "| What | Against | Cases | Largest difference | A test allows |\n|---|---|---|---|---|\n"
_TABLE = re.compile(re.escape(_HEAD) + r"((?:\|.*\n)*)")
# Smaller differences are rounding, and differ between machines.
_ROUNDING = 1e-8


@cache
def rows():
    plants = f"{len(comparisons.SEEDS)} seeded plants"
    voltages, currents = np.max([comparisons.random_plant_errors(seed) for seed in comparisons.SEEDS], axis=0)
    exported = max(map(comparisons.exported_plant_error, comparisons.SEEDS))
    impedance = max(map(comparisons.impedance_error, comparisons.CIRCUITS))
    bridge = max(comparisons.bridge_error_points(*angles) for angles in comparisons.BRIDGES) / 100
    meshed = max(comparisons.meshed_plant_errors(seed).max() for seed in comparisons.SEEDS)
    recorded = max(map(drive_cases.recorded_error, drive_cases.RECORDED))
    simulated = max(map(drive_cases.simulated_error, drive_cases.PLANTS))
    figures = printed_figures()
    solved = {case: quietbus.solve(f"example:{case}") for case in {row["case"] for row in figures}}
    recomputed, printed = (
        max(abs(solved[row["case"]][row["index"]] / float(row[column]) - 1) for row in figures)
        for column in ("recomputed", "printed")
    )
    circuits, bridges = f"{len(comparisons.CIRCUITS)} circuits", f"{len(comparisons.BRIDGES)} pairs of angles"
    return [
        ("Bus voltages", "OpenDSS", plants, voltages, "1e-4"),
        ("Branch currents", "OpenDSS", plants, currents, "1e-4"),
        (
            "Meshed plants with load flow",
            "OpenDSS",
            f"{len(comparisons.SEEDS)} seeded plants",
            meshed,
            "1e-4",
        ),
        ("Exported script's results", "OpenDSS", plants, exported, "1e-4"),
        ("Impedance, orders 1 to 50", "ngspice", circuits, impedance, "1e-9"),
        ("Bridge currents to order 25, of the fundamental", "ngspice", bridges, bridge, "5e-3"),
        (
            "Drives on one bus: harmonic voltage and current",
            "ngspice, recorded",
            f"{len(drive_cases.RECORDED)} plants",
            recorded,
            "1.5e-2",
        ),
        (
            "Drives in networks: the same as phasors",
            "ngspice",
            f"{len(drive_cases.PLANTS)} plants",
            simulated,
            "1.5e-2",
        ),
        ("Papers' results", "A separate calculation", f"{len(figures)} figures", recomputed, "1e-5"),
        ("Papers' results", "The printed figure", f"{len(figures)} figures", printed, "Its paper's rounding"),
    ]


def _line(row):
    *words, error, allowed = row
    return f"| {' | '.join(words)} | {error:.1e} | {allowed} |\n"


def outdated(page):
    """The measured rows that the page does not state to within a factor of 3."""
    stated = [line.strip("| ").split(" | ") for line in _TABLE.search(page)[1].splitlines()]

    def holds(row, cells):
        ratio = max(row[3], _ROUNDING) / max(float(cells[3]), _ROUNDING)
        return [*row[:3], row[4]] == [*cells[:3], cells[4]] and 1 / 3 < ratio < 3

    return [_line(row) for row, cells in zip(rows(), stated, strict=True) if not holds(row, cells)]


if __name__ == "__main__":
    table = _HEAD + "".join(map(_line, rows()))
    PAGE.write_text(_TABLE.sub(lambda _: table, PAGE.read_text(encoding="utf-8")), encoding="utf-8")
    print(table)
