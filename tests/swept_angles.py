"""The search for a background's worst angles against a dense sweep, on plants whose drives make it hard."""

import random
from unittest.mock import patch

import numpy as np

from quietbus._indices.plant import Plant
from quietbus._network import summation, worst_background
from quietbus._network.angle_search import STEPS, spread
from quietbus._network.bridges.steady_state import FINE
from quietbus._network.network import Network
from quietbus._network.solution import Solution
from tests.drive_cases import background, grid, tuned
from tests.studies import element, study

_USUAL_PCT = {5: 2.5, 7: 1.5, 11: 0.8, 13: 0.6}
#: By round, in steps: how far from the best trials so far the sweep looks next.
_REACHES = (10, 7, 5, 4, 3, 2, 2, 1, 1, 1, 1)


def orders_of(seed):
    return [1, 2, 2, 4, 4, 3][seed % 6]


def hard_plant(seed):
    """Most drives have no choke, and a quarter of the plants have a plain bank."""
    rng = random.Random(seed)
    rows = [
        (order, round(pct * rng.uniform(0.4, 1.3), 2), 0)
        for order, pct in list(_USUAL_PCT.items())[: orders_of(seed)]
    ]
    circuit = rng.choice(
        [{}, {}, {}, {"reactor_pct": 1}, {"reactor_pct": 3}, {"choke_pct": 8}, {"uf_per_kw": 5}]
    )
    bank = rng.choice([None, None, "plain", "tuned"])
    elements = [
        element("load", kw=400, dpf=0.8, model=rng.choice(["motor", "series"])),
        element(
            "drive", rated_kw=rng.choice([50, 100, 150, 250]), load_pct=rng.choice([100, 70, 40]), **circuit
        ),
    ]
    if bank:
        elements.append(
            element("capacitor", kvar=rng.choice([100, 200, 300])) if bank == "plain" else tuned()
        )
    source = grid(rng.choice([10, 20, 40]), background=background(*rows), background_angles="worst")
    assessment = {"standard": "ieee519-2022", "pcc": "lv", "demand_current_a": rng.choice([900, 1200, 1800])}
    return study(source, *elements, assessment=assessment)


class _Sweep:
    """In the place of `AngleSearch`: up to 2,000 evenly spread trials, then random steps from the best."""

    def __init__(self, sizes_pu):
        self._next = spread({1: STEPS, 2: 900}.get(len(sizes_pu), 2000), len(sizes_pu))
        self._tried, self._values, self._rng = self._next[:0], [], np.random.default_rng(0)

    def wanted(self):
        return self._next

    def learn(self, values, tolerance):
        self._tried = np.concatenate((self._tried, self._next))
        self._values.append(values)
        self._ranked = np.argsort(-np.concatenate(self._values, axis=1), axis=1)
        self.irregularity = np.zeros(len(values))
        starts = np.repeat(self._tried[np.unique(self._ranked[:, :2])], 5, axis=0)
        reach = _REACHES[len(self._values) - 1]
        self._next = np.unique((starts + self._rng.integers(-reach, reach + 1, starts.shape)) % STEPS, axis=0)

    def worst(self):
        return np.unique(self._ranked[:, 0]).tolist()


def _usages_pct(plant):
    return Plant(Solution(Network(plant))).compliance.usages_pct[:, 0]


def excess_points(seed):
    """By limit: the search's result less the sweep's, in points of the limit or, above it, of the result."""
    plant = hard_plant(seed)
    with (
        patch.object(worst_background, "AngleSearch", _Sweep),
        patch.dict(worst_background._EFFORT, {FINE: (1, len(_REACHES))}),
        patch.object(summation, "_SEARCH_MARGIN", 1),
    ):
        swept = _usages_pct(plant)
    return (_usages_pct(plant) - swept) / np.maximum(swept / 100, 1)
