"""Impedance over frequency, and where it peaks."""

from functools import cache

import numpy as np

from .._circuit.arrays import Complex, Real, abs2

_STEP = 0.002
_NODES = np.arange(-1, 3)[:, None]
_ZOOM = 8


@cache
def scan_orders(highest_order: int, step: float = _STEP) -> Real:
    """Orders from 1 to a tenth past 50, or past the highest one present, each `step` above the last."""
    orders: Real = np.exp(np.arange(0, np.log(1.1 * max(50, highest_order)), step))
    return orders


def peak_orders(orders: Real, z_ohm: Complex) -> Real:
    """For each scanned order but the two ends: where |Z| peaks beside it, or NaN where it does not."""
    z2 = abs2(z_ohm)
    before, here, after = z2[:-2], z2[1:-1], z2[2:]
    # The margin keeps rounding noise on a flat impedance from counting.
    row, column = np.nonzero((here > before * (1 + 1e-12)) & (here >= after))
    placed = np.full(here.shape, np.nan)
    if row.size:
        # The fourth point is the next one, except at the scan's end: there the picture is mirrored.
        direction = np.where(row + 3 < len(orders), 1, -1)
        offset = direction * _peak_offset(z_ohm[row + 1 + _NODES * direction, column])
        placed[row, column] = orders[row + 1] * (orders[1] / orders[0]) ** offset
    return placed


def _peak_offset(z: Complex) -> Real:
    """Where |Z| is greatest within a step of 0, from its values at −1, 0, 1 and 2, a column for each peak.

    A small filter puts a pole and a zero closer than a step, which no polynomial follows. A quadratic over
    a line does, however sharp: Z·(a − b·u) is a quadratic in u where a = Δ³(u·Z) and b = Δ³Z.
    """
    z = z / z[1]
    a, b = (np.diff(values, 3, axis=0) for values in (_NODES * z, z))
    left, middle, right = (z * (a - b * _NODES))[:3]
    slope, bend = (right - left) / 2, (right + left) / 2 - middle
    centre, step, columns = np.zeros(z.shape[1]), 1.0, np.arange(z.shape[1])
    for _ in range(3):
        step /= _ZOOM
        u = centre + step * np.arange(-_ZOOM, _ZOOM + 1)[:, None]
        y2 = abs2(a - b * u) / np.maximum(abs2(middle + u * (slope + u * bend)), 1e-200)
        least = 1 + y2[1:-1].argmin(axis=0)
        centre = u[least, columns]
    # This close to a pole, |Y|² is a parabola.
    before, here, after = (y2[least + k, columns] for k in (-1, 0, 1))
    vertex = (before - after) / np.maximum(2 * (before - 2 * here + after), 1e-200)
    offset: Real = centre + step * np.clip(vertex, -1, 1)
    return offset
