"""From a design to one that can be ordered: catalogue capacitors, retuned reactors, and a new verification.

Each round verifies one catalogue design on the true model, at every corner. The corners that decide it
join those at which the next candidates are screened, on the frozen network. First come the sizes on either
side of each filter's. If none of those holds, one filter at a time may also take a further size, the next
voltage rating, and a slightly different tuning.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import TypedDict

import numpy as np

from .._circuit.arrays import Real
from .._errors import Finding, InputError
from .._fields.common import MAX_BRANCHES
from .._fields.shapes import Json, Study
from .._network.states import operating_states
from .._optimise.corners import Corner, Corners, Integers
from .._optimise.criteria import USAGE, criteria
from .._optimise.evaluator import UNDEFINED, Evaluator
from .._optimise.problem import Problem
from .._optimise.ranking import excess, is_better, ranked
from .._optimise.steps import Work
from .._optimise.verify import Reading, Verification, verify
from .._study.check import checked
from . import banks, reasons
from .corner_sets import corner_sets
from .duty import voltages_needed
from .versions import Versions
from .words import figure

_PASSES = 4
_STARTS = 3
_MOST_ROUNDS = 6
# Once this many corners have been verified, or this many numbers screened, the best so far is the answer.
_MOST_VERIFIED = 20_000
_MOST_SCREENED = 3e6
# With more corners than this, a design must first hold with only a few banks drifting together.
_MANY = 8000

#: A version of each filter.
Choice = tuple[Json, ...]


@dataclass(frozen=True)
class Rounded:
    """`study` has the catalogue filters, and `verification` is their full solve at every corner."""

    study: Study
    names: list[str]
    verification: Verification


def _subject(study: Study) -> tuple[list[Json], Json]:
    """The filters to round, and the design that judges them: the study's, or else the standard and duties."""
    filters = {element["id"]: element for element in banks.filters_of(study)}
    design = study.get("design", {"branches": ()})
    if designed := [filters[branch["id"]] for branch in design["branches"] if branch["id"] in filters]:
        return designed, design
    if not 0 < len(filters) <= MAX_BRANCHES:
        problem, remedy = (
            (
                f"More than {MAX_BRANCHES} filters cannot be rounded at once.",
                "Name them as a design's branches.",
            )
            if filters
            else ("There is no filter to round.", "Add a filter, find one, or run the design first.")
        )
        raise InputError(Finding("elements", problem, remedy, at=("elements",)))
    indices = [*([USAGE] if "assessment" in study else []), "totals.capacitor_usage_pct"]
    return list(filters.values()), {
        "branches": [],
        "minimise": "totals.cost",
        "limits": [{"index": index, "max": 100} for index in indices],
        "tolerances": banks.tolerances_of(study),
    }


def _score(reading: Reading) -> float:
    """As the evaluator scores: at most 0 where a limit holds."""
    score = -reading.margin / reading.scale
    return UNDEFINED if math.isnan(score) else max(-UNDEFINED, min(score, UNDEFINED))


def _scores_of(verification: Verification) -> Real:
    return np.array([_score(reading) for reading in (verification.objective, *verification.limits)])


def _counted(work: Work[Verification], paused: Callable[[int], None]) -> Work[Verification]:
    """The same work, telling at each pause how many there have been."""
    pauses = 0
    while True:
        try:
            yield next(work)
        except StopIteration as end:
            result: Verification = end.value
            return result
        paused(pauses := pauses + 1)


def _numbers(corners: Corners, wanted: list[Corner]) -> Integers:
    """These corners' numbers among another design's, whose steps may come on at other loads."""
    drifts = [corners[number].drifts for number in range(corners.per_case)]
    found = {0}
    for corner in wanted:
        case = min(
            range(len(corners.cases)),
            key=lambda k: (
                (state := corners.cases[k][0]).scenario != corner.scenario,
                corners.cases[k][1] != corner.frequency_pct,
                state.steps_on != corner.state.steps_on,
                state.is_judged != corner.state.is_judged,
                abs(state.load_pct - corner.state.load_pct),
            ),
        )
        own = {name: corner.drifts.get(name, (0, 0)) for name in drifts[-1]}
        found.add(case * corners.per_case + (drifts.index(own) if own in drifts else 0))
    return np.array(sorted(found))


