"""An option solved on the true model in every operating state, at light load, and at every tolerance corner.

Nothing else calls an option compliant.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, product

import numpy as np

from .._circuit.arrays import Real
from .._elements import TYPES, as_filter
from .._errors import InputError
from .._fields.shapes import Json, Study
from .._indices.formulas import thd_pct
from .._indices.plant import Plant
from .._network.network import Network
from .._network.solution import Solution
from .._network.state import OperatingState, scenario_states
from .._network.states import operating_states
from .._optimise.steps import Work
from .limits import Limits, Rule
from .messages import Figures

#: The load levels that every option is solved at, whether or not it has steps.
LIGHT_LOADS_PCT = (75, 50, 25)
#: So many banks drift each on its own. Any more drift together with the last.
MOST_DRIFTING = 4

_ROUNDING = 1e-9

#: Each bank with how many per cent its capacitances and its inductances are off.
Drifts = tuple[tuple[str, float, float], ...]


@dataclass(frozen=True)
class Case:
    """An operating state at one tolerance corner."""

    state: OperatingState = field(default_factory=OperatingState)
    frequency_pct: float = 0
    drifts: Drifts = ()

    def network(self, written: Network) -> Network:
        """From the same study's network as written. Its banks do not drift yet."""
        if self.state == OperatingState() and not self.frequency_pct:
            return written
        return written.in_state(self.state, 1 + self.frequency_pct / 100)


@dataclass(frozen=True)
class Worst:
    """Where a rule comes nearest to its limit: a case, and its candidate in a solved plant."""

    share: float
    case: Case
    plant: Plant
    candidate: int


@dataclass
class Proof:
    """What the cases that were solved have shown."""

    limits: Limits
    worst: dict[Rule, Worst] = field(default_factory=dict)
    #: The largest value of some figures; of the lowest power factor and reactive power, the negatives.
    most: dict[str, float] = field(default_factory=dict)
    #: By state and mains frequency, with a candidate for each corner.
    plants: list[Plant] = field(default_factory=list)
    cases: int = 0
    #: Whether every case was solved. A proof stops at the first state that fails.
    is_whole: bool = False
    #: Why a case could not be solved at all.
    error: str = ""

    def failed(self, margin_pct: float = 0) -> list[Rule]:
        """The rules that are broken, with the standard's limits lowered by a margin."""
        return [
            rule
            for rule, worst in self.worst.items()
            if not worst.share <= (1 - margin_pct / 100 if rule == "standard" else 1) + _ROUNDING
        ]

    @property
    def holds(self) -> bool:
        return self.is_whole and not self.failed()

    @property
    def shortfall(self) -> float:
        """The sum of the rules' relative excesses."""
        return 1e6 if self.error else sum(self.worst[rule].share - 1 for rule in self.failed())

    @property
    def deciding(self) -> list[Case]:
        """The cases that come nearest to each limit, the nearest first."""
        return list(dict.fromkeys(w.case for w in sorted(self.worst.values(), key=lambda w: -w.share)))

    @property
    def figures(self) -> Figures:
        most = self.most
        return {
            "usage_pct": most.get("usage_pct"),
            "tdd_pct": most.get("tdd_pct"),
            "thd_v_pct": most.get("thd_v_pct"),
            "dpf_pct": -most["dpf_pct"] if "dpf_pct" in most else None,
            "leading": most.get("kvar", 0) > 0,
        }

    def at(self, bus: str) -> list[Plant]:
        """The solved plants in which a bus is live."""
        return [plant for plant in self.plants if bus in plant.network.buses]

    def add(self, plant: Plant, cases: Sequence[Case]) -> None:
        """Takes in a plant that has a candidate for each case."""
        self.plants.append(plant)
        self.cases += len(cases)
        shares, compliance = self.limits.shares(plant), plant.compliance
        for rule, values in shares.items():
            defined = np.nan_to_num(values, nan=1e6, posinf=1e6)
            at = int(defined.argmax())
            if rule not in self.worst or defined[at] > self.worst[rule].share:
                self.worst[rule] = Worst(float(defined[at]), cases[at], plant, at)
        power = compliance.pcc.s1_kva
        dpf_pct = 100 * np.abs(power.real) / np.maximum(np.abs(power), 1e-9)
        figures: dict[str, Real] = {
            "usage_pct": 100 * shares["standard"],
            "tdd_pct": compliance.tdd_pct if compliance.basis.demand_current_a else np.full(1, np.nan),
            "thd_v_pct": thd_pct(compliance.pcc.v2),
            "any_dpf_pct": -dpf_pct,
            "any_kvar": -power.imag,
        }
        if plant.network.state.is_scenario:
            figures |= {"dpf_pct": -dpf_pct, "kvar": -power.imag}
        for key, values in figures.items():
            if np.isfinite(most := float(values.max())):
                self.most[key] = max(self.most.get(key, most), most)


