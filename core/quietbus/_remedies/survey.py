"""What an engineer reads off a plant before designing for it: orders, kvar to spare, buses and banks."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from .._circuit.arrays import SQRT3
from .._equipment.reasons import TRACE_PCT
from .._fields.shapes import Study
from .._indices.compliance import FULL_USAGE_PCT
from .._indices.plant import Plant
from .._network.network import Network
from .._network.solution import Solution
from .._optimise.steps import Work

#: A bank that more than doubles the impedance at an order present resonates on it.
MOST_AMPLIFICATION = 2

# An order needs a branch from this share of its limit on, since a branch below it takes some of it only.
_TROUBLESOME = 0.6
# A lower order with this share of the largest harmonic current is too strong to put a resonance near.
_STRONG = 0.25
_BOARD_SHARE = 0.1
_EVEN = 0.6


class Survey:
    """A study with a standard, solved in each of its scenarios. The study as written is first."""

    def __init__(self, study: Study, plants: list[Plant]) -> None:
        self.study = study
        self.plants = plants
        self.network = plants[0].network
        self.pcc: str = study["assessment"]["pcc"]

    def _at(self, bus: str) -> list[Plant]:
        return [plant for plant in self.plants if bus in plant.network.buses]

    # Reactive power

    @cached_property
    def meters(self) -> list[str]:
        """The PCC, and the bus of any generator that takes its place."""
        return list(dict.fromkeys(plant.compliance.basis.pcc for plant in self.plants))

    @cached_property
    def lagging_kvar(self) -> list[float]:
        return [plant.compliance.pcc.s1_kva.imag.item() for plant in self.plants]

    @cached_property
    def dpf_pct(self) -> list[float]:
        powers = (plant.compliance.pcc.s1_kva.item() for plant in self.plants)
        return [100 * abs(power.real) / abs(power) if power else 100 for power in powers]

    def kvar_for(self, dpf_pct: float) -> float:
        """Q − P·tan(acos dpf) at the PCC, as written."""
        power = self.plants[0].compliance.pcc.s1_kva.item()
        return float(power.imag - abs(power.real) * np.tan(np.arccos(dpf_pct / 100)))

    def load_kva(self, bus: str) -> float:
        """The most that a bus draws; for sources with no fundamental, what their harmonics suggest."""
        own = (self._sources_kva(plant, bus) for plant in self._at(bus))
        drawn = (abs(plant.bus(bus).s1_kva.item()) for plant in self._at(bus))
        return float(max(*drawn, *(3 * kva for kva in own), 1))

    def highest(self, bus: str) -> float:
        """The bus's fundamental voltage, in per cent of nominal."""
        volts = max(plant.bus(bus).v1_v.item() for plant in self._at(bus))
        return float(volts * SQRT3 / (10 * self.network.kv[bus]))

    # Orders

    @cached_property
    def complies(self) -> list[bool]:
        return [bool(plant.compliance.usages_pct.max() <= FULL_USAGE_PCT) for plant in self.plants]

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
        largest: dict[int, float] = defaultdict(float)
        for plant in self._at(bus):
            each = plant.bus(bus).ihd_v_pct[1:, 0].tolist()
            for order, pct in zip(plant.network.order_list[1:], each, strict=True):
                largest[order] = max(largest[order], pct)
        return dict(sorted(largest.items()))

    @cached_property
    def order_sequences(self) -> list[list[int]]:
        """The orders to give branches to: up from the lowest strong one, and from the lowest in trouble."""
        if not self.usage:
            return []
        threshold = _TROUBLESOME * min(1, max(self.usage.values()))
        troubled = [order for order, share in self.usage.items() if share >= threshold]
        # On an inductive supply, a harmonic's voltage over its order goes with its current.
        currents = {h: pct / h for h, pct in self.voltages_pct(self.pcc).items() if h in self.usage}
        strong = [h for h in currents if currents[h] >= _STRONG * max(currents.values())]
        sequences: list[list[int]] = []
        for first in dict.fromkeys((min(strong + troubled), troubled[0])):
            orders = {order for order in (*strong, *troubled) if order >= first}
            others = [order for order in currents if order > first and order not in orders]
            orders.update(sorted(others, key=lambda order: -currents[order])[: max(0, 3 - len(orders))])
            sequences.append(sorted(orders))
        return sequences

    @cached_property
    def has_triplens(self) -> bool:
        """Whether zero-sequence current reaches the PCC, and enough of it to need a branch."""
        is_zero_sequence = self.study.get("triplens") != "unbalance"
        return is_zero_sequence and any(
            order % 3 == 0 and share >= _TROUBLESOME for order, share in self.usage.items()
        )

    # Buses

    def _upstream(self, bus: str) -> list[str]:
        """The bus and those that feed it, as far as the PCC or else the source."""
        path = self.network.upstream(bus)
        return path[: path.index(self.pcc) + 1] if self.pcc in path else path

    def _sources_kva(self, plant: Plant, bus: str) -> float:
        """√3·kV × the rms harmonic current of the sources at and beyond a bus."""
        total = 0.0
        for name, phasors in plant.network.drawn_a.items():
            shunt = plant.network.shunts[name]
            if shunt.bus in self.network.buses and bus in self._upstream(shunt.bus):
                total += SQRT3 * shunt.kv * float(np.linalg.norm(list(phasors.values())))
        return total

    def _switchboard(self, bus: str) -> str:
        """Where a bank would be put for a load at this bus: up its cables, at the transformer's secondary."""
        path = self._upstream(bus)
        return next((b for b in path if self.network.feeders[b][0].type != "cable"), path[-1])

    @cached_property
    def sites(self) -> list[tuple[str, ...]]:
        """Where to try a bank: at the main sources' switchboard, split between two, or where they meet."""
        buses = (plant.network.shunts[name].bus for plant in self.plants for name in plant.network.drawn_a)
        live = [bus for bus in dict.fromkeys(buses) if bus in self.network.buses]
        boards = dict.fromkeys(self._switchboard(b) for b in live if self.pcc in self._upstream(b))
        own = dict.fromkeys(boards, 0.0)
        for board in boards:
            beyond = [other for other in boards if other != board and board in self._upstream(other)]
            nearest = [b for b in beyond if not any(o != b and o in self._upstream(b) for o in beyond)]
            own[board] = max(
                self._sources_kva(plant, board) - sum(self._sources_kva(plant, b) for b in nearest)
                for plant in self.plants
            )
        main = [b for b in sorted(own, key=lambda b: -own[b]) if own[b] >= _BOARD_SHARE * sum(own.values())]
        if len(main) < 2:
            return [(main[0] if main else self._switchboard(self._most_loaded()),)]
        common = next(bus for bus in self._upstream(main[0]) if all(bus in self._upstream(b) for b in main))
        alone, split = (main[0],), (main[0], main[1])
        # A bank at one of two like substations would draw the other's harmonics through both transformers.
        is_even = own[main[1]] >= _EVEN * own[main[0]]
        return list(dict.fromkeys([split, (common,), alone] if is_even else [alone, split, (common,)]))

    def _most_loaded(self) -> str:
        """The bus of the largest load beyond the PCC; the PCC itself if there is none."""
        loads = [
            load
            for load in self.plants[0].having("power")
            if load.type == "load" and self.pcc in self._upstream(load.bus)
        ]
        return max(loads, key=lambda load: abs(load.s1_kva.item())).bus if loads else self.pcc

    # Existing banks

    @cached_property
    def banks(self) -> dict[str, str]:
        """The bus of each capacitor and filter that is in service in any scenario."""
        return {bank.name: bank.bus for plant in self.plants for bank in plant.network.banks.values()}

    def amplification(self, bus: str) -> float:
        """The largest, over the orders that are more than a trace."""
        largest = 0.0
        for plant in self._at(bus):
            factors, pct = plant.bus(bus).amplifications()[:, 0], plant.bus(bus).ihd_v_pct[1:, 0]
            largest = max(largest, factors[pct > TRACE_PCT * factors].max(initial=0))
        return largest

    @cached_property
    def troubled_banks(self) -> list[str]:
        """Those that are overloaded; and of those whose bus resonates on an order present, the plain ones."""
        overloaded = {
            check.element
            for plant in self.plants
            for check in plant.capacitor_checks
            if 100 * check.value_pct.item() / check.limit_pct > FULL_USAGE_PCT
        }
        resonant = [name for name, bus in self.banks.items() if self.amplification(bus) > MOST_AMPLIFICATION]
        plain = [name for name in resonant if self.is_plain(name)]
        return [name for name in self.banks if name in overloaded or name in (plain or resonant)]

    def is_plain(self, name: str) -> bool:
        element = next(element for element in self.study["elements"] if element["id"] == name)
        return bool(element.get("topology", "plain") == "plain")

    @cached_property
    def thermal_usage_pct(self) -> float:
        return max((check.value_pct.item() for p in self.plants for check in p.thermal_checks), default=0)


def surveyed(study: Study) -> Work[Survey]:
    plants = []
    for scenario in (None, *range(len(study.get("scenarios", ())))):
        plants.append(Plant(Solution(Network(study, scenario))))
        yield
    return Survey(study, plants)
