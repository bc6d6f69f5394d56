"""Local refinement of many starts at once, by sequential quadratic programming in numpy alone.

Each step minimises a quadratic model of the worst objective plus a high price on each limit's worst excess
(Fletcher's Sℓ1QP). So it lands on the edges of the limits, needs no feasible start, and where nothing near
is feasible it ends at the least total excess.
"""

from dataclasses import dataclass, fields

import numpy as np

from .._circuit.arrays import Mask, Real
from . import quadratic
from .corners import Integers
from .evaluator import Evaluator
from .ranking import CEILING, excess, is_better
from .steps import Work

#: How far inside its bound a limit is aimed, as a share of its scale: far more than any rounding error.
MARGIN = 1e-8
#: Of a finite difference, in the unit cube.
DIFFERENCE = 1e-7

_PRICE = 1e5
_LONGEST_STEP = 0.3
_LENGTHS = np.array([1, 0.5, 0.2, 0.06, 0.015, 0.002])
_HAIR = 1e-9
_SAME_POINT = 0.004
_RESTORING_STEPS = 3
_TOLERANCE = 1e-7
# A start lags if this many times the gain that its step promises would still leave it behind.
_OPTIMISM = 20
_PATIENCE = 3


@dataclass(frozen=True)
class Linearised:
    """By start: the scores of the rows and their gradients. Limits' scores include the margin."""

    scores: Real
    gradients: Real
    criterion: Integers


def linearised(evaluator: Evaluator, points: Real, corners: Integers) -> Work[Linearised]:
    count, size = points.shape
    steps = np.where(points > 0.5, -DIFFERENCE, DIFFERENCE)
    stencil = points[:, None] + np.eye(size + 1, size, -1) * steps[:, None]
    rows = yield from evaluator.rows(stencil.reshape(-1, size), corners)
    scores = np.clip(rows.scores, -CEILING, CEILING).reshape(-1, count, size + 1).transpose(1, 0, 2)
    gradients = (scores[..., 1:] - scores[..., :1]) / steps[:, None]
    # A jump, or the edge of where an index is defined, says nothing about the slope.
    gradients[np.abs(gradients) * DIFFERENCE > 0.01 * (1 + np.abs(scores[..., :1]))] = 0
    return Linearised(scores[..., 0] + MARGIN * (rows.criterion > 0), gradients, rows.criterion)


def _tops(scores: Real, criterion: Integers, criteria: int) -> Real:
    """By start and criterion: the objective's worst score, and each limit's worst excess."""
    firsts = np.flatnonzero(np.diff(criterion, prepend=-1))
    tops = np.zeros((len(scores), criteria))
    tops[:, criterion[firsts]] = np.maximum.reduceat(scores, firsts, axis=1)
    tops[:, 1:] = np.maximum(tops[:, 1:], 0)
    return tops


def _step(
    model: Linearised, tops: Real, points: Real, reach: Real, hessian: Real, prices: Real
) -> tuple[Real, Real]:
    """The quadratic program's step, and its multipliers for the model's rows.

    Its variables are the step and each criterion's top. It gets only the rows that a move within `reach`
    could make a top, and of those the nearest.
    """
    count, size = points.shape
    below = tops[:, model.criterion] - model.scores
    distance = below / (np.abs(model.gradients).sum(axis=2) + 1e-12) - (model.criterion == 0) * (below == 0)
    most = 3 * size + 10 + int((tops[:, 1:] > 0).sum(axis=1).max(initial=0))
    within_reach = int((distance <= reach[:, None]).sum(axis=1).max())
    kept = np.argsort(distance, axis=1, kind="stable")[:, : min(most, within_reach)]
    start = np.arange(count)[:, None]
    used = np.flatnonzero(np.bincount(model.criterion[kept].ravel()))

    unit = np.eye(size + len(used))
    fixed = np.concatenate([unit[:size], -unit[:size], -unit[size + 1 :]])
    own = np.concatenate([model.gradients[start, kept], -1.0 * (model.criterion[kept, None] == used)], axis=2)
    rows = np.concatenate([own, np.broadcast_to(fixed, (count, *fixed.shape))], axis=1)
    # The objective's top is counted from its present value, which keeps the program's numbers small.
    origin = np.where(model.criterion[kept] == 0, tops[:, :1], 0)
    limits = np.concatenate(
        [origin - model.scores[start, kept], 1 - points, points, np.zeros((count, len(used) - 1))], axis=1
    )
    inwards = 0.1 * (0.5 - points)
    overshoot = (model.gradients[start, kept] @ inwards[..., None])[..., 0] - limits[:, : kept.shape[1]]
    room = 1 + 2 * np.maximum(overshoot.max(axis=1, keepdims=True), 0)
    curvature = np.zeros((count, *unit.shape))
    curvature[:, :size, :size] = hessian
    z, found = quadratic.solve(
        curvature,
        np.broadcast_to(np.concatenate([np.zeros(size), prices[used]]), (count, len(unit))),
        rows,
        limits,
        np.concatenate([inwards, np.repeat(room, len(used), axis=1)], axis=1),
    )
    multipliers = np.zeros_like(model.scores)
    multipliers[start, kept] = found[:, : kept.shape[1]]
    return np.nan_to_num(z[:, :size]), np.nan_to_num(multipliers)