class _Screen:
    """Scores candidates at the deciding corners. Each limit is shifted to agree with the last true solve."""

    def __init__(self, evaluator: Evaluator, names: list[str], corners: Integers) -> None:
        self.evaluator, self.names, self.corners = evaluator, names, corners
        self.shift: Real = np.zeros(len(evaluator.criteria))

    def scores(self, candidates: list[Choice]) -> Work[Real]:
        values = {
            f"{name}.{key}": np.array([choice[k][key] for choice in candidates], dtype=float)
            for k, name in enumerate(self.names)
            for key in candidates[0][k]
        }
        return (yield from self.evaluator.worst_of(values, len(candidates), self.corners)) + self.shift[
            :, None
        ]

    def calibrate(self, choice: Choice, true_scores: Real) -> Work[None]:
        shift = true_scores - (yield from self.scores([choice]))[:, 0]
        self.shift = np.where(np.abs(shift) < UNDEFINED / 1e6, shift, 0)

    @property
    def is_spent(self) -> bool:
        return self.evaluator.solved[0] * self.evaluator.cost > _MOST_SCREENED


class Rounding:
    """Rounds a checked study's designed filters, or else all of them. `fraction` and `stage` follow `run`."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.fraction, self.stage = 0.0, "Rating the capacitors"

    def _prepare(self) -> Work[None]:
        study = self.study
        filters, design = _subject(study)
        names = [element["id"] for element in filters]
        needed_kv = yield from voltages_needed(study, names)
        rating_kv = yield from voltages_needed(study, names, for_order=True)
        ranges = {branch["id"]: branch for branch in design["branches"]}
        self.versions = [
            Versions(study, element, ranges.get(name, {}), needed_kv[name], rating_kv[name])
            for name, element in zip(names, filters, strict=True)
            if name in needed_kv
        ]
        if not self.versions:
            problem = "Every filter is cut off from the supply."
            raise InputError(Finding("elements", problem, "Put its feeder in service.", at=("elements",)))
        self.names: list[str] = [versions.element["id"] for versions in self.versions]
        self.nearest: list[Choice] = list(product(*(versions.nearest() for versions in self.versions)))
        standard = study.get("capacitor_standard", "ieee18")
        self.design: Json = {
            **{key: value for key, value in design.items() if key != "steps"},
            "limits": [*design.get("limits", ()), *(x for v in self.versions for x in v.limits(standard))],
        }
        # A scenario may set a field that the rounded filter no longer has.
        checked(self._study_with(self.nearest[0]))

    def _study_with(self, choice: Choice) -> Study:
        new = {v.element["id"]: v.fixed | version for v, version in zip(self.versions, choice, strict=True)}
        return {**self.study, "elements": [new.get(e["id"], e) for e in self.study["elements"]]}

    def _posed(self, choice: Choice) -> Study:
        """With these versions as the design's branches, in ranges, which the evaluator takes values for."""
        branches = [
            {key: value for key, value in versions.fixed.items() if key != "assumed"}
            | {key: [value, value] for key, value in version.items()}
            for versions, version in zip(self.versions, choice, strict=True)
        ]
        return {**self._study_with(choice), "design": {**self.design, "branches": branches}}

    def _verified(self, study: Study, until: float) -> Work[Verification]:
        """On the true model, with the kept banks drifting too. `fraction` moves on to `until`."""
        wanted, start = criteria(study), self.fraction
        states = [state for state in operating_states(study) if any(c.binds_in(state) for c in wanted)]
        tolerances = self.design.get("tolerances", {})
        sets = corner_sets(study, self.names, states, tolerances)
        quick = corner_sets(study, self.names, states, tolerances, quick=True) if len(sets[0]) > _MANY else []
        sets = [*quick, *sets]
        found: list[Verification] = []
        for done, corners in enumerate(sets):
            if quick and done == len(quick) and not all(each.feasible for each in found):
                break

            def moved(pauses: int, done: int = done, cases: int = len(corners.cases)) -> None:
                self.fraction = start + (until - start) * (done + pauses / (pauses + cases)) / len(sets)

            found.append((yield from _counted(verify(study, corners=corners), moved)))
        self.fraction = until
        by_criterion = zip(*((each.objective, *each.limits) for each in found), strict=True)
        objective, *limits = (max(readings, key=_score) for readings in by_criterion)
        return Verification(objective, tuple(limits), sum(each.corners for each in found))

    def _screen(self, study: Study, deciding: list[Corner], solved: list[int]) -> Work[_Screen]:
        evaluator = Evaluator(Problem(study))
        evaluator.full_scan, evaluator.solved = True, solved
        evaluator.scales = np.array([max(abs(c.bound or 0), 1) for c in evaluator.criteria])
        yield from evaluator.prepare(evaluator.problem.study_at({}) | {"design": study["design"]})
        return _Screen(evaluator, self.names, _numbers(evaluator.corners, deciding))

    def _improved(self, screen: _Screen, choice: Choice, worst: Real) -> Work[tuple[Choice, Real]]:
        """Changes the one filter that helps most, again and again, until every limit holds."""
        for number in range(_PASSES):
            if excess(worst) == 0 or screen.is_spent:
                break
            candidates = [
                (*choice[:k], version, *choice[k + 1 :])
                for k, versions in enumerate(self.versions)
                for version in versions.wider(fine=number > 0)
            ]
            scores = yield from screen.scores(candidates)
            best = ranked(scores)[0]
            if is_better(scores[:, best], worst):
                choice, worst = candidates[best], scores[:, best]
            elif number > 0:
                break
        return choice, worst

    def _next(self, screen: _Screen, last: Choice) -> Work[Choice]:
        """The best of the nearest sizes and the last choice, improved if it does not hold."""
        starts = [*self.nearest, last]
        scores = yield from screen.scores(starts)
        best, best_worst = last, None
        for start in ranked(scores)[:_STARTS]:
            choice, worst = yield from self._improved(screen, starts[start], scores[:, start])
            if best_worst is None or is_better(worst, best_worst):
                best, best_worst = choice, worst
            if excess(worst) == 0:
                break
        return best

    def run(self) -> Work[Rounded]:
        yield from self._prepare()
        tried: list[tuple[Choice, Verification]] = []
        deciding: list[Corner] = []
        choice, solved = self.nearest[0], [0]
        while not any(choice == earlier for earlier, _ in tried):
            study = self._posed(choice)
            self.stage = f"Verifying catalogue design {len(tried) + 1}"
            verification = yield from self._verified(study, 1 - 0.55 ** (len(tried) + 1))
            tried.append((choice, verification))
            is_spent = len(tried) == _MOST_ROUNDS or sum(v.corners for _, v in tried) > _MOST_VERIFIED
            is_first = len(tried) == 1
            # The first design was not chosen on merit: even if it holds, its neighbours are tried.
            if (verification.feasible and is_spent) or (not is_first and (verification.feasible or is_spent)):
                break
            self.stage = "Trying catalogue sizes"
            deciding += [reading.corner for reading in (verification.objective, *verification.limits)]
            screen = yield from self._screen(study, deciding, solved)
            yield from screen.calibrate(choice, _scores_of(verification))
            choice = yield from self._next(screen, choice)
        choice, verification = tried[ranked(np.stack([_scores_of(v) for _, v in tried], axis=1))[0]]
        return Rounded(self._study_with(choice), self.names, verification)


