"""The drives' currents at those angles of an unknown background that are least favourable to the plant."""

from dataclasses import replace

import numpy as np

from .._circuit.arrays import Complex, Real
from .angle_search import Series, Targets, series_for, worst_angles
from .bridges.steady_state import COARSE, SteadyState
from .drives import Drives, Ports, ripple_pct
from .network import Network
from .nodal import Nodal, Probe
from .readings import read_whole

#: How far below its maximum a quantity may be found: a share of itself, or else of the fundamental.
#: For one order's current, the second is over the order. Each is under half a point of a tight limit.
_OF_ITSELF, _OF_VOLTAGE, _OF_CURRENT = 1e-3, 1e-5, 3e-4
#: Where no standard judges each order, they may fall so many times further short.
_UNJUDGED = 15
_MOST_WATCHED = 12


def with_worst_angles(network: Network, drives: Drives, n: int) -> Network:
    """A network settled at the given angles, with further states at the least favourable ones.

    The bridges are solved at a lattice of angles, and a Fourier series through those shows where each watched
    voltage and current peaks. There they are solved again; on the coarse grid, the series stands for that.
    """
    series, sampled, currents = _sampled(network, drives)
    targets = _Watched(sampled, series)
    found = [worst_angles(series, targets.of(candidate)) for candidate in range(currents.shape[-1])]
    ports = drives.ports(network, n) if n > COARSE else None
    states, ripples = [], []
    for candidate, angles in enumerate(found):
        if ports:
            solved = _solved(network, drives, ports, n, candidate, angles)
            states.append(np.array([drives.currents_a(state) for state in solved]))
            ripples.append(np.max([ripple_pct(drives.dc_v(state)) for state in solved], axis=0))
        else:
            terms = series.coefficients(np.moveaxis(currents[..., candidate], 0, -1))
            states.append(np.moveaxis(terms @ series.waves(angles).T, -1, 0))
    # A candidate with fewer states than the others repeats them.
    most = np.arange(max(map(len, found)))
    angles = np.stack([sets[most % len(sets)] for sets in found], axis=-1)
    currents = np.stack([sets[most % len(sets)] for sets in states], axis=-1)
    return _with_states(network, drives, angles, currents, np.transpose(ripples) if ripples else None)


def with_least_current(network: Network, drives: Drives) -> Network:
    """A network settled at the given angles, but with the drives' fundamentals at their smallest.

    A background's angle moves them by a per cent or so, and with them a demand current taken from the study.
    """
    series, _, currents = _sampled(network, drives)
    kv = np.array([shunt.kv for shunt in drives.drives])
    terms = series.coefficients(currents[:, :, 0, 0].T)
    at_points = terms @ series.waves(series.spread()).T
    least = at_points[:, (kv @ np.abs(at_points)).argmin()]
    changed = []
    for shunt, current_a in zip(drives.drives, least, strict=True):
        rectified = network.drives[shunt.name].rectified
        assert rectified
        currents = rectified.current_a.copy()
        currents[0, 0] = current_a
        changed.append(shunt.changed(rectified=replace(rectified, current_a=currents)))
    return network.at_operating_point(changed)


def _solved(
    network: Network, drives: Drives, ports: Ports, n: int, candidate: int, angles: Real
) -> list[SteadyState]:
    """Each from its nearest neighbour, which is the best start."""
    turns = np.exp(1j * angles)
    solved: dict[int, SteadyState] = {}
    here = np.ones(turns.shape[1])
    while waiting := [k for k in range(len(turns)) if k not in solved]:
        nearest = waiting[int((np.abs(turns[waiting] - here) @ drives.background_pu).argmin())]
        here = turns[nearest]
        solved[nearest] = drives.solved(network, ports, n, candidate, here)
    return [solved[k] for k in range(len(turns))]


def _sampled(network: Network, drives: Drives) -> tuple[Series, Network, Complex]:
    """The series, the network with a state for each of its samples, and [sample, drive, order, candidate]."""
    series = series_for(tuple(drives.background_pu.round(4).tolist()))
    ports = drives.ports(network, COARSE)
    by_candidate = [
        [
            drives.currents_a(state)
            for state in _solved(network, drives, ports, COARSE, candidate, series.samples)
        ]
        for candidate in range(len(ports.voltage_pu))
    ]
    currents = np.moveaxis(np.array(by_candidate), 0, -1)
    return series, _with_states(network, drives, series.samples[:, :, None], currents), currents


