"""The solver: a tree folded into Norton equivalents towards its source, then unfolded again."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._circuit.arrays import ROUNDING, Complex, Mask, Orders, Real, size
from .._circuit.branches import acts_on
from .._errors import Finding, InputError, shown
from .network import Network

# A feeder in lossless series resonance with all beyond it gets this much resistance, per ohm. The voltage
# beyond is a difference over 1 + Z·Y, so rounding and this loss then each cost about eight digits.
_LEAST_LOSS = 1e-8


@dataclass(frozen=True)
class Flows:
    """By bus: its voltage, the current that feeds it, and what is drawn there before any active filter."""

    voltage: dict[str, Complex]
    current: dict[str, Complex]
    uncompensated: dict[str, Complex]


class Ladder:
    """A network at given orders, ready to be solved for any excitation in a time linear in its size.

    All that hangs on a bus draws I = Y·V + J. Through a branch of impedance Z and ratio t that becomes
    Y' = |t|²·Y/(1 + Z·Y) and J' = t*·J/(1 + Z·Y) at the parent; then V = (t·V_parent − Z·J)/(1 + Z·Y).
    """

    def __init__(self, network: Network, orders: Orders | None = None) -> None:
        self.network = network
        self.orders = orders = orders or network.orders
        self.ports = {bus: branch.two_port(orders) for bus, branch in network.branches.items()}
        self._y = {bus: np.zeros_like(orders.order, dtype=complex) for bus in network.branches}
        #: The share of Y·V + J that a bus's active filters leave to the supply.
        self.left: dict[str, Real] = {}
        for shunt in network.shunts.values():
            element, bus = shunt.element, shunt.element["bus"]
            if element["type"] == "active_filter":
                left = 1 - element["compensation_pct"] / 100 * acts_on(element, orders)
                self.left[bus] = self.left.get(bus, 1.0) * left
            else:
                self._y[bus] = self._y[bus] + shunt.admittance(orders)

        self._gain: dict[str, Complex] = {}
        #: By bus, the orders at which its feeder is open and nothing beyond returns a current.
        self.floating: dict[str, Mask] = {}
        self._undamped: dict[str, Mask] = {}
        for bus, branch in reversed(network.branches.items()):
            port, y = self.ports[bus], self._y[bus] * self.left.get(bus, 1.0)
            divisor = port.closed + port.z * y
            self.floating[bus] = (divisor == 0) & (port.closed == 0)
            resonant = size(divisor) < _LEAST_LOSS * port.closed
            if resonant.any():
                # Behind a live parent this is only a series resonance, as in a tuned branch.
                in_series = resonant & (port.transfer != 0) & (branch.parent is not None)
                self.ports[bus] = port = replace(port, z=port.z + in_series * _LEAST_LOSS * size(port.z))
                divisor = port.closed + port.z * y
                resonant = size(divisor) < ROUNDING * port.closed
            self._undamped[bus] = resonant
            self._gain[bus] = np.reciprocal(np.where(resonant | self.floating[bus], ROUNDING, divisor))
            if branch.parent:
                through = np.abs(port.transfer) ** 2 * port.closed * y * self._gain[bus]
                self._y[branch.parent] = self._y[branch.parent] + through + port.parent_y

    def solve(self, emf_v: Complex, drawn_a: Mapping[str, Complex]) -> Flows:
        """The flows for a source voltage and for currents drawn at buses."""
        branches = self.network.branches
        j = {bus: drawn_a.get(bus, np.zeros((1, 1, 1), dtype=complex)) for bus in branches}
        for bus, branch in reversed(branches.items()):
            port, drawn = self.ports[bus], j[bus] * self.left.get(bus, 1.0)
            self._check(bus, drawn, emf_v if branch.parent is None else 0)
            if branch.parent:
                j[branch.parent] = j[branch.parent] + drawn * (
                    port.transfer.conj() * port.closed * self._gain[bus]
                )

        flows = Flows({}, {}, {})
        for bus, branch in branches.items():
            port, gain, left = self.ports[bus], self._gain[bus], self.left.get(bus, 1.0)
            behind = port.closed * port.transfer * (flows.voltage[branch.parent] if branch.parent else emf_v)
            flows.voltage[bus] = (behind - port.z * left * j[bus]) * gain
            flows.current[bus] = (self._y[bus] * behind + port.closed * j[bus]) * (gain * left)
            if bus in self.left:
                flows.uncompensated[bus] = self._y[bus] * flows.voltage[bus] + j[bus]
        return flows

    @cached_property
    def driving_point_ohm(self) -> dict[str, Complex]:
        """The impedance seen at each bus, for a scan: Z/(1 + ZY) + |t|²·Z_parent/(1 + ZY)²."""
        seen: dict[str, Complex] = {}
        for bus, branch in self.network.branches.items():
            gain = self._gain[bus]
            upstream = seen[branch.parent] * (branch.ratio * gain) ** 2 if branch.parent else 0
            seen[bus] = self.ports[bus].z * gain + upstream
        return seen

    def _check(self, bus: str, drawn_a: Complex, emf_v: Complex | float) -> None:
        """Refuses a current that has nowhere to go, and a resonance that nothing bounds."""
        if self.orders.is_scan:
            return
        for trouble, explain in ((self.floating, self._no_path), (self._undamped, self._unbounded)):
            if trouble[bus].any():
                excited = (drawn_a != 0) | (self.ports[bus].closed * emf_v != 0)
                rows = np.flatnonzero((trouble[bus] & excited).any(axis=(0, 2)))
                if rows.size:
                    raise InputError(explain(bus, int(rows[0])))

    def _where(self, bus: str, row: int) -> str:
        case = "" if self.network.scenario is None else f" in scenario {shown(self.network.name)}"
        return f"order {self.orders.order[row, 0]:g} at bus {shown(bus)}{case}"

    def _no_path(self, bus: str, row: int) -> Finding:
        feeder = self.network.branches[bus].element
        if feeder["type"] == "series_active_filter":
            return Finding(
                f"elements.{feeder['id']}",
                f"It blocks {self._where(bus, row)}, and that current has no other path.",
                "Add a passive filter on its load side, or give it a gain_ohm.",
                at=self._at(feeder["id"]),
            )
        return Finding(
            "triplens",
            f"The zero-sequence current of {self._where(bus, row)} has no return path: "
            f"{shown(feeder['id'])} gives it no earthed neutral.",
            'If it was measured on three wires, set triplens to "unbalance". '
            "Otherwise correct the vector group or connection, or add a zigzag.",
            at=("triplens",),
        )

    def _unbounded(self, bus: str, row: int) -> Finding:
        name = self.network.branches[bus].element["id"]
        return Finding(
            f"elements.{name}",
            f"The plant resonates exactly on {self._where(bus, row)} with no loss to bound the result.",
            "Give this element its resistance, or add the plant's load.",
            at=self._at(name),
        )

    def _at(self, name: str) -> tuple[str | int, ...]:
        names = [element["id"] for element in self.network.written["elements"]]
        return ("elements", names.index(name))
