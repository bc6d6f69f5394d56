"""With one port, every phasor is (a·Y + b)/(c·Y + d) in the port's admittance Y = G − jB.

So its squared magnitude, and the power of two phasors, are real ratios of quadratics in G and B.
"""

from dataclasses import dataclass
from itertools import accumulate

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


def _merged_runs(weights: Real, roots: Complex, law: Summation) -> tuple[Real, Complex, Summation]:
    """The same where runs of groups add in magnitude first, with the law for what is left."""
    starts = law.runs or tuple(range(len(roots)))
    runs = [
        _merged(weights[start:end], roots[start:end], np.ones_like(law.exponents))
        if end - start > 1
        else (weights[start:end], roots[start:end])
        for start, end in zip(starts, (*starts[1:], len(roots)), strict=True)
    ]
    # The first run is a single group, so there is always one of these.
    lone_weights, lone_roots = zip(*(run for run in runs if len(run[0]) == 1), strict=True)
    lone = _merged(np.concatenate(lone_weights), np.concatenate(lone_roots), law.exponents)
    longer = [run for run in runs if len(run[0]) > 1]
    lengths = [*[1] * len(lone[0]), *(len(run[0]) for run in longer)]
    new_weights, new_roots = zip(lone, *longer, strict=True)
    new_starts = tuple(accumulate(lengths[:-1], initial=0)) if longer else ()
    return np.concatenate(new_weights), np.concatenate(new_roots), Summation(law.exponents, new_starts)


class Magnitude:
    """|a·Y + b|² as `weights` × |Y − `roots`|². Unlike the expanded form, it is exact near a root."""

    def __init__(self, factor: Bilinear, law: Summation) -> None:
        # A slope this small is rounding error, even for the admittance of a lossless branch on its order.
        is_constant = np.abs(factor.a) * 1e15 <= np.abs(factor.b)
        self.weights = np.where(is_constant, abs2(factor.b) / _FAR**2, abs2(factor.a))
        self.roots = np.where(is_constant, _FAR, -factor.b / np.where(is_constant, 1, factor.a))
        #: How its groups add.
        self.law = law
        if len(self.roots) > 1 and law.states + law.free == 1:
            self.weights, self.roots, self.law = _merged_runs(self.weights, self.roots, law)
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
