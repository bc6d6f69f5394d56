"""Impedance scans on request."""

from typing import TypedDict

import numpy as np

from .._errors import Finding, InputError, shown
from .._fields.values import nearest
from .._network.network import Network
from .._network.operating_point import settled
from .._network.scans import Sequence, scanned
from .._network.state import scenario_states
from .study import checked_study

__all__ = ["scan"]


class ImpedanceScan(TypedDict):
    """|Z| in ohms per phase, and its angle, at each of `orders`. `resonances` are the orders of its peaks."""

    orders: list[float]
    z_ohm: list[float]
    angle_deg: list[float]
    resonances: list[float]


def scan(
    study: object,
    bus: str,
    to_bus: str | None = None,
    sequence: Sequence = "positive",
    scenario: str | None = None,
) -> ImpedanceScan:
    """The volts at `to_bus`, or at `bus` itself, for an ampere injected at `bus`. `scenario` is a name."""
    plain = checked_study(study)
    states = {state.label(plain): state for state in scenario_states(plain)}
    if scenario is not None and scenario not in states:
        raise InputError(
            Finding("scenario", "There is no such scenario.", nearest(scenario, states), shown(scenario))
        )
    network = settled(Network(plain, None if scenario is None else states[scenario]))
    orders, z_ohm, peaks = scanned(network, bus, to_bus or bus, sequence)
    return {
        "orders": orders.tolist(),
        "z_ohm": np.abs(z_ohm).tolist(),
        "angle_deg": np.angle(z_ohm, deg=True).tolist(),
        "resonances": peaks.tolist(),
    }
