"""From a plant to the linear network that behaves as it does at its operating point."""

import numpy as np

from .._circuit.arrays import Real
from .._errors import Finding, InputError
from .load_flow import load_flow
from .network import Network
from .nodal import Nodal

_TOLERANCE = 1e-10
_MOST_ROUNDS = 200


def is_linear(network: Network) -> bool:
    """Whether nothing in it depends on the operating point."""
    return not any(shunt.holds_power or shunt.current_limit_a for shunt in network.shunts.values())


def settled(network: Network) -> Network:
    """The network with its load flow solved, and its active filters cut back to their ratings."""
    if network.is_settled or is_linear(network):
        return network
    return _within_ratings(network.at_operating_point(load_flow(network)))


def _within_ratings(network: Network) -> Network:
    """An active filter's current grows with its compensation c, so c·rating/current is repeated."""
    limited = [name for name, shunt in network.shunts.items() if shunt.current_limit_a]
    for _ in range(_MOST_ROUNDS):
        if not limited:
            return network
        flows = Nodal(network).solve(network.excitation.emf_v, network.excitation.drawn_a)
        cut, unsettled = [], []
        for name in limited:
            shunt = network.shunts[name]
            current_a: Real = np.sqrt(network.law.squared(flows.read(("through", name))).sum(axis=0))
            factor = np.minimum(
                shunt.curtailment * (shunt.current_limit_a or 0) / np.maximum(current_a, 1e-30), 1
            )
            cut.append(shunt.changed(curtailment=factor))
            unsettled += [name] if np.abs(factor - shunt.curtailment).max() > _TOLERANCE else []
        if not unsettled:
            return network
        network = network.at_operating_point(cut)
    problem = f"At its rated current it finds no steady state with the plant's resonance{network.where}."
    remedy = "Give it a larger rating, or detune the capacitors beside it."
    raise InputError(Finding(f"elements.{unsettled[0]}", problem, remedy, at=network.place(unsettled[0])))
