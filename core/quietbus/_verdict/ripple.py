"""What the banks do to the utility's ripple-control signal."""

from collections.abc import Iterator, Sequence

import numpy as np

from .._circuit.arrays import Orders
from .._network.network import Network
from .._network.nodal import Nodal
from .types import RippleControl, SignalAtBus

# Quietbus's own thresholds, in per cent of the level with no bank. The utility's rule decides.
_SHUNTED_PCT, _AMPLIFIED_PCT = 70, 150


def signal_pct(network: Network) -> dict[str, float]:
    """By bus, |V| with the banks over |V| without, for a positive-sequence voltage behind the supply.

    Empty where the study names no frequency, or no utility is in service.
    """
    utilities = [name for name, source in network.sources.items() if "kva" not in source.fields]
    if "ripple_control_hz" not in network.study or not utilities:
        return {}
    orders = Orders.scan(np.array([network.study["ripple_control_hz"] / network.frequency_hz]))
    emf_v = dict.fromkeys(utilities[:1], np.ones((1, 1, 1), dtype=complex))
    bare = network.without(lambda element: element.is_bank or element.is_remedy)
    now, before = (Nodal(each, orders).solve(emf_v, {}) for each in (network, bare))
    return {
        bus: 100 * abs(now.voltage(bus).item()) / volts
        for bus in network.buses
        if (volts := abs(before.voltage(bus).item()))
    }


def _at_bus(bus: str, levels: Sequence[dict[str, float]]) -> SignalAtBus:
    found = [each[bus] for each in levels if bus in each]
    effects = ["shunted"] * (min(found) < _SHUNTED_PCT) + ["amplified"] * (max(found) > _AMPLIFIED_PCT)
    return {
        "bus": bus,
        "level_pct": levels[0].get(bus),
        "lowest_pct": min(found),
        "highest_pct": max(found),
        "effect": " and ".join(effects) or "little changed",
    }


def ripple_control(hz: float, levels: Sequence[dict[str, float]]) -> RippleControl:
    """From `signal_pct` of each judged state, the study as written first."""
    buses = dict.fromkeys(bus for each in levels for bus in each)
    return {"hz": hz, "buses": [_at_bus(bus, levels) for bus in buses]}


def ripple_warnings(ripple: RippleControl) -> Iterator[str]:
    signal = f"the ripple-control signal of {ripple['hz']:g} Hz"
    remedy = "Ask the utility which detuning it accepts, or fit a blocking filter."
    lowest = min(ripple["buses"], key=lambda bus: bus["lowest_pct"], default=None)
    if lowest and lowest["lowest_pct"] < _SHUNTED_PCT:
        yield f"The banks shunt {signal} to {lowest['lowest_pct']:.0f} % at “{lowest['bus']}”. {remedy}"
    highest = max(ripple["buses"], key=lambda bus: bus["highest_pct"], default=None)
    if highest and highest["highest_pct"] > _AMPLIFIED_PCT:
        yield f"The banks amplify {signal} to {highest['highest_pct']:.0f} % at “{highest['bus']}”. {remedy}"
