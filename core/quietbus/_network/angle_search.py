"""The angles of several background orders at which a few quantities are each at their largest.

A phasor that depends smoothly on the angles θ is a short Fourier series, x(θ) = Σ c_k·exp(j·k·θ). It is
sampled on a rank-1 lattice, which keeps the chosen terms apart with few points, and then climbed.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from .._circuit.arrays import Complex, Real, abs2

# A term's size is estimated as Π (sensitivity × background in pu)^|k|, and it is kept above this.
_SENSITIVITY, _LEAST_TERM = 14, 0.018
_MOST_CROSS_TERMS = 20
_STARTS = 96
# Each angle in turn is tried at these offsets: all round twice, and then closely.
_SWEEPS = (*[np.arange(16) * (math.tau / 16)] * 2, *[np.arange(-5, 6) * (math.tau / 144)] * 2)


@dataclass(frozen=True)
class Series:
    """Which terms a series has, and where it is sampled."""

    #: [term, angle].
    k: Real
    #: [sample, angle], in radians.
    samples: Real

    def spread(self) -> Real:
        """[point, angle]: steps by powers of the generalised golden ratio, which fill any space evenly."""
        count, ratio = self.k.shape[1], 2.0
        for _ in range(30):
            ratio = (1 + ratio) ** (1 / (count + 1))
        return np.outer(np.arange(_STARTS), math.tau / ratio ** np.arange(1, count + 1)) % math.tau

    def waves(self, angles: Real) -> Complex:
        """[point, term]."""
        waves: Complex = np.exp(1j * (angles @ self.k.T))
        return waves

    def coefficients(self, values: Complex) -> Complex:
        """From values with the samples on their last axis; the terms take their place."""
        found: Complex = values @ self.waves(self.samples).conj() / len(self.samples)
        return found


@cache
def series_for(sizes_pu: tuple[float, ...]) -> Series:
    """For backgrounds of these sizes: every linear term, and the largest of the higher ones."""
    weights = [min(_SENSITIVITY * size, 0.45) for size in sizes_pu]
    terms: dict[tuple[int, ...], float] = {(): 1.0}
    for weight in weights:
        grown = (
            ((*k, step), size * weight ** abs(step)) for k, size in terms.items() for step in range(-3, 4)
        )
        terms = {k: size for k, size in grown if size >= _LEAST_TERM or sum(map(abs, k)) <= 1}
    higher = sorted(
        (k for k in terms if sum(map(abs, k)) > 1 and k > tuple(-s for s in k)), key=lambda k: -terms[k]
    )
    kept = [k for k in terms if sum(map(abs, k)) <= 1]
    kept += [tuple(sign * s for s in k) for k in higher[:_MOST_CROSS_TERMS] for sign in (1, -1)]
    k = np.array(kept)
    count = len(k)
    while not (generator := _generator(k, count)):
        count += 1
    return Series(k.astype(float), np.outer(np.arange(count), generator) % count * (math.tau / count))


def _generator(k: "np.ndarray[tuple[int, ...], np.dtype[np.int_]]", count: int) -> list[int] | None:
    """z such that k·z differs for all terms, modulo `count`; built one component at a time."""
    z: list[int] = []
    for size in range(1, k.shape[1] + 1):
        heads = np.array(list({tuple(row) for row in k[:, :size].tolist()}))
        tried = (heads[:, :-1] @ np.array(z, dtype=int) + np.arange(1, count)[:, None] * heads[:, -1]) % count
        is_apart = np.diff(np.sort(tried, axis=1), axis=1).all(axis=1)
        if not is_apart.any():
            return None
        z.append(int(is_apart.argmax()) + 1)
    return z


@dataclass(frozen=True)
class Targets:
    """Quantities of the form √Σ (|x|^α + rest)^(2/α), each a sum over some orders."""

    #: [target, order, term].
    coefficients: Complex
    #: [target]: by how much each may fall short of its maximum.
    tolerance: Real
    #: What a summation law adds, as Σ |x_other|^α by [target, order, 1]; and α by [order, 1].
    rest: Real | None = None
    exponents: Real | None = None

    def sizes(self, phasors: Complex) -> Real:
        """[target, point], from [target, order, point]."""
        squares = abs2(phasors)
        if self.rest is not None and self.exponents is not None:
            squares = (squares ** (self.exponents / 2) + self.rest) ** (2 / self.exponents)
        sizes: Real = np.sqrt(squares.sum(axis=1))
        return sizes

    def at(self, series: Series, angles: Real) -> Real:
        return self.sizes(self.coefficients @ series.waves(angles).T)

    def peaks(self, series: Series) -> Real:
        """[target, angle]: where each is largest. From the best of some even starts, one angle at a time."""
        count = series.k.shape[1]
        starts = series.spread()
        angles: Real = starts[self.at(series, starts).argmax(axis=1)]
        here = self.coefficients * series.waves(angles)[:, None]
        for offsets in _SWEEPS[-1:] if count == 1 else _SWEEPS:
            for position, k in enumerate(series.k.T):
                moves = np.exp(1j * np.outer(k, offsets))
                best = self.sizes(here @ moves).argmax(axis=1)
                angles[:, position] += offsets[best]
                here = here * moves.T[best, None]
        return angles


def worst_angles(series: Series, all_targets: list[Targets]) -> Real:
    """[set, angle]: few sets of angles, among which every target comes near enough to its maximum."""
    peaks = np.concatenate([targets.peaks(series) for targets in all_targets])
    sizes = np.concatenate([targets.at(series, peaks) for targets in all_targets])
    tolerance = np.concatenate([targets.tolerance for targets in all_targets])
    serves = sizes >= (sizes.max(axis=1) - tolerance)[:, None]
    chosen = []
    while len(serves):
        chosen.append(int(serves.sum(axis=0).argmax()))
        serves = serves[~serves[:, chosen[-1]]]
    found: Real = peaks[chosen]
    return found
