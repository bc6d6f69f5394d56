"""What Find asks of a remedy."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from .._optimise.steps import Work
from .._study.fitted import REMEDIES
from .option import Option
from .placement import Placement
from .specification import Specification

#: An estimate may be this many times the bill, so only what is dearer than that is passed over.
ESTIMATE_SLACK = 1.03


class Remedy(ABC):
    """One kind of equipment. A search must not depend on which other remedies the user allows."""

    #: Its name in `finder.remedies`.
    name: ClassVar[str]
    label: ClassVar[str]
    #: The remedies that may be fitted before it, to make it smaller.
    follows: ClassVar[tuple[str, ...]] = ()
    #: Whether it supplies kvar, so that a leading power factor would give it more room.
    has_capacitors: ClassVar[bool] = False
    #: Whether it is added where another remedy leaves only the power factor too low.
    corrects_power_factor: ClassVar[bool] = False
    #: The least share of its cost that is likely to remain once it is `trimmed`.
    least_share: ClassVar[float] = 1
    #: Whether the user can ask for one of its designs, such as a detuning.
    has_fixable_designs: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        if vars(cls).get("name"):
            cls.label = REMEDIES[cls.name]

    def _within(self, specification: Specification) -> Specification:
        """Among designs that the user cannot ask for singly, one that keeps the margin is preferred."""
        return specification if self.has_fixable_designs else replace(specification, margin_first=True)

    def obstacle(self, specification: Specification) -> str:
        """Why it does not apply to a plant, as a clause; nothing if it does."""
        return ""

    def groundwork(self, specification: Specification, placement: Placement) -> list[Placement]:
        """The ways to fit it before a remedy that `follows` it."""
        return []

    @abstractmethod
    def search(
        self, specification: Specification, placements: Sequence[Placement], ceiling: float
    ) -> Work[list[Option]]:
        """The cheapest compliant way to add it to one of some placements, or else the nearest miss.

        Others may follow that lack only the power factor. What costs more than `ceiling` may be left out.
        """

    def trimmed(self, specification: Specification, option: Option) -> Work[Option]:
        """A compliant option in which a bank follows it, with it sized again for what that bank leaves."""
        yield
        return option

    def deepen(
        self,
        specification: Specification,
        placements: Sequence[Placement],
        ceiling: float,
        found: Option | None,
    ) -> Work[list[Option]]:
        """The slower rest of a search that has `found` this. It runs once every remedy has had its turn."""
        yield
        return []
