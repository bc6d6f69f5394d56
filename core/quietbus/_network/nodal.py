"""The one solver: a network's nodal equations at given orders, and the flows for any excitation.

Each bus is referred through the transformers' ratios and phase shifts to the first source of its island:
V = base·V′ and I = I′/conj(base). What is left is a network of plain admittances. Only a loop whose ratios
disagree keeps an off-nominal ratio t, as a π circuit of t·y between t(t − 1)·y and (1 − t)·y.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, cast

import numpy as np

from .._circuit.arrays import Complex, Mask, Orders, Real, size
from .._elements import Series, Supply
from .._errors import Finding, InputError, shown
from .elimination import Elimination, total
from .network import Network

#: A bus's voltage, the current that feeds a bus, the current through the metered elements at a bus, the
#: current through an element, or the voltage across a series one. A transformer's current is that of its
#: windings, as seen from the bus that it feeds.
Probe = tuple[Literal["voltage", "current", "metered", "through", "across"], str]

_SAME_RATIO = 1e-12
_UNBOUNDED_A = 1e100


@dataclass(frozen=True)
class _Link:
    """A source or series element, referred. It takes  y·(V − V_other) + earth_s·V  at each of its nodes."""

    #: The node of its `bus`, and its other one.
    nodes: tuple[int, int]
    y: Complex
    #: By node: the legs of an off-nominal ratio's π circuit, and its own paths to earth.
    ratio_s: dict[int, Complex]
    earth_s: dict[int, Complex]


class Nodal:
    """Ready to be solved for any excitation. `series_only` leaves out shunts and cables' capacitance."""

    def __init__(self, network: Network, orders: Orders | None = None, *, series_only: bool = False) -> None:
        self.network = network
        self.orders = orders = orders or network.orders
        self.node = {bus: k for k, bus in enumerate(network.buses)}
        self.source_node = {name: len(self.node) + k for k, name in enumerate(network.sources)}
        self._squared_kv = [network.no_load_kv[bus] ** 2 for bus in network.buses]

        #: By bus, its shunts' siemens; and the share of all that it draws which its active filters leave.
        self.shunt_s: dict[str, Complex] = {}
        self.left: dict[str, Real] = {}
        #: By shunt. A scan's are large, and nothing reads them.
        self.own_s: dict[str, Complex] = {}
        for shunt in () if series_only else network.shunts.values():
            y = shunt.admittance(orders)
            if not orders.is_scan:
                self.own_s[shunt.name] = y
            self.shunt_s[shunt.bus] = self.shunt_s[shunt.bus] + y if shunt.bus in self.shunt_s else y
            if (share := shunt.compensation(orders)) is not None and share.any():
                self.left[shunt.bus] = self.left.get(shunt.bus, 1.0) * (1 - share)

        self.links = {name: self._source_link(source) for name, source in network.sources.items()}
        self.links.update({link.name: self._series_link(link, series_only) for link in network.links})
        self.elimination = Elimination(*self._rows(), is_symmetric=not self.left)

    def _source_link(self, source: Supply) -> _Link:
        node = self.node[source.bus]
        y = source.admittance(self.orders) * self._squared_kv[node]
        return _Link((node, self.source_node[source.name]), y, {}, {})

    def _series_link(self, link: Series, series_only: bool) -> _Link:
        port, kv = link.two_port(self.orders), self.network.no_load_kv
        near, far = self.node[link.bus], self.node[link.other_bus]
        y = port.through_s * self._squared_kv[near]
        earth_s = {} if series_only else {self.node[bus]: s * kv[bus] ** 2 for bus, s in port.earth_s.items()}
        t = link.ratio ** (1 if link.bus == link.fields["to"] else -1) * kv[link.other_bus] / kv[link.bus]
        if abs(t - 1) < _SAME_RATIO:
            return _Link((near, far), y, {}, earth_s)
        return _Link((near, far), t * y, {near: (1 - t) * y, far: t * (t - 1) * y}, earth_s)

    def _rows(self) -> tuple[list[Complex], list[dict[int, Complex]]]:
        """An active filter scales all in its bus's row but the supply side."""
        network = self.network
        none = np.zeros((1, 1), dtype=complex)
        earth_s = [
            self.shunt_s[bus] * (self.left.get(bus, 1.0) * squared_kv) if bus in self.shunt_s else none
            for bus, squared_kv in zip(network.buses, self._squared_kv, strict=True)
        ]
        rows: list[dict[int, Complex]] = [{} for _ in network.buses]
        left = {self.node[bus]: share for bus, share in self.left.items()}
        supplies = {(feeder.name, self.node[bus]) for bus in self.left for feeder in network.feeders[bus]}
        for name, link in self.links.items():
            for node, other in (link.nodes, link.nodes[::-1]):
                if node < len(rows):
                    share = left[node] if node in left and (name, node) not in supplies else None
                    y = link.y if share is None else link.y * share
                    rows[node][other] = rows[node][other] + y if other in rows[node] else y
                    for s in (legs[node] for legs in (link.ratio_s, link.earth_s) if node in legs):
                        earth_s[node] = earth_s[node] + (s if share is None else s * share)
        return earth_s, rows

    @cached_property
    def base(self) -> dict[str, Any]:
        """By bus. Negative sequence turns against positive; a clock of 2, 6 or 10 reverses zero sequence."""
        times = np.where(self.orders.is_zero_sequence, 3, self.orders.sequence)
        shifts = self.network.shift_deg
        turns = {
            shift: np.exp(1j * math.radians(shift) * times) if shift else 1.0
            for shift in set(shifts.values())
        }
        return {bus: kv * turns[shifts[bus]] for bus, kv in self.network.no_load_kv.items()}

    def solve(self, emf_v: Mapping[str, Complex], drawn_a: Mapping[str, Complex]) -> "Flows":
        """The flows for voltages by source and currents drawn by bus, each by group, order and candidate."""
        groups = max(map(len, (*emf_v.values(), *drawn_a.values())), default=1)
        none = np.zeros((groups, len(self.orders.order), 1), dtype=complex)
        given = {
            self.source_node[name]: none + emf_v[name] / self.base[source.bus] if name in emf_v else none
            for name, source in self.network.sources.items()
        }
        drawn = {
            self.node[bus]: current * (np.conj(self.base[bus]) * self.left.get(bus, 1.0))
            for bus, current in drawn_a.items()
        }
        reduced = self.elimination.reduced(drawn)
        flows = Flows(self, self.elimination.voltages(given, reduced), reduced, drawn_a)
        if not self.orders.is_scan:
            self._check(flows, given, reduced)
        return flows

    def transfer_ohm(self, buses: Sequence[str]) -> Complex:
        """Z[i, j, order, candidate]: the voltage that bus i loses for an ampere drawn at bus j."""
        units = np.eye(len(buses), dtype=complex)[:, :, None, None]
        flows = self.solve({}, dict(zip(buses, units, strict=True)))
        return -np.array(np.broadcast_arrays(*map(flows.voltage, buses)))

    @cached_property
    def _inverse_diagonal(self) -> dict[int, Complex]:
        return self.elimination.inverse_diagonal()

    def driving_point_ohm(self, bus: str) -> Complex:
        """The impedance seen at a bus of a passive network, by order and candidate."""
        return self._inverse_diagonal[self.node[bus]] * self._squared_kv[self.node[bus]]

    @property
    def floating(self) -> list[str]:
        """One bus of each part of the plant in which, at some order, nothing returns a current."""
        buses = list(self.node)
        return [buses[pivot.node] for pivot in self.elimination.pivots if pivot.floating is not None]

    def refuse_floating(self, flows: "Flows") -> None:
        """Refuses a current that has nowhere to go."""
        for pivot in self.elimination.pivots:
            if pivot.floating is not None and pivot.node in flows.reduced:
                self._refuse(pivot.node, pivot.floating & (flows.reduced[pivot.node] != 0), self._no_path)

    def _check(self, flows: "Flows", given: Mapping[int, Complex], reduced: Mapping[int, Complex]) -> None:
        self.refuse_floating(flows)
        for pivot in (pivot for pivot in self.elimination.pivots if pivot.undamped is not None):
            driven = [weight * given[j] for j, weight in pivot.weights.items() if j in given]
            excited = total([reduced.get(pivot.node, np.zeros((1, 1, 1), dtype=complex)), *driven]) != 0
            self._refuse(pivot.node, pivot.undamped & excited, self._unbounded)
        ideal = [name for name in self.source_node if size(self.links[name].y).max() > _UNBOUNDED_A]
        for name in ideal[1:]:
            if size(flows.read(("through", name))).max() > _UNBOUNDED_A:
                problem = "It is joined to a source of another voltage, with no impedance between them."
                raise self._error(name, problem, "Give each source its fault level.")

    def _refuse(self, node: int, trouble: Mask, explain: Any) -> None:
        rows = np.flatnonzero(trouble.any(axis=(0, 2)))
        if rows.size:
            raise explain(list(self.node)[node], int(rows[0]))

    def _error(self, name: str, problem: str, remedy: str) -> InputError:
        return InputError(Finding(f"elements.{name}", problem, remedy, at=self.network.place(name)))

    def _where(self, bus: str, row: int) -> str:
        return f"order {self.orders.order[row, 0]:g} at bus {shown(bus)}{self.network.where}"

    def _no_path(self, bus: str, row: int) -> InputError:
        feeders = [self.network.feeders[nearer][0] for nearer in self.network.upstream(bus)]
        feeder = next((f for f in feeders if not self.links[f.name].y[row].any()), feeders[0])
        if isinstance(feeder, Series) and feeder.blocking_remedy and not self.orders.is_scan:
            problem = f"It blocks {self._where(feeder.bus, row)}, and that current has no other path."
            return self._error(feeder.name, problem, feeder.blocking_remedy)
        where = f"at bus {shown(bus)}" if self.orders.is_scan else f"of {self._where(feeder.bus, row)}"
        problem = f"The zero-sequence current {where} has no return path: "
        problem += f"{shown(feeder.name)} gives it no earthed neutral."
        if self.orders.is_scan:
            return InputError(Finding("sequence", problem, "Scan the positive sequence, or an earthed bus."))
        remedy = (
            'If it was measured on three wires, set triplens to "unbalance". '
            "Otherwise correct the vector group or connection, or add a zigzag."
        )
        return InputError(Finding("triplens", problem, remedy, at=("triplens",)))

    def _unbounded(self, bus: str, row: int) -> InputError:
        problem = f"The plant resonates exactly on {self._where(bus, row)} with no loss to bound the result."
        remedy = "Give this element its resistance, or add the plant's load."
        return self._error(self.network.feeders[bus][0].name, problem, remedy)


