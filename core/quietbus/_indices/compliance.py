"""A solved network against its study's standard."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, cast

import numpy as np

from .._circuit.arrays import SQRT3, Mask, Real, abs2
from .._errors import Finding, InputError, shown
from .._fields.shapes import Json
from .._network.network import Network
from .._network.solution import no_load_flows, unfiltered_fundamental
from .._standards import limits as standards
from .._standards.model import Limits
from .buses import Bus
from .formulas import weighted


@dataclass(frozen=True)
class Basis:
    """What the limits depend on. No filter changes it."""

    pcc: str
    demand_current_a: float
    short_circuit_ratio: float
    limits: Limits
    #: By live bus besides the PCC, its voltage limits.
    further: dict[str, Limits]
    #: Whether currents are in per cent of the generation's rated current, and their total is called TRD.
    is_on_rated_current: bool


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
    no_load = no_load_flows(network)
    fault_ohm = math.sqrt(abs2(no_load.nodal.driving_point_ohm(bus)).item())
    return float(abs(no_load.voltage(bus).item()) / fault_ohm) if fault_ohm else math.inf


def _generation(written: Network) -> tuple[float, float]:
    """The rated kVA of the plant's generators and inverters, and their kW over that of its loads."""
    shunts = written.shunts.values()
    generating = [shunt for shunt in shunts if shunt.generation_kva]
    delivered_kw = sum(max(shunt.delivered_kva.real, 0) for shunt in generating)
    load_kw = max(sum(shunt.load_kw for shunt in shunts), 1e-9) if generating else 1
    return sum(shunt.generation_kva for shunt in generating), delivered_kw / load_kw


def _further_limits(assessment: Json, entry: Json, kv: float) -> Limits:
    """A further bus's voltage limits: its own where it has them, else the standard's for its voltage."""
    found = standards.limits(assessment, kv=kv, short_circuit_ratio=0)
    if not found.voltage_pct and found.thd_v_pct is None and assessment["standard"] != "custom":
        found = standards.limits({"standard": "ieee519-2022"}, kv=kv, short_circuit_ratio=0)
    each_pct: float = entry.get("ihd_v_limit_pct", 0)
    return replace(
        found,
        voltage_pct=dict.fromkeys(range(2, found.last_order + 1), each_pct)
        if each_pct
        else found.voltage_pct,
        thd_v_pct=entry.get("thd_v_limit_pct", found.thd_v_pct),
    )


def basis(network: Network) -> Basis:
    """IL is the maximum demand, so every state has that of the study as written."""
    if "basis" not in network.memo:
        assessment = network.written["assessment"]
        written = network.as_written
        generation_kva, generation_share = _generation(written)
        is_rated = standards.STANDARDS[assessment["standard"]].is_on_rated_current
        demand_a = (
            assessment.get("demand_current_a")
            or (generation_kva / (SQRT3 * network.kv[assessment["pcc"]]) if is_rated else 0)
            or abs(unfiltered_fundamental(written).read(("metered", assessment["pcc"])).item())
        )
        pcc = _pcc(network, written)
        demand_a *= network.kv[assessment["pcc"]] / network.kv[pcc]
        ratio = _fault_current_a(network, pcc) / demand_a if demand_a else math.inf
        limits = standards.limits(
            assessment, kv=network.kv[pcc], short_circuit_ratio=ratio, generation_share=generation_share
        )
        if SQRT3 * network.kv[pcc] * demand_a < 1e-6 and (limits.current_pct or limits.tdd_pct):
            problem = (
                f"No fundamental current feeds bus {shown(pcc)}, so there is no demand to judge against."
            )
            remedy = "Give the demand current, or the kW of the loads."
            raise InputError(
                Finding("assessment.demand_current_a", problem, remedy, at=("assessment", "demand_current_a"))
            )
        further = {
            entry["bus"]: _further_limits(assessment, entry, network.kv[entry["bus"]])
            for entry in assessment.get("further_buses", ())
            if entry["bus"] in network.buses
        }
        network.memo["basis"] = Basis(pcc, demand_a, ratio, limits, further, is_rated)
    return cast(Basis, network.memo["basis"])


@dataclass(frozen=True)
class Check:
    """One limit of the standard. `order` is None for THD and TDD."""

    quantity: Literal["voltage", "current"]
    order: int | None
    value_pct: Real
    limit_pct: float
    bus: str


