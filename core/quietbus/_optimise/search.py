"""The search for a study's design: from the problem to a design that the full solver has verified."""

import math
from collections.abc import Generator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from .._circuit.arrays import Real
from .._errors import Finding, InputError, shown
from .._fields.shapes import Study
from .._study.check import checked
from .._study.design_fields import METHODS
from .best import Leader
from .conflicts import Conflict, conflicts
from .evaluator import UNDEFINED, Evaluator
from .outcome import Candidate, Design, Progress
from .problem import Problem
from .ranking import excess, ranked
from .steps import Work, finish, paced
from .strategy import Status, Strategy, calibrated
from .verify import Verification, defined, verify

# Of the search for how far one limit must move, against that for the design.
_CONFLICT_EFFORT = 0.4


def prepared(problem: Problem) -> Work[Leader]:
    """A problem's plant solved in every case, and the middle of its ranges as the design to beat."""
    study = problem.study_at(problem.values_at(problem.point({})))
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
        self._leader: Leader | None = None
        self._best: tuple[Real, Candidate] | None = None
        self._fraction = 0.0

    def progress(self) -> Progress:
        leader, status = self._leader, self.status
        if leader and (self._best is None or self._best[0] is not leader.point):
            values = self.problem.values_at(leader.point)
            value = defined(float(leader.evaluator.value(0, leader.worst[0])))
            feasible = bool(excess(leader.worst) == 0)
            self._best = (
                leader.point,
                Candidate(self.problem.study_at(values), feasible, False, value, values),
            )
        # How long a stage will take is not known, so each report goes a part of the way that is left.
        reached = max(self._fraction, status.start)
        self._fraction = reached + 0.1 * (status.end - reached)
        return Progress(self._fraction, status.stage, self._best[1] if self._best else None)

    def run(self, starts: Sequence[Mapping[str, float]], explain: bool) -> Work[Design]:
        problem = self.problem
        if self.method in ("sqp", "evolution"):
            # Before any work is done, since the page starts again once it has loaded scipy.
            from . import scipy_methods  # noqa: F401
        self._leader = leader = yield from prepared(problem)
        given = np.array([problem.point(start) for start in starts]).reshape(
            len(starts), len(problem.variables)
        )
        yield from self._optimise(leader, self.method, self.effort, given, self.status)
        verification = yield from self._verify(leader)

        if self._was_misled(leader, verification):
            # The coarse scan missed a slight resonance, or a limit was met only to within rounding.
            leader.evaluator.full_scan, leader.evaluator.caution = True, 1e-9
            given = np.concatenate([given, leader.point[None]])
            yield from leader.restart()
            yield from self._optimise(leader, self.method, self.effort / 2, given, self.status)
            verification = yield from self._verify(leader)
        if leader.worst[0] >= UNDEFINED and math.isnan(verification.objective.value):
            remedy = "Choose an index that has a value in this plant's results."
            raise InputError(problem.goal.finding("It is undefined for every design that was tried.", remedy))

        found: tuple[Conflict, ...] | Real = ()
        if explain and not verification.feasible:
            self.status.begin("Finding the limits that conflict", 1)
            found = yield from conflicts(leader, verification, self._relax)
        if not isinstance(found, tuple):
            yield from leader.check(found)
            yield from self._optimise(leader, self.method, 0, found[None], Status())
            verification, found = (yield from self._verify(leader)), ()
        values, solved = problem.values_at(leader.point), leader.evaluator.solved[0]
        return Design(
            problem.study_at(values), problem.variables, values, verification, found, self.method, solved
        )

    def _relax(self, rival: Leader) -> Work[None]:
        method = "steps" if self.method == "steps" else "auto"
        yield from self._optimise(rival, method, self.effort * _CONFLICT_EFFORT, rival.point[None], Status())

    def _optimise(
        self, leader: Leader, method: str, effort: float, given: Real, status: Status
    ) -> Work[None]:
        if not self.problem.variables:
            return
        strategy = Strategy(leader, effort, status)
        if method == "steps":
            yield from strategy.plain_grid()
            return
        if method == "sqp":
            from .scipy_methods import slsqp

            strategy.polisher = slsqp
        for point in given:
            yield from leader.check(point)
        if effort <= 0:
            yield from strategy.refine(given if len(given) else leader.point[None])
            return

        points, worst = yield from strategy.cover(square=method == "grid")
        starts = strategy.starts_among(points, worst)
        if method == "evolution":
            from .scipy_methods import evolved

            status.begin("Evolving a population", 0.55)
            size = min(30 + 10 * strategy.size, 150)
            population = np.concatenate([starts, points[ranked(worst)[: 4 * size : 4]]])[:size]
            generations = math.ceil(effort * min(30 + 15 * strategy.size, 200))
            starts = strategy.starts_among(*(yield from evolved(leader, population, generations)))
        status.begin("Refining the best regions", max(0.5, status.end + 0.1))
        yield from strategy.refine(np.concatenate([given, starts]))
        yield from strategy.hop()

    def _verify(self, leader: Leader) -> Work[Verification]:
        self.status.end = max(self.status.end, 0.88)
        self.status.begin("Checking every corner with the full solver", 0.92)
        values = self.problem.values_at(leader.point)
        study = self.problem.study_at(values)
        found = yield from verify(study, leader.evaluator.scales)
        self._best = (
            leader.point,
            Candidate(study, found.feasible, True, defined(found.objective.value), values),
        )
        return found

    @staticmethod
    def _was_misled(leader: Leader, found: Verification) -> bool:
        """Whether the full solver thinks less of the design than the fast model did."""
        if excess(leader.worst) == 0 and not found.feasible:
            return True
        expected = float(leader.evaluator.value(0, leader.worst[0]))
        return abs(expected - found.objective.value) > 1e-6 * leader.evaluator.scales[0] and found.feasible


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


def kept(study: Study, best: Candidate) -> Design:
    """The best design so far of a search that was stopped, verified like any other."""
    verification = finish(verify(best.study))
    return Design(best.study, Problem(study).variables, best.values, verification, (), "interrupted", 0)
