"""From a plant to the linear network that behaves as it does at its operating point."""

import numpy as np

from .._elements import Shunt
from .bridges.steady_state import COARSE, FINE, SteadyState
from .curtailment import within_ratings
from .drives import Drives, Ports
from .load_flow import load_flow
from .network import Network
from .worst_background import with_least_current, with_worst_angles

#: Of an active filter's current: with no drives; with drives, by time grid; and at the worst angles.
_RATING_TOLERANCE = 1e-10
_RATING_TOLERANCES = {COARSE: 1e-3, FINE: 1e-5}
_WORST_RATING_TOLERANCE = 2e-3
#: By time grid, of a voltage in per unit.
_VOLTAGE_TOLERANCES = {COARSE: 1e-4, FINE: 1e-6}
_MOST_ROUNDS = 60


def is_linear(network: Network) -> bool:
    """Whether nothing in it depends on the operating point."""
    return not network.drives and not any(s.holds_power or s.current_limit_a for s in network.shunts.values())


def settled(network: Network, *, coarse: bool = False) -> Network:
    """The network with its load flow and drives solved, and its active filters cut back to their ratings."""
    if network.is_settled or is_linear(network):
        return network
    if not network.drives:
        linear = network.at_operating_point(load_flow(network, {}))
        return within_ratings(linear, linear.at_operating_point, _RATING_TOLERANCE)
    plant = _WithDrives(network, COARSE if coarse else FINE)
    if plant.drives.backgrounds:
        # An active filter is cut back for the worst state, and the drives respond to that in every state.
        return within_ratings(network, plant.at_worst_angles, _WORST_RATING_TOLERANCE)
    return within_ratings(network, plant.at_given_angles, _RATING_TOLERANCES[plant.n], plant.roughly)


def at_least_current(network: Network, original: Network) -> Network:
    """As `settled`, for the fundamental alone: over unknown angles, where the drives draw least of it.

    `network` was made from `original`. Where that changed nothing, what was solved there is used again.
    """
    if not network.drives:
        return settled(network)
    network.start_from(original)
    plant = _WithDrives(network, FINE)
    unsettled, given = original.memo.get("at given angles", (None, None))
    if not unsettled or unsettled.elements != network.elements or np.any(unsettled.frequency_pu != 1):
        given = within_ratings(network, plant.at_given_angles, _RATING_TOLERANCES[FINE])
    return with_least_current(given, plant.drives) if plant.drives.backgrounds else given


class _WithDrives:
    """Solves a plant's drives on a grid of n samples in 60°, for given curtailments of its active filters."""

    def __init__(self, network: Network, n: int) -> None:
        self.network, self.n = network, n
        self.drives = Drives(network)
        self._drawn_kva = self.drives.expected_kva()

    def at_given_angles(self, active_filters: list[Shunt]) -> Network:
        """The load flow and the bridges take turns until they agree.

        The load flow holds the bridges' power, which hardly depends on their voltage: few rounds are needed.
        """
        network, drives = self.network, self.drives
        for _ in range(_MOST_ROUNDS):
            linear, ports, states, change_pu = self._round(active_filters)
            if change_pu < _VOLTAGE_TOLERANCES[self.n]:
                given = linear.at_operating_point(drives.rectified(linear, states))
                if self.n == FINE and not network.has_remedies:
                    network.memo["at given angles"] = network, given
                return given
        raise drives.refusal(network, ports.supply(0, None))

    def _round(self, active_filters: list[Shunt]) -> tuple[Network, Ports, list[SteadyState], float]:
        """One load flow, and the bridges on it. Last, by how much their power would move its voltages."""
        held = load_flow(self.network, self._drawn_kva)
        linear = self.network.at_operating_point([*held, *active_filters])
        ports, states = self.drives.all_solved(linear, self.n)
        before, self._drawn_kva = self._drawn_kva, self.drives.drawn_kva(ports, states)
        change_pu = self.drives.voltage_change_pu(ports, before, self._drawn_kva) if held else 0.0
        return linear, ports, states, change_pu

    def roughly(self, active_filters: list[Shunt]) -> Network:
        linear, _, states, _ = self._round(active_filters)
        return linear.at_operating_point(self.drives.rectified(linear, states))

    def at_worst_angles(self, active_filters: list[Shunt]) -> Network:
        return with_worst_angles(self.at_given_angles(active_filters), self.drives, self.n)
