"""The angles at which each of many quantities is largest, from few trials.

The quantities are periodic in the angle of each background order. After every round of trials they are
interpolated, and the next trials go where the expected improvement is largest (Jones, Schonlau and Welch,
"Efficient Global Optimization of Expensive Black-Box Functions"). Angles are whole steps of a turn.
"""

import math
from functools import cache

import numpy as np

from .._circuit.arrays import Integers, Mask, Real

STEPS = 120
#: By the number of angles: the trials of the first round.
_FIRST_TRIALS = {1: 8, 2: 18}
#: In a round: the most trials, and for each angle the evenly spread places among which they are chosen.
_MOST_TRIALS, _PLACES = 30, 75
#: From smooth to rough: how fast the Fourier terms in one angle fall, how large the first is for 1 pu of
#: background, and its largest size. Each quantity takes the one that predicts its own trials best.
_SHAPES = ((0.1, 15, 0.62), (0.3, 30, 0.88), (0.55, 60, 1.24))
#: The time grid makes the quantities slightly rough.
_ROUGHNESS = 1e-4
#: In tolerances: the expected improvement that is worth a trial.
_WORTH = 0.2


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
    return spread(_FIRST_TRIALS.get(angles, _MOST_TRIALS), angles)


def fewest(serves: Mask) -> list[int]:
    """Few columns that between them serve every row, chosen greedily."""
    chosen = []
    serves = serves[serves.any(axis=1)]
    while len(serves):
        chosen.append(int(serves.sum(axis=0).argmax()))
        serves = serves[~serves[:, chosen[-1]]]
    return chosen


@cache
def _wave(decay: float) -> Real:
    terms = np.arange(12)
    wave: Real = decay**terms @ np.cos(np.outer(terms + 1, np.arange(STEPS) * (math.tau / STEPS)))
    return wave


class _Kernel:
    """How alike a quantity is at two sets of angles: a product of one periodic factor for each angle."""

    def __init__(self, sizes_pu: Real, decay: float, sensitivity: float, most: float) -> None:
        #: [angle, steps apart].
        self.factors: Real = 1 + np.minimum(sensitivity * sizes_pu, most)[:, None] ** 2 * _wave(decay)
        self.factors /= self.factors[:, :1]

    def between(self, these: Integers, those: Integers) -> Real:
        product: Real = np.ones((len(these), len(those)))
        for factors, one, other in zip(self.factors, these.T, those.T, strict=True):
            product *= factors.take(one[:, None] - other)
        return product


class _Fit:
    """Kriging of some quantities, [quantity, trial], about their means."""

    def __init__(self, kernel: _Kernel, tried: Integers, values: Real) -> None:
        self._kernel, self._tried = kernel, tried
        self._inverse = np.linalg.inv(kernel.between(tried, tried) + _ROUGHNESS * np.eye(len(tried)))
        self._mean = values.mean(axis=1, keepdims=True)
        self._weights = (values - self._mean) @ self._inverse
        #: By quantity: the rms error with which each trial is predicted from the others.
        self.error: Real = np.sqrt(((self._weights / self._inverse.diagonal()) ** 2).mean(axis=1))

    def at(self, rows: Mask, places: Integers) -> tuple[Real, Real]:
        """[quantity, place]: the expected values, and their standard deviations."""
        cross, weights = self._kernel.between(self._tried, places), self._weights[rows]
        unknown = np.maximum(1 - ((self._inverse @ cross) * cross).sum(axis=0), 0)
        variance = (weights**2 / self._inverse.diagonal()).mean(axis=1, keepdims=True) * unknown
        return self._mean[rows] + weights @ cross, np.sqrt(variance)

    def peaks(self, rows: Mask, places: Integers, starts: Integers) -> Integers:
        """From each quantity's start and from its best place, each angle in turn is set to its best step."""
        kernel, tried, weights = self._kernel, self._tried, self._weights[rows]
        peaks = np.concatenate((starts, places[(weights @ kernel.between(tried, places)).argmax(axis=1)]))
        terms = np.tile(weights, (2, 1)) * kernel.between(peaks, tried)
        by_step = [
            factors[np.arange(STEPS)[:, None] - steps]
            for factors, steps in zip(kernel.factors, tried.T, strict=True)
        ]
        for _ in range(min(len(by_step), 3)):
            for angle, factors in enumerate(by_step):
                terms = terms / factors[peaks[:, angle]]
                peaks[:, angle] = (terms @ factors.T).argmax(axis=1)
                terms = terms * factors[peaks[:, angle]]
        return peaks


