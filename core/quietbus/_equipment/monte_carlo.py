"""The chance that a bank complies as built: a seeded Monte Carlo over its tolerances."""

import math
import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from .._circuit.arrays import Real
from .._errors import Finding, InputError
from .._fields.shapes import Study
from .._indices.compliance import FULL_USAGE_PCT
from .._indices.plant import Plant
from .._network.network import Network
from .._optimise.corners import Drifts
from .._optimise.criteria import USAGE, Criterion, criteria
from .._optimise.steps import Work
from .._optimise.verify import drifted_plant
from .._verdict.verdict import check_name
from . import banks
from .words import capitalised, figure, listed

SAMPLES = 2000
SEED = 1

_Z_95 = 1.959964
# Numbers in one array of a chunk; a limit on resonances or crests needs a whole scan for each sample.
_CHUNK = 40_000
_SCAN_POINTS = 2000
_FAILURES_SHOWN = 5

Failed = NDArray[np.bool_]


class FailedLimit(TypedDict):
    label: str
    share_pct: float


class MonteCarloResult(TypedDict):
    """`chance_pct` is the share of the samples that comply, and `interval_pct` its 95 % interval."""

    chance_pct: float
    interval_pct: list[float]
    samples: int
    seed: int
    sentence: str
    #: What was drawn, and how.
    distribution: str
    #: Commonest first.
    failures: list[FailedLimit]


def wilson_pct(passed: int, samples: int) -> tuple[float, float]:
    """The 95 % score interval: (p + z²/2n ± z·√(p(1 − p)/n + z²/4n²))/(1 + z²/n).

    Wilson, Probable Inference, the Law of Succession, and Statistical Inference.
    """
    p, z2_n = passed / samples, _Z_95**2 / samples
    middle = (p + z2_n / 2) / (1 + z2_n)
    half = math.sqrt(z2_n * p * (1 - p) + z2_n**2 / 4) / (1 + z2_n)
    return 100 * (middle - half) if passed else 0.0, 100 * (middle + half) if passed < samples else 100.0


def _failures(plant: Plant, limits: list[Criterion]) -> Iterator[tuple[str, Failed]]:
    """Each limit by name, with the samples that break it. What is undefined breaks it."""
    if "assessment" in plant.network.study:
        for check in plant.compliance.checks:
            name = check_name({"quantity": check.quantity, "order": check.order})
            yield capitalised(name), ~(100 * check.value_pct / check.limit_pct <= FULL_USAGE_PCT)
    for duty in plant.capacitor_checks:
        usage_pct = 100 * duty.value_pct / duty.limit_pct
        yield f"Capacitor duty of “{duty.element}”", ~(usage_pct <= FULL_USAGE_PCT)
    for limit in limits:
        if located := limit.located(plant):
            yield limit.text, ~(limit.sign * (located.value() - (limit.bound or 0)) <= 0)


def _own_limits(study: Study) -> list[Criterion]:
    """The design's limits, but for those that only repeat the standard and the duties."""
    limits = criteria(study)[1:] if "design" in study else ()
    repeated = (USAGE, "totals.capacitor_usage_pct")
    return [c for c in limits if not (c.index in repeated and c.side == "max" and (c.bound or 0) >= 100)]


def _sentence(study: Study, passed: int, samples: int) -> str:
    low, high = wilson_pct(passed, samples)
    judged = [
        *(["the standard"] if "assessment" in study else []),
        "the capacitors' limits",
        *(["the design's limits"] if _own_limits(study) else []),
    ]
    count = {0: "None of", samples: "All"}.get(passed, f"{passed} of")
    return (
        f"{count} {samples} sampled banks meet {listed(judged)}"
        f"{' in every scenario' if study.get('scenarios') else ''}: "
        f"the chance is {figure(math.floor(10 * low) / 10)} to {figure(math.ceil(10 * high) / 10)} %, "
        "with 95 % confidence."
    )


@dataclass
class MonteCarlo:
    """Of a checked study's filters."""

    study: Study
    samples: int = SAMPLES
    seed: int = SEED
    fraction: float = 0.0

    def _draws(self) -> Work[tuple[Drifts, Real | None]]:
        """Each filter's drifts, and the mains frequency over nominal if it drifts."""
        tolerances = banks.tolerances_of(self.study)
        # Python promises this sequence for a seed in every version; numpy does not.
        generator = random.Random(self.seed)

        def drawn(key: str) -> Real:
            low, high = map(float, tolerances.get(key, (0, 0)))
            return np.array([low + (high - low) * generator.random() for _ in range(self.samples)])

        drifts = {}
        for element in banks.filters_of(self.study):
            drifts[element["id"]] = (drawn("c_pct"), drawn("l_pct"))
            yield
        if not drifts:
            problem, remedy = "There is no filter to sample.", "Add a filter, or find one."
            raise InputError(Finding("elements", problem, remedy, at=("elements",)))
        return drifts, 1 + drawn("frequency_pct") / 100 if "frequency_pct" in tolerances else None

    def _failed(self) -> Work[dict[str, Failed]]:
        """By limit, the samples that break it in any scenario."""
        drifts, frequency_pu = yield from self._draws()
        limits = _own_limits(self.study)
        scans = any(limit.index.endswith((".resonance_distance", ".crest_factor")) for limit in limits)
        scenarios = [None, *range(len(self.study.get("scenarios", ())))]
        failed: dict[str, Failed] = defaultdict(lambda: np.zeros(self.samples, dtype=bool))
        for done, scenario in enumerate(scenarios):
            network = Network(self.study, scenario)
            size = _SCAN_POINTS if scans else network.excitation.count * len(network.order_list)
            step = max(1, _CHUNK // (size * len(network.buses)))
            for first in range(0, self.samples, step):
                part = slice(first, first + step)
                if frequency_pu is not None:
                    network = Network(self.study, scenario, frequency_pu=frequency_pu[part])
                chunk = {name: (c_pct[part], l_pct[part]) for name, (c_pct, l_pct) in drifts.items()}
                for label, fails in _failures(drifted_plant(network, chunk), limits):
                    failed[label][part] |= fails
                self.fraction = (done + first / self.samples) / len(scenarios)
                yield
        return failed

    def run(self) -> Work[MonteCarloResult]:
        failed, samples = (yield from self._failed()), self.samples
        passed = samples - int(np.any(list(failed.values()), axis=0).sum())
        counts = {label: int(fails.sum()) for label, fails in failed.items() if fails.any()}
        commonest = sorted(counts, key=lambda label: -counts[label])[:_FAILURES_SHOWN]
        return {
            "chance_pct": 100 * passed / samples,
            "interval_pct": list(wilson_pct(passed, samples)),
            "samples": samples,
            "seed": self.seed,
            "sentence": _sentence(self.study, passed, samples),
            "distribution": (
                f"Drawn uniformly, and for each filter on its own: {banks.tolerances_text(self.study)}. "
                "The plant and its spectra are taken as exact."
            ),
            "failures": [{"label": label, "share_pct": 100 * counts[label] / samples} for label in commonest],
        }
