"""Which steps of the stepped filters a power factor controller has on at each load."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._circuit import oneport
from .._circuit.arrays import Real, abs2, phase_v
from .._elements import Bank
from .network import Network
from .operating_point import settled
from .solution import fundamental_flows
from .state import OperatingState

LIGHTEST_LOAD_PCT = 25
#: The loads at which the steps are decided.
LOADS_PCT = np.arange(LIGHTEST_LOAD_PCT, 101)

_SOLVED_LOADS_PCT = (100, 62, LIGHTEST_LOAD_PCT)
_MOST_POSITIONS = 101

#: By filter, how many of its steps are on.
Position = dict[str, int]


def _step_kvar(bank: Bank) -> float:
    """At the bus's nominal voltage."""
    z_ohm = oneport.impedance(bank.circuit, np.ones(1))
    return float(1000 * bank.kv**2 * (1 / z_ohm).imag.item() / bank.fields["steps"])


def _tuning(bank: Bank) -> float:
    """XL/Xc of its main parts, which is larger for a lower tuned order."""
    ohms = {part.label: float(part.ohm) for part in oneport.components(bank.circuit)}
    return ohms.get("L", 0) / ohms["C"]


def _ladder(banks: Sequence[Bank]) -> list[Position]:
    """Each total that the steps of one bank can make, smallest first, from the fewest and largest steps."""
    totals: dict[float, Position] = {0: {}}
    smallest = min(abs(_step_kvar(bank)) for bank in banks)
    for bank in sorted(banks, key=_step_kvar):
        # To a tenth of the smallest step, so that 25 + 25 and 50 count as one total.
        size = round(abs(_step_kvar(bank)) / smallest, 1)
        totals = {
            round(total + count * size, 1): {**position, bank.name: count}
            for count in range(bank.fields["steps"] + 1)
            for total, position in totals.items()
        }
        ordered = sorted(totals)
        kept = np.linspace(0, len(ordered) - 1, min(len(ordered), _MOST_POSITIONS)).round().astype(int)
        totals = {ordered[k]: totals[ordered[k]] for k in kept}
    return list(totals.values())


@dataclass(frozen=True)
class Controller:
    """It measures at the bus `meter`, and goes through its `positions`, from all off to all on."""

    meter: str
    banks: tuple[Bank, ...]
    positions: tuple[Position, ...]

    @classmethod
    def of(cls, meter: str, banks: Sequence[Bank]) -> "Controller":
        """Filters of one bus and tuning are one bank of unequal steps. Such banks switch in proportion.

        The lowest tuned is never behind the others, since they alone would amplify its order.
        """
        alike: list[list[Bank]] = []
        for bank in sorted(banks, key=lambda bank: (-_tuning(bank), bank.name)):
            for others in alike:
                first = others[0]
                if first.bus == bank.bus and math.isclose(_tuning(first), _tuning(bank), rel_tol=0.01):
                    others.append(bank)
                    break
            else:
                alike.append([bank])
        ladders = [_ladder(group) for group in alike]
        last = max(map(len, ladders)) - 1
        positions = [
            {
                name: count
                for rank, ladder in enumerate(ladders)
                for name, count in ladder[
                    (math.floor if rank else math.ceil)(k * (len(ladder) - 1) / last)
                ].items()
            }
            for k in range(last + 1)
        ]
        return cls(meter, tuple(banks), tuple(positions))

    @property
    def kvar(self) -> Real:
        """Of each position, at nominal voltage."""
        sizes = {bank.name: _step_kvar(bank) for bank in self.banks}
        return np.array([sum(count * sizes[name] for name, count in p.items()) for p in self.positions])

    def chosen(self, kw: Real, kvar: Real, squared_pu: Real) -> list[int]:
        """For each load, from its power with no step on: the last position that leaves it lagging, or the
        first that reaches the target.
        """
        left_kvar = kvar[:, None] - squared_pu[:, None] * self.kvar
        targets = [bank.fields["target_dpf_pct"] for bank in self.banks if "target_dpf_pct" in bank.fields]
        if targets:
            too_many = left_kvar > np.abs(kw[:, None]) * math.tan(math.acos(max(targets) / 100))
            return list(np.minimum(too_many.sum(axis=1), len(self.positions) - 1).tolist())
        return list(np.maximum((left_kvar >= 0).sum(axis=1) - 1, 0).tolist())


def controllers(network: Network, filters: Sequence[Bank]) -> list[Controller]:
    """One measures at the PCC for all the filters beyond it, or else where they are supplied."""
    pcc = network.written.get("assessment", {}).get("pcc")
    by_meter: dict[str, list[Bank]] = {}
    for bank in filters:
        path = network.upstream(bank.bus)
        by_meter.setdefault(pcc if pcc in path else path[-1], []).append(bank)
    return [Controller.of(meter, banks) for meter, banks in by_meter.items()]


def switched(
    network: Network, group: Sequence[Controller], positions: Sequence[int], load_pct: float
) -> OperatingState:
    """The network's scenario with each controller at a position."""
    counts = {name: n for c, k in zip(group, positions, strict=True) for name, n in c.positions[k].items()}
    steps_on = tuple(
        (name, counts[name])
        for name, bank in network.banks.items()
        if counts.get(name, math.inf) < bank.fields["steps"]
    )
    return replace(network.state, steps_on=steps_on, load_pct=load_pct)


def schedule(network: Network, group: Sequence[Controller]) -> list[tuple[int, ...]]:
    """At each of `LOADS_PCT`, the position of each controller.

    The plant is solved at three loads, with about the steps that are on there. What those steps supply is
    added back, Q₀ = Q + kvar·V², and P, Q₀ and V² are taken to follow a parabola in the load.
    """

    def measured(positions: Sequence[int], load_pct: float) -> Real:
        state = switched(network, group, positions, load_pct)
        flows = fundamental_flows(settled(network if state == network.state else network.in_state(state)))
        rows = []
        for controller, position in zip(group, positions, strict=True):
            kva = (
                0.003
                * (flows.voltage(controller.meter) * flows.read(("metered", controller.meter)).conj()).item()
            )
            squares = [abs2(flows.voltage(b.bus)).item() / phase_v(b.kv) ** 2 for b in controller.banks]
            squared_pu = sum(squares) / len(squares)
            rows.append([kva.real, kva.imag + controller.kvar[position] * squared_pu, squared_pu])
        return np.array(rows)

    def positions_for(rows: Real) -> list[int]:
        return [controller.chosen(*row[:, None])[0] for controller, row in zip(group, rows, strict=True)]

    all_on = [len(controller.positions) - 1 for controller in group]
    full, middle, light = _SOLVED_LOADS_PCT
    at_full = measured(all_on, full)
    if positions_for(at_full) != all_on:
        at_full = measured(positions_for(at_full), full)
    at_middle = measured(positions_for(at_full * [middle / full, middle / full, 1]), middle)
    at_light = measured(
        positions_for(at_middle + (at_middle - at_full) * (middle - light) / (full - middle)), light
    )
    weights = [
        math.prod((LOADS_PCT - other) / (own - other) for other in _SOLVED_LOADS_PCT if other != own)
        for own in _SOLVED_LOADS_PCT
    ]
    curves = np.einsum("sck,sl->ckl", np.array([at_full, at_middle, at_light]), np.array(weights))
    return list(zip(*(c.chosen(*curve) for c, curve in zip(group, curves, strict=True)), strict=True))
