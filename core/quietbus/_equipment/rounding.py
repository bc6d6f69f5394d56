"""From a design to one that can be ordered: catalogue capacitors, retuned reactors, and a new verification.

The sizes on either side of each branch's are tried together, at the same tuning. If none of those holds, one
branch at a time may also take a further size, the next voltage rating, and a slightly different tuning.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import TypedDict

import numpy as np

from .._circuit.arrays import Real
from .._errors import Finding, InputError
from .._fields.common import MAX_BRANCHES
from .._fields.filters import VALUE_KEYS
from .._fields.shapes import Json, Study
from .._optimise.criteria import USAGE
from .._optimise.evaluator import Evaluator
from .._optimise.problem import Problem
from .._optimise.ranking import excess, is_better, ranked
from .._optimise.steps import Work, finish
from .._optimise.verify import Verification, verify
from .._standards.capacitors import capacitor_limits
from .._study.check import checked
from . import banks, reasons
from .catalogue import Catalogue
from .duty import duty_of
from .words import figure, significant

_RETUNINGS = (0.97, 0.985, 0.995, 1, 1.005, 1.015, 1.03)
_DAMPINGS = (0.85, 1, 1.15)
_REPLACED_KEYS = VALUE_KEYS | {"rated_kv", "rated_hz", "referred_to_kv"}
_PASSES = 4
_STARTS = 3


class _Choices:
    """The catalogue versions of one filter. Each is a set of the same fields, with other values."""

    def __init__(self, study: Study, element: Json, ranges: Json, needed_kv: float) -> None:
        self.element = element
        self.ranges = ranges
        self.rated = banks.rating(study, element)
        self.kv = banks.bus_kv(study, element)
        self.catalogue = Catalogue.of(study, self.kv)
        least_kv = max(self.catalogue.headroom * needed_kv, element.get("rated_kv", 0))
        self.rated_kv = self.catalogue.rating_kv(least_kv)
        self.fixed = {key: value for key, value in element.items() if key not in _REPLACED_KEYS}
        if "assumed" in element:
            self.fixed["assumed"] = [key for key in element["assumed"] if key not in _REPLACED_KEYS]

    def _within(self, key: str, value: float) -> float:
        """Inside the design's range, if the filter was; and unchanged if the design fixes it."""
        given, present = self.ranges.get(key), self.rated[key]
        low, high = given if isinstance(given, list) else (given or 0, given or math.inf)
        return min(max(value, low), high) if low * (1 - 1e-6) <= present <= high * (1 + 1e-6) else value

    def _tuning(self, retuning: float) -> Json:
        order = self.rated["order"]
        for key in ("detuning_pct", "tuned_hz"):
            if key in self.element:
                return {key: self.element[key]}
        if isinstance(pct := self.ranges.get("detuning_pct"), int | float) and math.isclose(
            pct, 100 / order**2, rel_tol=1e-6
        ):
            return {"detuning_pct": pct}
        return {"order": self._within("order", max(round(order * retuning, 2), 1.01))}

    def _version(self, rated_kv: float, kvar: float, retuning: float, damping: float) -> Json:
        topology = self.element["topology"]
        if topology == "double_tuned" or "kvar" not in self.rated:
            # No rating expresses it. Scaling every component alike keeps its tuning.
            scale = 1000 * rated_kv**2 / kvar / self.rated["ohms"]["xc_ohm"]
            ohms = {key: value * scale for key, value in self.rated["ohms"].items()}
            return {**ohms, "xl_ohm": ohms["xl_ohm"] / retuning**2, "rated_kv": rated_kv}
        version = {"capacitor_kvar": kvar, "rated_kv": rated_kv}
        if topology != "plain":
            version.update(self._tuning(retuning))
        if "quality" in self.rated:
            factor = 1 if topology == "single_tuned" else damping
            version["quality"] = self._within("quality", significant(self.rated["quality"] * factor))
        return version

    def _sizes(self, rated_kv: float, each_side: int, *, fine: bool = False) -> list[float]:
        """Nameplates of the whole branch, nearest first. Each of its steps is a catalogue bank."""
        steps = self.element.get("steps", 1)
        exact = 1000 * rated_kv**2 / self.rated["ohms"]["xc_ohm"] / steps
        sizes = sorted(
            self.catalogue.at(rated_kv).sizes_near(exact, each_side, fine=fine),
            key=lambda size: abs(size - exact),
        )
        return [steps * size for size in sizes]

    def nearest(self) -> list[Json]:
        """The sizes on either side; or its own, if that is in the catalogue."""
        own = self._version(self.rated_kv, self._sizes(self.rated_kv, 1, fine=True)[0], 1, 1)
        if self._has_capacitor_of(own):
            return [own]
        return [self._version(self.rated_kv, kvar, 1, 1) for kvar in self._sizes(self.rated_kv, 1)]

    def _has_capacitor_of(self, version: Json) -> bool:
        kvar = version.get("capacitor_kvar") or 1000 * version["rated_kv"] ** 2 / version["xc_ohm"]
        return version["rated_kv"] == self.rated["rated_kv"] and math.isclose(
            kvar, self.rated["capacitor_kvar"], rel_tol=1e-6
        )

    def wider(self, *, fine: bool) -> list[Json]:
        higher_kv = self.catalogue.rating_kv(1.001 * self.rated_kv)
        own = [*self._sizes(self.rated_kv, 2), *self._sizes(self.rated_kv, 1, fine=fine)]
        sized = [(self.rated_kv, kvar) for kvar in own] + [
            (higher_kv, kvar) for kvar in self._sizes(higher_kv, 1)
        ]
        versions = (
            self._version(*size, *change) for size in sized for change in product(_RETUNINGS, _DAMPINGS)
        )
        return list({tuple(version.values()): version for version in versions}.values())

    def limits(self, capacitor_standard: str) -> Iterator[Json]:
        """The rating covers the arithmetic sum with its margin, and the standard's duties."""
        duties = {
            **capacitor_limits(capacitor_standard, self.kv).duty_pct,
            "peak_voltage_pct": 100 / self.catalogue.headroom,
        }
        for key in duties:
            if key != "rms_voltage_pct":
                yield {"index": f"elements.{self.element['id']}.duty.{key}", "max": duties[key]}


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