def _updated(hessian: Real, moved: Real, change: Real) -> Real:
    """BFGS with Powell's damping, which keeps the matrix positive definite."""
    pushed = (hessian @ moved[..., None])[..., 0]
    expected, found = ((moved * vector).sum(axis=1, keepdims=True) for vector in (pushed, change))
    usable = expected > 1e-18
    expected = np.where(usable, expected, 1)
    share = 0.8 * expected / np.maximum(expected - found, 0.8 * expected)
    change = share * change + (1 - share) * pushed
    found = np.maximum((moved * change).sum(axis=1, keepdims=True), 0.2 * expected)
    gained = (
        change[:, :, None] * (change / found)[:, None] - pushed[:, :, None] * (pushed / expected)[:, None]
    )
    updated: Real = hessian + gained * usable[..., None]
    return updated


@dataclass
class _Runs:
    """The starts that are still moving, along the first axis."""

    number: Integers
    points: Real
    #: Of the Lagrangian over `weight`, the sum of the multipliers, so that it outlasts a change of regime.
    hessian: Real
    weight: Real
    #: How far the next step is expected to go at most, on any axis.
    reach: Real
    #: How many steps in a row have failed, or have promised too little to catch up with the best start.
    failures: Integers
    lagging: Integers

    @classmethod
    def begin(cls, starts: Real, model: Linearised) -> "_Runs":
        count, size = starts.shape
        worst_row = np.where(model.criterion == 0, model.scores, -np.inf).argmax(axis=1)
        slope = np.linalg.norm(model.gradients[np.arange(count), worst_row], axis=1)
        # Without limits, the first step would go a twentieth of the way across the ranges.
        hessian = np.clip(20 * slope, 1e-3, 1e4)[:, None, None] * np.eye(size)
        none = np.zeros(count, dtype=np.intp)
        return cls(
            np.arange(count), starts, hessian, np.ones(count), np.full(count, _LONGEST_STEP), none, none
        )

    def keep(self, chosen: Mask) -> None:
        for field in fields(self):
            setattr(self, field.name, getattr(self, field.name)[chosen])


class _Plan:
    """The next step of each run, and what the model expects of it."""

    def __init__(self, runs: _Runs, model: Linearised, criteria: int, stiffness: float) -> None:
        prices = np.array([1.0, *[_PRICE] * (criteria - 1)])
        self.tops = _tops(model.scores, model.criterion, criteria)
        hessian = runs.hessian * (stiffness * runs.weight[:, None, None])
        self.step, multipliers = _step(model, self.tops, runs.points, runs.reach, hessian, prices)
        by_criterion = multipliers @ (model.criterion[:, None] == np.arange(criteria))
        self.weight = np.maximum(by_criterion.sum(axis=1), 1)
        self.multipliers = multipliers / self.weight[:, None]
        self.slope = (self.multipliers[:, None] @ model.gradients)[:, 0]

        # In the line search a limit costs little more than it must, or steps along its edge stay short.
        is_active = by_criterion > 1e-6 * self.weight[:, None]
        self.charged = np.minimum(np.where(is_active, 2 * by_criterion, self.weight[:, None]), prices)
        self.charged[:, 0] = 1
        ahead = _tops(
            model.scores + (model.gradients @ self.step[..., None])[..., 0], model.criterion, criteria
        )
        self.promised = ((self.tops - ahead) * self.charged).sum(axis=1)
        self.merit, self.merit_ahead = self.tops @ prices, ahead @ prices
        #: No step meets the linearised limits.
        self.is_stuck = ahead[:, 1:].sum(axis=1) > 10 * MARGIN
        #: The step was not held back by the weight of an earlier regime.
        self.is_settled = runs.weight < 3 * self.weight


