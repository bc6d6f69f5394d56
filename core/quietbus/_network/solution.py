"""A solved network, as the indices see it."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Literal, cast

import numpy as np

from .._circuit.arrays import Complex, Orders, Real
from .._circuit.branches import acts_on
from .._circuit.spectra import summed_squared
from .network import Network
from .nodal import Flows, Ladder
from .scan import scan_orders

#: A bus's voltage, the current that feeds a bus, the current through an element, or the voltage across a
#: series one. A transformer's current is that of its windings, as seen from the bus that it feeds.
Probe = tuple[Literal["voltage", "current", "through", "across"], str]


class State(ABC):
    """Voltages and currents for one or many candidates. A faster solver overrides what it can do better."""

    def __init__(self, network: Network) -> None:
        self.network = network

    @abstractmethod
    def phasors(self, probe: Probe) -> Complex:
        """By group, order and candidate."""

    @abstractmethod
    def impedance_ohm(self, bus: str, which: Literal["scan", "orders"]) -> Complex:
        """The passive positive-sequence impedance seen at a bus: over `scan`, or at the network's orders."""

    @cached_property
    def scan(self) -> Real:
        return scan_orders(self.network.order_list[-1])

    def squared(self, probe: Probe) -> Real:
        """|x|² by order and candidate, with the groups added by the study's law."""
        return summed_squared(self.phasors(probe), self.network.exponents)

    def fundamental(self, probe: Probe) -> Complex:
        return cast(Complex, self.phasors(probe)[0, 0])

    def active_w(self, voltage: Probe, current: Probe) -> Real:
        """Σ Re(V·I*) per phase. Between groups the angle is unknown, and the product averages to zero."""
        return cast(Real, (self.phasors(voltage) * self.phasors(current).conj()).real.sum(axis=(0, 1)))


def probed(ladder: Ladder, flows: Flows, probe: Probe) -> Complex:
    """What a probe reads in any flows. A harmonic source's own spectrum is not included."""
    (what, name), network = probe, ladder.network
    if what in ("voltage", "current"):
        return (flows.voltage if what == "voltage" else flows.current)[name]
    if name in network.series:
        branch = network.series[name]
        port, current = ladder.ports[branch.child], flows.current[branch.child]
        if branch.parent is None:
            return current if what == "through" else current * port.z
        upstream = flows.voltage[branch.parent]
        if what == "across":
            return port.transfer * upstream - flows.voltage[branch.child]
        return current + upstream * port.parent_y / branch.ratio
    shunt = network.shunts[name]
    bus = shunt.element["bus"]
    if shunt.element["type"] != "active_filter":
        return shunt.admittance(ladder.orders) * flows.voltage[bus]
    # Each active filter of a bus works on what those listed before it have left.
    left = flows.uncompensated[bus]
    for other in (s.element for s in network.shunts.values()):
        if other["type"] == "active_filter" and other["bus"] == bus:
            taken = left * (other["compensation_pct"] / 100 * acts_on(other, ladder.orders))
            if other["id"] == name:
                break
            left = left - taken
    return cast(Complex, -taken)


class Solution(State):
    """The full solve."""

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self.ladder = Ladder(network)
        self.flows = self.ladder.solve(*network.excitation)
        self._scans: dict[str, Ladder] = {}

    def phasors(self, probe: Probe) -> Complex:
        found = probed(self.ladder, self.flows, probe)
        if probe[0] == "through" and probe[1] in self.network.drawn_a:
            return found[:1] + self.network.column(self.network.drawn_a[probe[1]])
        return found

    def impedance_ohm(self, bus: str, which: Literal["scan", "orders"]) -> Complex:
        if which not in self._scans:
            orders = self.scan if which == "scan" else self.network.orders.order
            self._scans[which] = Ladder(self.network, Orders.scan(orders, self.network.frequency_pu))
        return self._scans[which].driving_point_ohm[bus]


def unfiltered_fundamental(network: Network) -> Flows:
    """The fundamental, at nominal frequency, before any filter."""
    if "unfiltered" not in network.memo:
        first = Orders.harmonic([1], unbalanced_triplens=False, frequency_pu=1.0)
        emf_v = np.full((1, 1, 1), network.emf_v[1])
        network.memo["unfiltered"] = Ladder(network.before_filters(), first).solve(emf_v, {})
    return cast(Flows, network.memo["unfiltered"])


def uncompensated_ohm(network: Network) -> dict[str, Complex]:
    """The impedance seen at each bus, at the network's orders, with no capacitor and no filter."""
    if "uncompensated" not in network.memo:
        bare = network.without().without({"capacitor"})
        orders = Orders.scan(network.orders.order, network.frequency_pu)
        network.memo["uncompensated"] = Ladder(bare, orders).driving_point_ohm
    return cast(dict[str, Complex], network.memo["uncompensated"])