def _with_states(
    network: Network, drives: Drives, angles: Real, currents: Complex, ripples_pct: Real | None = None
) -> Network:
    """State 0 stays. Axes: [state, background, candidate] and [state, drive, order, candidate]."""
    shunts = []
    for k, shunt in enumerate(drives.drives):
        given = network.drives[shunt.name].rectified
        assert given
        ripple = (
            given.dc_ripple_pct if ripples_pct is None else np.maximum(given.dc_ripple_pct, ripples_pct[k])
        )
        current_a = np.concatenate((given.current_a[:1], currents[:, k]))
        shunts.append(shunt.changed(rectified=replace(given, current_a=current_a, dc_ripple_pct=ripple)))
    turns = np.exp(1j * np.concatenate((np.zeros_like(angles[:1]), angles)))
    return network.at_operating_point(
        shunts, dict(zip(drives.backgrounds, turns.swapaxes(0, 1), strict=True))
    )


class _Watched:
    """The voltages and currents whose maxima are sought, as series in the angles."""

    def __init__(self, sampled: Network, series: Series) -> None:
        self.network = sampled
        assessment = sampled.study.get("assessment", {})
        judged = [bus for bus in (assessment.get("pcc"),) if bus in sampled.buses] or [sampled.source.bus]
        near = [shunt for shunt in sampled.shunts.values() if shunt.is_bank or shunt.is_remedy][
            :_MOST_WATCHED
        ]
        near += sorted(sampled.drives.values(), key=lambda drive: -drive.total_rated_kw)[:_MOST_WATCHED]
        buses = dict.fromkeys(
            [sampled.source.bus, *(shunt.bus for shunt in near), *list(sampled.buses)[:_MOST_WATCHED]]
        )
        probes: list[Probe] = [("voltage", judged[0]), ("metered", judged[0])]
        for bus in (bus for bus in buses if bus not in judged):
            probes += [("voltage", bus), ("current", bus)]
        self.with_orders = len(probes)
        probes += [("through", shunt.name) for shunt in near]
        self.is_voltage = np.array([what == "voltage" for what, _ in probes])
        self.rows = [k for k, order in enumerate(sampled.order_list) if order > 1 and order % 6 in (1, 5)]

        flows = Nodal(sampled).solve(sampled.excitation.emf_v, sampled.excitation.drawn_a)
        # By candidate, probe, order and group.
        read = np.array(np.broadcast_arrays(*(read_whole(flows, probe) for probe in probes))).transpose(
            3, 0, 2, 1
        )
        law = sampled.law
        self.fundamental = np.abs(read[:, :, 0, 0])
        self.coefficients = series.coefficients(read[:, :, self.rows, 1 : law.states])
        self.exponents = law.exponents[self.rows]
        others = np.abs(read[:, :, self.rows, law.states + law.free :])
        self.rest = (others**self.exponents).sum(axis=3, keepdims=True) if others.size else None

    def of(self, candidate: int) -> list[Targets]:
        """Each probe's total, and the orders of each bus's voltage and current."""
        terms, fundamental = self.coefficients[candidate], self.fundamental[candidate]
        floor = fundamental * np.where(self.is_voltage, _OF_VOLTAGE, _OF_CURRENT)
        total = np.sqrt((np.abs(terms) ** 2).sum(axis=(1, 2)))
        rest = None if self.rest is None else self.rest[candidate]
        totals = Targets(terms, np.maximum(_OF_ITSELF * total, floor / 5), rest, self.exponents)

        terms, order = terms[: self.with_orders], self.network.orders.order[self.rows, 0]
        floor = (floor[:, None] / np.where(self.is_voltage[:, None], 1, order))[: self.with_orders]
        tolerance = np.maximum(_OF_ITSELF * np.abs(terms).sum(axis=2), floor)
        tolerance[2:] *= _UNJUDGED
        return [totals, Targets(terms.reshape(-1, 1, terms.shape[2]), tolerance.ravel())]