class _Rounding:
    def __init__(self, study: Study) -> None:
        self.study = study
        filters, design = _subject(study)
        duty = finish(duty_of(study, [element["id"] for element in filters]))
        ranges = {branch["id"]: branch for branch in design["branches"]}
        self.choices = [
            _Choices(
                study,
                element,
                ranges.get(element["id"], {}),
                duty.worst[element["id"], "C", "needed_kv"].value,
            )
            for element in filters
            if duty.has(element["id"])
        ]
        if not self.choices:
            problem = "Every filter is cut off from the supply."
            raise InputError(Finding("elements", problem, "Put its feeder in service.", at=("elements",)))
        self.names: list[str] = [choices.element["id"] for choices in self.choices]
        self.nearest = list(product(*(choices.nearest() for choices in self.choices)))
        standard = study.get("capacitor_standard", "ieee18")
        self.design = {
            **{key: value for key, value in design.items() if key != "steps"},
            # A field that is a range is one that the evaluator takes values for.
            "branches": [
                {**choices.fixed, **{key: [value, value] for key, value in version.items()}}
                for choices, version in zip(self.choices, self.nearest[0], strict=True)
            ],
            "limits": [*design.get("limits", ()), *(x for c in self.choices for x in c.limits(standard))],
        }
        for branch in self.design["branches"]:
            branch.pop("assumed", None)
        self.evaluator = Evaluator(Problem({**study, "design": self.design}))
        self.evaluator.full_scan = True
        self.evaluator.scales = np.array([max(abs(c.bound or 0), 1) for c in self.evaluator.criteria])

    def study_with(self, bank: tuple[Json, ...]) -> Json:
        new = {c.element["id"]: {**c.fixed, **version} for c, version in zip(self.choices, bank, strict=True)}
        return {**self.study, "elements": [new.get(e["id"], e) for e in self.study["elements"]]}

    def _scores(self, candidates: list[tuple[Json, ...]]) -> Work[Real]:
        values = {
            f"{name}.{key}": np.array([bank[k][key] for bank in candidates], dtype=float)
            for k, name in enumerate(self.names)
            for key in candidates[0][k]
        }
        return (yield from self.evaluator.worst_of(values, len(candidates), self.evaluator.all_corners))

    def _mended(self, bank: tuple[Json, ...], worst: Real) -> Work[tuple[tuple[Json, ...], Real]]:
        """Changes the one branch that helps most, again and again, until every limit holds."""
        for number in range(_PASSES):
            if excess(worst) == 0:
                break
            candidates = [
                (*bank[:k], version, *bank[k + 1 :])
                for k, choices in enumerate(self.choices)
                for version in choices.wider(fine=number > 0)
            ]
            scores = yield from self._scores(candidates)
            best = ranked(scores)[0]
            if is_better(scores[:, best], worst):
                bank, worst = candidates[best], scores[:, best]
            elif number > 0:
                break
        return bank, worst

    def run(self) -> Work[Rounded]:
        # A scenario may set a field that the rounded filter no longer has.
        checked(first := self.study_with(self.nearest[0]))
        yield from self.evaluator.prepare(self.evaluator.problem.study_at({}) | {"design": self.design})
        scores = yield from self._scores(self.nearest)
        best, best_worst = first, None
        for start in ranked(scores)[:_STARTS]:
            bank, worst = yield from self._mended(self.nearest[start], scores[:, start])
            if best_worst is None or is_better(worst, best_worst):
                best, best_worst = self.study_with(bank), worst
            if excess(worst) == 0:
                break
        return Rounded(best, self.names, (yield from verify({**best, "design": self.design})))


def rounded(study: Study) -> Work[Rounded]:
    """Of a checked study: its design's filters, or else all of them."""
    return (yield from _Rounding(study).run())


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
