"""Points that cover the ranges, and the choice of starts among them. Nothing here is random."""

import numpy as np

from .._circuit.arrays import Real
from .ranking import excess, promise, ranked

_PRIMES = [n for n in range(2, 400) if all(n % k for k in range(2, int(n**0.5) + 1))]
# Starts are the best by objective of the points whose excess is within each of these quantiles.
_QUANTILES = (0.01, 0.05, 0.2, 0.5)


def lattice(count: int, size: int, skip: int = 0) -> Real:
    """Richtmyer's sequence: even in any number of dimensions, and no two points share a value."""
    return (0.5 + np.arange(skip + 1, skip + count + 1)[:, None] * np.sqrt(_PRIMES[:size])) % 1


def grid(count: int, size: int) -> Real:
    """About `count` points of a square grid; of a lattice, where that would leave too few on an axis."""
    per_axis = round(count ** (1 / size))
    if per_axis < 10:
        return lattice(count, size)
    points: Real = np.indices((per_axis,) * size).reshape(size, -1).T / (per_axis - 1)
    return points


def spread_starts(points: Real, worst: Real, count: int, apart: float, away_from: Real | None = None) -> Real:
    """The best points that are `apart` from each other on some axis.

    Some are the most feasible. Others break a limit but promise a better objective: the feasible part of
    their basin may be too thin for any point to have hit it.
    """
    excesses = excess(worst)
    by_objective, ascending = np.argsort(worst[0], kind="stable"), np.sort(excesses)
    queues = [ranked(worst)]
    for quantile in _QUANTILES:
        queues.append(by_objective[excesses[by_objective] <= ascending[int(quantile * len(ascending))]])
    axes = np.ascontiguousarray(points.T)
    is_free = np.ones(len(points), dtype=bool)
    if away_from is not None:
        is_free = np.abs(axes - away_from[:, None]).max(axis=0) >= apart
    chosen: list[int] = []
    while len(chosen) < count and is_free.any():
        for queue in queues:
            free = queue[is_free[queue]]
            if len(free) and len(chosen) < count:
                chosen.append(int(free[0]))
                is_free &= np.abs(axes - axes[:, free[:1]]).max(axis=0) >= apart
    return points[chosen]


def lines_through(point: Real, count: int) -> Real:
    """By axis, `count` points along the whole of it."""
    lines = np.tile(point, (len(point), count, 1))
    for axis in range(len(point)):
        lines[axis, :, axis] = np.linspace(0, 1, count)
    return lines


def other_dips(point: Real, lines: Real, worst: Real, count: int, below: float) -> Real:
    """The lowest dips along lines through a point, but for its own. Each may lead to another basin."""
    merit = promise(worst).reshape(lines.shape[:2])
    walled = np.pad(merit, ((0, 0), (1, 1)), constant_values=np.inf)
    is_dip = (merit < walled[:, :-2]) & (merit <= walled[:, 2:]) & (merit < below)
    is_dip &= np.abs(lines - point).max(axis=2) > 1.5 / lines.shape[1]
    dips: Real = lines[is_dip][np.argsort(merit[is_dip], kind="stable")[:count]]
    return dips
