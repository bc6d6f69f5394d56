"""The fundamental voltages at which loads and generators hold their power."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .._circuit.arrays import Complex, Real, phase_v, size
from .._elements import Shunt
from .._errors import Finding, InputError, shown
from .network import Network
from .nodal import Nodal

_TOLERANCE = 1e-13
_MOST_REPETITIONS = 60
# Of the residual before the last step, which squares it.
_NEWTON_TOLERANCE = 1e-9
_MOST_NEWTON_STEPS = 20
_STAGES = 8


def load_flow(network: Network, drives_kva: Mapping[str, Complex]) -> list[Shunt]:
    """Those of an unsettled network's shunts that hold their power, each with its `solved_v`.

    The plant is solved once with their nominal admittances Y, for its open-circuit voltages V₀ and the
    impedances Z between their buses. What they draw beyond Y·V then moves those voltages.
    `drives_kva` is what bridges draw besides, by bus and candidate.
    """
    held = [shunt for shunt in network.shunts.values() if shunt.holds_power]
    if not held:
        return []
    buses = list(dict.fromkeys([*(shunt.bus for shunt in held), *drives_kva]))
    orders = network.orders_at([1])
    nodal = Nodal(network, orders)
    emf_v = {name: np.full((1, 1, 1), network.emf_v(source)[1]) for name, source in network.sources.items()}
    flows = nodal.solve(emf_v, {})
    # By candidate and bus, each a column.
    open_v = np.stack(np.broadcast_arrays(*(flows.voltage(bus)[0, 0] for bus in buses)), axis=1)[:, :, None]
    z_ohm = nodal.transfer_ohm(buses)[:, :, 0].transpose(2, 0, 1)

    nominal_v = phase_v(np.array([[network.kv[bus]] for bus in buses]))
    nominal_s = np.zeros((orders.h.shape[1], len(buses), 1), dtype=complex)
    delivered_va = np.zeros((len(buses), 1), dtype=complex)
    for shunt in held:
        nominal_s[:, buses.index(shunt.bus), 0] += shunt.admittance(orders)[0]
        delivered_va[buses.index(shunt.bus)] += shunt.delivered_kva / 0.003
    conjugate_va = nominal_s * nominal_v**2 - delivered_va.conj()
    for bus, kva in drives_kva.items():
        conjugate_va = (
            conjugate_va + np.eye(len(buses))[buses.index(bus), :, None] * (kva.conj() / 0.003)[:, None, None]
        )

    equations = _Equations(open_v, z_ohm, nominal_s, conjugate_va, nominal_v)
    with np.errstate(all="ignore"):
        voltage = equations.by_repetition()
        voltage = equations.by_newton() if voltage is None else voltage
    if voltage is not None:
        return [shunt.changed(solved_v=voltage[:, buses.index(shunt.bus), 0]) for shunt in held]
    raise _collapse(network, [*held, *network.drives.values()], buses, z_ohm[0], conjugate_va[0] / nominal_v)


@dataclass(frozen=True)
class _Equations:
    """V = V₀ − Z·(conj(S/V) − Y·V), by candidate and bus. Each method gives V, or None if it finds none."""

    open_v: Complex
    z_ohm: Complex
    nominal_s: Complex
    conjugate_va: Complex
    nominal_v: Real

    def _next(self, voltage: Complex, share: float = 1) -> Complex:
        excess_a = share * self.conjugate_va / voltage.conj() - self.nominal_s * voltage
        return self.open_v - self.z_ohm @ excess_a

    def by_repetition(self) -> Complex | None:
        """Cheap, and quick unless the plant is near the most that it can carry."""
        voltage = self.open_v
        for _ in range(_MOST_REPETITIONS):
            before, voltage = voltage, self._next(voltage)
            if (size(voltage - before) < _TOLERANCE * self.nominal_v).all():
                return voltage
        return None

    def by_newton(self) -> Complex | None:
        """In stages from no load to full, to stay on the upper half of the nose curve."""
        voltage, count = self.open_v, len(self.nominal_v)
        for share in np.linspace(0, 1, _STAGES + 1).tolist():
            for _ in range(_MOST_NEWTON_STEPS):
                # The residual changes by a·dV + b·conj(dV).
                a = np.eye(count) - self.z_ohm * self.nominal_s.mT
                b = -share * self.z_ohm * (self.conjugate_va / voltage.conj() ** 2).mT
                jacobian = np.block([[(a + b).real, (b - a).imag], [(a + b).imag, (a - b).real]])
                residual = self._next(voltage, share) - voltage
                try:
                    step = np.linalg.solve(jacobian, np.concatenate([residual.real, residual.imag], axis=1))
                except np.linalg.LinAlgError:
                    return None
                voltage = voltage + step[:, :count] + 1j * step[:, count:]
                if (size(residual) < _NEWTON_TOLERANCE * self.nominal_v).all():
                    break
            else:
                return None
        return voltage


def _size_kw(shunt: Shunt) -> float:
    return shunt.load_kw or abs(shunt.fields.get("kw", 0))


def _collapse(
    network: Network, held: list[Shunt], buses: list[str], z_ohm: Complex, current_a: Complex
) -> InputError:
    """Names the largest element on the bus whose voltage its stated currents would move most."""
    moved = np.abs(z_ohm @ current_a)[:, 0] / [network.kv[bus] for bus in buses]
    bus = buses[int(moved.argmax())]
    largest = max((s for s in held if s.bus == bus), key=_size_kw)
    problem = (
        f"The load flow does not converge{network.where}: "
        f"the supply cannot carry the power at bus {shown(bus)}, where {shown(largest.name)} is the largest."
    )
    remedy = "Check its kW, the ratings of what feeds that bus, and the fault level. Or reduce the load."
    return InputError(Finding(f"elements.{largest.name}", problem, remedy, at=network.place(largest.name)))
