"""A design checked on the true model at every corner of every state. Nothing else calls one feasible."""

import math
from dataclasses import dataclass

import numpy as np

from .._circuit.arrays import Real
from .._errors import InputError
from .._fields.shapes import Study
from .._indices.plant import Plant
from .._network.network import Network
from .._network.solution import Solution
from .._network.states import operating_states
from .corners import Corner, Corners, Drifts
from .criteria import Criterion, criteria
from .messages import LimitResult, VerificationResult, WorstValue
from .problem import design_of
from .steps import Work

_CHUNK = 60_000
_SCAN_POINTS = 2000
# A limit with less margin than this share of its index's size is what holds the objective back.
_BINDING = 1e-4


def defined(value: float) -> float | None:
    return value if math.isfinite(value) else None


@dataclass(frozen=True)
class Reading:
    """A criterion's index at the corner where it is worst. NaN, for undefined, is worse than any number."""

    criterion: Criterion
    value: float
    corner: Corner
    #: What the index is measured against: its bound, or a typical value where the bound is near zero.
    scale: float = 1.0
    #: The corner's position among `corners_of` the study.
    number: int = 0

    @property
    def margin(self) -> float:
        """What is left before the bound."""
        return self.criterion.sign * ((self.criterion.bound or 0) - self.value)

    @property
    def passes(self) -> bool:
        return not math.isnan(self.value) if self.criterion.bound is None else self.margin >= 0

    @property
    def binding(self) -> bool:
        return 0 <= self.margin <= _BINDING * self.scale

    def as_json(self) -> WorstValue:
        criterion = self.criterion
        return {
            "index": criterion.index,
            "label": criterion.label,
            "unit": criterion.unit,
            "value": defined(self.value),
            "corner": self.corner.as_json(),
        }

    def as_limit(self) -> LimitResult:
        return {
            **self.as_json(),
            "position": self.criterion.position or 0,
            "side": self.criterion.side,
            "bound": self.criterion.bound or 0,
            "margin": defined(self.margin),
            "passes": self.passes,
            "binding": self.binding,
        }


@dataclass(frozen=True)
class Verification:
    objective: Reading
    limits: tuple[Reading, ...]
    corners: int

    @property
    def feasible(self) -> bool:
        return all(reading.passes for reading in (self.objective, *self.limits))

    def as_json(self) -> VerificationResult:
        return {
            "feasible": self.feasible,
            "corners": self.corners,
            "objective": {**self.objective.as_json(), "goal": self.objective.criterion.goal},
            "limits": [reading.as_limit() for reading in self.limits],
        }


def drifted_plant(network: Network, drifts: Drifts) -> Plant:
    """The full solve, with a candidate for each entry of the drifts. Absent filters are passed over."""
    banks = [network.banks[name].drifted(*drifts[name]) for name in drifts if name in network.banks]
    return Plant(Solution(network.with_banks(banks)))


def corners_of(study: Study) -> Corners:
    """The corners of the filters under a design's branch ids, in the states where any criterion binds."""
    filters = {element["id"]: element for element in study["elements"] if element["type"] == "filter"}
    names = [branch["id"] for branch in design_of(study)["branches"]]
    wanted = criteria(study)
    states = [state for state in operating_states(study) if any(c.binds_in(state) for c in wanted)]
    return Corners(study, [filters[name] for name in names if name in filters], states)


def verify(study: Study, scales: Real | None = None, corners: Corners | None = None) -> Work[Verification]:
    """Judges the filters that a checked study has under its branches' ids, by its design's criteria."""
    wanted, corners = criteria(study), corners_of(study) if corners is None else corners
    scans = any(criterion.index.endswith((".resonance_distance", ".crest_factor")) for criterion in wanted)

    worst: dict[int, tuple[float, int]] = {}
    for case, of_case in corners.by_case(np.arange(len(corners))):
        network = corners.network(study, case)
        size = _SCAN_POINTS if scans else network.excitation.count * len(network.order_list)
        step = max(1, _CHUNK // (size * len(network.buses)))
        for first in range(0, len(of_case), step):
            numbers = of_case[first : first + step]
            plant = drifted_plant(network, corners.drifts(numbers))
            for number, criterion in enumerate(wanted):
                if located := criterion.located(plant):
                    signed = criterion.sign * located.value()
                    # argmax takes the first NaN, if there is one.
                    at = int(signed.argmax())
                    before = worst[number][0] if number in worst else None
                    if before is None or not (math.isnan(before) or signed[at] <= before):
                        worst[number] = (float(signed[at]), int(numbers[at]))
            yield
    if absent := [criterion.absent() for number, criterion in enumerate(wanted) if number not in worst]:
        raise InputError(dict.fromkeys(absent))
    sizes = [max(abs(c.bound or 0), 1) for c in wanted] if scales is None else scales.tolist()
    objective, *limits = (
        Reading(c, c.sign * worst[number][0], corners[worst[number][1]], sizes[number], worst[number][1])
        for number, c in enumerate(wanted)
    )
    return Verification(objective, tuple(limits), len(corners))
