"""What a search gives: its progress, and in the end a verified design."""

from dataclasses import dataclass
from typing import Literal

from .._fields.shapes import Study
from .conflicts import Conflict
from .criteria import quantity
from .messages import DesignResult
from .problem import Variable
from .verify import Verification, defined

# Within this share of its range's end, a value counts as lying on it.
_AT_END = 1e-5


@dataclass(frozen=True)
class BestDesign:
    """The best so far. The fast model has tried it at every corner; the full solver only if `verified`."""

    study: Study
    feasible: bool
    verified: bool
    value: float | None
    values: dict[str, float]


@dataclass(frozen=True)
class Progress:
    fraction: float
    stage: str
    best: BestDesign | None


@dataclass(frozen=True)
class Design:
    """The best feasible design that was found, or else the nearest: the one of least total excess."""

    study: Study
    variables: tuple[Variable, ...]
    values: dict[str, float]
    verification: Verification
    conflicts: tuple[Conflict, ...]
    method: str
    evaluations: int

    @property
    def feasible(self) -> bool:
        return self.verification.feasible

    @property
    def summary(self) -> str:
        objective, corners = self.verification.objective, self.verification.corners
        value = defined(objective.value)
        amount = "undefined" if value is None else quantity(value, objective.criterion.unit)
        outcome = f"{objective.criterion.label} is {amount}"
        if corners > 1:
            outcome += f" at the worst of {corners} corners"
        if self.feasible:
            return f"{outcome}, and every limit holds." if self.verification.limits else f"{outcome}."
        broken = [reading.criterion.text for reading in self.verification.limits if not reading.passes]
        if len(broken) > 3:
            broken[2:] = [f"{len(broken) - 2} more"]
        nearest = f"The nearest breaks {' and '.join(broken)}. " if broken else ""
        return f"No design was found that meets every limit. {nearest}{outcome}."

    def at_end(self, variable: Variable) -> Literal["low", "high"] | None:
        """The end of its range that a value lies on, if any."""
        value, width = self.values[variable.name], variable.high - variable.low
        if value - variable.low <= _AT_END * min(width, variable.low or width):
            return "low"
        return "high" if variable.high - value <= _AT_END * width else None

    def as_json(self) -> DesignResult:
        return {
            **self.verification.as_json(),
            "study": self.study,
            "verified": True,
            "summary": self.summary,
            "variables": [
                {**variable.as_json(), "value": self.values[variable.name], "at_end": self.at_end(variable)}
                for variable in self.variables
            ],
            "conflicts": [conflict.as_json(self.study["design"]["limits"]) for conflict in self.conflicts],
            "method": self.method,
            "evaluations": self.evaluations,
        }
