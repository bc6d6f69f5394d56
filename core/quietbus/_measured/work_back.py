"""From what a meter saw in a running plant to its cause: a load's own current, or the supply's own voltage.

At each order the meter reads m = a·x + b. x is the unknown, a is how the plant passes it on (with any
resonance), and b is what the study's other sources give there. With measured angles, x = (m − b)/a.
Without, b is taken to be in quadrature with a·x, so |a·x|² = |m|² − |b|². Under a summation law its
exponent replaces the 2. Drives respond to x, so b is found again from the true model at each new x,
with Anderson's acceleration, until the study gives the measurement back.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._circuit.arrays import Complex, Real
from .._circuit.spectra import Phasors
from .._errors import InputError
from .._fields.shapes import Study
from .._meters.checks import named_orders
from .._network.network import Network
from .._network.nodal import Flows, Probe
from .._network.solution import Solution

_MOST_ROUNDS = 25
#: Of the largest measured harmonic.
_TOLERANCE = 2e-4
_NOTED_ERROR = 0.01
#: A current of which less than this share passes the meter is not seen by it.
_LEAST_GAIN = 0.01


@dataclass(frozen=True)
class Unknown:
    """x, and how it enters the plant."""

    #: The plant as it was measured, with these values of x.
    plant: Callable[[Phasors], Study]
    #: The flows in a solved plant when x is 1 at every order and there is no other source.
    response: Callable[[Solution], Flows]
    probe: Probe


def by_order(solution: Solution, values: np.ndarray, orders: list[int]) -> np.ndarray:
    """Values at the solution's orders, at these orders instead, with 0 where it has none."""
    found = dict(zip(solution.network.order_list, values.tolist(), strict=True))
    return np.array([found.get(order, 0) for order in orders])


def magnitudes(solution: Solution, probe: Probe, orders: list[int]) -> Real:
    """What the probe reads under the study's summation law."""
    return by_order(solution, np.sqrt(solution.squared(probe)[:, 0]), orders)


def _phasors(solution: Solution, probe: Probe, orders: list[int]) -> Complex:
    return by_order(solution, solution.phasors(probe)[:, :, 0].sum(axis=0), orders).astype(complex)


def worked_back(
    seen: Phasors, unknown: Unknown, has_angles: bool, notes: list[str]
) -> tuple[Phasors, Phasors]:
    """x and a by order, for the phasors m that the meter saw."""
    orders, probe = list(seen), unknown.probe
    is_load = probe[0] == "current"
    measured = np.array(list(seen.values()), dtype=complex)

    def solved(x: Complex) -> Solution:
        return Solution(Network(unknown.plant(dict(zip(orders, x.tolist(), strict=True)))))

    without = solved(0 * measured)
    network = without.network
    gains = by_order(without, unknown.response(without).read(probe)[0, :, 0], orders).astype(complex)
    is_seen = np.abs(gains) >= (_LEAST_GAIN if is_load else 1e-9)
    gains[~is_seen] = 1
    others = magnitudes(without, probe, orders)
    has_others = others > 1e-9 * np.abs(measured)
    is_explained = is_seen & has_others & (others >= np.abs(measured)) & (not has_angles)
    is_free = is_seen & ~is_explained
    exponents = np.full(len(orders), 2.0)
    if network.summation != "phasor":
        exponents = by_order(without, network.law.exponents[:, 0], orders)
    across = np.exp(1j * (np.angle(_phasors(without, probe, orders)) + math.pi / 2))
    # Where nothing else decides, x keeps the angle that was taken for the measurement.
    direction = np.where(has_others, across, np.exp(1j * (np.angle(measured) + np.angle(gains))))
    fixed = np.where(is_explained & is_load, measured / np.abs(gains), 0)

    def improved(x: Complex, solution: Solution) -> tuple[Complex, float]:
        """The next x, and by how much this one misses the measurement."""
        if has_angles:
            error = measured - _phasors(solution, probe, orders)
            better = x + error / gains
        else:
            given = magnitudes(solution, probe, orders)
            share = np.abs(gains * x) ** exponents + np.abs(measured) ** exponents - given**exponents
            better = np.maximum(share, 0) ** (1 / exponents) * direction / gains
            error = np.where(share > 0, np.abs(measured) - given, np.abs(gains * x))
        return np.where(is_free, better, fixed), float(np.abs(error[is_free]).max(initial=0))

    x, miss = _fixed_point(
        improved(0 * measured, without)[0], lambda x: improved(x, solved(x)), np.abs(gains), measured
    )
    if lost := [order for order, is_there in zip(orders, is_seen, strict=True) if not is_there]:
        notes.append(f"The meter could not see {named_orders(lost)} of it, so that is left out.")
    if explained := [
        order for order, is_so in zip(orders, is_explained | (is_free & (x == 0)), strict=True) if is_so
    ]:
        outcome = "their share is ignored, to be safe" if is_load else "no background is left"
        notes.append(
            f"The study's other sources alone give more than was measured, "
            f"so {outcome}: {named_orders(explained)}."
        )
    if miss > _NOTED_ERROR:
        notes.append(
            f"The study gives the measurement back only to {100 * miss:.0f} % of its largest harmonic, "
            "since its drives respond to the change. Check their data."
        )
    own = {order: value for order, value in zip(orders, x.tolist(), strict=True) if value}
    return own, dict(zip(orders, gains.tolist(), strict=True))


def _fixed_point(
    x: Complex, improved: Callable[[Complex], tuple[Complex, float]], weights: Real, measured: Complex
) -> tuple[Complex, float]:
    """The best x found, and its miss as a share of the largest harmonic."""
    scale = float(np.abs(measured).max())
    best, least = x, math.inf
    tried: list[Complex] = []
    steps: list[Complex] = []
    for _ in range(_MOST_ROUNDS):
        try:
            better, miss = improved(x)
        except InputError:
            # The plant has no steady state with so much distortion.
            if not tried and not np.abs(x * weights).max() > _TOLERANCE * scale:
                raise
            x = (x + (best if tried else 0)) / 2
            continue
        if miss < least:
            best, least = x, miss
        if miss <= _TOLERANCE * scale:
            break
        tried.append(better)
        steps.append((better - x) * weights)
        x = better
        if len(tried) > 1:
            changes = np.diff(steps[-8:], axis=0).view(float).T
            mixture = np.linalg.lstsq(changes, steps[-1].view(float), rcond=1e-6)[0]
            x = np.where(better == 0, 0, better - mixture @ np.diff(tried[-8:], axis=0))
    return best, min(least / scale, 1)
