"""Sparse elimination of a nodal matrix, with orders and candidates as array axes.

Node k obeys  s_k·V_k + Σ y_kj·(V_k − V_j) + J_k = 0,  with s its admittance to earth, y those to its
neighbours, and J the current drawn. Eliminating it is the star-mesh transformation: with d = s_k + Σ y_kj,
each neighbour i gains  y_ik/d  times k's s, J and other y. Keeping s apart from the y means that no large
admittance is ever subtracted, so a tie of zero ohms needs no special case. Nodes go fewest neighbours first,
so a tree has no fill-in.
"""

import functools
import heapq
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .._circuit.arrays import ROUNDING, Complex, Mask, size

# A node in lossless series resonance with its neighbours gets this much conductance, per siemens. Its voltage
# is a difference over d, so rounding and this loss then each cost about eight digits.
_LEAST_LOSS = 1e-8


def total(terms: list[Complex]) -> Complex:
    return sum(terms[1:], terms[0])


@dataclass(frozen=True)
class Pivot:
    """A node as it was eliminated: V = Σ weight_j·V_j − J·`z`."""

    node: int
    #: 1/d, s, and y_kj/d by neighbour j.
    z: Complex
    earth: Complex
    weights: dict[int, Complex]
    #: y_ik/d by neighbour i whose voltage is not given.
    shares: dict[int, Complex]
    #: Where nothing returns a current from it, and where it resonates with no loss to bound its voltage.
    floating: Mask | None = None
    undamped: Mask | None = None


class Elimination:
    """Nodes 0 to n − 1 have a row each; later ones have given voltages. Of equals, higher nodes go first.

    `is_symmetric` promises y_ij = y_ji, which saves work.
    """

    def __init__(self, earth_s: list[Complex], rows: list[dict[int, Complex]], *, is_symmetric: bool) -> None:
        self.count = count = len(rows)
        self.pivots: list[Pivot] = []
        queue = [(len(row), -node) for node, row in enumerate(rows)]
        heapq.heapify(queue)
        gone = set()
        while queue:
            degree, node = heapq.heappop(queue)
            node, row = -node, rows[-node]
            if node in gone or degree != len(row):
                continue
            gone.add(node)
            s, d, floating, undamped = self._divisor(earth_s[node], row)
            z = np.reciprocal(d)
            weights = {j: y * z for j, y in row.items()}
            shares = {}
            for i in (i for i in row if i < count):
                towards = rows[i].pop(node)
                share = shares[i] = weights[i] if is_symmetric else towards * z
                earth_s[i] = earth_s[i] + share * s
                for j, y in row.items():
                    if j != i:
                        rows[i][j] = rows[i][j] + share * y if j in rows[i] else share * y
                heapq.heappush(queue, (len(rows[i]), -i))
            self.pivots.append(Pivot(node, z, s, weights, shares, floating, undamped))

    def _divisor(
        self, s: Complex, row: dict[int, Complex]
    ) -> tuple[Complex, Complex, Mask | None, Mask | None]:
        """s and d, changed where d vanishes; and where that is for want of a path, or of any loss."""
        d = total([s, *row.values()])
        scale = functools.reduce(np.add, map(size, row.values()))
        vanishes = size(d) <= _LEAST_LOSS * scale
        if not vanishes.any():
            return s, d, None, None
        is_joined = sum((y != 0 for j, y in row.items() if j < self.count), np.zeros_like(vanishes)) > 0
        floating = vanishes & (scale == 0)
        undamped = ~floating & ~is_joined & (size(d) <= ROUNDING * scale)
        loss = floating + scale * (_LEAST_LOSS * (vanishes & is_joined) + 2 * ROUNDING * undamped)
        return s + loss, d + loss, floating if floating.any() else None, undamped if undamped.any() else None

    def reduced(self, drawn: Mapping[int, Complex]) -> dict[int, Complex]:
        """J of each node that has any when it is eliminated."""
        reduced = dict(drawn)
        for pivot in self.pivots:
            if (j := reduced.get(pivot.node)) is not None:
                for i, share in pivot.shares.items():
                    reduced[i] = reduced[i] + share * j if i in reduced else share * j
        return reduced

    def voltages(self, given: Mapping[int, Complex], reduced: Mapping[int, Complex]) -> dict[int, Complex]:
        voltage = dict(given)
        for pivot in reversed(self.pivots):
            found = total([weight * voltage[j] for j, weight in pivot.weights.items()])
            voltage[pivot.node] = found - reduced[pivot.node] * pivot.z if pivot.node in reduced else found
        return voltage

    def differences(
        self, voltage: Mapping[int, Complex], reduced: Mapping[int, Complex]
    ) -> dict[tuple[int, int], Complex]:
        """V_k − V_j of neighbours, where k went first. It keeps its digits however near the two are:

        V_k − V_j = Σ weight_m·(V_m − V_j) − (s·V_j + J)/d
        """
        found: dict[tuple[int, int], Complex] = {}

        def between(m: int, j: int) -> Complex:
            if (m, j) in found:
                return found[m, j]
            return -found[j, m] if (j, m) in found else voltage[m] - voltage[j]

        for pivot in reversed(self.pivots):
            for j in pivot.weights:
                drawn = pivot.earth * voltage[j]
                own = (drawn + reduced[pivot.node] if pivot.node in reduced else drawn) * -pivot.z
                found[pivot.node, j] = total(
                    [own, *(w * between(m, j) for m, w in pivot.weights.items() if m != j)]
                )
        return found

    def inverse_diagonal(self) -> dict[int, Complex]:
        """Of a symmetric matrix, by Takahashi's equations: Z_kj = δ_kj/d + Σ weight_m·Z_mj."""
        z: dict[tuple[int, int], Complex] = {}
        for pivot in reversed(self.pivots):
            k, weights = pivot.node, pivot.shares
            for j in weights:
                z[k, j] = z[j, k] = total([weight * z[m, j] for m, weight in weights.items()])
            z[k, k] = total([pivot.z, *(weight * z[m, k] for m, weight in weights.items())])
        return {pivot.node: z[pivot.node, pivot.node] for pivot in self.pivots}
