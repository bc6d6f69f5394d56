"""The states that a search gives the indices: many candidates, at the same cost in any size of plant."""

from functools import cached_property
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import NDArray

from .._circuit.arrays import Complex, Mask, Orders, Real, Value, abs2
from .._network.network import Network
from .._network.nodal import Probe
from .._network.scan import peak_orders
from .._network.solution import Solved
from . import immittance
from .corners import Integers
from .immittance import Parts
from .ports import Ports, port_voltages

#: Resonances are looked for at every so-manieth point of the scan, and then placed with all of them.
SCAN_STRIDE = 8


def _complex(g: Value | None, b: Value | None) -> Complex:
    """G − jB."""
    y: Complex = np.multiply(0.0 if b is None else b, -1j)
    return y if g is None else y + g


def _is_local_peak(values: Real) -> Mask:
    """For each row but the two ends."""
    return (values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:])


class PortState(Solved):
    """`network` is that of `ports`, with the candidates' values in its branches."""

    def __init__(self, network: Network, ports: Ports) -> None:
        super().__init__(network)
        self.ports = ports
        self._phasors: dict[Probe, Complex] = {}

    def _admittance(self, name: str, h: Real, orders: Orders | None = None) -> Parts:
        shunt = self.network.banks[name]
        g, b = immittance.admittance(shunt.circuit, h)
        if orders is None or shunt.carries_zero_sequence or orders.sequence.all():
            return g, b
        conducts = np.abs(orders.sequence)
        return None if g is None else g * conducts, None if b is None else b * conducts

    @cached_property
    def _branch_s(self) -> dict[str, Parts]:
        orders = self.network.orders
        return {name: self._admittance(name, orders.h, orders) for name in self.ports.port_of}

    @cached_property
    def _port_s(self) -> list[Parts]:
        return [immittance.total([self._branch_s[name] for name in names]) for names in self.ports.branches]

    @cached_property
    def _added_s(self) -> list[Complex]:
        resistors = self.ports.response.resistor_s
        return [
            _complex(*parts) - resistor_s for parts, resistor_s in zip(self._port_s, resistors, strict=True)
        ]

    @cached_property
    def _port_v(self) -> list[Complex]:
        return port_voltages(self.ports.response.z_ohm, self.ports.response.open_v, self._added_s)

    @cached_property
    def _drawn_a(self) -> list[Complex]:
        return [added_s * voltage for added_s, voltage in zip(self._added_s, self._port_v, strict=True)]

    def _branch(self, probe: Probe) -> str | None:
        return probe[1] if probe[0] == "through" and probe[1] in self.ports.port_of else None

    def phasors(self, probe: Probe) -> Complex:
        if probe not in self._phasors:
            response = self.ports.response
            found: Complex
            if name := self._branch(probe):
                found = _complex(*self._branch_s[name]) * self._port_v[self.ports.port_of[name]]
            elif probe[0] == "voltage" and probe[1] in response.buses:
                found = self._port_v[response.buses.index(probe[1])]
            else:
                found = self.ports.base.phasors(probe)
                for transfer, drawn_a in zip(response.transfers(probe), self._drawn_a, strict=True):
                    found = found + transfer * drawn_a[: len(found)]
            self._phasors[probe] = found
        return self._phasors[probe]

    def _seen_ohm(self, bus: str, which: Literal["scan", "orders"], rows: Integers | None = None) -> Complex:
        """At all the orders, or at the given rows: a column of them, or a column for each candidate."""
        response = self.ports.seen_from(bus, which)

        def at(column: NDArray[Any]) -> NDArray[Any]:
            return column.reshape(-1, 1) if rows is None else column.ravel()[rows]

        h = at(response.nodal.orders.h)
        added_s = [
            _complex(*immittance.total([self._admittance(name, h) for name in names])) - at(resistor_s)
            for names, resistor_s in zip(self.ports.branches, response.resistor_s, strict=True)
        ]
        z_ohm = [[at(z) for z in row] for row in response.z_ohm]
        voltages = port_voltages(z_ohm, [at(voltage) for voltage in response.open_v], added_s)
        if bus in response.buses:
            return voltages[response.buses.index(bus)]
        seen = at(response.flows.voltage(bus))
        for transfer, y, voltage in zip(response.transfers(("voltage", bus)), added_s, voltages, strict=True):
            seen = seen + at(transfer) * y * voltage
        return seen

    def impedance_ohm(self, bus: str, which: Literal["scan", "orders"]) -> Complex:
        return self._seen_ohm(bus, which)

    def peaks(self, bus: str) -> Real:
        """The full scan's resonances, padded with NaN, but for any too slight to show in a coarser scan."""
        coarse = np.arange(0, len(self.scan) - 2, SCAN_STRIDE)[:, None]
        z_ohm = self._seen_ohm(bus, "scan", coarse)
        is_peak = _is_local_peak(abs2(z_ohm))
        # A resonance too narrow to lift a point above its neighbours still bends the curve there.
        is_peak[2:-2] |= _is_local_peak(abs2(np.diff(z_ohm, 4, axis=0)))
        candidate, row = np.nonzero(is_peak.T)
        rank = np.arange(len(row)) - np.searchsorted(candidate, candidate)
        first = np.zeros((rank.max(initial=0) + 1, z_ohm.shape[1]), dtype=np.intp)
        first[rank, candidate] = row * SCAN_STRIDE

        # A peak is placed with two points above it, so the window's last one is left out.
        window = np.arange(2 * SCAN_STRIDE + 3)
        z_ohm = self._seen_ohm(bus, "scan", (window[:, None, None] + first).reshape(-1, first.shape[1]))
        within = np.fmax.reduce(peak_orders(self.scan[window], z_ohm.reshape(len(window), -1))[:-1], axis=0)
        placed: Real = within.reshape(first.shape) * self.scan[first]
        return placed


