"""The angles at which each of many quantities is largest, from few trials.

The quantities are periodic in the angle of each background order. After every round of trials they are
interpolated (kriging, with a periodic kernel), and the next trials go where that promises more than was seen.
Angles are whole steps of a turn.
"""

import math

import numpy as np

from .._circuit.arrays import Integers, Mask, Real

STEPS = 120
#: By the number of angles: the trials of the first round.
_FIRST_TRIALS = {1: 8, 2: 18}
_MOST_FIRST_TRIALS, _FURTHER_TRIALS = 30, 6
#: How fast the Fourier terms in one angle are expected to fall, and how large the first is for 1 pu.
_DECAY, _SENSITIVITY = 0.3, 25
#: The time grid makes the quantities slightly rough.
_ROUGHNESS = 1e-4
#: An interpolation that was wrong by this share of a quantity's maximum is not to be trusted.
_SURPRISE = 0.1


def spread(count: int, angles: int) -> Integers:
    """[trial, angle]: multiples of powers of the generalised golden ratio, which fill any space evenly."""
    ratio = 2.0
    for _ in range(30):
        ratio = (1 + ratio) ** (1 / (angles + 1))
    turns = np.outer(np.arange(count), ratio ** -np.arange(1.0, angles + 1))
    steps: Integers = np.rint(turns * STEPS).astype(np.intp) % STEPS
    return steps


def first_trials(angles: int) -> Integers:
    """[trial, angle]. The first has every angle at zero."""
    return spread(_FIRST_TRIALS.get(angles, _MOST_FIRST_TRIALS), angles)


def fewest(serves: Mask) -> list[int]:
    """Few columns that between them serve every row, chosen greedily."""
    chosen = []
    serves = serves[serves.any(axis=1)]
    while len(serves):
        chosen.append(int(serves.sum(axis=0).argmax()))
        serves = serves[~serves[:, chosen[-1]]]
    return chosen


class AngleSearch:
    """Ask for `wanted`, tell it what they gave with `learn`, and repeat until it wants none."""

    def __init__(self, sizes_pu: Real) -> None:
        apart = np.arange(STEPS) * (math.tau / STEPS)
        wave = sum(_DECAY**k * np.cos((k + 1) * apart) for k in range(8))
        #: [angle, steps apart]: the kernel is the product over the angles.
        self._factors: Real = 1 + np.minimum(_SENSITIVITY * sizes_pu, 0.8)[:, None] ** 2 * wave
        self._factors /= self._factors[:, :1]
        self.wanted = first_trials(len(sizes_pu))
        self.tried = self.wanted[:0]
        self._spread = len(self.wanted)
        self._values: list[Real] = []
        self._expected: Real | None = None

    def _kernel(self, these: Integers, those: Integers) -> Real:
        product: Real = self._factors[np.arange(these.shape[1]), these[:, None] - those].prod(axis=2)
        return product

    def learn(self, values: Real, tolerance: Real) -> None:
        """`values` is [quantity, trial], none negative; `tolerance` by how much each may miss its maximum."""
        errors = 0 * values if self._expected is None else np.abs(values - self._expected)
        self.tried = np.concatenate((self.tried, self.wanted))
        self._values.append(values)
        values = np.concatenate(self._values, axis=1)
        was_wrong = (errors.max(axis=1) > np.maximum(_SURPRISE * values.max(axis=1), 8 * tolerance)).any()
        self._enough = values >= (values.max(axis=1) - tolerance)[:, None]
        # The square of a phasor's size is smoother than the size.
        mean = (values**2).mean(axis=1, keepdims=True)
        kernel = self._kernel(self.tried, self.tried) + _ROUGHNESS * np.eye(len(self.tried))
        weights = np.linalg.solve(kernel, (values**2 - mean).T).T

        def expected(at: Integers) -> Real:
            sizes: Real = np.sqrt(np.maximum(mean + weights @ self._kernel(self.tried, at), 0))
            return sizes

        peaks = self._peaks(weights)
        hoped = expected(peaks)
        best = hoped.max(axis=1)
        is_open = best > values.max(axis=1) + tolerance
        wanted = peaks[fewest((hoped >= (best - tolerance * 0.7)[:, None])[is_open])]
        if was_wrong:  # It may have missed a peak altogether: look in more places.
            more = _FURTHER_TRIALS
            wanted = np.concatenate((wanted, spread(self._spread + more, wanted.shape[1])[self._spread :]))
            self._spread += more
        self.wanted = wanted[(wanted[:, None] != self.tried).any(axis=2).all(axis=1)]
        self._expected = expected(self.wanted)

    def _peaks(self, weights: Real) -> Integers:
        """[quantity, angle]: from the best of many starts, each angle in turn is set to its best step."""
        angles = self.tried.shape[1]
        starts = np.concatenate((self.tried, spread(1 if angles == 1 else 200, angles)))
        peaks: Integers = starts[(weights @ self._kernel(self.tried, starts)).argmax(axis=1)]
        terms = weights * self._kernel(peaks, self.tried)
        by_step = [
            factors[np.arange(STEPS)[:, None] - tried]
            for factors, tried in zip(self._factors, self.tried.T, strict=True)
        ]
        for _ in range(min(angles, 3)):
            for angle, factors in enumerate(by_step):
                terms = terms / factors[peaks[:, angle]]
                peaks[:, angle] = (terms @ factors.T).argmax(axis=1)
                terms = terms * factors[peaks[:, angle]]
        return peaks

    def worst(self) -> list[int]:
        """The first trial and few others, among which each quantity comes near enough to its maximum."""
        return [0, *fewest(self._enough[~self._enough[:, 0]])]
