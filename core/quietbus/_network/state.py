"""One operating state of a plant: its scenario, its banks' steps and its load."""

from dataclasses import dataclass

from .._elements import TYPES
from .._fields.shapes import Json, Study
from .._study.scenarios import AS_WRITTEN, applied


@dataclass(frozen=True)
class OperatingState:
    """The default is the study as written."""

    #: The position of the scenario in the study.
    scenario: int | None = None
    #: The automatic banks that do not have all their steps on, each with how many are.
    steps_on: tuple[tuple[str, int], ...] = ()
    #: All loads together, in per cent of the scenario's.
    load_pct: float = 100
    #: False where no controller would switch the steps so: equipment must bear it, but no standard applies.
    is_judged: bool = True

    @property
    def is_scenario(self) -> bool:
        """Whether it is the study, or one of its scenarios, just as written."""
        return not self.steps_on and self.load_pct == 100

    def scenario_name(self, study: Study) -> str:
        return AS_WRITTEN if self.scenario is None else str(study["scenarios"][self.scenario]["name"])

    def label(self, study: Study) -> str:
        """Such as: Weak grid, 3 of 5 steps of “pfc” on, 50 % load."""
        words = [self.scenario_name(study)] if self.scenario is not None or self.is_scenario else []
        if self.steps_on:
            steps = {e["id"]: e.get("steps", 1) for e in self.applied_to(study)["elements"]}
            words += [
                f"{count} of {steps[name]} steps of “{name}” on" if count else f"“{name}” off"
                for name, count in self.steps_on
            ]
        return ", ".join([*words, f"{self.load_pct:g} % load"] if self.load_pct != 100 else words)

    def applied_to(self, study: Study) -> Study:
        """The study as it stands in this state."""
        if self.scenario is not None:
            study = applied(study, study["scenarios"][self.scenario])
        return (
            study if self.is_scenario else {**study, "elements": list(map(self._element, study["elements"]))}
        )

    def _element(self, element: Json) -> Json:
        if self.load_pct != 100:
            element = TYPES[element["type"]].at_load(element, self.load_pct / 100)
        count = dict(self.steps_on).get(element["id"])
        return element if count is None else {**element, "steps_on": count}


def scenario_states(study: Study) -> list[OperatingState]:
    """The study as written, then each of its scenarios."""
    return [OperatingState(scenario) for scenario in (None, *range(len(study.get("scenarios", ()))))]
