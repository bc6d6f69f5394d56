"""The impedance between any two buses over frequency, in the positive or the zero sequence."""

from typing import Literal

import numpy as np

from .._circuit.arrays import Complex, Orders, Real
from .._errors import Finding, InputError, shown
from .._fields.values import nearest
from .network import Network
from .nodal import Nodal
from .scan import peak_orders, scan_orders

Sequence = Literal["positive", "zero"]

_INJECTED_A = np.full((1, 1, 1), -1, dtype=complex)
_EVERY = 0.05
# Keeps the search for dips finite at a short circuit.
_TINY_OHM = 1e-12


def impedance_ohm(network: Network, bus: str, to_bus: str, sequence: Sequence, orders: Real) -> Complex:
    """By order, the volts at `to_bus` for an ampere injected at `bus` of a settled, passive network."""
    for field, name in (("bus", bus), ("to_bus", to_bus)):
        if name not in network.buses:
            problem = (
                "This bus is cut off from every source." if name in network.kv else "There is no such bus."
            )
            raise InputError(Finding(field, problem, nearest(name, network.buses), shown(name)))
    if sequence not in ("positive", "zero"):
        raise InputError(
            Finding("sequence", "There is no such sequence.", 'Use "positive" or "zero".', shown(sequence))
        )
    nodal = Nodal(network, Orders.scan(orders, sequence=int(sequence == "positive")))
    flows = nodal.solve({}, {bus: _INJECTED_A})
    nodal.refuse_floating(flows)
    z_ohm: Complex = flows.voltage(to_bus)[0, :, 0]
    return z_ohm


def scanned(network: Network, bus: str, to_bus: str, sequence: Sequence) -> tuple[Real, Complex, Real]:
    """Orders at even steps and at every peak and dip, the ohms there, and the orders of the peaks."""
    fine = scan_orders(network.order_list[-1])
    z_ohm = impedance_ohm(network, bus, to_bus, sequence, fine)[:, None]
    peaks, dips = (peak_orders(fine, z) for z in (z_ohm, np.reciprocal(z_ohm + _TINY_OHM)))
    peaks, dips = peaks[~np.isnan(peaks)], dips[~np.isnan(dips)]
    even = np.round(np.arange(1, fine[-1], _EVERY), 2)
    orders = np.array(sorted({*even.tolist(), *peaks.tolist(), *dips.tolist()}))
    return orders, impedance_ohm(network, bus, to_bus, sequence, orders), peaks
