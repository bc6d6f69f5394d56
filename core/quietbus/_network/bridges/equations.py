"""Bridges on a network as a complementarity problem on a time grid, with the network kept in frequency.

Each bridge has one unknown wave, x(θ) ≥ 0: the current in the valve pair (a+, b−). In a balanced plant the
other five pairs carry the same wave, 60° apart, so

    i_a = x(θ) + x(θ − 60°) − x(θ − 180°) − x(θ − 240°)        i_dc = Σk x(θ − 60°·k)

The pair's reverse voltage, w = v_dc − v_ab, is linear in x, and a valve either conducts or blocks:

    w = M·x + q + V0 ≥ 0,   x·w = 0

M is circulant. Its eigenvalue at order h is 6·W(h) times the AC impedance at h = 6k ± 1, or the DC one at
h = 6k. W(h) averages a voltage over the step that ends at each sample, which is exact for an inductor.
q is the open-circuit line voltage, negated, and V0 the mean voltage of a DC capacitor.

All is in each bridge's own per unit. Waves are arrays [bridge, sample] of one whole cycle.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ..._circuit.arrays import Complex, Real
from ..._circuit.bridge import WIRING_PU, Bridge


class Grid:
    """`n` samples in each 60°, and the orders that they resolve."""

    def __init__(self, n: int) -> None:
        self.n, self.samples, self.step_rad = n, 6 * n, math.pi / 3 / n
        self.orders = h = np.arange(3 * n + 1)
        self.ac_orders = h[(h % 6 == 1) | (h % 6 == 5)]
        self.sequence = np.where(self.ac_orders % 6 == 1, 1, -1)
        #: W(h).
        self.averaging = np.exp(-0.5j * h * self.step_rad) * np.sinc(h / self.samples)
        #: The rms line current, for each unit of the pair current's discrete Fourier transform.
        self.line = (1 + np.exp(-1j * math.pi / 3 * self.ac_orders)) * (2 * math.sqrt(2) / self.samples)


@cache
def grid_of(n: int) -> Grid:
    return Grid(n)


@dataclass(frozen=True)
class Supply:
    """The network at the buses that have bridges (the ports), with every bridge removed.

    Orders are a grid's `ac_orders`, or those of any finer grid.
    """

    #: [order, port, port]: the drop at one port for a current drawn at another, in per unit on 1 kW.
    impedance_pu: Complex
    #: [port, order]: the open-circuit voltage, rms.
    voltage_pu: Complex
    frequency_pu: float = 1.0


class BridgeSet:
    """The bridges of a plant as arrays, one entry for each."""

    def __init__(self, bridges: Sequence[Bridge], ports: Sequence[int], rated_kw: Sequence[float]) -> None:
        self.count = len(bridges)
        self.port = np.array(ports)
        self.rated_kw = np.array(rated_kw)
        self.reactor, self.choke, self.capacitor, load, self.firing, self.shift = np.array(
            [
                (b.reactor_pu, b.choke_pu, b.capacitor_pu, b.load_pu, b.firing_rad or 0.0, b.shift_rad)
                for b in bridges
            ]
        ).T
        #: DC volts times DC amperes, on the bases of one phase.
        self.power = 3 * load
        self.has_capacitor = self.capacitor > 0
        self.has_thyristors = np.array([bridge.firing_rad is not None for bridge in bridges])
        #: [port, bridge]: turns per-unit currents of bridges into those of ports, on 1 kW.
        self.to_ports = (np.arange(max(ports) + 1)[:, None] == self.port) * self.rated_kw + 0j


class Equations:
    """M and q, for given load resistors and given angles of the fundamental at each bridge's bus.

    Each bridge has its own time axis. That of diodes starts 90° before the peak of v_ab; that of
    thyristors one step after they are fired, so the firing needs no rounding to the grid.
    """

    def __init__(
        self, bridges: BridgeSet, supply: Supply, grid: Grid, bus_rad: Real, resistor_pu: Real
    ) -> None:
        self.bridges, self.grid, self.resistor_pu = bridges, grid, resistor_pu
        ac, n = grid.ac_orders, grid.n
        self.impedance = supply.impedance_pu[:n]
        lead = np.where(
            bridges.has_thyristors, bridges.firing - math.pi / 3 + grid.step_rad, -2 * math.pi / 3
        )
        #: Where each bridge's time axis starts, on that of the network.
        self.start_rad = start = lead - bus_rad - bridges.shift
        #: [bridge, order]: turns a phasor of the bus into one of the bridge, on the bridge's time axis.
        self.turn = np.exp(1j * (start[:, None] * ac + bridges.shift[:, None] * grid.sequence))
        self._back = self.turn.conj()
        self._coupled = self.turn * (6 * grid.averaging[ac])

        h = grid.orders * supply.frequency_pu
        own = np.zeros((bridges.count, len(h)), dtype=complex)
        own[:, ac] = WIRING_PU + 1j * bridges.reactor[:, None] * h[ac]
        own[:, ::6] = (WIRING_PU + resistor_pu)[:, None] + 1j * bridges.choke[:, None] * h[::6]
        #: [bridge, order 6k > 0]: the impedance of the DC capacitor.
        self.capacitor = -1j * bridges.capacitor[:, None] / h[6::6]
        own[:, 6::6] += self.capacitor
        self._own = own * (6 * grid.averaging)

        line_v = np.zeros_like(own)
        scale = grid.line.conj() * grid.averaging[ac] * (-(grid.samples**2) / 4)
        line_v[:, ac] = supply.voltage_pu[bridges.port, :n] * self.turn * scale
        self.q: Real = np.fft.irfft(line_v)

    def times(self, x: Real) -> Real:
        """M·x."""
        ac = self.grid.ac_orders
        spectrum = np.fft.rfft(x)
        drawn = self.bridges.to_ports @ (spectrum[:, ac] * self._back)
        drop = (self.impedance @ drawn.T[:, :, None])[:, self.bridges.port, 0].T
        spectrum *= self._own
        spectrum[:, ac] += drop * self._coupled
        return np.fft.irfft(spectrum)

    @cached_property
    def kernels(self) -> Real:
        """[bridge, bridge, lag]: the first column of each block of M."""
        bridges = self.bridges
        shared = self.impedance[:, bridges.port[:, None], bridges.port].transpose(1, 2, 0)
        eigenvalues = np.eye(bridges.count)[:, :, None] * self._own
        eigenvalues[:, :, self.grid.ac_orders] += (
            shared * self._coupled[:, None] * (self._back * bridges.rated_kw[:, None])
        )
        return np.fft.irfft(eigenvalues)

    @cached_property
    def own_kernels(self) -> Real:
        """[bridge, lag]: the same for the diagonal blocks alone."""
        bridges, ac = self.bridges, self.grid.ac_orders
        eigenvalues = self._own.copy()
        shared = self.impedance[:, bridges.port, bridges.port].T * bridges.rated_kw[:, None]
        eigenvalues[:, ac] += shared * (6 * self.grid.averaging[ac])
        return np.fft.irfft(eigenvalues)

    def line_currents(self, x: Real) -> Complex:
        """[bridge, order]: the rms current drawn from phase a of the bus."""
        currents: Complex = np.fft.rfft(x)[:, self.grid.ac_orders] * self.grid.line * self._back
        return currents

    def dc_currents(self, x: Real) -> Real:
        """[bridge, sample], over the 60° in which the DC side repeats."""
        total: Real = x.reshape(len(x), 6, -1).sum(axis=1)
        return total
