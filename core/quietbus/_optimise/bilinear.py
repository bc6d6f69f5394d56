"""With one port, every phasor is (a·Y + b)/(c·Y + d) in the port's admittance Y = G − jB.

So its squared magnitude, and the power of two phasors, are real ratios of quadratics in G and B.
"""

from dataclasses import dataclass

import numpy as np

from .._circuit.arrays import Complex, Real, Value, abs2
from .._network.summation import Summation

# A root this far away stands for none: the factor is then constant.
_FAR = 1e40
_SAME_ROOT = 1e-11


@dataclass(frozen=True)
class Bilinear:
    """A numerator or the divisor, a·Y + b, by group and order."""

    a: Complex
    b: Complex

    def power(self, other: "Bilinear") -> tuple[Real, Real, Real, Real]:
        """By order, the coefficients of |Y|², G, B and 1 in Σ Re(self · other*) over the groups."""
        mixed = (self.a * other.b.conj() + other.a * self.b.conj()).sum(axis=0)
        square, constant = (
            (x * y.conj()).real.sum(axis=0) for x, y in ((self.a, other.a), (self.b, other.b))
        )
        return square, mixed.real, mixed.imag, constant


def _merged(weights: Real, roots: Complex, exponents: Real) -> tuple[Real, Complex]:
    """Groups with the same root keep their proportions for every Y, so the summation law adds them once.

    Sources that join the path between port and probe at the same bus are such groups. What is left does
    not grow with the rest of the plant.
    """
    new_weights, new_roots = np.zeros_like(weights), np.zeros_like(roots)
    most = 1
    for row, exponent in enumerate(exponents[:, 0]):
        weight, root = weights[:, row, 0], roots[:, row, 0]
        left, slot = weight > 0, 0
        while left.any():
            first = int(left.argmax())
            alike = left & ~(np.abs(root - root[first]) > _SAME_ROOT * abs(root[first]))
            new_weights[slot, row] = (weight[alike] ** (exponent / 2)).sum() ** (2 / exponent)
            new_roots[slot, row] = root[first]
            left, slot = left & ~alike, slot + 1
        most = max(most, slot)
    return new_weights[:most], new_roots[:most]


class Magnitude:
    """|a·Y + b|² as `weights` × |Y − `roots`|². Unlike the expanded form, it is exact near a root."""

    def __init__(self, factor: Bilinear, law: Summation) -> None:
        # A slope this small is rounding error, even for the admittance of a lossless branch on its order.
        is_constant = np.abs(factor.a) * 1e15 <= np.abs(factor.b)
        self.weights = np.where(is_constant, abs2(factor.b) / _FAR**2, abs2(factor.a))
        self.roots = np.where(is_constant, _FAR, -factor.b / np.where(is_constant, 1, factor.a))
        if len(self.roots) > 1 and law.is_plain:
            self.weights, self.roots = _merged(self.weights, self.roots, law.exponents)
        self._is_constant = bool(is_constant.all())

    def shares_roots(self, other: "Magnitude") -> bool:
        """As the currents along one feeder do."""
        return len(self.roots) == len(other.roots) == 1 and np.allclose(
            self.roots, other.roots, _SAME_ROOT, 0
        )

    def distances(self, g: Value | None, b: Real) -> Real:
        """|Y − roots|², by group, order and candidate."""
        if self._is_constant:
            return abs2(self.roots)
        total: Real = b + self.roots.imag
        total *= total
        total += self.roots.real**2 if g is None else np.square(g - self.roots.real)
        return total
