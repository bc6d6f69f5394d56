"""The search for a study's design: from the problem to a design that the full solver has verified."""

import copy
import math
from collections.abc import Generator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from .._circuit.arrays import Real
from .._errors import Finding, InputError, shown
from .._fields.shapes import Study
from .._study.check import checked
from .._study.design_fields import METHODS
from .best import BestSoFar
from .conflicts import Conflict, conflicts
from .evaluator import UNDEFINED, Evaluator
from .outcome import BestDesign, Design, Progress
from .problem import Problem
from .ranking import excess, ranked
from .steps import Work, finish, paced
from .strategy import Status, Strategy, calibrated
from .verify import Verification, defined, verify

# Of the search for how far one limit must move, against that for the design.
_CONFLICT_EFFORT = 0.4
# On a frozen model: the most searches, how nearly its scores must foretell the true ones, and the share of
# each limit that is left unused so that the true model still holds.
_MOST_ROUNDS = 8
_AGREEMENT = 0.003
_CAUTION = 1e-4
_MOST_CORNER_ROUNDS = 3


def prepared(problem: Problem, at: Mapping[str, float]) -> Work[BestSoFar]:
    """A problem's plant solved in every case with the design `at`, by default the middle of its ranges."""
    study = problem.study_at(problem.values_at(problem.point(at)))
    try:
        # A scenario's changes to a branch may suit its rating, but not its ohms.
        if "scenarios" in study:
            checked(study)
    except InputError as error:
        why = "The design gives its branches in ohms."
        raise InputError(replace(f, problem=f"{f.problem} {why}") for f in error.findings) from None
    evaluator = Evaluator(problem)
    yield from evaluator.prepare(study)
    return (yield from calibrated(evaluator))


def _is_better(one: Verification, other: Verification) -> bool:
    """By how far the limits are exceeded in all, then by the objective."""

    def standing(found: Verification) -> tuple[float, ...]:
        exceeded = sum(max(-limit.margin, 0) / limit.scale for limit in found.limits if not limit.passes)
        objective = found.objective.criterion.sign * found.objective.value
        return not found.feasible, *(math.inf if math.isnan(x) else x for x in (exceeded, objective))

    return standing(one) < standing(other)


