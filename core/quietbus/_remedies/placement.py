"""A plant on its way to an option: some old banks taken out, and some remedies fitted."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Any

from .._fields.shapes import Json, Study
from .._network.network import Network
from .._optimise.steps import Work
from .._study.fitted import recorded
from .._study.replaced import taken_out
from .survey import Survey, surveyed


@dataclass(frozen=True, eq=False)
class Placement:
    """`study` has all of it done. The texts are for the user, a line each."""

    study: Study
    #: The existing banks that are switched off for good.
    removed: tuple[str, ...] = ()
    #: The remedies that are fitted, in the order of their fitting.
    remedies: tuple[str, ...] = ()
    #: What they cost to buy, roughly. The bill gives the figure that is shown.
    estimate: float = 0
    install: tuple[str, ...] = ()
    changes: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    #: False if its capacitors are not of catalogue sizes.
    is_stock: bool = True
    #: False if it has equipment that the bill has no price for.
    is_priced: bool = True
    #: What has been worked out for it. A changed copy starts with nothing.
    memo: dict[object, Any] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def network(self) -> Network:
        """The study as written."""
        return Network(self.study)

    def survey(self) -> Work[Survey]:
        """The plant solved as it stands here. It is solved only once."""
        if "survey" not in self.memo:
            self.memo["survey"] = yield from surveyed(self.study)
        survey: Survey = self.memo["survey"]
        return survey

    def fitted(
        self, remedy: str, study: Study, cost: float, install: Sequence[str], assumptions: Sequence[str] = ()
    ) -> "Placement":
        """With one more remedy. `study` is this placement's, with that remedy in it."""
        return replace(
            self,
            study=recorded(self.study, study, remedy),
            remedies=(*self.remedies, remedy),
            estimate=self.estimate + cost,
            install=(*self.install, *install),
            assumptions=(*self.assumptions, *assumptions),
        )

    def adding(self, *elements: Json) -> Study:
        """The study with more elements."""
        return {**self.study, "elements": [*self.study["elements"], *elements]}


def free_names(study: Study, stem: str) -> Iterator[str]:
    """The stem with 1, 2, … after it, but for the names that an element or a bus has."""
    taken = {item["id"] for item in (*study["elements"], *study["buses"], *study.get("replaced", ()))}
    return (name for number in count(1) if (name := f"{stem}{number}") not in taken)


def switched_off(study: Study, names: Collection[str]) -> Study:
    """The study with these elements out of service, as written and in every scenario."""
    changed = taken_out(study, names)
    if "scenarios" in study:
        paths = {f"elements.{name}.in_service" for name in names}
        changed["scenarios"] = [dict(scenario) for scenario in study["scenarios"]]
        for scenario in changed["scenarios"]:
            if "on" in scenario:
                scenario["on"] = [name for name in scenario["on"] if name not in names]
            if "set" in scenario:
                scenario["set"] = {path: v for path, v in scenario["set"].items() if path not in paths}
    return changed
