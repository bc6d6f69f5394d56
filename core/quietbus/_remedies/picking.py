"""Choosing the cheapest candidate that a screen passes: from a full list, or by evolving a population."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._circuit.arrays import Mask, Real
from .._optimise.sampling import lattice
from .._optimise.steps import Work
from .candidates import Candidates, Space, nearest
from .screen import Scores, Screen

#: Tuned and damped filters are fixed, or have one of these numbers of steps.
FILTER_STEPS = (0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16)
#: The range of a damped branch's quality.
DAMPING = (0.5, 12)

# Any candidate that fails ranks after all that pass.
_FAILING = 1e15
# Listed sizes are at least this far apart.
_SIZE_RATIO = 1.012
_ELITE = 16
_MOST_OF_ONE_COUNT = 6
# A third of the way, a search is given up if its best costs so many times too much, or misses by so much.
_HOPELESS_COST = 1.5
_HOPELESS_EXCESS = 0.6
# An excess that a second search, or a size between those of the catalogue, may do away with.
_SLIGHT = 0.025
# Capacitors have the least rating that the screen asks for; above this position on their axis, the next.
_NEXT_RATING = 0.8
_MOST_DETUNED_RATING = 1.6
# Of a limit: what a bank that cannot keep the margin may give away of the most that it can keep.
_NEARLY_BEST = 0.005


@dataclass(frozen=True)
class Pick:
    """One candidate, with what the screen says of it."""

    candidate: Candidates
    cost: float
    #: What it breaks the rules by, with the standard's limits lowered by `margin_pct`.
    excess: float
    margin_pct: float


class Picker(ABC):
    """It may be asked again, with a better screen, and then goes on from what it had found."""

    #: How many refutations it takes before the screen is made stricter for all candidates.
    patience = 0

    def __init__(self, space: Space) -> None:
        self.space = space
        self.margin_pct = space.specification.margin_pct
        #: Whether it has left the catalogue's sizes, since none of them passes.
        self.is_made_to_order = False
        #: Candidates that a proof has refuted.
        self.refuted: list[Candidates] = []

    @abstractmethod
    def pick(self, screen: Screen, ceiling: float) -> Work[Pick]:
        """The cheapest candidate that passes, or else the nearest. Far above `ceiling`, it may be rough."""

    def _merits(self, candidates: Candidates, scores: Scores, margin_pct: float | Real) -> Real:
        """Less is better."""
        excess = scores.excess(margin_pct)
        for refuted in self.refuted:
            excess = excess + 1e3 * candidates.matches(refuted)
        return np.where(excess > 0, _FAILING * (1 + excess), scores.cost)


class Listing(Picker):
    """Every catalogue size of a bank whose tuning is given, in each of some numbers of steps."""

    patience = 3

    def __init__(self, space: Space, steps: Sequence[int], *, unequal: Sequence[int] = ()) -> None:
        """`unequal` are odd numbers of parts, made as one step of one part and steps of two."""
        super().__init__(space)
        self._patterns = [*((count, False) for count in steps), *((count, True) for count in unequal)]

    @cached_property
    def _candidates(self) -> Candidates:
        space = self.space
        order = np.array([[(100 / (slot.detuning_pct or 1)) ** 0.5] for slot in space.layout])
        shares = np.array([[space.survey.load_kva(slot.bus)] for slot in space.layout])
        shares /= shares[0]
        least, most = space.kvar_ranges[0][0], space.kvar_ranges[0][1] / shares.sum()
        columns: list[Real] = []
        for position, (first_kv, sizes) in enumerate(space.stock[0].items()):
            rated_kv = [list(stock)[min(position, len(stock) - 1)] for stock in space.stock]
            ratio = space.net_per_nameplate(np.array(rated_kv)[:, None], order)
            # The fundamental alone raises the capacitors' voltage by n²/(n² − 1).
            if ratio[0] * first_kv / space.kv[0] > 1 or (
                columns and first_kv > _MOST_DETUNED_RATING * space.kv[0]
            ):
                continue
            spaced = sizes[np.diff(np.floor(np.log(sizes) / np.log(_SIZE_RATIO)), prepend=-np.inf) > 0]
            for count, is_unequal in self._patterns:
                net_kvar = max(count, 1) * spaced * ratio[0]
                own = spaced[(net_kvar >= least) & ((net_kvar <= most) | (spaced == spaced[0]))]
                wanted = own * ratio[0] * shares / ratio
                each = np.array(
                    [nearest(s[kv], row) for s, kv, row in zip(space.stock, rated_kv, wanted, strict=True)]
                )
                if is_unequal:
                    doubles = [
                        nearest(s[kv], 2 * row)
                        for s, kv, row in zip(space.stock, rated_kv, each, strict=True)
                    ]
                    each = each[:, (np.array(doubles) == 2 * each).all(axis=0)]
                pattern = np.array([count, is_unequal, *rated_kv], dtype=float)[:, None]
                columns.append(np.vstack([np.repeat(pattern, each.shape[1], axis=1), each]))
        table, branches = np.hstack(columns), len(space.layout)
        step_kvar, quality = table[2 + branches :], space.specification.prices.rates["reactor_quality"]
        rest = (table[2 : 2 + branches], order + 0 * step_kvar, quality + 0 * step_kvar)
        return Candidates(table[0], table[1] > 0, step_kvar, *rest)

    def pick(self, screen: Screen, ceiling: float) -> Work[Pick]:
        """A number of steps that cannot keep the margin keeps as much as it can, as it would if the user
        asked for that number alone.
        """
        candidates = self._candidates
        scores = yield from screen.scores(candidates, lambda scores: scores.excess(0) > 0)
        complies = self._merits(candidates, scores, 0) < _FAILING
        if not complies.any():
            return (yield from self._nearest(screen, scores))
        margins_pct = np.full(len(candidates), self.margin_pct)
        left_pct = np.where(complies, 100 * (1 - scores.shares["standard"]), -np.inf)
        if not (self.space.specification.margin_first and left_pct.max() >= self.margin_pct):
            for count, is_unequal in self._patterns:
                alike = (candidates.steps == count) & (candidates.is_unequal == is_unequal)
                most_pct = left_pct[alike].max(initial=-np.inf)
                can_be_asked_for = count and not is_unequal
                if 0 <= most_pct < self.margin_pct and (can_be_asked_for or left_pct.max() < self.margin_pct):
                    margins_pct[alike] = max(most_pct - 100 * _NEARLY_BEST, 0)
        best = int(self._merits(candidates, scores, margins_pct).argmin())
        margin_pct = self.margin_pct if margins_pct[best] == self.margin_pct else 0
        return Pick(candidates[[best]], float(scores.cost[best]), 0, margin_pct)

    def _nearest(self, screen: Screen, partial: Scores) -> Work[Pick]:
        """Scores that were cut short flatter their candidates, so the best of them are completed."""
        some = self._candidates[np.argsort(self._merits(self._candidates, partial, 0), kind="stable")[:300]]
        scores = yield from screen.scores(some)
        merits = self._merits(some, scores, 0)
        best = int(merits.argmin())
        return Pick(some[[best]], float(scores.cost[best]), float(merits[best] / _FAILING - 1), 0)


class Evolution(Picker):
    """Differential evolution over steps, sizes, ratings, tunings and damping. Nothing in it is random.

    A point of the unit cube has the steps, and then each branch's size, rating, order and quality.
    """

    def __init__(self, space: Space, effort: float = 1) -> None:
        super().__init__(space)
        self._effort = effort
        self._size = 1 + 4 * len(space.layout)
        self._elite = np.empty((0, self._size))
        self._drawn = 0

    def _candidates(self, points: Real, screen: Screen) -> Candidates:
        space = self.space

        def between(ranges: Sequence[tuple[float, float]], axis: int) -> Real:
            low, high = np.array(ranges, dtype=float).T[:, :, None]
            return np.asarray(low * (high / low) ** points[:, axis::4].T)

        def among(choices: Sequence[float], position: Real) -> Real:
            chosen = np.minimum(position * len(choices), len(choices) - 1).astype(int)
            return np.asarray(np.array(choices, dtype=float)[chosen])

        steps = among(FILTER_STEPS, points[:, 0])
        order = between([slot.orders for slot in space.layout], 3).round(2)
        own = space.specification.prices.rates["reactor_quality"]
        quality = between([DAMPING if slot.is_damped else (own, own) for slot in space.layout], 4).round(1)
        rated_kv = space.kv + 0 * order
        # A hard plant needs all the kvar that fits, so what is too large is shrunk to that.
        kvar = between(space.kvar_ranges, 1)
        kvar *= np.minimum(1, 0.9999 * screen.room_kvar / kvar.sum(axis=0))
        step_kvar = kvar / space.net_per_nameplate(rated_kv, order) / np.maximum(steps, 1)
        candidates = Candidates(steps, np.zeros(len(steps), dtype=bool), step_kvar, rated_kv, order, quality)
        for k, needed_kv in enumerate(screen.needed_kv(candidates)):
            ratings = np.array(list(space.stock[k]))
            position = np.searchsorted(ratings, needed_kv) + (points[:, 2 + 4 * k] > _NEXT_RATING)
            rated_kv[k] = ratings[np.minimum(position, len(ratings) - 1)]
            step_kvar[k] *= (rated_kv[k] / space.kv[k]) ** 2
            for kv, sizes in space.stock[k].items():
                chosen = rated_kv[k] == kv
                if not self.is_made_to_order:
                    step_kvar[k, chosen] = nearest(sizes, step_kvar[k, chosen])
        if self.is_made_to_order:
            unit = 10 ** (np.floor(np.log10(step_kvar)) - 3)
            step_kvar[:] = (np.floor(step_kvar / unit) * unit).round(9)
        is_over = space.step_net_kvar(candidates).sum(axis=0) * candidates.parts > screen.room_kvar
        for kv, sizes in space.stock[0].items():
            chosen = is_over & (rated_kv[0] == kv)
            step_kvar[0, chosen] = sizes[np.maximum(np.searchsorted(sizes, step_kvar[0, chosen]) - 1, 0)]
        return candidates

    def _draw(self, count: int, size: int) -> Real:
        self._drawn += count
        return lattice(count, size, self._drawn)

    def _select(self, screen: Screen, points: Real, merits: Real) -> Work[Real]:
        """Lets points into the elite, whose merits are given, and returns the new elite's."""
        candidates = self._candidates(points, screen)
        worst = merits[-1] if len(merits) == _ELITE else np.inf

        def is_hopeless(scores: Scores) -> Mask:
            return self._merits(candidates, scores, self.margin_pct) >= worst

        scores = yield from screen.scores(candidates, is_hopeless)
        every = np.concatenate([merits, self._merits(candidates, scores, self.margin_pct)])
        ranking = np.argsort(every, kind="stable")
        # Many points stand for one catalogue bank, and the elite should not fill with them.
        ranking = ranking[np.diff(every[ranking], prepend=-1) > 0]
        # Nor with one number of steps, since each has a basin of its own.
        points = np.vstack([self._elite[: len(merits)], points])
        counts = np.minimum(points[ranking, 0] * len(FILTER_STEPS), len(FILTER_STEPS) - 1).astype(int)
        is_of = counts[:, None] == np.arange(len(FILTER_STEPS))
        ranking = ranking[is_of.cumsum(axis=0)[is_of] <= _MOST_OF_ONE_COUNT][:_ELITE]
        self._elite = points[ranking]
        return np.asarray(every[ranking])

    def _children(self, count: int, spread: float) -> Real:
        size, elite = self._size, self._elite
        drawn = self._draw(count, 2 * size + 3)
        base, one, other = (
            elite[(column * len(elite)).astype(int)] for column in (drawn[:, 0] ** 2, *drawn.T[1:3])
        )
        noise, reset = drawn[:, 3 : 3 + size], drawn[:, 3 + size :] < 0.5 / size
        children = base + 0.6 * (one - other) + spread * (noise - 0.5)
        return np.asarray(np.clip(np.where(reset, noise, children), 0, 1))

    def _neighbours(self) -> Real:
        """The best point in every number of steps, a little larger and smaller."""
        steps, scale = (grid.ravel() for grid in np.indices((len(FILTER_STEPS), 13)))
        points = np.repeat(self._elite[:1], len(steps), axis=0)
        points[:, 0] = (steps + 0.5) / len(FILTER_STEPS)
        points[:, 1::4] += 0.008 * (scale[:, None] - 6)
        return np.clip(points, 0, 1)

    def _evolve(self, screen: Screen, ceiling: float, *, afresh: bool, spread: float = 0.08) -> Work[Pick]:
        branches = len(self.space.layout)
        fresh = self._draw(int(self._effort * 300 * branches) if afresh else 0, self._size)
        # Large branches, tuned near their orders, are the likeliest to comply.
        fresh[::2, 1::4] = 1 - 0.4 * fresh[::2, 1::4]
        fresh[::2, 3::4] = fresh[::2, 3::4] ** 0.4
        merits = yield from self._select(screen, np.vstack([self._elite, fresh]), np.empty(0))
        generations = round(self._effort * (1 + 4 * branches)) if afresh else 1 + branches
        for generation in range(generations):
            narrowed = (0.25 if afresh else spread) * 0.15 ** (generation / generations)
            points = self._children(100 + 50 * branches, narrowed)
            if generation % 2 == generations % 2:
                points = np.vstack([points, self._neighbours()])
            merits = yield from self._select(screen, points, merits)
            is_dear = _HOPELESS_COST * ceiling < merits[0] < _FAILING
            if 3 * generation >= generations and (is_dear or merits[0] > _FAILING * (1 + _HOPELESS_EXCESS)):
                break
        best = self._candidates(self._elite[:1], screen)
        scores = yield from screen.scores(best)
        excess = max(float(self._merits(best, scores, self.margin_pct)[0]) / _FAILING - 1, 0)
        return Pick(best, float(scores.cost[0]), excess, self.margin_pct)

    def pick(self, screen: Screen, ceiling: float) -> Work[Pick]:
        """Asked again and still short, it gives up the margin, and at last the catalogue's sizes."""
        is_first = not len(self._elite)
        pick = yield from self._evolve(screen, ceiling, afresh=is_first)
        if is_first:
            return pick
        if 0 < pick.excess < _SLIGHT:
            pick = yield from self._evolve(screen, ceiling, afresh=True)
        if self.margin_pct and 0 < pick.excess < 2 * _SLIGHT + self.margin_pct / 100:
            self.margin_pct = 0
            pick = yield from self._evolve(screen, ceiling, afresh=True)
        if not self.is_made_to_order and 0 < pick.excess < _SLIGHT:
            self.is_made_to_order = True
            for spread in (0.08, 0.02, 0.004):
                pick = yield from self._evolve(screen, ceiling, afresh=False, spread=spread)
        return pick
