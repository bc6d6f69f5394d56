"""What a probe reads in a solved network, with all that a shunt draws."""

from typing import cast

import numpy as np

from .._circuit.arrays import Complex
from .nodal import Flows, Probe


def read_whole(flows: Flows, probe: Probe) -> Complex:
    """By group, order and candidate, for flows of the network's own excitation.

    A source whose current no other source affects has a single group.
    """
    network = flows.network
    shunt = network.shunts.get(probe[1]) if probe[0] == "through" else None
    if not shunt or not (shunt.is_harmonic_source or shunt.fundamental_a is not None):
        return flows.read(probe)
    if shunt.name in network.drives:
        by_state = network.drive_currents(network.drives[shunt.name])
        others = network.excitation.count - len(by_state) if len(by_state) > 1 else 0
        return np.concatenate((by_state, np.zeros((others, *by_state.shape[1:]))))
    own_a = network.column(network.drawn_a.get(shunt.name, {}))
    held_a = network.column({} if shunt.fundamental_a is None else {1: shunt.fundamental_a})
    y, voltage = flows.nodal.own_s[shunt.name], flows.voltage(shunt.bus)
    if not y[1:].any():
        return y * voltage[:1] + (own_a + held_a)
    own, held = (
        network.excitation.places(shunt.bus, group) for group in (network.groups.get(shunt.name), None)
    )
    return cast(Complex, y * voltage + own * own_a + held * held_a)