class _Search:
    def __init__(self, study: Study, method: str | None, effort: float) -> None:
        self.problem = Problem(study)
        self.method: str = method or self.problem.design.get("method", "auto")
        if self.method not in METHODS:
            remedy = f"Choose one of {', '.join(METHODS)}."
            raise InputError(Finding("method", "There is no such method.", remedy, shown(method)))
        if self.problem.design.get("steps") and self.method in ("auto", "grid"):
            self.problem, self.method = self.problem.on_steps(), "steps"
        self.effort = effort
        self.status = Status()
        self._best: BestSoFar | None = None
        self._reported: tuple[Real, BestDesign] | None = None
        self._fraction = 0.0

    def progress(self) -> Progress:
        best, status = self._best, self.status
        if best and (self._reported is None or self._reported[0] is not best.point):
            values = self.problem.values_at(best.point)
            value = defined(float(best.evaluator.value(0, best.worst[0])))
            feasible = bool(excess(best.worst) == 0)
            self._reported = (
                best.point,
                BestDesign(self.problem.study_at(values), feasible, False, value, values),
            )
        # How long a stage will take is not known, so each report goes a part of the way that is left.
        reached = max(self._fraction, status.start)
        self._fraction = reached + 0.1 * (status.end - reached)
        return Progress(self._fraction, status.stage, self._reported[1] if self._reported else None)

    def run(self, starts: Sequence[Mapping[str, float]], explain: bool) -> Work[Design]:
        problem = self.problem
        if self.method in ("sqp", "evolution"):
            # Before any work is done, since the page starts again once it has loaded scipy.
            from . import scipy_methods  # noqa: F401
        try:
            best = yield from prepared(problem, starts[0] if starts else {})
        except InputError:
            # The plant may have no operating point with the middle of very wide ranges.
            best = yield from prepared(problem, {v.name: v.low for v in problem.variables})
        self._best = best
        given = np.array([problem.point(start) for start in starts]).reshape(
            len(starts), len(problem.variables)
        )
        yield from self._optimise(best, self.method, self.effort, given, self.status)
        verification = yield from self._verify(best)

        if not best.evaluator.is_exact:
            best, verification = yield from self._iterate(best, verification)
        elif self._was_misled(best, verification):
            # The coarse scan missed a slight resonance, or a limit was met only to within rounding.
            best.evaluator.full_scan, best.evaluator.caution = True, 1e-9
            given = np.concatenate([given, best.point[None]])
            yield from best.restart()
            yield from self._optimise(best, self.method, self.effort / 2, given, self.status)
            verification = yield from self._verify(best)
        if best.worst[0] >= UNDEFINED and math.isnan(verification.objective.value):
            remedy = "Choose an index that has a value in this plant's results."
            raise InputError(problem.goal.finding("It is undefined for every design that was tried.", remedy))

        found: tuple[Conflict, ...] | Real = ()
        if explain and not verification.feasible:
            self.status.begin("Finding the limits that conflict", 1)
            found = yield from conflicts(best, verification, self._relax)
        if not isinstance(found, tuple):
            yield from best.check(found)
            yield from self._optimise(best, self.method, 0, found[None], Status())
            verification, found = (yield from self._verify(best)), ()
        values, solved = problem.values_at(best.point), best.evaluator.solved[0]
        return Design(
            problem.study_at(values), problem.variables, values, verification, found, self.method, solved
        )

    def _iterate(self, best: BestSoFar, found: Verification) -> Work[tuple[BestSoFar, Verification]]:
        """Freezes the plant at the best design and searches again, until the true model agrees.

        Gives the best design that the true model has verified, and a model that is frozen there.
        """
        verified: tuple[BestSoFar, Verification] | None = None
        caution = _CAUTION
        for done in range(_MOST_ROUNDS + 1):
            foretold = best.worst
            self._best = best = yield from self._frozen_at(best, found)
            if verified is None or _is_better(found, verified[1]):
                verified = copy.copy(best), found
            deciding = (np.arange(len(foretold)) == 0) | (np.maximum(foretold, best.worst) > -_AGREEMENT)
            agrees = np.abs(foretold - best.worst)[deciding].max() < _AGREEMENT + caution
            was_hopeless = excess(foretold) > 0
            if done == _MOST_ROUNDS or (done and agrees and (found.feasible or was_hopeless)):
                break
            if done and agrees:
                caution += 2 * max(float(best.worst[1:].max(initial=0)), caution)
            best.evaluator.caution = caution
            yield from best.restart()
            effort = self.effort / 2 if done == 0 else 0
            yield from self._optimise(best, self.method, effort, best.point[None], Status())
            best.evaluator.caution = 0
            yield from best.restart()
            try:
                found = yield from self._verify(best)
            except InputError:
                break
        assert verified
        self._best = verified[0]
        return verified

    def _frozen_at(self, old: BestSoFar, found: Verification) -> Work[BestSoFar]:
        """The linear model about the leading design, true for it at each corner that decides anything."""
        evaluator = Evaluator(self.problem)
        evaluator.scales, evaluator.solved = old.evaluator.scales.copy(), old.evaluator.solved
        evaluator.full_scan = old.evaluator.full_scan
        yield from evaluator.prepare(self.problem.study_at(self.problem.values_at(old.point)))
        yield from evaluator.freeze(reading.number for reading in (found.objective, *found.limits))
        best = BestSoFar(evaluator)
        best.point = old.point
        for _ in range(_MOST_CORNER_ROUNDS):
            yield from best.restart()
            if not (yield from evaluator.freeze(best.corners.tolist())):
                return best
        yield from best.restart()
        return best

    def _relax(self, rival: BestSoFar) -> Work[None]:
        method = "steps" if self.method == "steps" else "auto"
        yield from self._optimise(rival, method, self.effort * _CONFLICT_EFFORT, rival.point[None], Status())

    def _optimise(
        self, best: BestSoFar, method: str, effort: float, given: Real, status: Status
    ) -> Work[None]:
        if not self.problem.variables:
            return
        strategy = Strategy(best, effort, status)
        if method == "steps":
            yield from strategy.plain_grid()
            return
        if method == "sqp":
            from .scipy_methods import slsqp

            strategy.refiner = slsqp
        for point in given:
            yield from best.check(point)
        if effort <= 0:
            yield from strategy.refine(given if len(given) else best.point[None])
            return

        points, worst = yield from strategy.cover(square=method == "grid")
        starts = strategy.starts_among(points, worst)
        if method == "evolution":
            from .scipy_methods import evolved

            status.begin("Evolving a population", 0.55)
            size = min(30 + 10 * strategy.size, 150)
            population = np.concatenate([starts, points[ranked(worst)[: 4 * size : 4]]])[:size]
            generations = math.ceil(effort * min(30 + 15 * strategy.size, 200))
            starts = strategy.starts_among(*(yield from evolved(best, population, generations)))
        status.begin("Refining the best regions", max(0.5, status.end + 0.1))
        yield from strategy.refine(np.concatenate([given, starts]))
        yield from strategy.hop()

    def _verify(self, best: BestSoFar) -> Work[Verification]:
        self.status.end = max(self.status.end, 0.88)
        self.status.begin("Checking every corner with the full solver", 0.92)
        values = self.problem.values_at(best.point)
        study = self.problem.study_at(values)
        found = yield from verify(study, best.evaluator.scales)
        self._reported = (
            best.point,
            BestDesign(study, found.feasible, True, defined(found.objective.value), values),
        )
        return found

    @staticmethod
    def _was_misled(best: BestSoFar, found: Verification) -> bool:
        """Whether the full solver thinks less of the design than the fast model did."""
        if excess(best.worst) == 0 and not found.feasible:
            return True
        expected = float(best.evaluator.value(0, best.worst[0]))
        return abs(expected - found.objective.value) > 1e-6 * best.evaluator.scales[0] and found.feasible


def search(
    study: Study,
    *,
    method: str | None = None,
    effort: float = 1.0,
    starts: Sequence[Mapping[str, float]] = (),
    explain: bool = True,
) -> Generator[Progress, None, Design]:
    """Searches a checked study's design problem. The same arguments always give the same design.

    `method` overrides the study's. `effort` scales the numbers of points and starts; at 0, only the given
    `starts` are refined. Without `explain`, an infeasible problem's conflicts are not worked out.
    """
    running = _Search(study, method, effort)
    return (yield from paced(running.run(starts, explain), running.progress))


def kept(study: Study, best: BestDesign) -> Design:
    """The best design so far of a search that was stopped, verified like any other."""
    verification = finish(verify(best.study))
    return Design(best.study, Problem(study).variables, best.values, verification, (), "interrupted", 0)
