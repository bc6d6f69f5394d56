"""The course of a search: cover the ranges, refine the best regions, then try to leave the best one."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._circuit.arrays import Real
from . import sampling
from .best import BestSoFar
from .corners import Integers
from .evaluator import UNDEFINED, Evaluator
from .problem import SteppedVariable
from .ranking import excess, is_better, promise, ranked
from .sqp import sqp
from .steps import Work

#: From the evaluator, starts, corners and the worst scores to beat: the points reached, and theirs.
Refiner = Callable[[Evaluator, Real, Integers, Real | None], Work[tuple[Real, Real]]]

# Numbers to compute while covering the ranges, at an effort of 1.
_COVER_BUDGET = 4e6
_GRID_BLOCK = 50_000
_MOST_CORNER_ROUNDS = 12
_LINE_POINTS = 100
_MOST_AXES_TO_SHAKE = 4
_SHAKES = (0.12, 0.04, 0.012, 0.003)
# A round that gains less than this share of the objective, or of the excess, has found no new basin.
_NEW_BASIN = 1e-4


@dataclass
class Status:
    """What a search is doing, and the part of the whole that this stage is."""

    stage: str = "Solving the plant"
    start: float = 0.0
    end: float = 0.03

    def begin(self, stage: str, end: float) -> None:
        self.stage, self.start, self.end = stage, self.end, max(end, self.end)


def _typical(scores: Real, share: float) -> float:
    """A quantile of the sizes that are neither zero nor undefined; 1 where there is none."""
    sizes = np.sort(np.abs(scores))
    sizes = sizes[(sizes > 1e-12) & (sizes < UNDEFINED)]
    return float(sizes[int(share * len(sizes))]) if len(sizes) else 1.0


def calibrated(evaluator: Evaluator) -> Work[BestSoFar]:
    """Gives each criterion its scale: its bound, or a typical value where the bound is near zero."""
    size = len(evaluator.problem.variables)
    best = BestSoFar(evaluator)
    yield from best.check(best.point)
    worst = yield from evaluator.worst(sampling.lattice(32 if size else 1, size), best.corners)
    for number, criterion in enumerate(evaluator.criteria):
        typical = _typical(np.nan_to_num(evaluator.value(number, worst[number])), 0.25)
        bound = abs(criterion.bound or 0)
        best.rescale(number, bound if bound > 1e-3 * typical else typical)
    return best


class Strategy:
    """`effort` scales the numbers of points and of starts."""

    def __init__(self, best: BestSoFar, effort: float, status: Status, refiner: Refiner = sqp) -> None:
        self.best = best
        self.evaluator = best.evaluator
        self.effort = effort
        self.status = status
        self.refiner = refiner
        variables = self.evaluator.problem.variables
        self.size = len(variables)
        names = dict.fromkeys(variable.branch for variable in variables)
        self._branches = [[k for k, v in enumerate(variables) if v.branch == name] for name in names]
        self._sampled = 0
        #: A point that promises less than the starts did lies in a region that they would have shown.
        self._bar = np.inf

    def _scaled(self, count: float, least: int) -> int:
        return max(least, round(count * self.effort))

    def _affordable(self, count: float, least: int) -> int:
        return self._scaled(min(count, _COVER_BUDGET / (self.evaluator.cost * len(self.best.corners))), least)

    def _lattice(self, count: int, size: int) -> Real:
        self._sampled += count
        return sampling.lattice(count, size, self._sampled - count)

    def plain_grid(self) -> Work[None]:
        """The best point of the whole grid, over all corners."""
        self.status.begin("Searching the grid", 0.03)
        counts = [v.count for v in self.evaluator.problem.variables if isinstance(v, SteppedVariable)]
        total = math.prod(counts)
        for first in range(0, total, _GRID_BLOCK):
            last = min(first + _GRID_BLOCK, total)
            self.status.begin("Searching the grid", 0.03 + 0.85 * last / total)
            points = np.stack(np.unravel_index(np.arange(first, last), counts), axis=1)
            positions = points / np.maximum(np.array(counts) - 1, 1)
            yield from self.best.offer(
                positions, (yield from self.evaluator.worst(positions, self.best.corners))
            )

    def cover(self, *, square: bool = False) -> Work[tuple[Real, Real]]:
        """Points all over the ranges, and their worst scores on the deciding corners."""
        self.status.begin("Covering the ranges", 0.2)
        # A first look finds the corners that decide among good designs, before many are judged on them.
        if len(self.best.corners) < len(self.evaluator.all_corners):
            points = self._lattice(self._affordable(100 * self.size, 16) // 2, self.size)
            yield from self.best.offer(
                points, (yield from self.evaluator.worst(points, self.best.corners)), 2
            )
        count = self._affordable(3000 if self.size <= 3 else 1500 * self.size, 100)
        points = sampling.grid(count, self.size) if square else self._lattice(count, self.size)
        worst = yield from self.evaluator.worst(points, self.best.corners)
        yield from self.best.offer(points, worst, 1)
        return points, worst

    def starts_among(self, points: Real, worst: Real) -> Real:
        count = self._scaled(min(4 + 2 * self.size, 24), 3)
        return sampling.spread_starts(points, worst, count, min(0.05 * self.size, 0.3))

    def refine(self, points: Real, *, to_beat: bool = False) -> Work[None]:
        """Refines on the deciding corners, checks the best at all of them, and repeats while that adds any.

        With `to_beat`, a start is given up as soon as it seems unable to beat the best.
        """
        best = self.best
        if not len(points):
            return
        if not to_beat:
            worst = yield from self.evaluator.worst(points, best.corners)
            typical = _typical(worst[0], 0.5)
            best.rescale(0, self.evaluator.scales[0] * typical)
            worst[0] /= typical
            if len(self._branches) == 1:
                self._bar = float(np.sort(promise(worst))[len(points) // 2])
        for _ in range(_MOST_CORNER_ROUNDS):
            corners = best.corners
            points, worst = yield from self.refiner(
                self.evaluator, points, corners, best.worst if to_beat else None
            )
            order = ranked(worst)
            points, worst = points[order], worst[:, order]
            near = np.abs(points[:, None] - points).max(axis=2) < 0.01
            hopeful = is_better(worst, best.worst[:, None]) & ~np.tril(near, -1).any(axis=1)
            points, worst = points[hopeful], worst[:, hopeful]
            found_corner = False
            for point, scores in zip(points[:3], worst.T, strict=False):
                if is_better(scores, best.worst):
                    found_corner |= yield from best.check(point)
            if not found_corner:
                return
            points = points[is_better(worst, best.worst[:, None])]
            if not len(points):
                return

    def hop(self) -> Work[None]:
        """Looks for a better basin by changing one value, or one whole branch, of the best design."""
        patience = self._scaled(1 if len(self._branches) == 1 else 2, 1)
        idle = 0
        for _ in range(patience + self._scaled(2 * len(self._branches), 1)):
            self.status.begin("Looking for a better region", self.status.end + 0.4 * (0.88 - self.status.end))
            before = self.best.worst
            yield from self.refine((yield from self._neighbours(with_lines=idle == 0)), to_beat=True)
            after = self.best.worst
            if excess(before) > 0:
                has_gained = excess(after) < excess(before) * (1 - _NEW_BASIN)
            else:
                has_gained = after[0] < before[0] - _NEW_BASIN * abs(before[0])
            idle = 0 if has_gained else idle + 1
            if idle >= patience:
                return

    def _neighbours(self, *, with_lines: bool) -> Work[Real]:
        point, corners = self.best.point, self.best.corners
        starts: list[Real] = [np.empty((0, self.size))]
        if with_lines:
            lines = sampling.lines_through(
                point, min(_LINE_POINTS, self._affordable(1e9, 200 * self.size) // (4 * self.size))
            )
            worst = yield from self.evaluator.worst(lines.reshape(-1, self.size), corners)
            starts.append(
                sampling.other_dips(point, lines, worst, self._scaled(2 + self.size / 2, 2), self._bar)
            )
        if self.size <= _MOST_AXES_TO_SHAKE:
            # Refining stops at a cliff, such as where a resonance appears. Points around it can see past.
            count = self._affordable(60 * self.size, 20)
            offsets = np.repeat(_SHAKES, count)[:, None] * (
                2 * self._lattice(count * len(_SHAKES), self.size) - 1
            )
            points = np.clip(point + offsets, 0, 1)
            worst = yield from self.evaluator.worst(points, corners)
            best = ranked(worst)[:1]
            starts.append(points[best[is_better(worst[:, best], self.best.worst[:, None])]])
        for axes in self._branches if len(self._branches) > 1 else ():
            count = self._affordable(1500 * self.size, 400) // (4 * len(self._branches))
            points = np.tile(point, (count, 1))
            points[:, axes] = self._lattice(count, len(axes))
            worst = yield from self.evaluator.worst(points, corners)
            starts.append(sampling.spread_starts(points, worst, self._scaled(4, 1), 0.2, point))
        return np.concatenate(starts)
