"""The worst currents, voltages and losses of equipment, over all operating states and tolerance corners."""

import contextlib
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from .._circuit.arrays import SQRT3, Real
from .._errors import InputError
from .._fields.shapes import Json, Study
from .._indices.elements import ElementIndices
from .._indices.plant import Plant
from .._network.network import Network, cases
from .._network.operating_point import settled
from .._network.solution import Solution, supply_path
from .._network.state import OperatingState, scenario_states
from .._network.states import operating_states
from .._optimise.corners import Integers
from .._optimise.steps import Work
from . import banks
from .background import with_background
from .corner_sets import corner_sets, tuning_extremes

_MOST_TRUE_CORNERS = 48
_MOST_ANGLE_SEARCHES = 10
_TOTALS = ("needed_kv", "current_rms_a", "current_sum_a", "current_harmonic_a")
# Of more corners than this, only the cases that decide a rating get them all, and only so many cases.
_MOST_CORNERS = 8000
_MOST_FULL_CASES = 8

#: An element, the label of one of its components ("" for the whole), and a quantity or a harmonic order.
Key = tuple[str, str, str | int]
Measure = Callable[[Plant, Collection[str]], Iterator[tuple[Key, Real]]]


class Worst(NamedTuple):
    value: float
    state: str


@dataclass
class Duty:
    """The largest value of each quantity. Currents and losses are those of one step, or one drive."""

    worst: dict[Key, Worst] = field(default_factory=dict)
    #: The same in the first state that has the element live, at nominal values.
    nominal: dict[Key, float] = field(default_factory=dict)
    #: How many operating states and corners were solved, and the states that have no solution.
    states: int = 0
    unsolved: list[str] = field(default_factory=list)

    def has(self, name: str) -> bool:
        return (name, "", "current_rms_a") in self.worst

    def note(self, key: Key, value: float, state: Callable[[], str]) -> None:
        """Keeps a value if it is the largest yet. A tie goes to the earlier, simpler state."""
        if key not in self.worst or value > self.worst[key].value * (1 + 1e-9):
            self.worst[key] = Worst(value, state())

    def spectrum(self, name: str, label: str) -> dict[int, Worst]:
        """A reactor's largest current at each harmonic order."""
        found = {key[2]: worst for key, worst in self.worst.items() if key[:2] == (name, label)}
        return dict(sorted((order, worst) for order, worst in found.items() if isinstance(order, int)))


def _units_on(element: ElementIndices) -> int:
    fields = element.fields
    return int(fields.get("steps_on") or fields.get("steps") or fields.get("quantity") or 1)


def _component(element: ElementIndices, label: str) -> Iterator[tuple[str | int, Real]]:
    part, units = element.part(label), _units_on(element)
    amperes = np.sqrt(part.i2) / units
    yield "current_rms_a", part.current_rms_a / units
    yield "voltage_rms_v", part.voltage_rms_v
    yield "voltage_peak_v", 2**0.5 * part.voltage_sum_v
    if part.component.kind == "C":
        yield (
            "needed_kv",
            element.needed_kv() if label == "C" and element.fields.get("topology") else part.needed_kv(),
        )
        yield "kvar", part.kva / units
    elif part.component.kind == "R":
        yield "loss_kw", part.kva / units
    else:
        yield "ohm", np.ravel(part.component.ohm)
        yield "current_1_a", amperes[0]
        yield "current_harmonic_a", np.sqrt((amperes[1:] ** 2).sum(axis=0))
        yield "current_sum_a", amperes.sum(axis=0)
        yield from zip(element.network.order_list[1:], amperes[1:], strict=True)


def _quantities(plant: Plant, names: Collection[str]) -> Iterator[tuple[Key, Real]]:
    network = plant.network
    for name in names:
        if name not in network.shunts and name not in network.series:
            continue
        element = plant.element(name)
        units = _units_on(element)
        yield (name, "", "current_rms_a"), element.current_rms_a / units
        yield (name, "", "units_on"), np.full(1, float(units))
        yield (name, "", "bus_v"), SQRT3 * np.abs(plant.state.fundamental(("voltage", element.bus)))
        for label in element.components:
            yield from (((name, label, key), values) for key, values in _component(element, label))


def _supplies(plant: Plant, names: Collection[str]) -> Iterator[tuple[Key, Real]]:
    """The fault current and the supply's susceptance at each bank.

    Each generator adds its own kVA/X″ in full, wherever it is, which errs on the safe side.
    """
    network = plant.network
    machines = [shunt.fields for shunt in network.shunts.values() if "subtransient_pct" in shunt.fields]
    machines_mva = sum(machine["kva"] / (10 * machine["subtransient_pct"]) for machine in machines)
    for name in (name for name in names if name in network.banks):
        bus = network.banks[name].bus
        z_ohm, kv = complex(supply_path(network).driving_point_ohm(bus)[0, 0]), network.kv[bus]
        for key, ohm, scale in (("fault_ka", abs(z_ohm), kv / SQRT3), ("supply_siemens", z_ohm.imag, 1)):
            yield (name, "", key), np.full(1, scale * (1 / max(ohm, 1e-9) + machines_mva / kv**2))


