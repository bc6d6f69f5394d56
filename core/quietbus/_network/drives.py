"""The drives of a network: what their bridges see of it, and the currents that they draw from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .._circuit.arrays import SQRT3, Complex, Real, phase_v
from .._circuit.bridge import Bridge, Rectified
from .._elements.drive import Drive
from .._errors import Finding, InputError, shown
from .._fields.common import MAX_BRIDGES
from .bridges.equations import BridgeSet, Supply, grid_of
from .bridges.steady_state import FINE, SteadyState, steady_state
from .network import Network, column
from .nodal import Nodal

#: The grids on which a bridge that does not settle is tried again.
_FINER = (FINE, 144)
#: Of P·|Z|/V². Through a reactance a bridge can take 0.48 of it at most, and thyristors cos²α times that.
#: A failure near there is no fault of the grid, and a solve far beyond it would only waste time.
_OVERLOADED, _IMPOSSIBLE = 0.4, 0.8

#: A source's name, and an order of its background.
Background = tuple[str, int]


@dataclass(frozen=True)
class Ports:
    """A linear network as the bridges see it, by candidate. Units and other axes are those of `Supply`."""

    impedance_pu: Complex
    voltage_pu: Complex
    #: For each background of unknown angle: its row among the orders, and its share of `voltage_pu`.
    backgrounds: list[tuple[int, Complex]]
    frequency_pu: Real

    def supply(self, candidate: int, turns: Complex | None) -> Supply:
        voltage = self.voltage_pu[candidate]
        if turns is not None:
            voltage = voltage.copy()
            for (row, share), turn in zip(self.backgrounds, turns, strict=True):
                voltage[:, row] += share[candidate] * (turn - 1)
        return Supply(self.impedance_pu[candidate], voltage, float(self.frequency_pu[candidate]))


class Drives:
    """The drives that are solved as circuits. Bridges of equal per-unit data on one bus are solved as one."""

    def __init__(self, network: Network) -> None:
        self.drives = list(network.drives.values())
        self.buses = list(dict.fromkeys(drive.bus for drive in self.drives))
        distinct: dict[tuple[int, Bridge], int] = {}
        members = [
            (row, distinct.setdefault((self.buses.index(drive.bus), bridge), len(distinct)), rated_kw)
            for row, drive in enumerate(self.drives)
            for bridge, rated_kw in drive.bridges
        ]
        if len(distinct) > MAX_BRIDGES:
            problem = f"There are {len(distinct)} different bridges{network.where}: more than {MAX_BRIDGES}."
            remedy = "Drives on one bus with the same per cents count as one: give the small ones the same."
            raise InputError(Finding("elements", problem, remedy, at=("elements",)))
        self._rated_kw = np.zeros((len(self.drives), len(distinct)))
        for row, position, rated_kw in members:
            self._rated_kw[row, position] += rated_kw
        kv = np.array([[drive.kv] for drive in self.drives])
        self._to_amperes = self._rated_kw / (SQRT3 * kv) + 0j
        self._to_volts = self._rated_kw / self._rated_kw.sum(axis=1, keepdims=True) * phase_v(kv)
        self.bridges = BridgeSet(
            [bridge for _, bridge in distinct],
            [port for port, _ in distinct],
            self._rated_kw.sum(axis=0).tolist(),
        )
        #: How many of the orders 6k ± 1 the results list.
        self.listed = sum(h % 6 in (1, 5) for h in range(network.order_list[-1] + 1))
        self.backgrounds: list[Background] = [
            (name, order)
            for name in network.unknown_backgrounds
            for order, volts in network.sources[name].emf_v.items()
            if volts and network.turns_with_bridges(order)
        ]
        emf_v = {name: source.emf_v for name, source in network.sources.items()}
        self.background_pu = np.array([abs(emf_v[name][h] / emf_v[name][1]) for name, h in self.backgrounds])
        # The last solution starts the next: of another round or candidate, or of a copy with other filters.
        self._last: dict[int, SteadyState] = network.memo.setdefault(("bridges", *distinct), {})
        # Better still is the same candidate's solution of the round before.
        self._before: dict[tuple[int, int], SteadyState] = {}

    def expected_kva(self) -> dict[str, Complex]:
        """By bus, about what the bridges will draw: a start for the load flow."""
        bridges = self.bridges
        lag = np.where(bridges.has_thyristors, np.minimum(bridges.firing + 0.1, 1.4), 0.2)
        kva = bridges.to_ports @ (bridges.power / 3 * (1 + 1j * np.tan(lag)))
        return dict(zip(self.buses, kva[:, None], strict=True))

    def ports(self, network: Network, n: int) -> Ports:
        """Solves a linear network, without its bridges, for its sources and for an ampere at each port.

        Under a summation law only the background is in step with the bridges, so fixed spectra stay out.
        """
        orders = grid_of(n).ac_orders.tolist()
        unknown = list(dict.fromkeys(name for name, _ in self.backgrounds))
        group = np.arange(1 + len(unknown) + len(self.buses))[:, None, None]
        emf_v = {
            name: column(network.emf_v(source), orders)
            * ((group == 0) | (group == 1 + unknown.index(name) if name in unknown else False))
            for name, source in network.sources.items()
        }
        drawn_a = {bus: (group == 1 + len(unknown) + k) + 0j for k, bus in enumerate(self.buses)}
        for name, shunt in network.shunts.items():
            if name in network.drives:
                continue
            phasors = {} if network.groups.get(name) else dict(network.drawn_a.get(name, {}))
            if (fundamental_a := shunt.fundamental_a) is not None:
                phasors[1] = fundamental_a
            if phasors:
                drawn_a[shunt.bus] = drawn_a.get(shunt.bus, 0) + (group == 0) * column(phasors, orders)
        flows = Nodal(network, network.orders_at(orders)).solve(emf_v, drawn_a)
        kv = np.array([network.kv[bus] for bus in self.buses])
        # By candidate, order, port and group.
        volts = np.array(np.broadcast_arrays(*map(flows.voltage, self.buses))).transpose(3, 2, 0, 1)
        open_pu = volts[..., : 1 + len(unknown)] / phase_v(kv)[:, None]
        rows = [(orders.index(order), 1 + unknown.index(name)) for name, order in self.backgrounds]
        return Ports(
            volts[..., 1 + len(unknown) :] / (-1000 * kv * kv[:, None]),
            open_pu[..., 0].transpose(0, 2, 1),
            [(row, open_pu[:, row, :, source]) for row, source in rows],
            np.broadcast_to(np.ravel(network.frequency_pu), len(volts)),
        )

    def solved(
        self, network: Network, ports: Ports, n: int, candidate: int, turns: Complex | None = None
    ) -> SteadyState:
        """The steady state of one candidate, with each of `backgrounds` turned by a unit phasor."""
        start = self._before.get((n, candidate)) or self._last.get(n) or next(iter(self._last.values()), None)
        supply = ports.supply(candidate, turns)
        strain = self._strain(supply)
        found = steady_state(self.bridges, supply, n, start) if strain.max() < _IMPOSSIBLE else None
        is_overloaded = found is None and (strain / np.cos(self.bridges.firing) ** 2).max() > _OVERLOADED
        for finer in (finer for finer in _FINER if finer > n and not is_overloaded):
            found = found or steady_state(
                self.bridges, self.ports(network, finer).supply(candidate, turns), finer
            )
        if not found:
            raise self.refusal(network, supply)
        self._last[n] = self._before[n, candidate] = found
        return found

    def _strain(self, supply: Supply) -> Real:
        """By bridge: P·|Z|/V², with the power of all bridges and the impedance that they share with it."""
        bridges = self.bridges
        shared = np.abs(supply.impedance_pu[0]) @ (bridges.to_ports.real @ bridges.power)
        volts = np.abs(supply.voltage_pu[bridges.port, 0])
        strain: Real = (shared[bridges.port] + bridges.reactor * bridges.power) / (3 * volts**2)
        return strain

    def all_solved(self, network: Network, n: int) -> tuple[Ports, list[SteadyState]]:
        """Of every candidate, at the given angles."""
        ports = self.ports(network, n)
        return ports, [
            self.solved(network, ports, n, candidate) for candidate in range(len(ports.voltage_pu))
        ]

    def currents_a(self, state: SteadyState) -> Complex:
        """[drive, order], at the orders 6k ± 1 that the results list."""
        known = min(self.listed, state.equations.grid.n)
        currents = np.zeros((len(self.drives), self.listed), dtype=complex)
        currents[:, :known] = self._to_amperes @ state.currents_pu[:, :known]
        return currents

    def drawn_kva(self, ports: Ports, states: Sequence[SteadyState]) -> dict[str, Complex]:
        """By bus and candidate, the fundamental power of the bridges."""
        current = np.array([self.bridges.to_ports @ state.currents_pu[:, 0] for state in states])
        voltage = ports.voltage_pu[:, :, 0] - (ports.impedance_pu[:, 0] @ current[:, :, None])[:, :, 0]
        return dict(zip(self.buses, (voltage * current.conj()).T, strict=True))

    def voltage_change_pu(
        self, ports: Ports, before: Mapping[str, Complex], after: Mapping[str, Complex]
    ) -> float:
        """The most by which a change in the bridges' power moves a voltage."""
        change_kva = np.array([after[bus] - before[bus] for bus in self.buses]).T
        return float(np.abs(ports.impedance_pu[:, 0] @ change_kva.conj()[:, :, None]).max())

    def dc_v(self, state: SteadyState) -> Real:
        """[drive, sample]. A multi-pulse drive's bridges share a capacitor, so their ripples average."""
        volts: Real = self._to_volts @ state.dc_voltages_pu
        return volts

    def rectified(self, network: Network, states: Sequence[SteadyState]) -> list[Drive]:
        """The drives with what was solved for them, from one state for each candidate."""
        current_a = np.stack([self.currents_a(state) for state in states], axis=2)
        waves = [self.dc_v(state) for state in states]
        mean_v = np.stack([wave.mean(axis=1) for wave in waves], axis=1)
        ripple = np.stack([ripple_pct(wave) for wave in waves], axis=1)
        whole_a = self._to_amperes @ states[0].currents_pu
        orders = [h for h in range(network.order_list[-1] + 1) if h % 6 in (1, 5)]
        return [
            drive.changed(
                rectified=Rectified(orders, current_a[None, k], mean_v[k], ripple[k], whole_a[k], waves[0][k])
            )
            for k, drive in enumerate(self.drives)
        ]

    def refusal(self, network: Network, supply: Supply) -> InputError:
        """Names the drive whose own power asks most of the impedance that feeds it."""
        bridges = self.bridges
        shared = np.abs(supply.impedance_pu[0, bridges.port, bridges.port]) * self._rated_kw
        strain = (
            (shared + bridges.reactor * (self._rated_kw > 0)) * bridges.power / np.cos(bridges.firing) ** 2
        )
        name = self.drives[int(strain.max(axis=1).argmax())].name
        problem = (
            f"The bridge of {shown(name)} finds no steady state{network.where}: the supply cannot carry the "
            "drives' power, or an undamped resonance upsets their conduction."
        )
        remedy = (
            "Check its rating, load and firing angle, the fault level and the transformer. "
            "If they are right, enter its line reactor, the other loads and the capacitors' reactors."
        )
        return InputError(Finding(f"elements.{name}", problem, remedy, at=network.place(name)))


def ripple_pct(dc_v: Real) -> Real:
    """Peak to peak, over the mean, along the last axis."""
    ripple: Real = 100 * (dc_v.max(axis=-1) - dc_v.min(axis=-1)) / dc_v.mean(axis=-1)
    return ripple
