"""Array types, and the orders at which a network is solved."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

# Spelled out, because importing numpy.typing would slow the page's start.
Real = np.ndarray[tuple[Any, ...], np.dtype[np.floating[Any]]]
Complex = np.ndarray[tuple[Any, ...], np.dtype[np.complexfloating[Any, Any]]]
Mask = np.ndarray[tuple[Any, ...], np.dtype[np.bool_]]
Integers = np.ndarray[tuple[Any, ...], np.dtype[np.intp]]
#: One value, or one for each candidate.
Value = float | Real

SQRT3 = 3**0.5

#: Terms that cancel to less than this share of their size have left only rounding error.
ROUNDING = 1e-13


def abs2(z: Complex) -> Real:
    squared: Real = z.real**2 + z.imag**2
    return squared


def size(z: Complex) -> Real:
    """|Re z| + |Im z|: within √2 of |z|, and cheaper."""
    total: Real = np.abs(z.real) + np.abs(z.imag)
    return total


def phase_v(kv: Any) -> Any:
    """Volts to neutral of a line-to-line voltage in kV."""
    return 1000 * kv / SQRT3


@dataclass(frozen=True)
class Orders:
    """Columns, with a row for each order."""

    order: Real
    #: Frequency over the nominal one: the order, unless the mains has drifted.
    h: Real
    #: +1, −1 or 0.
    sequence: Real
    #: A scan is of the passive network, with every element's harmonic model.
    is_scan: bool = False

    @classmethod
    def harmonic(cls, orders: Iterable[int], *, unbalanced_triplens: bool, frequency_pu: Value) -> "Orders":
        order = np.array(list(orders), dtype=float)[:, None]
        sequence = np.array([1.0 if unbalanced_triplens else 0.0, 1.0, -1.0])[order.astype(int) % 3]
        return cls(order, order * frequency_pu, sequence)

    @classmethod
    def scan(cls, orders: Real, frequency_pu: Value = 1.0, *, sequence: int = 1) -> "Orders":
        order = orders.reshape(-1, 1)
        return cls(order, order * frequency_pu, np.full_like(order, sequence), is_scan=True)

    @property
    def is_fundamental(self) -> Mask:
        mask: Mask = (self.order == 1) & (not self.is_scan)
        return mask

    @property
    def is_zero_sequence(self) -> Mask:
        mask: Mask = self.sequence == 0
        return mask
