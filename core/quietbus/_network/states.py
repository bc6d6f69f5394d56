"""The one list of operating states, on which the verdict, the search and the ratings all draw."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from .._elements import Bank
from .._errors import Finding, InputError
from .._fields.shapes import Json, Study
from .controller import LIGHTEST_LOAD_PCT, LOADS_PCT, Position, controllers, schedule, switched
from .network import Network
from .state import OperatingState, scenario_states

MAX_STATES = 2000
#: Up to this many, every combination of several plain banks' steps is a state.
MOST_COMBINATIONS = 64

_PART_LOADS_PCT = (LIGHTEST_LOAD_PCT, 50, 75)


@dataclass(frozen=True)
class Stage:
    """The steps that a scenario's stepped filters have on over a range of its load."""

    scenario: int | None
    from_load_pct: int
    to_load_pct: int
    steps_on: Position


@dataclass(frozen=True)
class Operation:
    states: list[OperatingState]
    #: By scenario, from light load to full. Empty where no filter is stepped.
    stages: list[Stage]
    #: Whether some scenario has too many combinations of plain banks' steps for all to be among the states.
    is_sampled: bool


def is_automatic(element: Json) -> bool:
    """Whether a study's bank is switched by a controller."""
    return "steps" in element and "steps_on" not in element


def _plain_counts(steps: Sequence[int]) -> list[tuple[int, ...]]:
    """Every combination; or, of too many, each bank through its steps with the others all on and with the
    others off, and all banks together, one step at a time.
    """
    if math.prod(count + 1 for count in steps) <= MOST_COMBINATIONS or len(steps) == 1:
        return list(itertools.product(*(range(count + 1) for count in steps)))
    found = [
        (*others[:k], count, *others[k + 1 :])
        for others in (tuple(steps), (0,) * len(steps))
        for k, most in enumerate(steps)
        for count in range(most + 1)
    ]
    counts = [0] * len(steps)
    for _ in range(sum(steps)):
        counts[min(range(len(steps)), key=lambda k: (counts[k] + 1) / steps[k])] += 1
        found.append(tuple(counts))
    return found


def _plain_states(network: Network, banks: Sequence[Bank]) -> Iterator[OperatingState]:
    # In the order of their names, so that the order of the elements cannot matter.
    steps = dict(sorted((bank.name, bank.fields["steps"]) for bank in banks))
    for counts in _plain_counts(list(steps.values())):
        fewer = (pair for pair in zip(steps, counts, strict=True) if pair[1] < steps[pair[0]])
        yield replace(network.state, steps_on=tuple(fewer))


def _filter_states(network: Network, filters: Sequence[Bank]) -> tuple[list[OperatingState], list[Stage]]:
    """Both ends of each stage, a point of load wider, as a controller switches late; then the other steps."""
    group = controllers(network, filters)
    states, stages = [], []
    by_load = zip(LOADS_PCT.tolist(), schedule(network, group), strict=True)
    for positions, pairs in itertools.groupby(by_load, key=lambda pair: pair[1]):
        loads_pct = [load_pct for load_pct, _ in pairs]
        low, high = max(loads_pct[0] - 1, LIGHTEST_LOAD_PCT), min(loads_pct[-1] + 1, 100)
        # A long stage may be worst in its middle, where the load's damping and currents cross.
        inner = [pct for pct in _PART_LOADS_PCT if low + 10 < pct < high - 10]
        states += [switched(network, group, positions, pct) for pct in (low, *inner, high)]
        counts = {
            n: count for c, k in zip(group, positions, strict=True) for n, count in c.positions[k].items()
        }
        stages.append(Stage(network.scenario, loads_pct[0], loads_pct[-1], counts))
    all_on = [len(controller.positions) - 1 for controller in group]
    for k, last in enumerate(all_on):
        for position in range(1, last):
            state = switched(network, group, [*all_on[:k], position, *all_on[k + 1 :]], 100)
            states += [] if state in states else [replace(state, is_judged=False)]
    return states, stages


def operation(study: Study, *, light_load: bool = False) -> Operation:
    """How a checked study's plant runs. The study as written and its scenarios are the first states.

    A plain automatic bank has every step count, at the scenario's load. A stepped filter has the steps that
    its controller reaches from light to full load, and, only to be rated, every other count at full load.
    With `light_load`, a scenario that has no stepped filter is at part loads too.
    """
    states = scenario_states(study)
    stages: list[Stage] = []
    is_sampled = False
    written: Network | None = None
    for scenario in list(states):
        automatic = {e["id"] for e in scenario.applied_to(study)["elements"] if is_automatic(e)}
        filters: list[Bank] = []
        if automatic:
            network = written.in_state(scenario) if written else Network(study, scenario)
            written = network.as_written
            banks = [bank for name, bank in network.banks.items() if name in automatic]
            plain = [bank for bank in banks if bank.topology == "plain"]
            filters = [bank for bank in banks if bank not in plain]
            states += _plain_states(network, plain)
            is_sampled |= (
                len(plain) > 1 and math.prod(b.fields["steps"] + 1 for b in plain) > MOST_COMBINATIONS
            )
        if filters:
            reached, own_stages = _filter_states(network, filters)
            states += reached
            stages += own_stages
        elif light_load:
            states += [replace(scenario, load_pct=pct) for pct in _PART_LOADS_PCT]
        states = list(dict.fromkeys(states))
        if len(states) > MAX_STATES:
            problem = (
                f"The scenarios and the steps of the automatic banks make over {MAX_STATES} operating states."
            )
            remedy = "Remove scenarios, or say how many steps some banks have on."
            raise InputError(Finding("scenarios", problem, remedy, at=("scenarios",)))
    return Operation(states, stages, is_sampled)


def operating_states(study: Study, *, light_load: bool = False) -> list[OperatingState]:
    """The states of `operation`."""
    return operation(study, light_load=light_load).states
