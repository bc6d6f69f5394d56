"""Sizing a passive bank: screen catalogue candidates, prove the best, and learn from what refutes it."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from .._errors import InputError
from .._optimise.steps import Work
from .candidates import Candidates, Layout, Slot, Space
from .fitting import filters_of, fitted, problem_branches, with_problem
from .frozen import Frozen, Spot
from .limits import Limits, Rule
from .option import Option, priced
from .picking import Pick, Picker
from .placement import Placement
from .proof import Case, Proof, corners, prove
from .ranking import best
from .remedy import ESTIMATE_SLACK, Remedy
from .screen import Screen, first_corners, first_spots
from .specification import Specification
from .survey import Survey

_MOST_PROOFS = 8
# What a first screening may be wrong by: in the sum of the rules' excesses, and in cost.
_NEAR_MISS = {True: 0.03, False: 0.25}
_COST_DOUBT = {True: 1.0, False: 1.05}
_MOST_NEAR_MISSES = 3
_WIDER_WITHIN = 0.1
# A miss is as large as it can be. One that costs this many times the best so far cannot shrink to beat it.
_DEAR = 1.6
# The bank that drives are first solved with: its order, and its share of the most that fits.
_USUAL_ORDER = 4.3
_USUAL_SHARE = 0.6


@dataclass(frozen=True)
class Design:
    """A layout, and the name of the option that it gives."""

    key: str
    label: str
    layout: Layout


def _usual(
    specification: Specification, placement: Placement, survey: Survey, buses: Sequence[str]
) -> Frozen:
    """The plant with a usual bank at some buses, which all layouts there are first screened on."""
    key = ("usual bank", specification.allows_leading, *buses)
    if key not in placement.memo:
        space = Space(specification, placement, survey, tuple(Slot(bus, "single_tuned") for bus in buses))
        kvar = np.array([[_USUAL_SHARE * most / len(buses)] for _, most in space.kvar_ranges])
        values = (kvar, space.kv, _USUAL_ORDER + 0 * kvar, 40 + 0 * kvar)
        bank = Candidates(np.zeros(1), np.zeros(1, dtype=bool), *values)
        placement.memo[key] = Frozen(space, bank, lambda spot: spot.case.state.load_pct / 100, is_rough=True)
    frozen: Frozen = placement.memo[key]
    return frozen


class _Trial:
    """The search of one design on one placement."""

    def __init__(self, remedy: str, design: Design, picker: Picker) -> None:
        self.remedy, self.design, self.picker = remedy, design, picker
        self.space = space = picker.space
        buses = {name: slot.bus for name, slot in zip(space.names, space.layout, strict=True)}
        self.screen = Screen(
            space,
            space.specification.bank_limits(space.placement, buses, is_fixed=False),
            _usual(space.specification, space.placement, space.survey, list(dict.fromkeys(buses.values()))),
            first_spots(space),
            first_corners(space),
        )
        #: Whether the plant is linear, so that no bank changes its operating point.
        self.is_exact = not any(plant.network.is_settled for plant in space.survey.plants)
        self._refuting: list[Case] = []
        self.pick: Pick

    @property
    def estimate(self) -> float:
        return self.space.placement.estimate + self.pick.cost

    def screened(self, ceiling: float) -> Work[None]:
        self.pick = yield from self.picker.pick(self.screen, ceiling - self.space.placement.estimate)

    def _refrozen(self) -> None:
        if not self.is_exact:
            self.screen = self.screen.frozen_at(self.pick.candidate)

    def _fitted(self) -> tuple[Placement, Limits]:
        space, one = self.space, self.pick.candidate
        scenarios = range(len(space.placement.study.get("scenarios", ())))
        parts_on = {k: int(self.screen.scenario_steps(k, one).item()) for k in scenarios}
        placement = fitted(space, self.remedy, one, parts_on, self.pick.cost)
        buses = {element["id"]: element["bus"] for branch in filters_of(space, one) for element in branch}
        limits = space.specification.bank_limits(space.placement, buses, is_fixed=not one.steps.item())
        if self.picker.is_made_to_order:
            note = "No catalogue size complies, so its capacitors are made to order."
            placement = replace(placement, assumptions=(*placement.assumptions, note), is_stock=False)
        return placement, limits

    def _proved(self, margin_pct: float) -> Work[tuple[Placement, Proof]]:
        (placement, limits), tolerances = self._fitted(), self.space.specification.tolerances
        first = self._refuting
        proof = yield from prove(placement.study, limits, tolerances, margin_pct=margin_pct, first=first)
        return placement, proof

    def _option(self, placement: Placement, proof: Proof) -> Work[Option]:
        branches = problem_branches(self.space, self.pick.candidate)
        placement = with_problem(placement, branches, proof, self.space.specification.tolerances)
        return priced(self.design.key, self.design.label, placement, proof)

    def _learn(self, true_shares: dict[Rule, float], cases: Sequence[Case]) -> Work[None]:
        """Screens on the cases that refuted the pick too, and makes up what the screen still tried there."""
        one = self.pick.candidate
        names = [[element["id"] for element in branch] for branch in filters_of(self.space, one)]
        for case in cases:
            self.screen = self.screen.with_case(case, one, names)
        self._refuting = list(dict.fromkeys([*cases, *self._refuting]))
        self._refrozen()
        scores = yield from self.screen.scores(one)
        # The first refutations may be of this candidate's own steps, which say nothing of the others.
        if (
            not scores.excess(self.pick.margin_pct).item()
            and len(self.picker.refuted) >= self.picker.patience
        ):
            screened = {rule: share.item() for rule, share in scores.shares.items()}
            missed = {rule: share - screened.get(rule, share) + 1e-3 for rule, share in true_shares.items()}
            self.screen = self.screen.with_offsets(missed)
        self.picker.refuted.append(one)

    def refined(self, ceiling: float) -> Work[Option | None]:
        """The proved option, if the design has one that may cost less than `ceiling`."""
        for _ in range(2):
            before = self.pick
            if before.excess or not self.is_exact:
                self._refrozen()
                yield from self.screened(ceiling)
            if self.is_exact or self.pick.excess or abs(self.pick.cost / before.cost - 1) < 0.1:
                break
        for _ in range(_MOST_PROOFS):
            if self.pick.excess or self.estimate > ESTIMATE_SLACK * ceiling:
                return None
            placement, proof = yield from self._proved(self.pick.margin_pct)
            failed = {rule: proof.worst[rule] for rule in proof.failed(self.pick.margin_pct)}
            if proof.is_whole and not failed:
                option = yield from self._option(placement, proof)
                if (needed := option.rating_share) <= 1:
                    return option
                rating = Spot(Case(), is_for_rating=True)
                self.screen = replace(self.screen, spots=list(dict.fromkeys([*self.screen.spots, rating])))
                yield from self._learn({"rating": needed}, [])
            else:
                shares = {rule: worst.share for rule, worst in failed.items()}
                yield from self._learn(shares, [worst.case for worst in failed.values()])
            yield from self.screened(ceiling)
        return None

    def nearest(self) -> Work[Option]:
        """The option of the last pick, which the screen does not pass."""
        (placement, limits), tolerances = self._fitted(), self.space.specification.tolerances
        # The first failure that a proof meets may be a trifle beside what really stands in the way.
        extremes = corners(placement.study, tolerances)
        states = [spot.case.state for spot in self.screen.spots if not spot.is_for_rating]
        cases = [Case(state, 0, extremes[-1]) for state in (states if self.is_exact else states[:1])]
        proof = yield from prove(
            placement.study, limits, tolerances, first=[*cases, *self._refuting], only_first=True, stops=False
        )
        if proof.shortfall < self.pick.excess / 2 or not proof.shortfall:
            proof = yield from prove(placement.study, limits, tolerances, stops=not self.is_exact)
        return (yield from self._option(placement, proof))


class BankRemedy(Remedy):
    """A remedy made of passive branches at a bus."""

    has_capacitors = True

    @abstractmethod
    def designs(self, specification: Specification, survey: Survey, *, wide: bool) -> Iterator[Design]:
        """What to try on a plant. With `wide`, what to try where none of those complies."""

    @abstractmethod
    def picker(self, space: Space, *, wide: bool) -> Picker:
        """How a design's candidates are searched."""

    def _trials(
        self, specification: Specification, placements: Sequence[Placement], *, wide: bool
    ) -> Work[list[list[_Trial]]]:
        """By the number of branches at a bus, the fewest first."""
        # An old bank that resonates or is overloaded is no neighbour for a new one.
        troubled = set(specification.survey.troubled_banks)
        tiers: dict[int, list[_Trial]] = {1: []}
        for placement in [p for p in placements if troubled <= set(p.removed)] or placements:
            survey = yield from placement.survey()
            for design in self.designs(specification, survey, wide=wide):
                picker = self.picker(Space(specification, placement, survey, design.layout), wide=wide)
                tier = 1 + len(design.layout) - len({slot.bus for slot in design.layout})
                tiers.setdefault(tier, []).append(_Trial(self.name, design, picker))
        return [tiers[tier] for tier in sorted(tiers)]

    def search(
        self, specification: Specification, placements: Sequence[Placement], ceiling: float
    ) -> Work[list[Option]]:
        specification = self._within(specification)
        options: list[Option] = []
        simplest, *_ = yield from self._trials(specification, placements, wide=False)
        survey, trials = specification.survey, list[_Trial]()
        sound_filters = survey.banks.keys() - {*survey.plain_banks, *survey.troubled_banks}

        def stage(trial: _Trial) -> tuple[bool, int]:
            return bool(sound_filters & {*trial.space.placement.removed}), len(trial.space.layout)

        # What one bus gives rules out several. A sound filter is scrapped only if nothing complies beside it.
        for (scraps, _), some in groupby(sorted(simplest, key=stage), stage):
            if not (scraps and options):
                trials += yield from _searched(specification, list(some), options, ceiling)
        return (yield from _outcome(specification, trials, options, ceiling))

    def deepen(
        self,
        specification: Specification,
        placements: Sequence[Placement],
        ceiling: float,
        found: Option | None,
    ) -> Work[list[Option]]:
        """More branches; and where nothing complies, more layouts searched for longer."""
        specification = self._within(specification)
        options = [found] if found and found.feasible else []
        # The excess and the cost of all that has been tried.
        tried = [(found.proof.shortfall, found.cost)] if found else []
        trials: list[_Trial] = []

        def is_near() -> bool:
            """Whether the nearest miss is near enough, and cheap enough, to be worth more work."""
            excess, cost = min(tried, default=(0, 0))
            return specification.allows_resonance or (0 < excess < _WIDER_WITHIN and cost < _DEAR * ceiling)

        for wide in (False, True):
            for tier in (yield from self._trials(specification, placements, wide=wide))[not wide :]:
                before = min(tried, default=(np.inf, 0))
                trials += yield from _searched(specification, tier, options, ceiling)
                tried += [(trial.pick.excess, trial.estimate) for trial in trials]
                # Where one more branch is of no help, nor are two more.
                if not is_near() and min(tried, default=before) >= (0.9 * before[0], 0.98 * before[1]):
                    break
            if options or not is_near():
                break
        return (yield from _outcome(specification, trials, options, ceiling))


