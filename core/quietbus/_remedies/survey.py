"""What an engineer reads off a plant before designing for it: orders, spare kvar, buses and banks."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from .._circuit.arrays import SQRT3
from .._elements import Series
from .._equipment.reasons import TRACE_PCT
from .._fields.shapes import Study
from .._indices.plant import Plant
from .._network.network import cases
from .._network.solution import Solution
from .._optimise.steps import Work
from .limits import MOST_AMPLIFICATION, amplification, generator_share

# An order needs a branch from this share of its limit on, since a branch below it absorbs only some of it.
_TROUBLESOME = 0.6
# A lower order with this share of the largest harmonic current is too strong to put a resonance near.
_STRONG = 0.25
# A switchboard with this share of the harmonic current is a main one; two within this ratio are alike.
_BOARD_SHARE = 0.1
_ALIKE = 0.6
_MOST_BOARDS = 3


class Survey:
    """A study that has a standard, solved in each of its scenarios. The study as written is first."""

    def __init__(self, study: Study, plants: list[Plant]) -> None:
        self.study = study
        self.plants = plants
        self.network = plants[0].network
        self.pcc: str = plants[0].compliance.basis.pcc

    def _at(self, bus: str) -> list[Plant]:
        """The scenarios in which a bus is live."""
        return [plant for plant in self.plants if bus in plant.network.buses]

    # Reactive power

    @cached_property
    def metered_kva(self) -> list[complex]:
        """By scenario, P + jQ at the point of common coupling."""
        return [complex(plant.compliance.pcc.s1_kva.item()) for plant in self.plants]

    @cached_property
    def dpf_pct(self) -> list[float]:
        """By scenario, the displacement power factor; 100 where it leads."""
        return [100 * abs(s.real) / abs(s) if s.imag > 0 else 100 for s in self.metered_kva]

    def load_kva(self, bus: str) -> float:
        """The most that a bus draws; for sources with no fundamental, what their harmonics suggest."""
        drawn = (abs(plant.bus(bus).s1_kva.item()) for plant in self._at(bus))
        own = sum(kva for source, kva in self._harmonic_kva.items() if bus in self._suppliers[source])
        return float(max(*drawn, 3 * own, 1))

    # Orders

    @cached_property
    def usage_pct(self) -> list[float]:
        """By scenario, the worst result in per cent of the standard's limit."""
        return [float(plant.compliance.usages_pct.max()) for plant in self.plants]

    @cached_property
    def usage(self) -> dict[int, float]:
        """By order, its largest share of its own limit or of the limit on the total."""
        shares: dict[int, float] = defaultdict(float)
        for plant in self.plants:
            checks = plant.compliance.checks
            totals = {check.quantity: check.limit_pct for check in checks if check.order is None}
            for check in (check for check in checks if check.order):
                limit_pct = min(check.limit_pct, totals.get(check.quantity, np.inf))
                shares[check.order or 0] = max(shares[check.order or 0], check.value_pct.item() / limit_pct)
        if not shares:
            # The standard limits only totals.
            shares = {order: pct / 5 for order, pct in self.voltages_pct(self.pcc).items()}
        return {order: share for order, share in sorted(shares.items()) if share > 1e-9}

    def voltages_pct(self, bus: str) -> dict[int, float]:
        """By order, a bus's largest harmonic voltage in any scenario."""
        largest: dict[int, float] = defaultdict(float)
        for plant in self._at(bus):
            each = plant.bus(bus).ihd_v_pct[1:, 0].tolist()
            for order, pct in zip(plant.network.order_list[1:], each, strict=True):
                largest[order] = max(largest[order], pct)
        return dict(sorted(largest.items()))

    def _is_zero_sequence(self, order: int) -> bool:
        return order % 3 == 0 and self.study.get("triplens") != "unbalance"

    def needs_neutral(self, bus: str) -> bool:
        """Whether a bus has zero-sequence harmonics that trouble the point of common coupling."""
        return any(
            self._is_zero_sequence(order) and pct > TRACE_PCT and self.usage.get(order, 0) >= _TROUBLESOME
            for order, pct in self.voltages_pct(bus).items()
        )

    def order_sequences(self, bus: str) -> list[list[int]]:
        """The orders to give branches at a bus: from the lowest strong one, and from the lowest in trouble.

        An order that does not reach the bus, or that a bank without a neutral cannot carry, gets none.
        """
        has_neutral = self.needs_neutral(bus)
        # On an inductive supply, a harmonic's voltage over its order goes with its current.
        currents = {
            order: pct / order
            for order, pct in self.voltages_pct(bus).items()
            if pct > 1e-6 and (has_neutral or not self._is_zero_sequence(order))
        }
        if not currents:
            return []
        usage = {order: self.usage.get(order, 0) for order in currents}
        threshold = _TROUBLESOME * min(1, max(usage.values()))
        troubled = [order for order, share in usage.items() if share >= threshold]
        strong = [order for order in currents if currents[order] >= _STRONG * max(currents.values())]
        sequences: list[list[int]] = []
        for first in dict.fromkeys((min(strong + troubled), troubled[0])):
            orders = {order for order in (*strong, *troubled) if order >= first}
            others = [order for order in currents if order > first and order not in orders]
            orders.update(sorted(others, key=lambda order: -currents[order])[: max(0, 3 - len(orders))])
            sequences.append(sorted(orders))
        return sequences

    @cached_property
    def has_background(self) -> bool:
        return any(plant.network.background_pct for plant in self.plants)

    # Buses

    @cached_property
    def _suppliers(self) -> dict[str, set[str]]:
        """By bus: itself, and every bus on any of its shortest ways to a source."""
        found: dict[str, set[str]] = {}
        for bus in self.network.buses:
            nearer = (found[link.other_bus] for link in self.network.feeders[bus] if isinstance(link, Series))
            found[bus] = {bus}.union(*nearer)
        return found

    @cached_property
    def _harmonic_kva(self) -> dict[str, float]:
        """By bus, √3·kV × the rms harmonic current of its own sources, in the scenario where it is most."""
        most: dict[str, float] = defaultdict(float)
        for network in (plant.network for plant in self.plants):
            own: dict[str, float] = defaultdict(float)
            for name, phasors in network.drawn_a.items():
                shunt = network.shunts[name]
                amperes = sum(float(np.abs(a).max()) ** 2 for order, a in phasors.items() if order > 1) ** 0.5
                own[shunt.bus] += SQRT3 * shunt.kv * amperes
            for bus in own.keys() & self.network.buses.keys():
                most[bus] = max(most[bus], own[bus])
        return {bus: most[bus] for bus in self.network.buses if bus in most}

    def _switchboard(self, bus: str) -> str:
        """Where a bank would be put for a load at this bus: up its cables, at the transformer's secondary."""
        while bus != self.pcc:
            feeder = self.network.feeders[bus][0]
            if not isinstance(feeder, Series) or feeder.changes_voltage or feeder.circuit:
                break
            bus = feeder.other_bus
        return bus

    @cached_property
    def boards(self) -> dict[str, float]:
        """The switchboards of the main harmonic sources, each with their harmonic kVA, the largest first."""
        metered = {bus: kva for bus, kva in self._harmonic_kva.items() if self.pcc in self._suppliers[bus]}
        own: dict[str, float] = defaultdict(float)
        for bus, kva in (metered or self._harmonic_kva).items():
            own[self._switchboard(bus)] += kva
        main = sorted(own, key=lambda bus: -own[bus])
        least_kva = min(_BOARD_SHARE * sum(own.values()), max(own.values(), default=0))
        return {bus: own[bus] for bus in main if own[bus] >= least_kva and own[bus] > 0}

    @cached_property
    def sites(self) -> list[tuple[str, ...]]:
        """Where to try a remedy: at the main switchboard, at each of several, or at a bus that feeds them."""
        main = list(self.boards)
        if len(main) < 2:
            return [(main[0] if main else self._switchboard(self._most_loaded()),)]
        shared = set.intersection(*(self._suppliers[bus] for bus in main))
        common = [(bus,) for bus in self.network.buses if bus in shared and self.pcc in self._suppliers[bus]]
        alone, split = (main[0],), tuple(main[:_MOST_BOARDS])
        # A bank at one of two like substations would draw the other's harmonics through both transformers.
        are_alike = self.boards[main[1]] >= _ALIKE * self.boards[main[0]]
        return list(
            dict.fromkeys([split, *common[-1:], alone] if are_alike else [alone, split, *common[-1:]])
        )

    def _most_loaded(self) -> str:
        """The bus of the largest load beyond the point of common coupling; that point if there is none."""
        loads = {
            name: abs(self.plants[0].element(name).s1_kva.item())
            for name, shunt in self.network.shunts.items()
            if not shunt.is_bank and self.pcc in self._suppliers[shunt.bus]
        }
        return self.network.shunts[max(loads, key=lambda name: loads[name])].bus if loads else self.pcc

    # Existing banks

    @cached_property
    def banks(self) -> dict[str, str]:
        """The bus of each capacitor bank and filter that is in service in any scenario."""
        return {name: bank.bus for plant in self.plants for name, bank in plant.network.banks.items()}

    @cached_property
    def plain_banks(self) -> list[str]:
        found = {name: bank for plant in self.plants for name, bank in plant.network.banks.items()}
        return [name for name, bank in found.items() if bank.topology == "plain"]

    def amplification(self, bus: str) -> float:
        """The most that banks amplify an order that matters at a bus, in any scenario."""
        return max(float(amplification(plant, bus).max()) for plant in self._at(bus))

    @cached_property
    def resonant_banks(self) -> list[str]:
        """Of the banks whose bus resonates on an order, the plain ones, if there are any."""
        resonant = [name for name, bus in self.banks.items() if self.amplification(bus) > MOST_AMPLIFICATION]
        return [name for name in resonant if name in self.plain_banks] or resonant

    @cached_property
    def troubled_banks(self) -> list[str]:
        """Those that resonate, are overloaded, or are too large for a generator that feeds them."""
        troubled = set(self.resonant_banks)
        for plant in self.plants:
            troubled |= {c.element for c in plant.capacitor_checks if c.value_pct.item() > c.limit_pct}
            if generator_share(plant).max() > 1:
                troubled |= plant.network.banks.keys()
        return [name for name in self.banks if name in troubled]


def surveyed(study: Study) -> Work[Survey]:
    """The survey of a checked study that has a standard."""
    plants = []
    for network in cases(study):
        plants.append(Plant(Solution(network)))
        yield
    return Survey(study, plants)
