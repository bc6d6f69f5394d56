"""A solved network, as the indices see it."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Literal, cast

import numpy as np

from .._circuit.arrays import Complex, Orders, Real, abs2
from .._elements import Shunt
from .._errors import InputError
from .network import Network
from .nodal import Flows, Nodal, Probe
from .operating_point import at_least_current, is_linear, settled
from .readings import read_whole
from .scan import scan_orders

_MOST_KEPT = 32
_RECENT_PROBES = 8

# By all that they depend on. No filter changes them, so a search or a slider asks for the same ones again.
_unfiltered: dict[str, Flows] = {}


class Solved(ABC):
    """Voltages and currents for one or many candidates. A faster solver overrides what it can do better."""

    def __init__(self, network: Network) -> None:
        self.network = network

    @abstractmethod
    def phasors(self, probe: Probe) -> Complex:
        """By group, order and candidate."""

    @abstractmethod
    def impedance_ohm(self, bus: str, which: Literal["scan", "orders"]) -> Complex:
        """The passive positive-sequence impedance seen at a bus: over `scan`, or at the network's orders."""

    @cached_property
    def scan(self) -> Real:
        return scan_orders(self.network.order_list[-1])

    def squared(self, probe: Probe) -> Real:
        """|x|² by order and candidate, with the groups added by the study's law."""
        return self.network.law.squared(self.phasors(probe))

    def worst_total(self, probe: Probe, total: Callable[[Real], Real], squared: Real) -> Real:
        """A total over the orders of `squared`, which is this probe's: by candidate, and in the worst state.

        Over unknown angles of the background `squared` has each order at its worst, which no one state has.
        """
        if self.network.law.states == 1:
            return total(squared)
        by_state = self.network.law.by_state(abs2(self.phasors(probe)))
        return cast(Real, total(by_state.reshape(len(by_state), -1)).reshape(by_state.shape[1:]).max(axis=0))

    def fundamental(self, probe: Probe) -> Complex:
        return cast(Complex, self.phasors(probe)[0, 0])

    def active_w(self, voltage: Probe, current: Probe) -> Real:
        """Σ Re(V·I*) per phase. Between groups the angle is unknown, and the product averages to zero."""
        return self.network.law.real_power((self.phasors(voltage) * self.phasors(current).conj()).real)


class Solution(Solved):
    """The true model's solution. Its `network` is the linear one at the operating point.

    `coarse` solves drives on a coarser time grid, for a search: faster, and within about 1.5 %.
    """

    def __init__(self, network: Network, *, coarse: bool = False) -> None:
        super().__init__(network := settled(network, coarse=coarse))
        self.nodal = Nodal(network)
        self.flows = self.nodal.solve(network.excitation.emf_v, network.excitation.drawn_a)
        self._scans: dict[str, Nodal] = {}
        self._recent: dict[Probe, Complex] = {}
        #: By probe, its squares and its fundamental.
        self._known: dict[Probe, tuple[Real, Complex]] = {}

    def phasors(self, probe: Probe) -> Complex:
        # Indices ask for the same few in a row, and keeping all could fill the memory.
        if probe not in self._recent:
            if len(self._recent) == _RECENT_PROBES:
                del self._recent[next(iter(self._recent))]
            self._recent[probe] = read_whole(self.flows, probe)
        return self._recent[probe]

    def _multiple(self, probe: Probe) -> tuple[Probe, Complex | None]:
        """A probe of a bus that this one is a multiple of, and the factor by order if it is not 1."""
        element = self.network.elements[probe[1]] if probe[0] == "through" else None
        if isinstance(element, Shunt):
            draws_besides = (
                element.is_harmonic_source or element.delivered_kva or element.bus in self.nodal.left
            )
            return (
                (probe, None) if draws_besides else (("voltage", element.bus), self.nodal.own_s[element.name])
            )
        if (
            element
            and self.network.feeders[element.bus] == [element]
            and not self.nodal.links[element.name].earth_s
        ):
            return ("current", element.bus), None
        return probe, None

    def squared(self, probe: Probe) -> Real:
        probe, factor = self._multiple(probe)
        if probe not in self._known:
            phasors = self.phasors(probe)
            self._known[probe] = self.network.law.squared(phasors), phasors[0, 0].copy()
        return self._known[probe][0] if factor is None else self._known[probe][0] * abs2(factor)

    def fundamental(self, probe: Probe) -> Complex:
        probe, factor = self._multiple(probe)
        found = self._known[probe][1] if probe in self._known else super().fundamental(probe)
        return found if factor is None else cast(Complex, found * factor[0])

    def impedance_ohm(self, bus: str, which: Literal["scan", "orders"]) -> Complex:
        if which not in self._scans:
            orders = self.scan if which == "scan" else self.network.orders.order
            self._scans[which] = Nodal(self.network, Orders.scan(orders, self.network.frequency_pu))
        return self._scans[which].driving_point_ohm(bus)


