"""Many small quadratic programs at once, in numpy alone, so that a search need not wait for scipy."""

import numpy as np

from .._circuit.arrays import Real

_MOST_ITERATIONS = 40
_GAP = 1e-10
_TO_BOUNDARY = 0.9995


@np.errstate(all="ignore")
def solve(hessian: Real, gradient: Real, rows: Real, tops: Real, start: Real) -> tuple[Real, Real]:
    """z and the multipliers that minimise ½·zᵀHz + gᵀz subject to rows·z ≤ tops, for each of the first axis.

    Mehrotra's predictor-corrector, from a `start` strictly inside the rows. Unlike an active-set method it
    takes no harm from the nearly parallel rows that neighbouring corners give. Nocedal and Wright,
    Numerical Optimization, section 16.6.
    """
    z, gradient, count = start[..., None], gradient[..., None], rows.shape[1]
    transposed = np.ascontiguousarray(rows.transpose(0, 2, 1))
    slack = tops[..., None] - rows @ z
    # Slacks and multipliers side by side: one ratio test serves both.
    both = np.concatenate([slack, np.abs(gradient).max(axis=1, keepdims=True) / (1 + slack)], axis=1)
    slack, multipliers = both[:, :count], both[:, count:]
    ridge = 1 + 1e-14 * np.eye(z.shape[1])
    is_open = np.ones((len(z), 1, 1), dtype=bool)

    def direction(pull: Real) -> tuple[Real, Real, Real]:
        """The Newton step towards slack × multipliers = pull × slack, and how far it can go."""
        dz = np.linalg.solve(normal, -(slope + transposed @ pull))
        closing = rows @ dz
        change = np.concatenate([-closing, pull - multipliers + ratio * closing], axis=1)
        return dz, change, 1 / np.maximum(-(change / both).min(axis=1, keepdims=True), _TO_BOUNDARY)

    for _ in range(_MOST_ITERATIONS):
        gap = (slack * multipliers).sum(axis=1, keepdims=True)
        is_open &= gap > _GAP * (1 + np.abs(gradient * z).sum(axis=1, keepdims=True))
        if not is_open.any():
            break
        ratio = multipliers / slack
        normal = (hessian + transposed @ (rows * ratio)) * ridge
        slope = hessian @ z + gradient
        try:
            _, change, length = direction(np.zeros_like(slack))
        except np.linalg.LinAlgError:
            # Every iterate is within the rows, and the line search judges what it is worth.
            break
        ahead = both + length * _TO_BOUNDARY * change
        centring = ((ahead[:, :count] * ahead[:, count:]).sum(axis=1, keepdims=True) / gap) ** 3
        dz, change, length = direction(
            (centring * gap / count - change[:, :count] * change[:, count:]) / slack
        )
        length = length * _TO_BOUNDARY * is_open
        z = z + length * dz
        both += length * change
    return z[..., 0], multipliers[..., 0]
