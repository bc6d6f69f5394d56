"""The objective and the limits of a design problem."""

from dataclasses import dataclass
from functools import partial

from .._errors import Finding, Location, shown
from .._fields.shapes import Study
from .._indices.plant import Plant
from .._indices.table import Located, described_index, locate
from .._network.state import OperatingState
from .messages import Goal, Side

PASSES = "assessment.passes"
USAGE = "assessment.usage_pct"


def quantity(value: float, unit: str) -> str:
    """A number as a sentence gives it."""
    digits = f"{value:,.0f}".replace(",", " ") if 1e4 <= abs(value) < 1e12 else f"{value + 0.0:.5g}"
    return f"{digits.replace('-', '−', value < 0)} {unit}".rstrip()


@dataclass(frozen=True)
class Criterion:
    """One side of a limit, or the objective, which has no bound. With `side` "max", less is better."""

    index: str
    label: str
    unit: str
    side: Side
    bound: float | None = None
    #: In `design.limits`.
    position: int | None = None

    @property
    def sign(self) -> int:
        return 1 if self.side == "max" else -1

    @property
    def goal(self) -> Goal:
        return "minimise" if self.side == "max" else "maximise"

    @property
    def text(self) -> str:
        """Such as "Voltage THD at pcc ≤ 5 %"."""
        if self.bound is None:
            return self.label
        return f"{self.label} {'≤' if self.side == 'max' else '≥'} {quantity(self.bound, self.unit)}"

    def binds_in(self, state: OperatingState) -> bool:
        """All bind in the scenarios. At other steps and loads, only what the verdict judges there does."""
        if state.is_scenario:
            return True
        scope, *keys = self.index.split(".")
        is_duty = self.index == "totals.capacitor_usage_pct" or keys[1:2] == ["duty"]
        is_distortion = scope == "assessment" or self.index == "totals.thermal_usage_pct"
        return self.side == "max" and (is_duty or (is_distortion and state.is_judged))

    def located(self, plant: Plant) -> Located | None:
        """None where this state of the plant has no such number, or the criterion does not bind in it."""
        if not self.binds_in(plant.network.state):
            return None
        found = locate(plant, self.index)
        return found if found and found.index.is_scalar else None

    def finding(self, problem: str, remedy: str) -> Finding:
        at: Location = (
            ("design", self.goal) if self.position is None else ("design", "limits", self.position, "index")
        )
        return Finding(".".join(map(str, at)), problem, remedy, shown(self.index), at)

    def absent(self) -> Finding:
        return self.finding(
            "No scenario has a single number at this index.",
            "Name a result of a bus or element that is in service, such as buses.ID.thd_v_pct.",
        )


def _criterion(
    study: Study, index: str, side: Side, bound: float | None = None, position: int | None = None
) -> Criterion:
    found = described_index(index, study)
    if found is None:
        return Criterion(index, index, "", side, bound, position)
    scope, name, *keys = index.split(".")
    label = f"{found.label} ({keys[-1]})" if found.shape == "by_order" else found.label
    if scope == "buses":
        label += f" at {name}"
    elif scope == "elements":
        label += f" of {keys[1]} in {name}" if keys[0] == "parts" else f" of {name}"
    return Criterion(index, label, found.unit, side, bound, position)


def criteria(study: Study) -> tuple[Criterion, ...]:
    """The objective, then each side of each limit. Passing the standard becomes the usage that decides it."""
    design = study["design"]
    planned = [{"type": "filter", "id": branch["id"]} for branch in design["branches"]]
    of = partial(_criterion, {**study, "elements": [*planned, *study["elements"]]})
    if design.get("maximise") == PASSES:
        found = [of(USAGE, "max")]
    else:
        found = [of(design["maximise"], "min") if "maximise" in design else of(design["minimise"], "max")]
    for position, limit in enumerate(design.get("limits", ())):
        if limit["index"] == PASSES and 0 < limit.get("min", 0) <= 1:
            found.append(of(USAGE, "max", 100, position))
        elif "min" in limit:
            found.append(of(limit["index"], "min", limit["min"], position))
        if "max" in limit:
            found.append(of(limit["index"], "max", limit["max"], position))
    return tuple(found)
