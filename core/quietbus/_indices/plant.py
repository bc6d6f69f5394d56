"""The indices of the whole plant, and the way to those of its buses and elements."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._circuit.arrays import Real
from .._elements import Element
from .._network.solution import Solved
from .._standards.model import FULL_USAGE_PCT
from .buses import Bus
from .compliance import Compliance, basis, stacked
from .elements import ElementIndices
from .index import Index
from .transformers import Transformer


@dataclass(frozen=True)
class DutyCheck:
    """One limit on a piece of equipment. `key` is its index below the element."""

    element: str
    key: str
    standard: str
    value_pct: Real
    limit_pct: float


class Plant:
    """A solved network's indices. Each is computed when it is asked for, and what they share only once."""

    def __init__(self, state: Solved) -> None:
        self.state = state
        self.network = state.network
        self._buses: dict[str, Bus] = {}
        self._elements: dict[str, ElementIndices] = {}

    def bus(self, name: str) -> Bus:
        if name not in self._buses:
            self._buses[name] = Bus(self.state, name)
        return self._buses[name]

    def element(self, name: str) -> ElementIndices:
        if name not in self._elements:
            is_transformer = "transformer" in self.network.elements[name].indices
            self._elements[name] = (Transformer if is_transformer else ElementIndices)(self.state, name)
        return self._elements[name]

    def having(self, group: str) -> list[ElementIndices]:
        """The elements that have a group of indices, such as "duty"."""
        return [self.element(name) for name, model in self.network.elements.items() if group in model.indices]

    @cached_property
    def compliance(self) -> Compliance:
        return Compliance(self.bus, basis(self.network))

    @cached_property
    def capacitor_checks(self) -> list[DutyCheck]:
        return [
            DutyCheck(
                bank.name,
                f"duty.{key}",
                bank.capacitor_limits.label,
                bank.duty_pct[key],
                limit_pct,
            )
            for bank in self.having("duty")
            for key, limit_pct in bank.capacitor_limits.duty_pct.items()
        ]

    @cached_property
    def thermal_checks(self) -> list[DutyCheck]:
        checks = []
        for item in map(self.element, self.network.series):
            if isinstance(item, Transformer):
                checks.append(
                    DutyCheck(item.name, "thermal_loading_pct", "IEEE C57.110", item.thermal_loading_pct, 100)
                )
            elif "ampacity_a" in item.fields:
                checks.append(
                    DutyCheck(
                        item.name,
                        "thermal_loading_pct",
                        "its ampacity",
                        item.cable_thermal_loading_pct(),
                        100,
                    )
                )
        return checks + [
            DutyCheck(item.name, "loading_pct", "its rating", item.generator_loading_pct(), 100)
            for item in self.having("generator")
            if "kva" in item.fields
        ]

    @property
    def duty_checks(self) -> list[DutyCheck]:
        """Every limit on equipment. With `compliance`, all that can make the verdict fail."""
        return [*self.capacitor_checks, *self.thermal_checks]

    def loss_kw(self, is_counted: Callable[[Element], bool]) -> Real:
        return sum((item.loss_kw for item in self.having("loss") if is_counted(item.model)), np.zeros(1))

    @cached_property
    def equipment_cost(self) -> Real:
        return sum((element.equipment_cost() for element in self.having("cost")), np.zeros(1))

    @cached_property
    def loss_cost(self) -> Real:
        return sum((element.loss_cost() for element in self.having("cost")), np.zeros(1))


def _usages_pct(checks: list[DutyCheck]) -> Real:
    return stacked([check.value_pct * (100 / check.limit_pct) for check in checks])


TOTALS: tuple[Index[Plant], ...] = (
    Index(
        "series_loss_kw",
        "Series loss",
        "kW",
        "3 Σ I_h² R(h) in sources, cables, transformers and series reactors",
        lambda p: p.loss_kw(lambda element: element.role != "shunt"),
    ),
    Index(
        "filter_loss_kw",
        "Filter loss",
        "kW",
        "3 Σ I_h² R in the passive filters",
        lambda p: p.loss_kw(lambda element: element.is_bank),
    ),
    Index(
        "capacitor_usage_pct",
        "Share of capacitor limits used",
        "%",
        "The largest duty over its limit, of every bank and every filter's main capacitor",
        lambda p: _usages_pct(p.capacitor_checks),
        "IEEE 18, IEC 60831 or IEC 60871",
        "largest",
    ),
    Index(
        "thermal_usage_pct",
        "Worst thermal loading",
        "%",
        "The largest thermal loading of any transformer, generator, or cable with an ampacity",
        lambda p: _usages_pct(p.thermal_checks),
        shape="largest",
    ),
    Index(
        "equipment_cost",
        "Filters' equipment cost",
        "",
        "The sum over the passive filters",
        lambda p: p.equipment_cost,
    ),
    Index(
        "loss_cost",
        "Present value of filter losses",
        "",
        "kW × hours × price × (1 − (1 + r)^−years)/r; a damped filter's reactor adds 3 I² √(XL Xc)/q",
        lambda p: p.loss_cost,
    ),
    Index(
        "cost",
        "Filters' lifetime cost",
        "",
        "Equipment cost and the present value of the filters' losses",
        lambda p: p.equipment_cost + p.loss_cost,
    ),
)

ASSESSMENT: tuple[Index[Compliance], ...] = (
    Index(
        "passes",
        "Meets the standard",
        "",
        "Every order and total is within its limit",
        lambda c: c.usages_pct.max(axis=0) <= FULL_USAGE_PCT,
        shape="flag",
    ),
    Index(
        "usage_pct",
        "Share of the standard's limits used",
        "%",
        "The largest value over its limit, of every order and total, at the PCC and the further buses",
        lambda c: c.usages_pct,
        shape="largest",
    ),
    Index(
        "tdd_pct",
        "Total demand distortion",
        "%",
        "√(Σ I_h²)/IL, orders 2 to 50",
        lambda c: c.tdd_pct,
        "IEEE 519",
    ),
    Index(
        "current_pct.H",
        "Current of one order, of the demand",
        "%",
        "I_h/IL",
        lambda c: c.current_pct,
        "IEEE 519",
        "by_order",
    ),
    Index(
        "tdd_limit_pct",
        "TDD limit",
        "%",
        "By the PCC's voltage and Isc/IL",
        lambda c: c.basis.limits.tdd_pct or np.nan,
        "IEEE 519",
    ),
    Index(
        "short_circuit_ratio",
        "Short-circuit ratio Isc/IL",
        "",
        "Fault current at the PCC, from the sources alone, over the demand current",
        lambda c: c.basis.short_circuit_ratio,
        "IEEE 519",
    ),
    Index(
        "demand_current_a",
        "Demand current IL",
        "A",
        "As entered (the mean of twelve monthly maxima), or else the fundamental current before any filter",
        lambda c: c.basis.demand_current_a,
        "IEEE 519",
    ),
)