class Flows:
    """The voltages and currents of one solve, by group, order and candidate."""

    def __init__(
        self,
        nodal: Nodal,
        referred_v: dict[int, Complex],
        reduced: dict[int, Complex],
        drawn_a: Mapping[str, Complex],
    ) -> None:
        self.nodal = nodal
        self.network = nodal.network
        self.reduced = reduced
        self._referred_v = referred_v
        self._drawn_a = drawn_a

    def voltage(self, bus: str) -> Complex:
        return cast(Complex, self._referred_v[self.nodal.node[bus]] * self.nodal.base[bus])

    @cached_property
    def _differences(self) -> dict[tuple[int, int], Complex]:
        return self.nodal.elimination.differences(self._referred_v, self.reduced)

    def _drop(self, start: int, end: int) -> Complex:
        found = self._differences
        return found[start, end] if (start, end) in found else -found[end, start]

    def _entering(self, name: str, bus: str, *, earth: bool = True) -> Complex:
        """What a source or series element delivers to one of its buses."""
        link, node = self.nodal.links[name], self.nodal.node[bus]
        per_base = 1 / np.conj(self.nodal.base[bus])
        other = link.nodes[link.nodes[0] == node]
        if (node, other) in self._differences:
            current = self._differences[node, other] * (link.y * -per_base)
        else:
            current = self._differences[other, node] * (link.y * per_base)
        for legs in (link.ratio_s, link.earth_s) if earth else (link.ratio_s,):
            if node in legs:
                current = current - legs[node] * per_base * self._referred_v[node]
        return cast(Complex, current)

    def read(self, probe: Probe) -> Complex:
        """What a probe reads. A shunt's current is that of its admittance, without what it draws besides."""
        (what, name), network = probe, self.network
        if what == "voltage":
            return self.voltage(name)
        if what == "current":
            return total([self._entering(feeder.name, name) for feeder in network.feeders[name]])
        if what == "metered":
            return total([self._entering(element, name) for element in metered(network, name)])
        if name in network.shunts:
            return self._shunt_current(name)
        element, link = network.elements[name], self.nodal.links[name]
        if what == "across":
            return cast(Complex, self._drop(link.nodes[1], link.nodes[0]) * self.nodal.base[element.bus])
        current = self._entering(name, element.bus, earth=False)
        if isinstance(element, Series) and element.changes_voltage:
            # An earthed winding carries zero sequence that does not pass through.
            for node, s in link.earth_s.items():
                bus = element.bus if node == link.nodes[0] else element.other_bus
                turns = network.no_load_kv[bus] / network.no_load_kv[element.bus]
                earthed = s * self._referred_v[node] * (turns / np.conj(self.nodal.base[bus]))
                current = current + (-earthed if node == link.nodes[0] else earthed)
        return current

    def _shunt_current(self, name: str) -> Complex:
        nodal, shunt = self.nodal, self.network.shunts[name]
        bus = shunt.bus
        if (own := shunt.compensation(nodal.orders)) is None:
            return nodal.own_s[name] * self.voltage(bus)
        onward = [
            -self._entering(link.name, bus)
            for link in self.network.links
            if bus in (link.bus, link.other_bus) and link not in self.network.feeders[bus]
        ]
        left = total([nodal.shunt_s[bus] * self.voltage(bus) + self._drawn_a.get(bus, 0), *onward])
        # Each active filter of a bus works on what those listed before it have left.
        for other in self.network.shunts.values():
            if other.bus == bus and (share := other.compensation(nodal.orders)) is not None:
                if other is shunt:
                    break
                left = left * (1 - share)
        return -left * own


def metered(network: Network, bus: str) -> list[str]:
    """The elements whose current is judged at a bus: those that the assessment names, or else its feeders."""
    assessment = network.study.get("assessment", {})
    named = assessment.get("pcc_elements", ()) if bus == assessment.get("pcc") else ()
    live = [link.name for link in (*network.sources.values(), *network.links) if link.name in named]
    return live or [feeder.name for feeder in network.feeders[bus]]