class RoundingChange(TypedDict):
    branch: str
    what: str
    before: float
    after: float
    unit: str


class RoundedStudy(TypedDict):
    """Unless every limit `holds`, `study` has the nearest catalogue design. Costs are for a lifetime."""

    holds: bool
    sentence: str
    study: Study
    changes: list[RoundingChange]
    cost_before: float
    cost_after: float


def _changes(study: Study, before: Json, after: Json) -> Iterator[RoundingChange]:
    hz = study["frequency_hz"]
    old, new = banks.rating(study, before), banks.rating(study, after)
    for rated in (old, new):
        if "xl_ohm" in rated["ohms"]:
            rated["l_mh"] = 1000 * rated["ohms"]["xl_ohm"] / (math.tau * hz)
    for key, what, unit in (
        ("rated_kv", "Rated voltage", "kV"),
        ("capacitor_kvar", "Capacitor nameplate", "kvar"),
        ("kvar", "Net output", "kvar"),
        ("order", "Tuned order", ""),
        ("l_mh", "Reactor", "mH"),
        ("quality", "Quality", ""),
    ):
        if key in old and key in new and not math.isclose(old[key], new[key], rel_tol=1e-6):
            yield {"branch": before["id"], "what": what, "before": old[key], "after": new[key], "unit": unit}


def described(study: Study, found: Rounded) -> RoundedStudy:
    """What rounding made of a study, for a reader."""
    verification = found.verification
    changes = [
        change
        for before, after in zip(study["elements"], found.study["elements"], strict=True)
        if before["id"] in found.names
        for change in _changes(study, before, after)
    ]
    where = (
        f"at all {figure(verification.corners)} corners" if verification.corners > 1 else "at nominal values"
    )
    if not verification.feasible:
        sentence = (
            "No catalogue design near this one holds every limit. In the nearest, "
            f"{reasons.failures(found.study, verification)}. Allow finer steps, or design with more margin."
        )
    elif changes:
        sentence = f"Rounded to the catalogue, retuned and solved again: every limit holds {where}."
    else:
        sentence = f"These are catalogue parts already, and every limit holds {where}."
    return {
        "holds": verification.feasible,
        "sentence": sentence,
        "study": found.study,
        "changes": changes,
        "cost_before": banks.lifetime_cost(study, found.names),
        "cost_after": banks.lifetime_cost(found.study, found.names),
    }
