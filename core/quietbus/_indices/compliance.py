"""A solved network against its study's standard."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, cast

import numpy as np

from .._circuit.arrays import SQRT3, Real, abs2
from .._errors import Finding, InputError, shown
from .._network.network import Network
from .._network.solution import fundamental_flows, unfiltered_fundamental
from .._network.state import OperatingState
from .._standards import limits as standards
from .buses import Bus
from .formulas import weighted

#: A value that is on its limit but for rounding passes.
FULL_USAGE_PCT = 100 * (1 + 1e-9)


@dataclass(frozen=True)
class Basis:
    """What the limits depend on. No filter changes it."""

    pcc: str
    demand_current_a: float
    short_circuit_ratio: float
    limits: standards.Limits


def _pcc(network: Network, written: Network) -> str:
    """The study's PCC, unless this state does not feed the plant through it: then the first source's bus."""
    pcc: str = network.written["assessment"]["pcc"]
    fed_as_written = {s.bus for s in network.sources.values()} & {s.bus for s in written.sources.values()}
    if pcc not in network.buses or not fed_as_written:
        return network.source.bus
    lost_its_source = written.buses[pcc] == 0 < network.buses[pcc]
    feeds_on = any(link.other_bus == pcc for link in network.links)
    is_dead_end = not feeds_on and all(shunt.bus != pcc for shunt in network.shunts.values())
    return network.source.bus if lost_its_source and is_dead_end else pcc


def _fault_current_a(network: Network, bus: str) -> float:
    """The no-load voltage over the impedance through sources and series elements. Motors add nothing."""
    bare = network.without(lambda element: element.is_remedy).at_nominal_frequency()
    no_load = fundamental_flows(bare, series_only=True)
    fault_ohm = math.sqrt(abs2(no_load.nodal.driving_point_ohm(bus)).item())
    return float(abs(no_load.voltage(bus).item()) / fault_ohm) if fault_ohm else math.inf


def basis(network: Network) -> Basis:
    """IL is the maximum demand, so every state has that of the study as written."""
    if "basis" not in network.memo:
        assessment = network.written["assessment"]
        written = network if network.state == OperatingState() else Network(network.written)
        demand_a = assessment.get("demand_current_a") or abs(
            unfiltered_fundamental(written).read(("metered", assessment["pcc"])).item()
        )
        pcc = _pcc(network, written)
        demand_a *= network.kv[assessment["pcc"]] / network.kv[pcc]
        ratio = _fault_current_a(network, pcc) / demand_a if demand_a else math.inf
        limits = standards.limits(assessment, kv=network.kv[pcc], short_circuit_ratio=ratio)
        if SQRT3 * network.kv[pcc] * demand_a < 1e-6 and (limits.current_pct or limits.tdd_pct):
            problem = (
                f"No fundamental current feeds bus {shown(pcc)}, so there is no demand to judge against."
            )
            remedy = "Give the demand current, or the kW of the loads."
            raise InputError(
                Finding("assessment.demand_current_a", problem, remedy, at=("assessment", "demand_current_a"))
            )
        network.memo["basis"] = Basis(pcc, demand_a, ratio, limits)
    return cast(Basis, network.memo["basis"])


@dataclass(frozen=True)
class Check:
    """One limit of the standard. `order` is None for THD and TDD."""

    quantity: Literal["voltage", "current"]
    order: int | None
    value_pct: Real
    limit_pct: float


class Compliance:
    def __init__(self, pcc: Bus, basis: Basis) -> None:
        self.pcc = pcc
        self.basis = basis
        order = pcc.network.orders.order
        self._counted = ((order > 1) & (order <= basis.limits.last_order)).astype(float)

    @cached_property
    def i2(self) -> Real:
        """Of the metered current."""
        is_named = "pcc_elements" in self.pcc.network.study["assessment"]
        return self.pcc.state.squared(("metered", self.pcc.name)) if is_named else self.pcc.i2

    @cached_property
    def current_pct(self) -> Real:
        return cast(Real, 100 * np.sqrt(self.i2) / self.basis.demand_current_a)

    @cached_property
    def tdd_pct(self) -> Real:
        return cast(Real, 100 * np.sqrt(weighted(self.i2, self._counted)) / self.basis.demand_current_a)

    @cached_property
    def thd_v_pct(self) -> Real:
        value: Real = 100 * np.sqrt(weighted(self.pcc.v2, self._counted) / self.pcc.v2[0])
        return value

    @cached_property
    def checks(self) -> list[Check]:
        limits, rows = self.basis.limits, list(enumerate(self.pcc.network.order_list))
        checks = []
        if limits.tdd_pct is not None:
            checks.append(Check("current", None, self.tdd_pct, limits.tdd_pct))
        if limits.current_pct:
            each = self.current_pct
            checks += [
                Check("current", h, each[k], limits.current_pct[h])
                for k, h in rows
                if h in limits.current_pct
            ]
        if limits.thd_v_pct is not None:
            checks.append(Check("voltage", None, self.thd_v_pct, limits.thd_v_pct))
        each = self.pcc.ihd_v_pct
        return checks + [
            Check("voltage", h, each[k], limits.voltage_pct[h]) for k, h in rows if h in limits.voltage_pct
        ]

    @cached_property
    def usages_pct(self) -> Real:
        """Each check's value in per cent of its limit, by check and candidate."""
        return stacked([check.value_pct * (100 / check.limit_pct) for check in self.checks])


def stacked(rows: list[Real]) -> Real:
    """Rows of candidates as one array; a row of zeros where there is none."""
    return np.stack(np.broadcast_arrays(*rows)) if rows else np.zeros((1, 1))
