"""The objective over two of a problem's ranges, with the region in which every limit holds."""

from collections.abc import Generator, Mapping

import numpy as np

from .._errors import Finding, InputError, shown
from .._fields.shapes import Study
from .messages import MapAxis, ObjectiveMap
from .outcome import Progress
from .problem import Problem, Variable
from .search import prepared, search
from .steps import Work, paced
from .verify import defined

_MOST_CELLS = 72
_FEWEST_CELLS = 16
# Numbers to compute. Every cell is solved at every corner, so many corners make a coarser map.
_BUDGET = 1.5e7


def _axes(problem: Problem, x: str | None, y: str | None) -> tuple[Variable, Variable]:
    by_name = {variable.name: variable for variable in problem.variables}
    if len(by_name) < 2:
        remedy = "Give at least two of the branches' numbers as ranges."
        raise InputError(
            Finding("design.branches", "A map needs two ranges.", remedy, at=("design", "branches"))
        )
    x = x or next(name for name in by_name if name != y)
    y = y or next(name for name in by_name if name != x)
    for field, name in (("x", x), ("y", y)):
        if name not in by_name or (field == "y" and x == y):
            remedy = f"Choose two of {', '.join(by_name)}."
            raise InputError(Finding(field, "This is not a second range of the design.", remedy, shown(name)))
    return by_name[x], by_name[y]


def _mapped(
    problem: Problem, x: Variable, y: Variable, at: Mapping[str, float], done: list[float]
) -> Work[ObjectiveMap]:
    evaluator = (yield from prepared(problem, at)).evaluator
    affordable = int((_BUDGET / (evaluator.cost * len(evaluator.corners))) ** 0.5)
    cells = max(_FEWEST_CELLS, min(_MOST_CELLS, affordable))
    edges = np.linspace(0, 1, cells + 1)
    centres, point = (edges[1:] + edges[:-1]) / 2, problem.point(at)
    points = np.tile(point, (cells, cells, 1))
    points[:, :, problem.variables.index(x)] = centres
    points[:, :, problem.variables.index(y)] = centres[:, None]

    bands = []
    for band in np.array_split(points, 8):
        bands.append((yield from evaluator.worst(band.reshape(-1, len(point)), evaluator.all_corners)))
        done[0] += 1 / 8
    worst = np.concatenate(bands, axis=1).reshape(-1, cells, cells)
    # Row 0 stands for no limit at all, and wins where every score is at most 0.
    broken = np.concatenate([np.zeros((1, cells, cells)), worst[1:]]).argmax(axis=0)
    marked = (yield from evaluator.worst(point[None], evaluator.all_corners))[:, 0]

    def axis(variable: Variable) -> MapAxis:
        values, ends = variable.value(centres).tolist(), variable.value(edges).tolist()
        return {**variable.as_json(), "values": values, "edges": ends, "log": variable.low > 0}

    goal, values = problem.goal, problem.values_at(point)
    return {
        "objective": {"index": goal.index, "label": goal.label, "unit": goal.unit, "goal": goal.goal},
        "variables": [variable.as_json() for variable in problem.variables],
        "x": axis(x),
        "y": axis(y),
        "values": [[defined(value) for value in row] for row in evaluator.value(0, worst[0]).tolist()],
        "broken": [[number - 1 if number else None for number in row] for row in broken.tolist()],
        "limits": [limit.text for limit in problem.limits],
        "at": values,
        "optimum": {
            "x": values[x.name],
            "y": values[y.name],
            "value": defined(float(evaluator.value(0, marked[0]))),
            "feasible": bool((marked[1:] <= 0).all()),
        },
    }


def objective_map(
    study: Study, *, x: str | None = None, y: str | None = None, at: Mapping[str, float] | None = None
) -> Generator[Progress, None, ObjectiveMap]:
    """The slice through the values `at`, or else through the optimum, with each cell at its worst corner."""
    problem = Problem(study)
    across, up = _axes(problem, x, y)
    share = 0.0
    if at is None:
        share, searching = 0.5, search(study, explain=False)
        while at is None:
            try:
                progress = next(searching)
                yield Progress(share * progress.fraction, progress.stage, None)
            except StopIteration as finished:
                at = finished.value.values
    done = [0.0]
    work = _mapped(problem, across, up, at, done)
    return (
        yield from paced(work, lambda: Progress(share + (1 - share) * done[0], "Mapping the objective", None))
    )