def fundamental_flows(network: Network, *, series_only: bool = False) -> Flows:
    """The fundamental alone, of a linear or settled network. With `series_only`, at no load."""
    emf_v = {name: np.full((1, 1, 1), network.emf_v(source)[1]) for name, source in network.sources.items()}
    drawn_a: dict[str, Complex] = {}
    for shunt in () if series_only else network.shunts.values():
        if (current_a := shunt.fundamental_a) is not None:
            drawn_a[shunt.bus] = drawn_a.get(shunt.bus, 0) + current_a.reshape(1, 1, -1)
    return Nodal(network, network.orders_at([1]), series_only=series_only).solve(emf_v, drawn_a)


def no_load_flows(network: Network) -> Flows:
    """The fundamental, at nominal frequency, in the sources and series elements alone and with no remedy."""
    if "no load" not in network.memo:
        bare = network.without(lambda element: element.is_remedy).at_nominal_frequency()
        network.memo["no load"] = fundamental_flows(bare, series_only=True)
    return cast(Flows, network.memo["no load"])


def unfiltered_fundamental(network: Network) -> Flows:
    """The fundamental, at nominal frequency, before any filter.

    Where the plant has no operating point without its filters, its loads are at their nominal impedances.
    """
    if "unfiltered" not in network.memo:
        before = network.before_filters().at_nominal_frequency()
        if is_linear(before):
            network.memo["unfiltered"] = fundamental_flows(before)
            return cast(Flows, network.memo["unfiltered"])
        settings = [before.study.get(key) for key in ("summation", "triplens", "assessment")]
        key = repr((before.site, settings, [element.fields for element in before.elements.values()]))
        if key not in _unfiltered:
            if len(_unfiltered) >= _MOST_KEPT:
                _unfiltered.clear()
            with contextlib.suppress(InputError):
                before = at_least_current(before, network)
            _unfiltered[key] = fundamental_flows(before)
        network.memo["unfiltered"] = _unfiltered[key]
    return cast(Flows, network.memo["unfiltered"])


def uncompensated(network: Network) -> Nodal:
    """The passive network at its orders, with no capacitor bank and no remedy."""
    if "uncompensated" not in network.point_memo:
        bare = network.without(lambda element: element.is_remedy or element.is_bank)
        network.point_memo["uncompensated"] = Nodal(
            bare, Orders.scan(network.orders.order, network.frequency_pu)
        )
    return cast(Nodal, network.point_memo["uncompensated"])


def supply_path(network: Network) -> Nodal:
    """The sources and series elements alone, at the network's orders."""
    key = ("supply path", len(network.series))
    if key not in network.memo:
        orders = Orders.scan(network.orders.order, network.frequency_pu)
        network.memo[key] = Nodal(network, orders, series_only=True)
    return cast(Nodal, network.memo[key])