@dataclass(frozen=True)
class _Checks:
    """The checks of one quantity at one bus: the total first, then each order."""

    quantity: Literal["voltage", "current"]
    bus: str
    orders: list[int | None]
    #: By check and candidate.
    values_pct: Real
    limits_pct: list[float]

    @property
    def usages_pct(self) -> Real:
        return cast(Real, self.values_pct * (100 / np.array(self.limits_pct, dtype=float))[:, None])


class Compliance:
    """`bus` gives the indices of any live bus."""

    def __init__(self, bus: Callable[[str], Bus], basis: Basis) -> None:
        self._buses = {name: bus(name) for name in (basis.pcc, *basis.further)}
        self.pcc = bus(basis.pcc)
        self.basis = basis
        order = self.pcc.network.orders.order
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
        squared = self.pcc.state.worst_total(
            ("metered", self.pcc.name), lambda i2: weighted(i2, self._counted), self.i2
        )
        return cast(Real, 100 * np.sqrt(squared) / self.basis.demand_current_a)

    def _rows(
        self, total: Real, total_limit: float | None, each: Real, limits: dict[int, float]
    ) -> tuple[list[int | None], Real, list[float]]:
        present = self.pcc.network.order_list
        rows = [k for k, order in enumerate(present) if order in limits]
        orders: list[int | None] = [present[k] for k in rows]
        limits_pct = [limits[present[k]] for k in rows]
        if total_limit is None:
            return orders, each[rows], limits_pct
        return [None, *orders], np.concatenate([total[None], each[rows]]), [total_limit, *limits_pct]

    def _currents(self, by_order: dict[int, float]) -> _Checks:
        rows = self._rows(self.tdd_pct, self.basis.limits.tdd_pct, self.current_pct, by_order)
        return _Checks("current", self.pcc.name, *rows)

    def _voltages(self, name: str, limits: Limits) -> _Checks:
        bus, order = self._buses[name], self.pcc.network.orders.order
        counted = ((order > 1) & (order <= limits.last_order)).astype(float)
        squared = bus.state.worst_total(("voltage", name), lambda v2: weighted(v2, counted) / v2[0], bus.v2)
        thd_pct = 100 * np.sqrt(squared)
        return _Checks(
            "voltage", name, *self._rows(thd_pct, limits.thd_v_pct, bus.ihd_v_pct, limits.voltage_pct)
        )

    @cached_property
    def _groups(self) -> list[_Checks]:
        limits = self.basis.limits
        has_currents = limits.current_pct or limits.tdd_pct is not None
        groups = [
            *([self._currents(limits.current_pct)] if has_currents else []),
            self._voltages(self.pcc.name, limits),
            *(self._voltages(*further) for further in self.basis.further.items()),
        ]
        return [group for group in groups if group.orders]

    @cached_property
    def _relaxed(self) -> tuple[_Checks, Mask] | None:
        """The currents against the relaxed table, and the candidates that fare better on it."""
        if not self.basis.limits.relaxed_current_pct:
            return None
        relaxed = self._currents(self.basis.limits.relaxed_current_pct)
        by_order = (group.usages_pct[1:].max(axis=0, initial=0) for group in (relaxed, self._groups[0]))
        return relaxed, np.less(*by_order)

    @cached_property
    def checks(self) -> list[Check]:
        """The relaxed table of currents is taken where every candidate fares better on it."""
        groups = self._groups
        if self._relaxed and self._relaxed[1].all():
            groups = [self._relaxed[0], *groups[1:]]
        return [
            Check(group.quantity, order, value_pct, limit_pct, group.bus)
            for group in groups
            for order, value_pct, limit_pct in zip(
                group.orders, group.values_pct, group.limits_pct, strict=True
            )
        ]

    @cached_property
    def usages_pct(self) -> Real:
        """Each check's value in per cent of its limit, by check and candidate."""
        usages = [group.usages_pct for group in self._groups]
        if self._relaxed:
            relaxed, is_better = self._relaxed
            usages[0] = np.where(is_better, relaxed.usages_pct, usages[0])
        candidates = max((usage.shape[1] for usage in usages), default=1)
        blocks = [np.broadcast_to(usage, (len(usage), candidates)) for usage in usages]
        return np.concatenate(blocks) if blocks else np.zeros((1, 1))


def stacked(rows: list[Real]) -> Real:
    """Rows of candidates as one array; a row of zeros where there is none."""
    return np.stack(np.broadcast_arrays(*rows)) if rows else np.zeros((1, 1))