def corners(study: Study, tolerances: Json) -> list[Drifts]:
    """Nominal values, then every combination of the extremes of the banks, new and kept.

    The traps of drive-side filters are of one make, and drift together.
    """
    switched_on = {name for scenario in study.get("scenarios", ()) for name in scenario.get("on", ())}
    banks = [
        as_filter(element)
        for element in reversed(study["elements"])
        if TYPES[element["type"]].is_bank
        and (element.get("in_service", True) or element["id"] in switched_on)
    ]
    records = (record for record in study.get("fitted", ()) if record["remedy"] == "drive_filter")
    traps = {name for record in records for name in record.get("elements", ())}
    groups = [[bank] for bank in banks if bank["id"] not in traps]
    groups = [group for group in (*groups, [bank for bank in banks if bank["id"] in traps]) if group]
    groups[MOST_DRIFTING - 1 :] = (
        [rest] if (rest := [b for g in groups[MOST_DRIFTING - 1 :] for b in g]) else []
    )
    c_pct, l_pct = (sorted(set(tolerances.get(key, [0]))) for key in ("c_pct", "l_pct"))
    each = [
        [
            tuple((bank["id"], c, l) for bank in group)
            for c, l in product(c_pct, [0] if all(bank["topology"] == "plain" for bank in group) else l_pct)  # noqa: E741
        ]
        for group in groups
    ]
    return list(dict.fromkeys([(), *(sum(corner, ()) for corner in product(*each))]))


def states(study: Study, new: Collection[str] = ()) -> list[OperatingState]:
    """The states that the verdict judges, and light load in every scenario.

    A scenario that sets how many steps of a `new` bank are on gives the most that its controller may have on.
    """
    paths = {f"elements.{name}.steps_on": name for name in new}
    scenarios = study.get("scenarios", ())
    free = [
        {**s, "set": {path: v for path, v in s.get("set", {}).items() if path not in paths}}
        for s in scenarios
    ]
    most_on = {
        position: {paths[path]: count for path, count in scenario.get("set", {}).items() if path in paths}
        for position, scenario in enumerate(scenarios)
    }
    found = scenario_states(study)
    for state in operating_states({**study, "scenarios": free} if scenarios else study, light_load=True):
        most = {} if state.scenario is None else most_on[state.scenario]
        steps_on = tuple((name, count) for name, count in state.steps_on if count < most.get(name, np.inf))
        if state.is_judged:
            found.append(replace(state, steps_on=steps_on))
    return list(dict.fromkeys(found))


def solved(written: Network, cases: Sequence[Case], *, is_rough: bool = False) -> Plant:
    """The true model's solution, with a candidate for each of some cases of one state and frequency.

    `is_rough` solves drives on the coarser time grid where a background's worst angles make them slow.
    """
    network = drifted(cases[0].network(written), [case.drifts for case in cases])
    return Plant(Solution(network, coarse=is_rough and bool(network.unknown_backgrounds)))


def drifted(network: Network, corners: Sequence[Drifts]) -> Network:
    """A network with a candidate for each corner."""
    by_name = [{name: pair for name, *pair in corner} for corner in corners]
    return network.with_banks(
        bank.drifted(*np.array([corner.get(name, (0, 0)) for corner in by_name], dtype=float).T)
        for name, bank in network.banks.items()
        if any(name in corner for corner in by_name)
    )


