"""The worst currents, voltages and losses of equipment, over all operating states and tolerance corners."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .._circuit.arrays import SQRT3, Real
from .._fields.shapes import Json, Study
from .._indices.elements import ElementIndices
from .._indices.plant import Plant
from .._network.solution import supply_path
from .._optimise.steps import Work
from . import banks
from .rating_states import rating_plants

#: An element, the label of one of its components ("" for the whole), and a quantity or a harmonic order.
Key = tuple[str, str, str | int]


class Worst(NamedTuple):
    value: float
    state: str


@dataclass
class Duty:
    """The largest value of each quantity. Currents and losses are those of one step, or one drive."""

    worst: dict[Key, Worst] = field(default_factory=dict)
    #: The same in the first state that has the element live, at nominal values.
    nominal: dict[Key, float] = field(default_factory=dict)
    states: int = 0

    def has(self, name: str) -> bool:
        return (name, "", "current_rms_a") in self.worst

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


def duty_of(study: Study, names: Collection[str], *, nominal: bool = False) -> Work[Duty]:
    """The duty of these elements. One that is never live is left out.

    With `nominal`, only the scenarios are solved, at nominal values.
    """
    filters: list[Json] = [element for element in banks.filters_of(study) if element["id"] in names]
    duty = Duty()
    for plant, labels in rating_plants(study, filters, nominal=nominal):
        duty.states += len(labels)
        for key, values in (*_quantities(plant, names), *_supplies(plant, names)):
            at = int(values.argmax())
            duty.nominal.setdefault(key, float(values[0]))
            # A tie goes to the earlier, simpler state.
            if key not in duty.worst or values[at] > duty.worst[key].value * (1 + 1e-9):
                duty.worst[key] = Worst(float(values[at]), labels[at])
        yield
    return duty
