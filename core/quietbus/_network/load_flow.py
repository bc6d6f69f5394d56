"""The fundamental voltages at which loads and generators hold their power."""

from collections.abc import Mapping

import numpy as np

from .._circuit.arrays import Complex, phase_v, size
from .._elements import Shunt
from .._errors import Finding, InputError, shown
from .network import Network
from .nodal import Nodal

_TOLERANCE = 1e-13
_MOST_ROUNDS = 2000
# Beyond these, in per unit, the iteration has left the voltages at which a plant runs.
_LOWEST_PU, _HIGHEST_PU = 0.05, 5


def load_flow(network: Network, drives_kva: Mapping[str, Complex]) -> list[Shunt]:
    """Those of an unsettled network's shunts that hold their power, each with its `solved_v`.

    The plant is solved once with their nominal admittances Y, for its open-circuit voltages V₀ and the
    impedances Z between their buses. Then V = V₀ − Z·(conj(S/V) − Y·V) is repeated until it stands still.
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

    voltage = open_v
    with np.errstate(all="ignore"):
        for done in range(_MOST_ROUNDS):
            before, voltage = voltage, open_v - z_ohm @ (conjugate_va / voltage.conj() - nominal_s * voltage)
            if (size(voltage - before) < _TOLERANCE * nominal_v).all():
                return [shunt.changed(solved_v=voltage[:, buses.index(shunt.bus), 0]) for shunt in held]
            if done % 8 == 7 and not _is_sane(voltage / nominal_v):
                break
    raise _collapse(network, [*held, *network.drives.values()], buses, z_ohm[0], conjugate_va[0] / nominal_v)


def _is_sane(voltage_pu: Complex) -> bool:
    return bool(((size(voltage_pu) > _LOWEST_PU) & (size(voltage_pu) < _HIGHEST_PU)).all())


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