def _nearest(wanted: OperatingState, among: Sequence[OperatingState]) -> OperatingState:
    """The state of one study that is most like a state of another."""

    def distance(state: OperatingState) -> tuple[bool, float, int]:
        unlike = len(set(state.steps_on) ^ set(wanted.steps_on))
        return state.scenario != wanted.scenario, abs(state.load_pct - wanted.load_pct), unlike

    return min(among, key=distance)


def _shifted(every: Sequence[OperatingState], tolerances: Json) -> Iterator[tuple[OperatingState, float]]:
    """The further loads at which some steps are on if the capacitance drifts, each with that drift.

    Larger steps come on later and smaller ones earlier, in proportion.
    """
    loads: dict[OperatingState, list[float]] = {}
    for state in every:
        loads.setdefault(replace(state, load_pct=100), []).append(state.load_pct)
    low_pct, high_pct = (end(tolerances.get("c_pct", [0])) for end in (min, max))
    for state, pct in loads.items():
        latest = min(math.ceil(max(pct) * (1 + high_pct / 100)), 99)
        earliest = max(math.floor(min(pct) * (1 + low_pct / 100)), min(LIGHT_LOADS_PCT))
        if latest > max(pct):
            yield replace(state, load_pct=latest), high_pct
        if earliest < min(pct) < 100:
            yield replace(state, load_pct=earliest), low_pct


def _batches(study: Study, tolerances: Json, every: Sequence[OperatingState]) -> Iterator[list[Case]]:
    """For each state and mains frequency, the corners that differ in the banks that are on."""
    extremes = corners(study, tolerances)
    reached = [(state, extremes) for state in every]
    for state, c_pct in _shifted(every, tolerances):
        reached.append((state, [corner for corner in extremes if any(c == c_pct for _, c, _ in corner)]))
    frequencies_pct = dict.fromkeys([0, *tolerances.get("frequency_pct", ())])
    for (state, own), frequency_pct in product(reached, frequencies_pct):
        elements = state.applied_to(study)["elements"]
        off = {e["id"] for e in elements if e.get("steps_on") == 0 or not e.get("in_service", True)}
        if live := dict.fromkeys(tuple(drift for drift in corner if drift[0] not in off) for corner in own):
            yield [Case(state, frequency_pct, drifts) for drifts in live]


def prove(
    study: Study,
    limits: Limits,
    tolerances: Json,
    *,
    margin_pct: float = 0,
    first: Sequence[Case] = (),
    only_first: bool = False,
    stops: bool = True,
    waived: Collection[Rule] = (),
) -> Work[Proof]:
    """Solves a study until a rule is broken, or in every case if none is.

    margin_pct: how far under the standard's limits it must stay for the proof to go on.
    first: the cases of a like study that came nearest to failing. Their like are solved first.
    only_first: solve no others. That can refute an option, but not prove it.
    stops: whether to stop at a broken rule that is not `waived`.
    """
    proof = Proof(limits)
    try:
        is_plain = only_first and all(case.state.is_scenario for case in first)
        every = (
            scenario_states(study) if is_plain else states(study, {*limits.lagging_banks, *limits.headroom})
        )
        later = [state for state, _ in _shifted(every, tolerances)]
        likely = [replace(case, state=_nearest(case.state, [*every, *later])) for case in first]
        singles = [[case] for case in dict.fromkeys(likely)]
        ordered = list(
            dict.fromkeys([OperatingState(), *(c.state for c in likely if c.state in every), *every])
        )
        written = Network(study)
        # A corner that has refuted one option may refute this at the cost of a single solution.
        singles = (
            singles
            if only_first
            else [cases for cases in singles[:1] if cases[0].drifts or cases[0].state in later]
        )
        for cases in chain(singles, () if only_first else _batches(study, tolerances, ordered)):
            proof.add(solved(written, cases, is_rough=only_first), cases)
            yield
            if stops and set(proof.failed(margin_pct)) - set(waived):
                return proof
    except InputError as error:
        proof.error = error.findings[0].problem
        return proof
    proof.is_whole = not only_first
    return proof
