"""The linear system of the samples that conduct: factorised when small, else iterated between bridges."""

import math

import numpy as np

from ..._circuit.arrays import Mask, Real
from .equations import Equations

#: A factorisation costs the cube of the unknowns. Beyond this many, iterating is cheaper.
_MOST_FACTORISED = 200
#: The same for an interior-point step, which is ill conditioned and iterates slowly.
_MOST_FACTORISED_INTERIOR = 960
_MOST_ITERATIONS = 250
#: The voltage residual, in per unit, at which an iterated solution counts as exact.
EXACT_PU = 1e-8

#: By the grid's samples and the bridge: which samples conducted, and the inverse of its own block then.
#: They only precondition, so they serve any similar problem in which the same samples conduct.
Inverses = dict[tuple[int, int], tuple[bytes, Real]]


class Subsystem:
    """(M + diag(d) + g·1·1ᵀ)·x = b on the samples `on`, with x = 0 elsewhere. g is one number a bridge."""

    def __init__(
        self, equations: Equations, on: Mask, g: Real, inverses: Inverses, d: Real | None = None
    ) -> None:
        self.equations, self.on, self.g, self.d = equations, on, g, d
        most = _MOST_FACTORISED if d is None else _MOST_FACTORISED_INTERIOR
        self.is_factorised = len(on) == 1 or np.count_nonzero(on) <= most
        self._inverses = inverses

    def solve(self, b: Real, start: Real, share: float) -> tuple[Real, bool]:
        """x, and whether it is exact. An iteration stops at `share` of the residual of `start`."""
        if not self.is_factorised:
            return self._iterated(b, start * self.on, share)
        x = np.zeros(self.on.shape)
        #: [bridge, unknown]: ones where the unknown is that bridge's.
        self._members = np.equal.outer(np.arange(len(x)), np.nonzero(self.on)[0]).astype(float)
        solved = np.linalg.solve(self._matrix(), np.concatenate((b[self.on][None], self._members)).T)
        self._x, self._per_volt = solved[:, 0], solved[:, 1:]
        x[self.on] = self._x
        return x, True

    def solve_again(self, g: Real, added: Real) -> Real:
        """After a factorised `solve`: x for another g, and with a constant added to each bridge's b.

        Both act on a bridge as one more voltage, so no new factorisation is needed (Woodbury's identity).
        """
        change = g - self.g
        coupling = np.eye(len(g)) + change[:, None] * (self._members @ self._per_volt)
        volts = np.linalg.solve(coupling, added - change * (self._members @ self._x))
        x = np.zeros(self.on.shape)
        x[self.on] = self._x + self._per_volt @ volts
        return x

    def _matrix(self) -> Real:
        count, samples = self.on.shape
        bridge, sample = np.nonzero(self.on)
        kernels = self.equations.kernels + np.diag(self.g)[:, :, None]
        # Two cycles in a row, so that a negative lag needs no remainder.
        twice = np.concatenate((kernels, kernels), axis=2)
        rows, columns = bridge * (2 * samples * count) + sample + samples, bridge * (2 * samples) - sample
        matrix: Real = twice.take(rows[:, None] + columns)
        if self.d is not None:
            matrix.flat[:: len(matrix) + 1] += self.d[self.on]
        return matrix

    def _block_inverses(self) -> list[Real]:
        """Each bridge alone on the network."""
        found = []
        for k, on in enumerate(self.on):
            known = self._inverses.get((len(on), k))
            if not known or known[0] != on.tobytes():
                sample = np.flatnonzero(on)
                block = (self.equations.own_kernels[k] + self.g[k]).take(sample[:, None] - sample)
                if self.d is not None:
                    block.flat[:: len(block) + 1] += self.d[k, sample]
                known = self._inverses[len(on), k] = on.tobytes(), np.linalg.inv(block)
            found.append(known[1])
        return found

    def _times(self, x: Real) -> Real:
        product: Real = self.equations.times(x) + (self.g * x.sum(axis=1))[:, None]
        product = (product if self.d is None else product + self.d * x)[self.on]
        return product

    def _iterated(self, b: Real, start: Real, share: float) -> tuple[Real, bool]:
        """GMRES (Saad and Schultz), preconditioned on the right by the bridges' own blocks.

        Solving each bridge in turn against the others would diverge, or crawl, where they share most of
        their impedance. GMRES takes the best combination of those same steps.
        """
        inverses = self._block_inverses()
        ends = np.cumsum([len(inverse) for inverse in inverses]).tolist()

        def preconditioned(v: Real) -> Real:
            x = np.zeros(self.on.shape)
            x[self.on] = np.concatenate(
                [m @ v[end - len(m) : end] for m, end in zip(inverses, ends, strict=True)]
            )
            return x

        residual = b[self.on] - self._times(start)
        first = math.sqrt(residual @ residual)
        if first <= EXACT_PU:
            return start, True
        basis = np.empty((_MOST_ITERATIONS + 1, len(residual)))
        basis[0] = residual / first
        triangle = np.zeros((_MOST_ITERATIONS, _MOST_ITERATIONS))
        rotations: list[tuple[float, float]] = []
        left = [first]
        for j in range(_MOST_ITERATIONS):
            v = self._times(preconditioned(basis[j]))
            projections = basis[: j + 1] @ v
            v -= projections @ basis[: j + 1]
            norm = math.sqrt(v @ v)
            column = projections.tolist()
            for i, (cos, sin) in enumerate(rotations):
                upper, lower = column[i], column[i + 1]
                column[i], column[i + 1] = cos * upper + sin * lower, cos * lower - sin * upper
            length = math.hypot(column[j], norm)
            cos, sin = column[j] / length, norm / length
            rotations.append((cos, sin))
            column[j] = length
            triangle[: j + 1, j] = column
            left[j:] = cos * left[j], -sin * left[j]
            if abs(left[-1]) <= max(share * first, EXACT_PU):
                break
            basis[j + 1] = v / norm
        steps = len(rotations)
        weights = np.linalg.solve(triangle[:steps, :steps], np.array(left[:steps]))
        return start + preconditioned(weights @ basis[:steps]), abs(left[-1]) <= EXACT_PU
