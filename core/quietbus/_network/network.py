"""One state of a plant as a tree that hangs from its source."""

import copy
from collections.abc import Collection, Iterable
from functools import cached_property

import numpy as np

from .._circuit import spectra
from .._circuit.arrays import Complex, Orders, Real, Value
from .._circuit.branches import Branch
from .._circuit.shunts import Shunt
from .._fields.shapes import Json, Study, with_defaults
from .._study.element_fields import ELEMENT, REMEDY_TYPES, SERIES_TYPES
from .._study.replaced import replaced_banks
from .._study.scenarios import AS_WRITTEN, applied
from .._study.topology import feeders, in_service

_SHORT = {"type": "cable", "r_ohm": 0, "x_ohm": 0, "skin": "none"}


class Network:
    """A checked study, as written or in one of its scenarios. It is not changed once it is made.

    `branches` has the feeder of each live bus, parents first. What is out of service, or cut off, is absent.
    """

    def __init__(self, study: Study, scenario: int | None = None, *, frequency_pu: Value = 1.0) -> None:
        self.written = study
        self.scenario = scenario
        self.name: str = AS_WRITTEN if scenario is None else study["scenarios"][scenario]["name"]
        self.study = study if scenario is None else applied(study, study["scenarios"][scenario])
        self.frequency_hz: float = study["frequency_hz"]
        self.frequency_pu = frequency_pu
        self.summation: str = study.get("summation", "phasor")
        self.kv: dict[str, float] = {bus["id"]: bus["kv"] for bus in study["buses"]}

        elements = [
            with_defaults(ELEMENT, element) for element in self.study["elements"] if in_service(element)
        ]
        self.source = next(element for element in elements if element["type"] == "source")
        self.branches: dict[str, Branch] = {}
        self.shift_deg: dict[str, float] = {}
        for bus, (parent, element) in feeders(self.source, elements).items():
            branch = Branch(element, parent, bus, self.kv[parent or bus], self.kv[bus], self.frequency_hz)
            self.branches[bus] = branch
            self.shift_deg[bus] = branch.shift_deg + (self.shift_deg[parent] if parent else 0)
        self.shunts = {
            element["id"]: Shunt.of(element, self.kv[element["bus"]], self.frequency_hz)
            for element in elements
            if element["type"] not in {"source", *SERIES_TYPES} and element["bus"] in self.branches
        }
        self.series = {branch.element["id"]: branch for branch in self.branches.values()}

        self.emf_v = spectra.emf_v(self.source, self.kv[self.source["bus"]])
        self.drawn_a = {
            name: spectra.drawn_a(
                shunt.element, bus_kv=shunt.bus_kv, bus_shift_deg=self.shift_deg[shunt.element["bus"]]
            )
            for name, shunt in self.shunts.items()
            if shunt.element["type"] == "harmonic_source"
        }
        self.order_list = sorted(set(self.emf_v).union(*self.drawn_a.values()))
        self.orders = Orders.harmonic(
            self.order_list,
            unbalanced_triplens=study.get("triplens") == "unbalance",
            frequency_pu=frequency_pu,
        )
        self.exponents = spectra.summation_exponents(self.summation, self.orders.order)
        #: For results that no filter affects. Networks made by `with_shunts` and `without` share it.
        self.memo: dict[object, object] = {}

    def element(self, name: str) -> Json:
        return (self.shunts.get(name) or self.series[name]).element

    def filter_shunt(self, branch: Json) -> Shunt:
        """The shunt of a design's branch, whose values may be arrays of candidates."""
        element = with_defaults(ELEMENT, {**branch, "type": "filter"})
        return Shunt.of(element, self.kv[branch["bus"]], self.frequency_hz)

    def with_shunts(self, shunts: Iterable[Shunt]) -> "Network":
        """A cheap copy with more filters, or with other values for those that it has."""
        changed = copy.copy(self)
        changed.shunts = {**self.shunts, **{shunt.element["id"]: shunt for shunt in shunts}}
        return changed

    def without(self, types: Collection[str] = REMEDY_TYPES) -> "Network":
        """The same with every passive element or remedy of these types gone; series ones are bridged."""
        changed = copy.copy(self)
        changed.shunts = {name: s for name, s in self.shunts.items() if s.element["type"] not in types}
        changed.series = {name: b for name, b in self.series.items() if b.element["type"] not in types}
        changed.branches = {
            bus: b
            if b.element["id"] in changed.series
            else Branch(
                {**_SHORT, "id": b.element["id"]}, b.parent, bus, b.parent_kv, b.child_kv, b.frequency_hz
            )
            for bus, b in self.branches.items()
        }
        return changed

    def before_filters(self) -> "Network":
        """Without any remedy, and with the capacitor banks that a design took out."""
        bare = self.without()
        return bare.with_shunts(
            Shunt.of(with_defaults(ELEMENT, bank), self.kv[bank["bus"]], self.frequency_hz)
            for bank in replaced_banks(self.written, self.scenario)
            if bank["bus"] in self.branches and bank["id"] not in bare.shunts.keys() | bare.series.keys()
        )

    def has(self, types: Collection[str]) -> bool:
        return any(self.element(name)["type"] in types for name in (*self.shunts, *self.series))

    def column(self, phasors: spectra.Phasors) -> Complex:
        return np.array([phasors.get(order, 0) for order in self.order_list], dtype=complex)[:, None]

    def path_ohm(self, h: Real) -> dict[str, Complex]:
        """For each bus, the positive-sequence series impedance from the source to it, seen from it."""
        total: dict[str, Complex] = {}
        for bus, branch in self.branches.items():
            upstream = total[branch.parent] * branch.ratio**2 if branch.parent else 0
            total[bus] = upstream + branch.impedance(h)
        return total

    @cached_property
    def excitation(self) -> tuple[Complex, dict[str, Complex]]:
        """The source's voltage and the current drawn at each bus, by group. Group 0 has the fundamental.

        Under a summation law the source is a group, and so is each named `group`. The other sources of
        one bus reach everything by the same transfer, so the law may add them first: a group per bus.
        """
        members: dict[tuple[str, str], dict[str, list[Complex]]] = {("phasor", ""): {}}
        for name, phasors in self.drawn_a.items():
            element = self.shunts[name].element
            key = ("named", element["group"]) if element.get("group") else ("law", element["bus"])
            group = members.setdefault(("phasor", "") if self.summation == "phasor" else key, {})
            group.setdefault(element["bus"], []).append(self.column(phasors))
        shape = (len(members), len(self.order_list), 1)
        emf = np.zeros(shape, dtype=complex)
        emf[0] = self.column(self.emf_v)
        drawn: dict[str, Complex] = {}
        for position, ((how, _), group) in enumerate(members.items()):
            for bus, columns in group.items():
                total = np.sum(columns, axis=0)
                if how == "law":
                    # The angle has no effect on any index; it only shapes the waveform that is drawn.
                    magnitude = np.sqrt(spectra.summed_squared(np.array(columns), self.exponents))
                    total = magnitude * np.exp(1j * np.angle(total))
                drawn.setdefault(bus, np.zeros(shape, dtype=complex))[position] = total
        return emf, drawn


def cases(study: Study) -> list[Network]:
    """The study as written, then each of its scenarios."""
    return [Network(study, scenario) for scenario in (None, *range(len(study.get("scenarios", ()))))]
