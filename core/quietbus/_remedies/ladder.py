"""Sizing a remedy that comes in rising sizes, by bisection on the true model."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from .._optimise.steps import Work
from .limits import Limits, Rule
from .option import Option, estimated, priced
from .placement import Placement
from .proof import Case, Proof, prove
from .ranking import best
from .remedy import ESTIMATE_SLACK, Remedy
from .specification import Specification

# Another remedy can make up the power factor, so it does not decide a size.
_WAIVED: tuple[Rule, ...] = ("power_factor",)
_MOST_PROOFS = 6


@dataclass(frozen=True)
class Ladder:
    """The sizes of one variant of a remedy. `rung(0)` is the cheapest, and each next one does more."""

    rungs: int
    rung: Callable[[int], Placement]
    #: The limits of a rung, where it has more than any option has.
    limits: Callable[[Placement], Limits] | None = None


@dataclass
class _Climb:
    """The search up one ladder. Rungs are tried on the cases that have decided so far."""

    specification: Specification
    ladder: Ladder
    cases: list[Case]
    margin_pct: float
    lowest: int = 0
    #: The lowest rung that passes those cases, or else the top one.
    at: int = 0
    placement: Placement = field(init=False)
    proof: Proof = field(init=False)

    def _prove(self, placement: Placement, *, only_first: bool) -> Work[Proof]:
        limits = (self.ladder.limits or self.specification.limits)(placement)
        return prove(
            placement.study,
            limits,
            self.specification.tolerances,
            margin_pct=self.margin_pct,
            first=self.cases,
            only_first=only_first,
            waived=_WAIVED,
        )

    def _passes(self, proof: Proof) -> bool:
        return not proof.error and not set(proof.failed(self.margin_pct)) - set(_WAIVED)

    @property
    def is_hopeful(self) -> bool:
        return self._passes(self.proof)

    def bisect(self) -> Work[None]:
        """Finds the rung. The margin is dropped if even the top one cannot keep it."""
        self.at = self.ladder.rungs - 1
        self.placement = self.ladder.rung(self.at)
        self.proof = yield from self._prove(self.placement, only_first=True)
        if not self.is_hopeful and self.margin_pct and not set(self.proof.failed()) - set(_WAIVED):
            self.margin_pct, self.lowest = 0, 0
            self.proof = yield from self._prove(self.placement, only_first=True)
        low = self.lowest
        while self.is_hopeful and low < self.at:
            middle = (low + self.at) // 2
            placement = self.ladder.rung(middle)
            proof = yield from self._prove(placement, only_first=True)
            if self._passes(proof):
                self.at, self.placement, self.proof = middle, placement, proof
            else:
                low = middle + 1

    def confirm(self) -> Work[None]:
        """Proves the rung in every case, and climbs on from each case that refutes it."""
        for _ in range(_MOST_PROOFS):
            self.proof = yield from self._prove(self.placement, only_first=False)
            if self.is_hopeful or self.proof.error:
                return
            refuting = [self.proof.worst[rule].case for rule in self.proof.failed(self.margin_pct)]
            self.cases = list(dict.fromkeys([*refuting, *self.cases]))
            self.lowest = min(self.at + 1, self.ladder.rungs - 1)
            yield from self.bisect()
            if not self.is_hopeful:
                return


class LadderRemedy(Remedy):
    """A remedy whose variants each come in rising sizes."""

    #: The key of its option, if that is not its name.
    key: ClassVar[str] = ""

    @abstractmethod
    def ladders(self, specification: Specification, placement: Placement) -> Work[list[Ladder]]:
        """Its variants on a placement."""

    def search(
        self, specification: Specification, placements: Sequence[Placement], ceiling: float
    ) -> Work[list[Option]]:
        specification = self._within(specification)
        survey = specification.survey
        worst = max(survey.plants, key=lambda plant: plant.compliance.usages_pct.max())
        climbs = []
        for placement in placements:
            for ladder in (yield from self.ladders(specification, placement)):
                if ladder.rung(0).estimate < ESTIMATE_SLACK * ceiling:
                    climb = _Climb(
                        specification, ladder, [Case(worst.network.state)], specification.margin_pct
                    )
                    yield from climb.bisect()
                    if climb.is_hopeful:
                        climb.placement = yield from estimated(climb.placement)
                    climbs.append(climb)

        compliant: list[Option] = []
        lacking: list[Option] = []
        for climb in sorted(climbs, key=lambda climb: climb.placement.estimate):
            cheapest = best(compliant, specification)
            if not climb.is_hopeful or climb.placement.estimate > ESTIMATE_SLACK * ceiling:
                continue
            if cheapest and climb.placement.estimate >= cheapest.cost and cheapest.keeps(specification):
                continue
            if not lacking or not climb.proof.failed():
                yield from climb.confirm()
            if climb.proof.is_whole and climb.is_hopeful:
                option = yield from self._option(climb)
                (compliant if option.feasible else lacking).append(option)
        failing = [climb for climb in climbs if not climb.is_hopeful]
        if found := [*filter(None, [best(compliant, specification)]), *lacking]:
            return found
        if not failing:
            return []
        return [(yield from self._option(min(failing, key=lambda climb: climb.proof.shortfall)))]

    def _option(self, climb: _Climb) -> Work[Option]:
        return priced(self.key or self.name, self.label, climb.placement, climb.proof)
