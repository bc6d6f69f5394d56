"""The drives' currents at those angles of an unknown background that are least favourable to the plant."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._circuit.arrays import Complex, Integers, Real, abs2
from .angle_search import STEPS, AngleSearch, first_trials
from .bridges.steady_state import COARSE, FINE
from .drives import Drives, Ports, ripple_pct
from .network import Network
from .nodal import Nodal, Probe
from .readings import read_whole

#: How far below its maximum a quantity may be found: a share of itself, or else of the fundamental.
#: For one order's current, the second is over the order. Each is under half a point of a tight limit.
_OF_ITSELF, _OF_VOLTAGE, _OF_CURRENT = 3e-3, 2e-5, 5e-4
#: Where no standard judges each order, they may fall so many times further short.
_UNJUDGED = 10
#: By time grid: a factor on those tolerances, and the most rounds of trials.
_EFFORT = {COARSE: (4, 3), FINE: (1, 16)}
#: Where an order varies irregularly with the angles, a narrow peak may lie between the trials. The drives'
#: current at that order then counts more: by so many times the irregularity beyond a floor, up to a most.
_ALLOWANCE, _REGULAR, _MOST_ALLOWANCE = 1.5, 0.005, 0.035
_MOST_WATCHED = 12


@dataclass(frozen=True)
class _Trial:
    """The bridges of one candidate at one set of angles."""

    #: By background.
    turns: Complex
    #: By drive and order.
    current_a: Complex
    #: By drive.
    ripple_pct: Real


def with_worst_angles(network: Network, drives: Drives, n: int) -> Network:
    """A network settled at the given angles, with further states at the least favourable ones.

    Every state is a solution of the bridges, with an allowance for what the search may have missed.
    """
    ports, probes = drives.ports(network, n), _Probes(network)
    slack, most_rounds = _EFFORT[n]
    searches = [AngleSearch(drives.background_pu) for _ in ports.voltage_pu]
    trials: list[list[_Trial]] = [[] for _ in searches]
    for _ in range(most_rounds):
        new = [_tried(network, drives, ports, n, k, search.wanted()) for k, search in enumerate(searches)]
        if not any(new):
            break
        values, tolerance = probes.sizes(
            _with_states(network, drives, [a or b[:1] for a, b in zip(new, trials, strict=True)])
        )
        for k, search in enumerate(searches):
            if new[k]:
                trials[k] += new[k]
                search.learn(values[:, : len(new[k]), k], slack * tolerance[:, k])
    worst = []
    for tried, search in zip(trials, searches, strict=True):
        allowance = np.clip(_ALLOWANCE * (probes.at_pcc(search.irregularity) - _REGULAR), 0, _MOST_ALLOWANCE)
        factors = np.ones(drives.listed)
        factors[probes.listed] += allowance
        # The first state, at the given angles, is that of the powers.
        worst.append(
            [tried[0], *(replace(tried[k], current_a=tried[k].current_a * factors) for k in search.worst())]
        )
    return _with_states(
        network, drives, worst, np.array([np.max([t.ripple_pct for t in tried], axis=0) for tried in trials])
    )


def with_least_current(network: Network, drives: Drives) -> Network:
    """A settled network of one candidate, at the angles where the drives' fundamentals are smallest.

    A background's angle moves them by a per cent or so, and with them a demand current taken from the study.
    """
    steps = first_trials(len(drives.backgrounds))
    trials = _tried(network, drives, drives.ports(network, COARSE), COARSE, 0, steps)
    kv = np.array([drive.kv for drive in drives.drives])
    return _with_states(
        network, drives, [[min(trials, key=lambda trial: kv @ np.abs(trial.current_a[:, 0]))]]
    )


def _tried(
    network: Network, drives: Drives, ports: Ports, n: int, candidate: int, steps: Integers
) -> list[_Trial]:
    """Each is solved from its nearest neighbour, which is the best start."""
    turns = np.exp(1j * math.tau / STEPS * steps)
    solved: dict[int, _Trial] = {}
    here = np.ones(turns.shape[1])
    while waiting := [k for k in range(len(turns)) if k not in solved]:
        nearest = waiting[int((np.abs(turns[waiting] - here) @ drives.background_pu).argmin())]
        here = turns[nearest]
        state = drives.solved(network, ports, n, candidate, here)
        solved[nearest] = _Trial(here, drives.currents_a(state), ripple_pct(drives.dc_v(state)))
    return [solved[k] for k in range(len(turns))]


def _with_states(
    network: Network, drives: Drives, trials: Sequence[list[_Trial]], ripples_pct: Real | None = None
) -> Network:
    """From the trials of each candidate. One that has fewer than the others repeats them."""
    # Two at least: the summation's margin for the search applies only where there are several.
    states = [[tried[k % len(tried)] for tried in trials] for k in range(max(2, *map(len, trials)))]
    current_a = np.array([[trial.current_a for trial in state] for state in states]).transpose(2, 0, 3, 1)
    turns = np.array([[trial.turns for trial in state] for state in states]).transpose(2, 0, 1)
    changed = []
    for k, drive in enumerate(network.drives.values()):
        assert drive.rectified
        ripple = drive.rectified.dc_ripple_pct if ripples_pct is None else ripples_pct[:, k]
        changed.append(
            drive.changed(rectified=replace(drive.rectified, current_a=current_a[k], dc_ripple_pct=ripple))
        )
    return network.at_operating_point(changed, dict(zip(drives.backgrounds, turns, strict=True)))


class _Probes:
    """The voltages and currents whose maxima are sought: at the PCC first, then near banks and drives."""

    def __init__(self, network: Network) -> None:
        pcc = network.study.get("assessment", {}).get("pcc")
        pcc = pcc if pcc in network.buses else network.source.bus
        near = [shunt for shunt in network.shunts.values() if shunt.is_bank or shunt.is_remedy][
            :_MOST_WATCHED
        ]
        near += sorted(network.drives.values(), key=lambda drive: -drive.total_rated_kw)[:_MOST_WATCHED]
        buses = dict.fromkeys([pcc, *(shunt.bus for shunt in near), *list(network.buses)[:_MOST_WATCHED]])
        self.probes: list[Probe] = [(what, bus) for bus in buses for what in ("voltage", "metered")]
        self.at_buses = len(self.probes)
        self.probes += [("through", shunt.name) for shunt in near]
        self.is_voltage = np.array([what == "voltage" for what, _ in self.probes])[:, None, None]
        self.rows = [k for k, order in enumerate(network.order_list) if network.turns_with_bridges(order)]
        #: Where those are among the orders 6k ± 1.
        self.listed = [network.order_list[row] // 3 for row in self.rows]

    def at_pcc(self, by_quantity: Real) -> Real:
        """By order, the values of the current at the PCC."""
        first = len(self.probes) + len(self.rows)
        return by_quantity[first : first + len(self.rows)]

    def sizes(self, network: Network) -> tuple[Real, Real]:
        """[quantity, state, candidate], and their tolerances by quantity and candidate.

        The quantities are each probe's harmonics in all, and each order at the buses.
        """
        flows = Nodal(network).solve(network.excitation.emf_v, network.excitation.drawn_a)
        squares = np.array(
            np.broadcast_arrays(*(network.law.by_state(abs2(read_whole(flows, p))) for p in self.probes))
        )
        fundamental = np.sqrt(squares[:, :1, 0])
        totals = np.sqrt(squares[:, 1:].sum(axis=1))
        of_totals = np.maximum(
            _OF_ITSELF * totals.max(axis=1),
            (fundamental * np.where(self.is_voltage, _OF_VOLTAGE, _OF_CURRENT / 5))[:, 0],
        )
        each = np.sqrt(squares[: self.at_buses, self.rows])
        least = fundamental * np.where(
            self.is_voltage, _OF_VOLTAGE, _OF_CURRENT / network.orders.order[self.rows]
        )
        of_each = np.maximum(_OF_ITSELF * each.max(axis=2), least[: self.at_buses])
        of_each[2:] *= _UNJUDGED
        sizes = np.concatenate((totals, each.reshape(-1, *totals.shape[1:])))
        return sizes, np.concatenate((of_totals, of_each.reshape(-1, totals.shape[2]))) + 1e-12