class AngleSearch:
    """Ask what is `wanted`, tell it what that gave with `learn`, and repeat until it wants nothing."""

    def __init__(self, sizes_pu: Real) -> None:
        self._kernels = [_Kernel(sizes_pu, *shape) for shape in _SHAPES]
        self._wanted = first_trials(len(sizes_pu))
        self._tried = self._wanted[:0]
        self._rounds: list[Real] = []

    def learn(self, values: Real, tolerance: Real) -> None:
        """`values` is [quantity, trial], none negative; `tolerance` by how much each may miss its maximum."""
        self._tried = np.concatenate((self._tried, self._wanted))
        self._rounds.append(values)
        self._values, self._tolerance = np.concatenate(self._rounds, axis=1), tolerance
        self._most: Real = self._values.max(axis=1) + 1e-30
        # The square of a phasor's size is smoother than the size.
        self._fits = [_Fit(kernel, self._tried, self._values**2) for kernel in self._kernels]
        self._errors = np.array([fit.error for fit in self._fits])

    @property
    def irregularity(self) -> Real:
        """By quantity: the interpolation's rms error, as a share of the maximum."""
        shares: Real = self._errors.min(axis=0) / (2 * self._most**2)
        return shares

    def wanted(self) -> Integers:
        """[trial, angle]: the next round."""
        if self._rounds and len(self._wanted):
            self._wanted = self._promising()
        return self._wanted

    def _promising(self) -> Integers:
        tried, most, tolerance = self._tried, self._most, self._tolerance
        choice = self._errors.argmin(axis=0)
        used = [(fit, choice == k) for k, fit in enumerate(self._fits) if k in choice]
        places, angles = np.arange(STEPS)[:, None], tried.shape[1]
        if angles > 1:
            # Shifted in each round, so that all the rounds together look in more places.
            places = (spread(_PLACES * angles, angles) + 7 * len(self._rounds)) % STEPS
            best = tried[self._values.argmax(axis=1)]
            places = np.concatenate([places, *(fit.peaks(rows, places, best[rows]) for fit, rows in used)])
        untried = {*map(tuple, places.tolist())} - {*map(tuple, tried.tolist())}
        places = np.array(sorted(untried), dtype=np.intp).reshape(-1, angles)
        gains = np.zeros((len(most), len(places)))
        for fit, rows in used:
            expected, doubt = fit.at(rows, places)
            excess = expected - (most + tolerance / 2)[rows, None] ** 2
            # That of logistic errors, whose long tails allow for a peak that no trial has hinted at.
            gains[rows] = doubt * np.logaddexp(0, excess / (doubt + 1e-30))
        return places[self._chosen(places, gains / (2 * most * tolerance)[:, None])]

    def _chosen(self, places: Integers, gains: Real) -> list[int]:
        """Greedily: a trial takes most of the gain of the quantities that it serves, and of places nearby."""
        chosen: list[int] = []
        while len(chosen) < _MOST_TRIALS and len(gains := gains[gains.max(axis=1, initial=0) > _WORTH]):
            chosen.append(at := int(np.sqrt(gains).sum(axis=0).argmax()))
            alike = self._kernels[-1].between(places[[at]], places)
            gains = np.maximum(gains - 0.7 * gains[:, [at]], 0) * (1 - alike**2)
        return chosen

    def worst(self) -> list[int]:
        """Few trials, among which each quantity comes near enough to its maximum."""
        return fewest(self._values >= (self._most - self._tolerance)[:, None])
