"""From a plant to the linear network that behaves as it does at its operating point."""

import numpy as np

from .._circuit.arrays import Real
from .._elements import Shunt
from .._errors import Finding, InputError
from .bridges.steady_state import COARSE, FINE
from .drives import Drives
from .load_flow import load_flow
from .network import Network
from .nodal import Nodal
from .worst_background import with_least_current, with_worst_angles

_TOLERANCE = 1e-10
_MOST_ROUNDS = 200
#: By time grid: of a voltage in per unit, and of an active filter's curtailment.
_TOLERANCE_WITH_DRIVES = {COARSE: 1e-4, FINE: 1e-6}
_WORST_TOLERANCE = 2e-3
_MOST_ROUNDS_WITH_DRIVES = 80


def is_linear(network: Network) -> bool:
    """Whether nothing in it depends on the operating point."""
    return not network.drives and not any(s.holds_power or s.current_limit_a for s in network.shunts.values())


def settled(network: Network, *, coarse: bool = False) -> Network:
    """The network with its load flow and drives solved, and its active filters cut back to their ratings."""
    if network.is_settled or is_linear(network):
        return network
    if not network.drives:
        return _within_ratings(network.at_operating_point(load_flow(network, {})))
    drives, n = Drives(network), COARSE if coarse else FINE
    given = _with_drives(network, drives, n)
    if not drives.backgrounds:
        return given
    # An active filter is cut back for the worst state, and the drives respond to that in every state.
    for _ in range(_MOST_ROUNDS_WITH_DRIVES):
        worst = with_worst_angles(given, drives, n)
        rated = _within_ratings(worst)
        if _moved(worst, rated) < _WORST_TOLERANCE:
            return rated
        given = given.at_operating_point(_limited(rated))
        given = given.at_operating_point(drives.rectified(given, drives.all_solved(given, n)[1]))
    raise _restless(_limited(network)[0].name, network)


def at_least_current(network: Network) -> Network:
    """As `settled`, for the fundamental alone: over unknown angles, where the drives draw least of it."""
    if not network.drives:
        return settled(network)
    drives = Drives(network)
    given = _with_drives(network, drives, FINE)
    return with_least_current(given, drives) if drives.backgrounds else given


def _with_drives(network: Network, drives: Drives, n: int) -> Network:
    """At the given angles: the load flow, the bridges and the ratings take turns until all agree.

    The load flow holds the bridges' power, which hardly depends on their voltage, so few rounds are needed.
    """
    has_load_flow = any(shunt.holds_power for shunt in network.shunts.values())
    drawn_kva, limited = drives.expected_kva(), _limited(network)
    for _ in range(_MOST_ROUNDS_WITH_DRIVES):
        linear = network.at_operating_point([*load_flow(network, drawn_kva), *limited])
        ports, states = drives.all_solved(linear, n)
        frozen = linear.at_operating_point(drives.rectified(linear, states))
        rated = _within_ratings(frozen)
        moved, limited = _moved(frozen, rated), _limited(rated)
        if has_load_flow:
            before, drawn_kva = drawn_kva, drives.drawn_kva(ports, states)
            moved = max(moved, drives.voltage_change_pu(ports, before, drawn_kva))
        if moved < _TOLERANCE_WITH_DRIVES[n]:
            return rated
    raise _restless(limited[0].name, network) if limited else drives.refusal(network, ports.supply(0, None))


def _limited(network: Network) -> list[Shunt]:
    return [shunt for shunt in network.shunts.values() if shunt.current_limit_a]


def _moved(before: Network, after: Network) -> float:
    """The largest change in an active filter's curtailment."""
    changes = (
        np.abs(shunt.curtailment - before.shunts[shunt.name].curtailment).max() for shunt in _limited(after)
    )
    return float(max(changes, default=0))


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
    raise _restless(unsettled[0], network)


def _restless(name: str, network: Network) -> InputError:
    problem = f"At its rated current it finds no steady state with the plant's resonance{network.where}."
    remedy = "Give it a larger rating, or detune the capacitors beside it."
    return InputError(Finding(f"elements.{name}", problem, remedy, at=network.place(name)))