def nominal_duty(study: Study, names: Collection[str]) -> Work[Duty]:
    """The duty of these elements in the scenarios, at nominal values. One that is never live is left out."""
    duty = Duty()
    for state in scenario_states(study) if names else ():
        plant = Plant(Solution(Network(study, state)))
        for key, values in (*_quantities(plant, names), *_supplies(plant, names)):
            duty.nominal.setdefault(key, float(values[0]))
            duty.note(key, float(values[0]), partial(state.label, study))
        duty.states += 1
        yield
    return duty


def _other_counts(study: Study, names: Collection[str]) -> Iterator[OperatingState]:
    """A filter that the study holds at so many steps can be switched to any other count all the same."""
    for element in banks.filters_of(study):
        if element["id"] in names and "steps_on" in element:
            for count in range(1, element.get("steps", 1) + 1):
                if count != element["steps_on"]:
                    yield OperatingState(steps_on=((element["id"], count),), is_judged=False)


class _Survey:
    """Adds the states and corners of a study to a duty. A corner is its set's position and its number.

    Where drives make each corner a solve of its own, the corners are screened with the drives' currents
    frozen at nominal values. Only true solves count: of every state, and of the corners that screen worst.
    A search for a background's worst angles is dearer still. So all that is done at three fixed angles,
    and the search only at the corners that then decide, all on the coarser time grid.
    """

    def __init__(
        self, study: Study, names: Collection[str], duty: Duty, measure: Measure, *, for_order: bool
    ) -> None:
        states = [*operating_states(study, light_load=for_order), *_other_counts(study, names)]
        self.study = with_background(study) if for_order else study
        self.names, self.duty, self.measure = names, duty, measure
        self.sets = corner_sets(self.study, names, states, banks.tolerances_of(study))
        self._last: Network | None = None
        self._stand_ins = _at_fixed_angles(self.study)
        #: By quantity: its largest true value so far, and its largest screened one, each with its corner.
        self._top: dict[Key, tuple[float, int, int]] = {}
        self._screened: dict[Key, tuple[float, int, int]] = {}
        #: By quantity: its largest true value with no drift, and that case.
        self._undrifted: dict[Key, tuple[float, int]] = {}

    def _network(self, study: Study, case: int) -> Network:
        """A case's network, whose drives start from their solution in the last one."""
        network = self.sets[0].network(study, case)
        if self._last:
            network.start_from(self._last)
        self._last = network
        return network

    def _solved(self, network: Network, position: int, numbers: Integers) -> Iterator[tuple[Key, Real]]:
        drifts = self.sets[position].drifts(numbers)
        drifted = [network.banks[name].drifted(*drifts[name]) for name in drifts if name in network.banks]
        plant = Plant(Solution(network.with_banks(drifted), coarse=bool(self._stand_ins)))
        return self.measure(plant, self.names)

    def _note(self, key: Key, values: Real, position: int, numbers: Integers) -> None:
        value, number = float(values.max()), int(numbers[values.argmax()])
        self.duty.note(key, value, lambda: self.sets[position][number].label)
        if key not in self._top or value > self._top[key][0] * (1 + 1e-9):
            self._top[key] = (value, position, number)

    def _tops(self) -> list[tuple[int, int]]:
        """The corners that decide so far, most important first."""
        return list(dict.fromkeys(self._top[key][1:] for key in sorted(self._top, key=_importance)))

    def _corners(self, study: Study, corners: list[tuple[int, int]]) -> Work[None]:
        """Solves each of these corners truly."""
        for position, number in corners:
            own, numbers = self.sets[position], np.array([number])
            try:
                for key, values in self._solved(
                    self._network(study, number // own.per_case), position, numbers
                ):
                    self._note(key, values, position, numbers)
            except InputError:
                self.duty.unsolved.append(own[number].label)
            yield

    def _case(self, study: Study, case: int, *, in_full: bool) -> Work[None]:
        """One operating state at one mains frequency: at every drift, or at the extremes of tuning."""
        network = self._network(study, case)
        is_screened = bool(network.drives)
        network = settled(network, coarse=bool(self._stand_ins)) if is_screened else network
        for position, corners in enumerate(self.sets):
            drifts = np.arange(corners.per_case) if in_full else tuning_extremes(corners)
            numbers = case * corners.per_case + drifts
            for key, values in self._solved(network, position, numbers):
                self._note(key, values[:1] if is_screened else values, position, numbers)
                if is_screened and len(values) > 1:
                    top = (float(values.max()), position, int(numbers[values.argmax()]))
                    self._screened[key] = max(self._screened.get(key, top), top)
                    self._undrifted[key] = max(self._undrifted.get(key, (0, case)), (float(values[0]), case))
            yield

    def _deciding(self, most: int) -> list[tuple[int, int]]:
        """The screened corners to solve truly, most important first.

        By quantity: the worst screened corner, and its drift in the case that is worst undrifted. Then the
        extremes of tuning in those cases, since frozen currents misjudge most near a resonance.
        """
        found, worst_cases = [], []
        for key in sorted(self._screened, key=_importance):
            _, position, number = self._screened[key]
            per_case, case = self.sets[position].per_case, self._undrifted[key][1]
            found += [(position, number), (position, case * per_case + number % per_case)]
            worst_cases += [case, number // per_case]
        per_case, extremes = self.sets[0].per_case, tuning_extremes(self.sets[0]).tolist()
        found = list(dict.fromkeys(found))[: most // 2]
        found += [(0, case * per_case + drift) for case in dict.fromkeys(worst_cases) for drift in extremes]
        drifted = [(position, n) for position, n in found if n % self.sets[position].per_case]
        return list(dict.fromkeys(drifted))[:most]

    def run(self) -> Work[None]:
        is_large = len(self.sets[0]) > _MOST_CORNERS
        self.duty.states = sum(map(len, self.sets)) - (len(self.sets) - 1) * len(self.sets[0].cases)
        studies = self._stand_ins or [self.study]
        for study in studies:
            self._screened, self._undrifted = {}, {}
            for case, (state, _) in enumerate(self.sets[0].cases):
                try:
                    yield from self._case(study, case, in_full=not is_large)
                except InputError:
                    self.duty.unsolved.append(state.label(study))
            deciding = dict.fromkeys(
                number // self.sets[position].per_case for position, number in self._tops()
            )
            for case in list(deciding)[:_MOST_FULL_CASES] if is_large else ():
                with contextlib.suppress(InputError):
                    yield from self._case(study, case, in_full=True)
            yield from self._corners(study, self._deciding(_MOST_TRUE_CORNERS // len(studies)))
        if self._stand_ins:
            yield from self._corners(self.study, self._tops()[:_MOST_ANGLE_SEARCHES])


def _at_fixed_angles(study: Study) -> list[Study]:
    """With its backgrounds of unknown angle at three fixed angles, if drives make the search slow."""
    unknown = [e for e in study["elements"] if e.get("background_angles") == "worst" and "background" in e]
    if not unknown or not any(network.drives for network in cases(study)):
        return []

    def turned(source: Json, degrees: float) -> Json:
        rows = [[order, size, angle + degrees] for order, size, angle in source["background"]["harmonics"]]
        return source | {
            "background_angles": "given",
            "background": source["background"] | {"harmonics": rows},
        }

    return [
        {**study, "elements": [turned(e, degrees) if e in unknown else e for e in study["elements"]]}
        for degrees in (0, 120, 240)
    ]


def _importance(key: Key) -> int:
    """What parts are sized by comes first, then the 5th, then the rest, and low orders before high."""
    quantity = key[2]
    return (
        quantity
        if isinstance(quantity, int)
        else _TOTALS.index(quantity) - len(_TOTALS)
        if quantity in _TOTALS
        else 6
    )


def duty_of(study: Study, names: Collection[str], *, for_order: bool = False) -> Work[Duty]:
    """The duty of these elements in every operating state, at every tolerance corner of every bank.

    `for_order` adds part loads in every scenario, and the assumed background where the study has none.
    """
    duty = yield from nominal_duty(study, names)
    if duty.worst:
        yield from _Survey(study, names, duty, _quantities, for_order=for_order).run()
    return duty


def voltages_needed(
    study: Study, names: Collection[str], *, for_order: bool = False
) -> Work[dict[str, float]]:
    """By filter, the rated kV that its main capacitors need: that part of `duty_of`, and quicker."""

    def measure(plant: Plant, names: Collection[str]) -> Iterator[tuple[Key, Real]]:
        for name in (name for name in names if name in plant.network.banks):
            yield (name, "C", "needed_kv"), plant.element(name).needed_kv()

    duty = yield from nominal_duty(study, names)
    yield from _Survey(study, names, duty, measure, for_order=for_order).run()
    return {name: duty.worst[name, "C", "needed_kv"].value for name in names if duty.has(name)}
