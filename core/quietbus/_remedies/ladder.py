"""Sizing a remedy that comes in rising sizes, by bisection on the true model."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from .._network.state import OperatingState
from .._optimise.steps import Work
from .limits import Limits, Rule
from .option import Option, estimated, priced
from .placement import Placement
from .proof import LIGHT_LOADS_PCT, Case, Proof, prove
from .ranking import best
from .remedy import ESTIMATE_SLACK, Remedy
from .specification import Specification

# Another remedy can make up the power factor, so it does not decide a size.
_WAIVED: tuple[Rule, ...] = ("power_factor",)
# These are broken by too much of a remedy, so a larger size is no cure.
_OVERDONE: tuple[Rule, ...] = ("leading", "generator")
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
            waived=(*_WAIVED, *_OVERDONE) if only_first else _WAIVED,
        )

    def _is_enough(self, proof: Proof, margin_pct: float) -> bool:
        return not proof.error and set(proof.failed(margin_pct)) <= {*_WAIVED, *_OVERDONE}

    @property
    def is_hopeful(self) -> bool:
        return not self.proof.error and set(self.proof.failed(self.margin_pct)) <= set(_WAIVED)

    def bisect(self) -> Work[None]:
        """Finds the rung. The margin is dropped if even the top one cannot keep it."""
        # After a refutation, the next rung is the likeliest.
        if 0 < self.lowest < self.ladder.rungs - 1:
            self.at, self.placement = self.lowest, self.ladder.rung(self.lowest)
            self.proof = yield from self._prove(self.placement, only_first=True)
            if self._is_enough(self.proof, self.margin_pct):
                return
            self.lowest += 1
        self.at = self.ladder.rungs - 1
        self.placement = self.ladder.rung(self.at)
        self.proof = yield from self._prove(self.placement, only_first=True)
        if self._is_enough(self.proof, 0) and not self._is_enough(self.proof, self.margin_pct):
            self.margin_pct, self.lowest = 0, 0
            self.proof = yield from self._prove(self.placement, only_first=True)
        low = self.lowest
        while self._is_enough(self.proof, self.margin_pct) and low < self.at:
            middle = (low + self.at) // 2
            placement = self.ladder.rung(middle)
            proof = yield from self._prove(placement, only_first=True)
            if self._is_enough(proof, self.margin_pct):
                self.at, self.placement, self.proof = middle, placement, proof
            else:
                low = middle + 1

    def confirm(self, ceiling: float) -> Work[None]:
        """Proves the rung in every case, and climbs on from each case that refutes it, up to a cost."""
        for _ in range(_MOST_PROOFS):
            self.proof = yield from self._prove(self.placement, only_first=False)
            if self.proof.error or self._is_enough(self.proof, self.margin_pct):
                return
            refuting = [self.proof.worst[rule].case for rule in self.proof.failed(self.margin_pct)]
            self.cases = list(dict.fromkeys([*refuting, *self.cases]))
            self.lowest = min(self.at + 1, self.ladder.rungs - 1)
            yield from self.bisect()
            if not self.is_hopeful or self.placement.estimate > ESTIMATE_SLACK * ceiling:
                return
        self.proof = yield from self._prove(self.placement, only_first=False)


def lowered(specification: Specification, option: Option, ladder: Ladder) -> Work[Option]:
    """The lowest rung that keeps the margin, on a ladder whose top is a compliant option; or else that."""
    climb = _Climb(specification, ladder, option.proof.deciding, specification.margin_pct)
    for _ in range(_MOST_PROOFS):
        yield from climb.bisect()
        if climb.at < ladder.rungs - 1:
            yield from climb.confirm(math.inf)
        if climb.at == ladder.rungs - 1 or climb.margin_pct < specification.margin_pct:
            break
        if climb.proof.holds:
            lower = yield from priced(option.key, option.label, climb.placement, climb.proof)
            if lower.rating_share <= 1:
                return lower
        climb.lowest = climb.at + 1
    return option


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
        lightest = Case(OperatingState(load_pct=min(LIGHT_LOADS_PCT)))
        climbs = []
        for placement in placements:
            for ladder in (yield from self.ladders(specification, placement)):
                if ladder.rung(0).estimate < ESTIMATE_SLACK * ceiling:
                    cases = [Case(worst.network.state), *[lightest] * self.has_capacitors]
                    climb = _Climb(specification, ladder, cases, specification.margin_pct)
                    yield from climb.bisect()
                    climbs.append(climb)
        hopeful = [climb for climb in climbs if climb.is_hopeful]
        for climb in hopeful if len(hopeful) > 1 else ():
            climb.placement = yield from estimated(climb.placement)

        compliant: list[Option] = []
        lacking: list[Option] = []
        for climb in sorted(climbs, key=lambda climb: climb.placement.estimate):
            cheapest = best(compliant, specification)
            if not climb.is_hopeful or climb.placement.estimate > ESTIMATE_SLACK * ceiling:
                continue
            if cheapest and climb.placement.estimate >= cheapest.cost and cheapest.keeps(specification):
                continue
            # One that lacks the power factor is proved only once a bank has been added to it.
            if not climb.proof.failed():
                yield from climb.confirm(ceiling)
            if climb.proof.holds and climb.is_hopeful:
                compliant.append((yield from self._option(climb)))
            elif climb.is_hopeful and climb.proof.failed() and not lacking:
                lacking.append((yield from self._option(climb)))
        failing = [climb for climb in climbs if not climb.is_hopeful]
        if found := [*filter(None, [best(compliant, specification)]), *lacking]:
            return found
        if not failing:
            return []
        return [(yield from self._option(min(failing, key=lambda climb: climb.proof.shortfall)))]

    def _option(self, climb: _Climb) -> Work[Option]:
        return priced(self.key or self.name, self.label, climb.placement, climb.proof)
