"""A solved network against its study's standard."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, cast

import numpy as np

from .._circuit.arrays import SQRT3, Real
from .._errors import Finding, InputError, shown
from .._network.network import Network
from .._network.solution import unfiltered_fundamental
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


def basis(network: Network) -> Basis:
    """Isc is the source's voltage over the series impedance up to the PCC; motors add nothing to it.

    IL is the maximum demand, so every scenario has that of the study as written. Where a scenario feeds the
    plant from another bus, as a generator does, that bus is its PCC.
    """
    if "basis" not in network.memo:
        assessment = network.written["assessment"]
        written = network if network.scenario is None else Network(network.written)
        pcc = assessment["pcc"]
        demand_a = assessment.get("demand_current_a") or abs(
            unfiltered_fundamental(written).current[pcc].item()
        )
        if network.source["bus"] != written.source["bus"] or pcc not in network.branches:
            demand_a *= network.kv[pcc] / network.kv[network.source["bus"]]
            pcc = network.source["bus"]
        emf_v = abs(network.emf_v[1]) * network.kv[pcc] / network.kv[network.source["bus"]]
        fault_ohm = abs(network.without().path_ohm(np.ones(1))[pcc].item())
        ratio = emf_v / (fault_ohm * demand_a) if fault_ohm * demand_a else math.inf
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
    def current_pct(self) -> Real:
        return cast(Real, 100 * np.sqrt(self.pcc.i2) / self.basis.demand_current_a)

    @cached_property
    def tdd_pct(self) -> Real:
        return cast(Real, 100 * np.sqrt(weighted(self.pcc.i2, self._counted)) / self.basis.demand_current_a)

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