def _line_search(
    evaluator: Evaluator, corners: Integers, points: Real, plan: _Plan
) -> Work[tuple[Real, Real, Mask]]:
    """Tries all lengths of each step at once: the point chosen, its worst scores, and whether it gains."""
    longest = np.abs(plan.step).max(axis=1, keepdims=True)
    lengths = _LENGTHS * _LONGEST_STEP / np.maximum(longest, _LONGEST_STEP)
    trials = points[:, None] + lengths[..., None] * plan.step[:, None]
    # The quadratic program stops a hair short of a range's end.
    trials = np.where(trials < _HAIR, 0, np.where(trials > 1 - _HAIR, 1, trials))
    worst = (yield from evaluator.worst(trials.reshape(-1, points.shape[1]), corners)).reshape(
        -1, *lengths.shape
    )
    tops = np.clip(worst, -CEILING, CEILING).transpose(1, 2, 0)
    tops[..., 1:] = np.maximum(tops[..., 1:] + MARGIN, 0)
    gained = ((plan.tops[:, None] - tops) * plan.charged[:, None]).sum(axis=2)
    chosen = np.where(gained[:, 0] > 0.1 * lengths[:, 0] * plan.promised, 0, gained.argmax(axis=1))
    each = np.arange(len(points))
    return trials[each, chosen], worst[:, each, chosen], gained[each, chosen] > 0


def _merit(worst: Real) -> float:
    return float(np.min(worst[0] + _PRICE * excess(worst)))


def _goes_on(runs: _Runs, plan: _Plan, reached_worst: Real, leading_merit: float) -> Mask:
    size = np.maximum(np.abs(np.where(plan.is_stuck, plan.merit, plan.tops[:, 0])), 1e-3)
    has_converged = plan.is_settled & (plan.promised < _TOLERANCE * size)
    has_converged &= plan.is_stuck | (excess(reached_worst) == 0)
    is_lagging = plan.is_settled & (plan.merit_ahead - _OPTIMISM * plan.promised > leading_merit)
    runs.lagging = np.where(is_lagging, runs.lagging + 1, 0)
    near = np.abs(runs.points[:, None] - runs.points).max(axis=2) < _SAME_POINT
    is_duplicate = (near & (plan.merit[:, None] > plan.merit)).any(axis=1)
    goes_on: Mask = ~(has_converged | is_duplicate) & (np.maximum(runs.failures, runs.lagging) < _PATIENCE)
    return goes_on


def sqp(
    evaluator: Evaluator, starts: Real, corners: Integers, to_beat: Real | None = None
) -> Work[tuple[Real, Real]]:
    """The best point found from each start, and its worst scores over these corners.

    A start is given up once it has no prospect of beating the others, or the worst scores `to_beat`.
    """
    size = starts.shape[1]
    merit_to_beat = np.inf if to_beat is None else _merit(to_beat)
    best, best_worst = starts.copy(), (yield from evaluator.worst(starts, corners))
    model = yield from linearised(evaluator, starts, corners)
    runs = _Runs.begin(starts, model)
    for left in reversed(range(25 + 8 * size)):
        # The last steps are so stiff that they only bring a start back within its limits.
        plan = _Plan(runs, model, len(evaluator.criteria), 1e3 if left < _RESTORING_STEPS else 1)
        yield
        reached, reached_worst, gains = yield from _line_search(evaluator, corners, runs.points, plan)
        improved = is_better(reached_worst, best_worst[:, runs.number])
        best[runs.number[improved]] = reached[improved]
        best_worst[:, runs.number[improved]] = reached_worst[:, improved]

        moved = (reached - runs.points) * gains[:, None]
        runs.points = np.where(gains[:, None], reached, runs.points)
        runs.reach = np.clip(3 * np.abs(plan.step).max(axis=1), 0.1 * _LONGEST_STEP, _LONGEST_STEP)
        stiffer = 10 * np.einsum("sii->s", runs.hessian)[:, None, None] * np.eye(size)
        runs.hessian = np.where(gains[:, None, None], runs.hessian, stiffer)
        runs.weight, runs.failures = plan.weight, np.where(gains, 0, runs.failures + 1)
        going = _goes_on(runs, plan, reached_worst, min(merit_to_beat, _merit(best_worst)))
        if not going.any():
            break
        runs.keep(going)
        model = yield from linearised(evaluator, runs.points, corners)
        slope = (plan.multipliers[going, None] @ model.gradients)[:, 0]
        runs.hessian = _updated(runs.hessian, moved[going], slope - plan.slope[going])
    return best, best_worst