def _outcome(
    specification: Specification, trials: Sequence[_Trial], options: Sequence[Option], ceiling: float
) -> Work[list[Option]]:
    """The best of some options; or else the nearest miss of some trials, unless it was only too dear."""
    if cheapest := best(options, specification):
        return [cheapest]
    if not trials or any(not trial.pick.excess and trial.estimate > ceiling for trial in trials):
        return []
    return [(yield from min(trials, key=lambda trial: trial.pick.excess).nearest())]


def _floor(trial: _Trial) -> float:
    """What the branches cost before any capacitor: their enclosures and one switch each."""
    prices, kv = trial.space.specification.prices, trial.space.kv[:, 0].tolist()
    return float(sum(prices.rates["per_branch"] + prices.switchgear(1, 0.0, each) for each in kv))


def _searched(
    specification: Specification, trials: Sequence[_Trial], options: list[Option], ceiling: float
) -> Work[list[_Trial]]:
    """Screens the trials that may beat the options so far, and adds the options of the likeliest."""
    screened: list[_Trial] = []
    for trial in trials:
        before, own = trial.space.placement.estimate, best(options, specification)
        # More branches must save, on the capacitors and reactors of fewer, what their switchgear adds.
        is_outdone = own and own.keeps(specification) and 0.6 * (own.cost - before) < 1.5 * _floor(trial)
        is_outdone = is_outdone and len(trial.space.layout) > 1
        if before + _floor(trial) < ceiling and not is_outdone:
            try:
                passing = (other.estimate for other in screened if not other.pick.excess)
                # One that passes may yet be refuted, so it lowers the bar for the others only so far.
                yield from trial.screened(min(ceiling, _DEAR * min(passing, default=np.inf)))
            except InputError:
                continue
            screened.append(trial)
    near_misses = 0
    for trial in sorted(screened, key=lambda trial: (trial.pick.excess, trial.estimate)):
        own = best(options, specification)
        lowest = min(ceiling, own.cost if own and own.keeps(specification) else np.inf)
        if trial.pick.excess:
            is_near = trial.pick.excess < _NEAR_MISS[trial.is_exact] + trial.pick.margin_pct / 100
            if not is_near or near_misses == _MOST_NEAR_MISSES or trial.estimate > _DEAR * lowest:
                continue
            near_misses += 1
        elif trial.estimate > _COST_DOUBT[trial.is_exact] * ESTIMATE_SLACK * lowest:
            continue
        try:
            options += filter(None, [(yield from trial.refined(lowest))])
        except InputError:
            continue
    return screened