class OnePortState(PortState):
    """All the branches are on one bus, so magnitudes and powers need no complex arithmetic."""

    def __init__(self, network: Network, ports: Ports) -> None:
        super().__init__(network, ports)
        self._g, self._b = cast(tuple[Real | None, Real], self._port_s[0])
        # The divisor's weights are a single column, which is cheaper to fold into each numerator's.
        divisor = ports.magnitude(None)
        self._divisor_weights = divisor.weights[0]
        self._per_divisor = 1 / divisor.distances(self._g, self._b)[0]
        self._ratios: dict[Probe | None, Real] = {}
        self._port_voltage: Probe = ("voltage", ports.response.buses[0])
        self._squared: dict[Probe, Real] = {}
        self._fundamentals: dict[Probe, Complex] = {}

    def squared(self, probe: Probe) -> Real:
        if probe not in self._squared:
            found: Real
            if name := self._branch(probe):
                g, b = cast(tuple[Real | None, Real], self._branch_s[name])
                found = (b * b if g is None else b * b + g * g) * self.squared(self._port_voltage)
            else:
                magnitude = self.ports.magnitude(probe)
                if (first := self.ports.same_roots[probe]) not in self._ratios:
                    self._ratios[first] = magnitude.distances(self._g, self._b) * self._per_divisor
                groups = self._ratios[first] * (magnitude.weights / self._divisor_weights)
                found = magnitude.law.added(groups)
            self._squared[probe] = found
        return self._squared[probe]

    @cached_property
    def _fundamental_s(self) -> Complex:
        return _complex(None if self._g is None else self._g[0], self._b[0])

    def _fundamental_factor(self, probe: Probe | None) -> Complex:
        factor = self.ports.bilinear(probe)
        return cast(Complex, factor.a[0, 0, 0] * self._fundamental_s + factor.b[0, 0, 0])

    @cached_property
    def _per_fundamental_divisor(self) -> Complex:
        per_squared = self._per_divisor[0] / self._divisor_weights[0]
        return cast(Complex, self._fundamental_factor(None).conj() * per_squared)

    def fundamental(self, probe: Probe) -> Complex:
        if probe not in self._fundamentals:
            if name := self._branch(probe):
                g, b = cast(tuple[Real | None, Real], self._branch_s[name])
                found = _complex(None if g is None else g[0], b[0]) * self.fundamental(self._port_voltage)
            else:
                found = self._fundamental_factor(probe) * self._per_fundamental_divisor
            self._fundamentals[probe] = found
        return self._fundamentals[probe]

    def active_w(self, voltage: Probe, current: Probe) -> Real:
        if self._branch(current) or self.network.law.states > 1:
            return super().active_w(voltage, current)
        square, of_g, of_b, constant = self.ports.power(voltage, current)
        numerator = (square * self._b + of_b) * self._b + constant
        if self._g is not None:
            numerator += (square * self._g + of_g) * self._g
        return cast(Real, np.einsum("hn,hn->n", numerator, self._per_divisor))


def fast_state(network: Network, ports: Ports) -> PortState:
    return (OnePortState if len(ports.branches) == 1 else PortState)(network, ports)
