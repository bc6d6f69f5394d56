"""A plant solved once, with the buses of a design's branches as ports.

A candidate changes only the admittances at the ports, so every voltage and current is the base solution
plus the response to the currents that the ports then draw (the compensation theorem). In the base solution
each branch is a resistor, which the candidate takes off again. So the base exists even where a branch is the
only return for a current, and no lossless resonance of the bare plant makes it singular.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from .._circuit import oneport
from .._circuit.arrays import Complex, Orders, Real
from .._elements import Bank
from .._network.network import Network
from .._network.nodal import Flows, Nodal, Probe
from .._network.operating_point import settled
from .._network.solution import Solution
from .bilinear import Bilinear, Magnitude

_INJECTED_A = np.full((1, 1, 1), -1, dtype=complex)


def _as_resistor(shunt: Bank) -> Bank:
    return shunt.changed(circuit=oneport.Component("R", "R", next(oneport.components(shunt.circuit)).ohm))


class Response:
    """The base plant at some orders: its flows, and those that an ampere drawn at each port adds."""

    def __init__(self, nodal: Nodal, flows: Flows, at_port: Sequence[Sequence[Bank]]) -> None:
        self.nodal = nodal
        self.flows = flows
        self.buses: list[str] = [shunts[0].bus for shunts in at_port]
        self.resistor_s: list[Real] = [
            np.sum([s.admittance(nodal.orders).real for s in shunts], axis=0) for shunts in at_port
        ]
        # Where no branch conducts, no ampere is drawn: it might have no path.
        self._per_ampere = [
            nodal.solve({}, {bus: np.sign(resistor_s)[None].astype(complex)})
            for bus, resistor_s in zip(self.buses, self.resistor_s, strict=True)
        ]
        self.open_v = [flows.voltage(bus) for bus in self.buses]
        self.z_ohm = [[-unit.voltage(bus)[0] for unit in self._per_ampere] for bus in self.buses]
        self._transfers: dict[Probe, list[Complex]] = {}

    def transfers(self, probe: Probe) -> list[Complex]:
        """What a probe gains for an ampere drawn at each port."""
        if probe not in self._transfers:
            self._transfers[probe] = [unit.read(probe)[0] for unit in self._per_ampere]
        return self._transfers[probe]


def port_voltages(z_ohm: list[list[Complex]], open_v: list[Complex], added_s: list[Complex]) -> list[Complex]:
    """Solves (1 + Z·ΔY)·V = V₀ for every order and candidate, by elimination.

    Each pivot is the divisor of a real network, in which the later ports still have their resistors, so
    none is zero unless that network resonates without loss.
    """
    ports = range(len(open_v))
    matrix = [[z_ohm[i][j] * added_s[j] for j in ports] for i in ports]
    voltages = list(open_v)
    for k in ports:
        pivot = 1 / (1 + matrix[k][k])
        voltages[k] = voltages[k] * pivot
        for j in ports[k + 1 :]:
            matrix[k][j] = matrix[k][j] * pivot
        for i in ports[k + 1 :]:
            voltages[i] = voltages[i] - matrix[i][k] * voltages[k]
            for j in ports[k + 1 :]:
                matrix[i][j] = matrix[i][j] - matrix[i][k] * matrix[k][j]
    for k in reversed(ports):
        for j in ports[k + 1 :]:
            voltages[k] = voltages[k] - matrix[k][j] * voltages[j]
    return voltages


class Ports:
    """What no candidate changes in one state of a plant. `network` has the branches, at any values."""

    def __init__(self, network: Network, branches: Sequence[str]) -> None:
        self.network = network = settled(network)
        resistors = [_as_resistor(network.banks[name]) for name in branches if name in network.banks]
        at_bus: dict[str, list[Bank]] = {}
        for shunt in resistors:
            at_bus.setdefault(shunt.bus, []).append(shunt)
        self._resistors = list(at_bus.values())
        #: For each port, the branches in service at it.
        self.branches: list[list[str]] = [[s.name for s in shunts] for shunts in self._resistors]
        self.port_of = {name: port for port, names in enumerate(self.branches) for name in names}
        self.base = Solution(network.with_banks(resistors))
        self.response = Response(self.base.nodal, self.base.flows, self._resistors)
        self._seen_from: dict[tuple[str, str], Response] = {}
        self._bilinear: dict[Probe | None, Bilinear] = {}
        self._magnitudes: dict[Probe | None, Magnitude] = {}
        self._powers: dict[tuple[Probe, Probe], list[Real]] = {}
        #: For each probe whose magnitude has been asked for, the first one that has the same roots.
        self.same_roots: dict[Probe | None, Probe | None] = {}

    def seen_from(self, bus: str, which: Literal["scan", "orders"]) -> Response:
        """The passive positive-sequence network fed with an ampere at a bus, whose volts are then ohms."""
        if (bus, which) not in self._seen_from:
            orders: Real = self.base.scan if which == "scan" else self.network.orders.order
            nodal = Nodal(self.base.network, Orders.scan(orders, self.network.frequency_pu))
            flows = nodal.solve({}, {bus: _INJECTED_A})
            self._seen_from[bus, which] = Response(nodal, flows, self._resistors)
        return self._seen_from[bus, which]

    def bilinear(self, probe: Probe | None) -> Bilinear:
        """With one port, a probe's numerator in x = x₀ + t·V₀·ΔY/(1 + Z·ΔY); for None, the divisor."""
        if probe not in self._bilinear:
            response = self.response
            z_ohm, open_v = response.z_ohm[0][0][None], response.open_v[0]
            if probe is None:
                base, slope = np.ones_like(z_ohm), z_ohm
            elif probe == ("voltage", response.buses[0]):
                base, slope = open_v, np.zeros_like(open_v)
            else:
                base = self.base.phasors(probe)
                slope = base * z_ohm + response.transfers(probe)[0] * open_v[: len(base)]
            self._bilinear[probe] = Bilinear(slope, base - slope * response.resistor_s[0])
        return self._bilinear[probe]

    def magnitude(self, probe: Probe | None) -> Magnitude:
        if probe not in self._magnitudes:
            new = Magnitude(self.bilinear(probe), self.network.law)
            alike = (other for other, known in self._magnitudes.items() if other and new.shares_roots(known))
            self.same_roots[probe] = next(alike, probe)
            self._magnitudes[probe] = new
        return self._magnitudes[probe]

    def power(self, voltage: Probe, current: Probe) -> list[Real]:
        """With one port, the coefficients of the power's numerator, over the divisor's weights."""
        if (voltage, current) not in self._powers:
            terms = self.bilinear(voltage).power(self.bilinear(current))
            self._powers[voltage, current] = [term / self.magnitude(None).weights[0] for term in terms]
        return self._powers[voltage, current]
