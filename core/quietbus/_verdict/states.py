"""One operating state against its limits, computing no index that the verdict does not need."""

import math
from dataclasses import dataclass

import numpy as np

from .._errors import InputError
from .._fields.shapes import Study
from .._indices.plant import Plant
from .._indices.results import check_result, duty_result
from .._indices.types import Check, DutyCheck, Reading
from .._network.network import Network
from .._network.solution import Solution
from .._network.state import OperatingState
from .._network.states import operating_states

# The coarser grid is within about 1.5 % on a harmonic, and a duty is mostly the fundamental's.
_CLOSE_STANDARD_PCT, _CLOSE_DUTY_PCT = 5, 2


def usage_pct(reading: Reading | None) -> float:
    """The share of its limit that a reading uses: nothing if there is none, and all if it is undefined."""
    if reading is None:
        return 0
    return math.inf if reading["usage_pct"] is None else reading["usage_pct"]


@dataclass(frozen=True)
class Judged:
    """A state's check of the standard, and its duty, that use most of their limits."""

    state: OperatingState
    #: The end of a sentence that names the state.
    where: str
    standard: Check | None = None
    duty: DutyCheck | None = None
    #: Whether every capacitor is within its duties.
    capacitors_hold: bool = True
    #: Why the state has no solution, if it has none. It then fails.
    problem: str = ""

    @property
    def passes(self) -> bool:
        return not self.problem and all(found["passes"] for found in (self.standard, self.duty) if found)

    @property
    def nearest(self) -> Check | DutyCheck | None:
        """The standard's check, unless a duty fails by more. Capacitors always run near their limits."""
        if self.duty and (not self.standard or not self.duty["passes"]):
            return max(self.duty, self.standard or self.duty, key=usage_pct)
        return self.standard

    @property
    def severity(self) -> float:
        return math.inf if self.problem else usage_pct(self.nearest)


def judged_plant(plant: Plant) -> Judged:
    """Of a plant with one candidate."""
    network = plant.network
    with np.errstate(divide="ignore", invalid="ignore"):
        standard = None
        if "assessment" in network.study and (checks := plant.compliance.checks):
            # An undefined value is the largest to argmax.
            worst = checks[int(plant.compliance.usages_pct[:, 0].argmax())]
            standard = check_result(worst, plant.compliance.basis)
        duties = [duty_result(plant, check) for check in plant.duty_checks]
    return Judged(
        network.state,
        network.where,
        standard,
        max(duties, key=usage_pct, default=None),
        all(duty["passes"] for duty in duties[: len(plant.capacitor_checks)]),
    )


def solved_state(
    written: Network, state: OperatingState, *, coarse: bool = False
) -> tuple[Judged, Network | None]:
    """A state of the study of `written`, judged, with its network at the operating point if it has one.

    `coarse` solves drives on the coarser time grid.
    """
    network = written.in_state(state)
    network.start_from(written)
    try:
        plant = Plant(Solution(network, coarse=coarse))
        written.start_from(network)
        judged = judged_plant(plant)
        # Its arrays refer back to it, so they would otherwise wait for the cycle collector.
        plant.network.forget()
        return judged, plant.network
    except InputError as error:
        return Judged(state, network.where, capacitors_hold=False, problem=error.findings[0].problem), None


def decided_state(written: Network, state: OperatingState) -> tuple[Judged, Network | None]:
    """As `solved_state`, with drives on the coarser grid unless that leaves the state too near a limit."""
    if not written.drives:
        return solved_state(written, state)
    judged, network = solved_state(written, state, coarse=True)
    is_close = (
        abs(usage_pct(judged.standard) - 100) < _CLOSE_STANDARD_PCT
        or abs(usage_pct(judged.duty) - 100) < _CLOSE_DUTY_PCT
    )
    return solved_state(written, state) if is_close or judged.problem else (judged, network)


def holds(study: Study) -> bool:
    """Whether a checked study meets every limit in every state that is judged, and its capacitors their
    duties in those that are only rated. It stops at the first state that does not.
    """
    written = Network(study)
    judged = (decided_state(written, state)[0] for state in operating_states(study))
    return all(each.passes if each.state.is_judged else each.capacitors_hold for each in judged)


def worst_state(study: Study) -> Judged:
    """Of a checked study's judged states, the one that is furthest over a limit or nearest to one."""
    written = Network(study)
    judged = (solved_state(written, state)[0] for state in operating_states(study) if state.is_judged)
    return max(judged, key=lambda each: each.severity)
