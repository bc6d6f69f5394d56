"""SLSQP and differential evolution from scipy. Importing this module is what makes the page load scipy."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import Any, TypeVar

import numpy as np
from scipy.optimize import Bounds, differential_evolution, minimize

from .._circuit.arrays import Real
from .best import BestSoFar
from .corners import Integers
from .evaluator import Evaluator
from .ranking import excess, ranked
from .sqp import Linearised, linearised, sqp
from .steps import REPORT_EVERY_S, Work

Answer = TypeVar("Answer")
Result = TypeVar("Result")

_SEED = 519
# scipy is called for this many steps at a time, so that replaying a call stays quick.
_SQP_STEPS = 30
_GENERATIONS = 10
# Under limits that it cannot meet, SLSQP tries many more points than this for each step, to no end.
_SQP_TRIALS = 2


class _Floundering(Exception):
    pass


class _Pause(Exception):
    def __init__(self, unfinished: Work[Any]) -> None:
        self.unfinished = unfinished


def _resumable(
    solver: Callable[[Callable[[Real], Answer]], Result], ask: Callable[[Real], Work[Answer]]
) -> Work[Result]:
    """Runs a deterministic solver that calls back for answers, and pauses without a thread.

    To pause, the callback raises. The solver is then run again from its beginning on the answers that were
    kept, so it arrives at the same place, and the result does not depend on where the pauses fell.
    """
    answers: list[Answer] = []
    asked, due = 0, 0.0

    def answer(x: Real) -> Answer:
        nonlocal asked, due
        asked += 1
        if asked > len(answers):
            due = due or monotonic() + REPORT_EVERY_S / 2
            work = ask(x.copy())
            try:
                while monotonic() < due:
                    next(work)
            except StopIteration as finished:
                answers.append(finished.value)
            else:
                raise _Pause(work)
        return answers[asked - 1]

    while True:
        asked, due = 0, 0.0
        try:
            return solver(answer)
        except _Pause as pause:
            unfinished = pause.unfinished
        yield
        answers.append((yield from unfinished))


def _slsqp(model_at: Callable[[Real], Linearised], start: Real) -> tuple[Real, bool]:
    """Minimises a last variable that no row of the objective may exceed. Also says whether it has ended."""
    models: dict[bytes, Linearised] = {}
    iterates = [np.append(start, 0)]

    def model(z: Real) -> Linearised:
        if (key := z[:-1].tobytes()) not in models:
            if len(models) > _SQP_TRIALS * (len(iterates) + 5):
                raise _Floundering
            models[key] = model_at(np.clip(np.nan_to_num(z[:-1]), 0, 1))
        return models[key]

    first = model(iterates[0])
    is_objective = first.criterion == 0
    last_axis = np.eye(len(start) + 1)[-1]
    with warnings.catch_warnings(), suppress(_Floundering):
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        found = minimize(  # type: ignore[call-overload]
            lambda z: z[-1],
            np.append(start, first.scores[0, is_objective].max()),
            jac=lambda z: last_axis,
            method="SLSQP",
            bounds=[*[(0, 1)] * len(start), (-np.inf, np.inf)],
            constraints={
                "type": "ineq",
                "fun": lambda z: z[-1] * is_objective - model(z).scores[0],
                "jac": lambda z: np.column_stack([-model(z).gradients[0], is_objective]),
            },
            callback=lambda z: iterates.append(z.copy()),
            options={"maxiter": _SQP_STEPS, "ftol": 1e-10},
        )
        iterates.append(found.x)
    return np.clip(np.nan_to_num(iterates[-1][:-1]), 0, 1), len(iterates) < _SQP_STEPS


def slsqp(
    evaluator: Evaluator, starts: Real, corners: Integers, to_beat: Real | None
) -> Work[tuple[Real, Real]]:
    """SLSQP from each start. It has no answer for limits that it cannot meet, so `sqp` ends those runs."""
    points = starts.copy()
    for point in points:
        for _ in range(2 + len(point) // 3):
            point[:], has_ended = yield from _resumable(
                lambda model_at, start=point: _slsqp(model_at, start),  # type: ignore[misc]
                lambda at: linearised(evaluator, at[None], corners),
            )
            yield
            if has_ended:
                break
    worst = yield from evaluator.worst(points, corners)
    if (failed := excess(worst) > 0).any():
        best = worst[:, ranked(worst)[0]] if to_beat is None and not failed.all() else to_beat
        both = np.concatenate([points[failed], starts[failed]])
        mended, mended_worst = yield from sqp(evaluator, both, corners, best)
        return np.concatenate([points[~failed], mended]), np.concatenate(
            [worst[:, ~failed], mended_worst], axis=1
        )
    return points, worst


def evolved(best: BestSoFar, population: Real, generations: int) -> Work[tuple[Real, Real]]:
    """The population after seeded differential evolution, and its worst scores on the deciding corners."""
    evaluator = best.evaluator

    def energies(columns: Real) -> Work[Real]:
        """Any feasible member is better than any other; among those, the objective decides."""
        worst = yield from evaluator.worst(np.clip(columns.T, 0, 1), best.corners)
        excesses = excess(worst)
        return np.where(excesses > 0, 2 + excesses, worst[0] / (1 + np.abs(worst[0])))

    def evolve(energy: Callable[[Real], Real]) -> Real:
        found = differential_evolution(
            energy,  # type: ignore[arg-type]
            Bounds(np.zeros(population.shape[1]), np.ones(population.shape[1])),
            strategy="rand1bin",
            maxiter=_GENERATIONS,
            tol=0,
            mutation=(0.4, 0.9),
            recombination=0.9,
            rng=_SEED + done,
            polish=False,
            init=population,
            updating="deferred",
            vectorized=True,
        )
        return np.clip(found.population, 0, 1)

    for done in range(0, generations, _GENERATIONS):  # noqa: B007
        population = yield from _resumable(evolve, energies)
        worst = yield from evaluator.worst(population, best.corners)
        yield from best.offer(population, worst, 1)
    return population, worst
