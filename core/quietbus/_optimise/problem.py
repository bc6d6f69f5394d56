"""A study's design problem: what may vary, and the study that any choice of values gives."""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._circuit.arrays import Real
from .._circuit.filters import COMPONENTS, IN_UNITS, filter_ohms, referral
from .._errors import Finding, InputError, shown
from .._fields.filters import VALUE_KEYS
from .._fields.shapes import LARGEST, SMALLEST, Field, Json, Study, fields_in_use
from .._study.design_fields import BRANCH
from .._study.replaced import recorded
from .criteria import criteria
from .messages import SearchRange

MOST_GRID_POINTS = 10_000_000

# A range that starts at zero is searched on a logarithmic scale down to this share of its top.
_NEAR_ZERO = 1e-4


@dataclass(frozen=True)
class Variable:
    """A range. The search sees it as a position from 0 to 1, on a logarithmic scale."""

    branch: str
    field: str
    label: str
    unit: str
    low: float
    high: float

    @property
    def name(self) -> str:
        return f"{self.branch}.{self.field}"

    @property
    def _shift(self) -> float:
        return 0.0 if self.low > 0 else _NEAR_ZERO * self.high

    @property
    def _span(self) -> float:
        return float(np.log1p((self.high - self.low) / (self.low + self._shift)))

    def value(self, position: Real) -> Real:
        value: Real = (self.low + self._shift) * np.exp(position * self._span) - self._shift
        return np.where(position < 1, np.minimum(value, self.high), self.high)

    def position(self, value: Real) -> Real:
        above = np.clip(value, self.low, self.high) - self.low
        position: Real = np.log1p(above / (self.low + self._shift)) / self._span
        return position

    def as_json(self) -> SearchRange:
        return SearchRange(
            name=self.name,
            branch=self.branch,
            field=self.field,
            label=self.label,
            unit=self.unit,
            low=self.low,
            high=self.high,
        )


@dataclass(frozen=True)
class SteppedVariable(Variable):
    """A range that takes only its low end and whole steps above it, at even positions."""

    step: float

    @property
    def count(self) -> int:
        return math.floor((self.high - self.low) / self.step + 1e-9) + 1

    def value(self, position: Real) -> Real:
        exact = self.low + np.rint(position * (self.count - 1)) * self.step
        decimals = 13 - math.ceil(math.log10(self.high))
        value: Real = np.clip(np.round(exact, decimals), self.low, self.high)
        return value


def design_of(study: Study) -> Json:
    if "design" not in study:
        remedy = "Add a design with branches to search, an index to minimise or maximise, and its limits."
        raise InputError(Finding("design", "The study has no design problem.", remedy, at=("design",)))
    design: Json = study["design"]
    return design


def _unit(branch: Json, field: Field) -> str:
    """Referred values are not those of the parts that are bought, so their unit says so."""
    is_referred = "referred_to_kv" in branch and field.unit in ("Ω", "µF", "mH")
    return f"{field.unit} at {branch['referred_to_kv']:g} kV" if is_referred else field.unit


class Problem:
    """The ranges, objective and limits of a checked study's design.

    Values are given by variable name, and may be arrays of candidates.
    """

    def __init__(self, study: Study) -> None:
        self.design = design_of(study)
        self.branches: list[Json] = self.design["branches"]
        self.study = recorded(study, [branch["id"] for branch in self.branches])
        self.criteria = criteria(study)
        self.goal, *self.limits = self.criteria
        self.variables: tuple[Variable, ...] = tuple(
            Variable(branch["id"], field.key, field.label, _unit(branch, field), *branch[field.key])
            for branch in self.branches
            for field in fields_in_use(BRANCH, branch)
            if isinstance(branch.get(field.key), list) and branch[field.key][0] < branch[field.key][1]
        )
        self._kv = {bus["id"]: bus["kv"] for bus in study["buses"]}

    def on_steps(self) -> "Problem":
        """The same problem on the plain grid of its `steps`."""
        steps, at = self.design["steps"], ("design", "steps")
        if missing := [variable.name for variable in self.variables if variable.name not in steps]:
            problem = f"A plain grid needs a step for every range, and {shown(missing[0])} has none."
            raise InputError(Finding("design.steps", problem, "Give it one, or remove all the steps.", at=at))
        variables = tuple(SteppedVariable(**vars(v), step=steps[v.name]) for v in self.variables)
        if math.prod(variable.count for variable in variables) > MOST_GRID_POINTS:
            counts = " × ".join(str(variable.count) for variable in variables)
            problem = f"The grid has {counts} points, and at most {MOST_GRID_POINTS:,} are searched."
            remedy = "Take longer steps, or remove the steps to let the search refine by itself."
            raise InputError(Finding("design.steps", problem, remedy, at=at))
        stepped = copy.copy(self)
        stepped.variables = variables
        return stepped

    def values(self, points: Real) -> dict[str, Real]:
        """At points of the unit cube, a row each."""
        return {variable.name: variable.value(points[:, k]) for k, variable in enumerate(self.variables)}

    def values_at(self, point: Real) -> dict[str, float]:
        return {name: float(value[0]) for name, value in self.values(point[None]).items()}

    def point(self, values: Mapping[str, float]) -> Real:
        """A value that is missing is put in the middle of its range, and one outside it at the nearer end."""
        return np.array(
            [v.position(np.array(values[v.name])) if v.name in values else 0.5 for v in self.variables]
        )

    def filters(self, values: Mapping[str, Any]) -> list[Json]:
        """The branches as elements, with their components in ohms."""
        return [self._filter(branch, values) for branch in self.branches]

    def _filter(self, branch: Json, values: Mapping[str, Any]) -> Json:
        given = {
            key: values.get(f"{branch['id']}.{key}", value[0]) if isinstance(value, list) else value
            for key, value in branch.items()
        }
        if "xc_ohm" in given and not given.keys() & IN_UNITS.values():
            return {"type": "filter", **given}
        bus_kv = self._kv[branch["bus"]]
        ohms = filter_ohms(given, bus_kv, self.study["frequency_hz"])
        if branch["topology"] != "double_tuned" and not given.keys() & {"c2_uf", "xc2_ohm"}:
            # Left out, it follows the component that it is matched to.
            ohms.pop("xc2_ohm", None)
        return {
            "type": "filter",
            **{key: value for key, value in given.items() if key not in VALUE_KEYS},
            **{key: given.get(key, ohms[key] / referral(given, bus_kv)) for key in COMPONENTS if key in ohms},
        }

    def study_at(self, values: Mapping[str, float]) -> Study:
        """The study with these filters. Each takes the place of the element of its id, if there is one."""
        new = {element["id"]: element for element in self.filters(values)}
        for element in new.values():
            # Absurd ratings can give ohms that a study may not hold.
            for key in element.keys() & COMPONENTS.keys():
                element[key] = element[key] and min(max(element[key], SMALLEST), LARGEST)
        kept = [new.pop(element["id"], element) for element in self.study["elements"]]
        return {**self.study, "elements": [*kept, *new.values()]}
