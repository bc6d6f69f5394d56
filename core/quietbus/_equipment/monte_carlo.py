"""The probability that a plant complies as built: a seeded Monte Carlo over its banks' tolerances."""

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
from .._indices.plant import Plant
from .._network.network import Network
from .._network.operating_point import settled
from .._network.states import operating_states
from .._optimise.corners import Drifts
from .._optimise.criteria import USAGE, Criterion, criteria
from .._optimise.steps import Work
from .._optimise.verify import drifted_plant
from .._standards.model import FULL_USAGE_PCT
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

# With drives, each sample in each state is a solve of its own: about so many are made, for at least so many
# samples. Unknown background angles make each some ten times slower.
_TRUE_SOLVES = 1000
_TRUE_SOLVES_AT_WORST_ANGLES = 200
_LEAST_SAMPLES = 30
#: A state in which no screened sample uses more of any limit than this is taken to hold.
_SAFE_USAGE_PCT = 85

#: By limit, each sample's value in per cent of it.
Usages = dict[str, Real]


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


def _usages(plant: Plant, limits: list[Criterion]) -> Iterator[tuple[str, Real]]:
    """Each limit that binds in the plant's state, by name. The standard binds only in judged states."""
    if "assessment" in plant.network.study and plant.network.state.is_judged:
        for check in plant.compliance.checks:
            name = check_name({"quantity": check.quantity, "order": check.order})
            yield capitalised(name), 100 * check.value_pct / check.limit_pct
    for duty in plant.capacitor_checks:
        yield f"Capacitor duty of “{duty.element}”", 100 * duty.value_pct / duty.limit_pct
    for limit in limits:
        if located := limit.located(plant):
            bound = limit.bound or 0
            yield limit.text, 100 + 100 * limit.sign * (located.value() - bound) / (abs(bound) or 1)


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
        f"{count} {samples} sampled banks meet {listed(judged)} in every operating state: "
        f"the probability is {figure(math.floor(10 * low) / 10)} to {figure(math.ceil(10 * high) / 10)} %, "
        "with 95 % confidence."
    )


@dataclass
class MonteCarlo:
    """Samples the capacitances and inductances of a checked study's banks. `fraction` follows `run`."""

    study: Study
    samples: int = SAMPLES
    seed: int = SEED
    fraction: float = 0.0

    def _draws(self) -> Work[tuple[Drifts, Real | None]]:
        """Each bank's drifts, and the mains frequency over nominal if it drifts."""
        tolerances = banks.tolerances_of(self.study)
        # Python promises this sequence for a seed in every version; numpy does not.
        generator = random.Random(self.seed)

        def drawn(key: str) -> Real:
            low, high = map(float, tolerances.get(key, (0, 0)))
            return np.array([low + (high - low) * generator.random() for _ in range(self.samples)])

        if not (filters := banks.filters_of(self.study)):
            problem, remedy = "There is no filter to sample.", "Add a filter, or find one."
            raise InputError(Finding("elements", problem, remedy, at=("elements",)))
        drifts = {}
        for element in (*filters, *(bank for bank in banks.banks_in_use(self.study) if bank not in filters)):
            drifts[element["id"]] = (drawn("c_pct"), drawn("l_pct"))
            yield
        return drifts, 1 + drawn("frequency_pct") / 100 if "frequency_pct" in tolerances else None

    def _solved(self, network: Network, count: int, span: float, *, is_frozen: bool = False) -> Work[Usages]:
        """The first `count` samples in one state, during which `fraction` moves on by `span`."""
        scans = any(limit.index.endswith((".resonance_distance", ".crest_factor")) for limit in self._limits)
        size = _SCAN_POINTS if scans else network.excitation.count * len(network.order_list)
        step = 1 if network.drives and not is_frozen else max(1, _CHUNK // (size * len(network.buses)))
        usages: Usages = defaultdict(lambda: np.full(count, -np.inf))
        for first in range(0, count, step):
            part = slice(first, min(first + step, count))
            if self._frequency_pu is not None and not is_frozen:
                pu = self._frequency_pu[part]
                network = network.in_state(network.state, float(pu[0]) if step == 1 else pu)
            chunk = {name: (c_pct[part], l_pct[part]) for name, (c_pct, l_pct) in self._drifts.items()}
            try:
                for label, usage_pct in _usages(drifted_plant(network, chunk), self._limits):
                    usages[label][part] = np.maximum(usages[label][part], usage_pct)
            except InputError:
                if network.state.is_scenario and not network.drives:
                    raise
                usages["No steady solution"][part] = np.inf
            self.fraction += span * (part.stop - first) / count
            yield
        return usages

    def _screened(self, networks: list[Network]) -> Work[list[Network]]:
        """The states that come near a limit with their drives' currents frozen, and at least the nearest."""
        tolerances = banks.tolerances_of(self.study)
        tops = []
        for network in networks:
            top_pct, frequencies_pct = -math.inf, tolerances.get("frequency_pct", [0])
            for pct in frequencies_pct:
                try:
                    frozen = settled(network.in_state(network.state, 1 + pct / 100), coarse=True)
                except InputError:
                    top_pct = math.inf
                    continue
                span = 0.3 / len(networks) / len(frequencies_pct)
                usages = yield from self._solved(frozen, min(self.samples, SAMPLES), span, is_frozen=True)
                top_pct = max([top_pct, *(np.nan_to_num(u, nan=np.inf).max() for u in usages.values())])
            tops.append(top_pct)
        return [n for n, top in zip(networks, tops, strict=True) if top >= min(_SAFE_USAGE_PCT, max(tops))]

    def run(self) -> Work[MonteCarloResult]:
        self._drifts, self._frequency_pu = yield from self._draws()
        self._limits = _own_limits(self.study)
        written = Network(self.study)
        networks = [written.in_state(state) for state in operating_states(self.study)]
        samples, bounded = self.samples, ""
        if any(network.drives for network in networks):
            near = yield from self._screened(networks)
            is_slow = any(
                s.fields.get("background_angles") == "worst" and len(s.emf_v) > 1
                for n in near
                for s in n.sources.values()
            )
            solves = _TRUE_SOLVES_AT_WORST_ANGLES if is_slow else _TRUE_SOLVES
            samples = min(samples, max(_LEAST_SAMPLES, solves // len(near)))
            bounded = f" The drives are solved anew for each sample, so there are {samples}." * (
                samples < self.samples
            )
            if len(near) < len(networks):
                bounded += (
                    f" Of {len(networks)} operating states, {len(networks) - len(near)} were only screened, "
                    f"with the drives' currents frozen: there no sample uses {_SAFE_USAGE_PCT} % of a limit."
                )
            networks = near
        failed: dict[str, NDArray[np.bool_]] = defaultdict(lambda: np.zeros(samples, dtype=bool))
        span = (1 - self.fraction) / len(networks)
        for network in networks:
            for label, usage_pct in (yield from self._solved(network, samples, span)).items():
                # What is undefined breaks its limit.
                failed[label] |= ~(usage_pct <= FULL_USAGE_PCT)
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
                f"Drawn uniformly, and for each bank on its own: {banks.tolerances_text(self.study)}. "
                f"The plant and its spectra are taken as exact.{bounded}"
            ),
            "failures": [{"label": label, "share_pct": 100 * counts[label] / samples} for label in commonest],
        }
