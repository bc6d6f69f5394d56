"""Every option that Find calls compliant, put into ngspice at its worst corner.

`python -m tests.found_in_ngspice` prints the table of docs/validation.md, in about a quarter of an hour.
"""

import math
import random
from dataclasses import dataclass

import numpy as np

import quietbus
from quietbus._equipment.banks import tolerances_of
from quietbus._indices.plant import Plant
from quietbus._network.network import Network
from quietbus._network.solution import Solution
from quietbus._remedies import proof
from tests.drive_cases import background, grid, transformer
from tests.spice_plant import simulated
from tests.studies import element, study

SEEDS = range(20)


def random_plant(seed, **finder):
    """One or two kinds of drive beside linear loads, on one transformer, judged on its primary."""
    rng = random.Random(seed)
    kva = rng.choice([630, 1000, 1600, 2000])
    kinds = rng.choice([1, 1, 2])
    drives = [
        element(
            "drive",
            f"drives{k + 1}",
            rated_kw=(rated_kw := rng.choice([45, 75, 110])),
            quantity=math.ceil(kva * rng.uniform(0.15, 0.4) / kinds / rated_kw),
            load_pct=rng.choice([100, 80, 60]),
            **rng.choice([{}, {"reactor_pct": 3}, {"choke_pct": 8}]),
        )
        for k in range(kinds)
    ]
    load = {"kw": round(kva * rng.uniform(0.2, 0.4)), "dpf": round(rng.uniform(0.75, 0.88), 2)}
    distorted = {"background": background((5, round(rng.uniform(0.5, 2), 1), rng.randrange(360)))}
    return study(
        grid(round(kva / 1000 * rng.uniform(15, 80)), bus="mv", **rng.choice([{}, distorted])),
        transformer("T", ("mv", "lv"), kva, "Dyn11"),
        element("load", model=rng.choice(["series", "motor"]), **load),
        *drives,
        buses={"mv": 11, "lv": 0.4},
        frequency_hz=rng.choice([50, 60]),
        load_flow=True,
        assessment={"standard": "ieee519-2022", "pcc": "mv"},
        finder=finder,
    )


@dataclass(frozen=True)
class Checked:
    """An option's share of the standard's limits at its worst corner, in per cent."""

    label: str
    claimed_pct: float
    ngspice_pct: float


def checked_in_ngspice(option):
    fitted, worst = option["study"], (-1, None, None)
    corners = proof.corners(fitted, tolerances_of(fitted))
    for state in proof.states(fitted):
        solution = Solution(proof.drifted(Network(fitted, state), corners))
        usages = Plant(solution).compliance.usages_pct.max(axis=0)
        if usages.max() > worst[0]:
            worst = usages.max(), state, corners[int(usages.argmax())]
    _, state, corner = worst
    theirs = simulated(proof.drifted(Network(fitted, state), [corner]), steps=3000)
    return Checked(option["label"], option["usage_pct"], np.max(Plant(theirs).compliance.usages_pct))


def compliant_options(seed, **finder):
    """Find's, the recommended one first."""
    return [
        checked_in_ngspice(o) for o in quietbus.find(random_plant(seed, **finder))["kinds"] if o["feasible"]
    ]


def table_row(seed):
    options = compliant_options(seed)
    if not options:
        return f"| {seed} | None | 0 | | | |"
    first, nearest = options[0], max(options, key=lambda option: option.ngspice_pct)
    differs = max(abs(option.ngspice_pct - option.claimed_pct) for option in options)
    shares = " | ".join(f"{option.claimed_pct:.1f} / {option.ngspice_pct:.1f}" for option in (first, nearest))
    return f"| {seed} | {first.label} | {len(options)} | {shares} | {differs:.1f} |"


if __name__ == "__main__":
    for seed in SEEDS:
        print(table_row(seed), flush=True)
