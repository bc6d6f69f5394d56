"""Many candidate banks judged at once on the frozen plant, to choose the few worth proving."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from .._circuit.arrays import SQRT3, Mask, Real
from .._indices.plant import Plant
from .._network.state import OperatingState
from .._optimise.steps import Work
from .candidates import Candidates, Space
from .frozen import OFF, Corner, Frame, Frozen, Spot
from .limits import Limits, Rule, Shares, rating_share
from .proof import LIGHT_LOADS_PCT, Case

# What the kvar at which a step comes on may be mispredicted by.
_SWITCHING_DOUBT = 1.01
# Candidates × corners in one array: enough to outweigh numpy's overhead, and few enough to pause often.
_CHUNK = 4000
_MOST_PLAIN_STEPS = 6


@dataclass
class Scores:
    """By candidate: each rule's worst share of its limit, and an estimate of the bank's lifetime cost."""

    shares: Shares
    purchase: Real
    loss_cost: Real

    @property
    def cost(self) -> Real:
        return self.purchase + self.loss_cost

    def excess(self, margin_pct: float | Real) -> Real:
        """The sum of what the rules are broken by, with the standard's limits lowered by a margin."""
        limits = defaultdict[Rule, float | Real](lambda: 1, standard=1 - margin_pct / 100)
        excesses = (np.maximum(share - limits[rule], 0) for rule, share in self.shares.items())
        return sum(excesses, np.zeros_like(self.purchase))


def first_spots(space: Space) -> list[Spot]:
    """Every scenario at full load; and the worst one at light load, and for the capacitors' rating."""
    survey = space.survey
    worst = max(survey.plants, key=lambda plant: plant.compliance.usages_pct.max()).network.scenario
    scenarios = [Spot(Case(plant.network.state)) for plant in survey.plants]
    rating = Spot(Case(OperatingState(worst)), is_for_rating=True)
    return [*scenarios, rating, *_light_spots(worst)]


def _light_spots(scenario: int | None) -> list[Spot]:
    return [Spot(Case(OperatingState(scenario, load_pct=pct))) for pct in LIGHT_LOADS_PCT]


def first_corners(space: Space) -> list[Corner]:
    """All branches tuned lowest, all highest, and neighbours drifted together and apart."""
    tolerances = space.specification.tolerances
    low, high = (tuple(end(tolerances.get(key, [0])) for key in ("c_pct", "l_pct")) for end in (min, max))
    count = len(space.layout)
    patterns = ((high, high), (low, low), (high, low), (low, high))
    return list(dict.fromkeys(tuple(pattern[k % 2] for k in range(count)) for pattern in patterns))


@dataclass(frozen=True, eq=False)
class Screen:
    """The spots and corners that a layout's candidates are judged on."""

    space: Space
    limits: Limits
    frozen: Frozen
    spots: Sequence[Spot]
    corners: Sequence[Corner]
    #: By rule, what a proof has found the true share to be above the screened one.
    offsets: dict[Rule, float] = field(default_factory=dict)

    @cached_property
    def _swell(self) -> float:
        """The most that a bank's output exceeds its nominal one at a tolerance corner."""
        tolerances = self.space.specification.tolerances
        return float(
            1.003 * np.prod([1 + max(tolerances.get(k, [0])) / 100 for k in ("c_pct", "frequency_pct")])
        )

    def _frame(self, spot: Spot) -> Frame | None:
        return self.frozen.frame(spot, self.space)

    @cached_property
    def room_kvar(self) -> float:
        """The most that fits without a lead: as written, and in any scenario with nearly as much room."""
        frames = (
            self._frame(spot)
            for spot in self.spots
            if spot == Spot(Case(OperatingState(spot.case.state.scenario)))
        )
        rooms = [frame.spare_kvar / frame.gain / self._swell for frame in frames if frame]
        if not self.limits.lagging_banks or rooms[0] <= 0:
            return np.inf
        return min(room for room in rooms if room >= 0.97 * rooms[0])

    def scenario_steps(self, scenario: int | None, candidates: Candidates) -> Real:
        """How many parts are on at a scenario's full load: as written all, else those that fit."""
        frame = None if scenario is None else self._frame(Spot(Case(OperatingState(scenario))))
        if frame is None:
            return candidates.parts
        return np.where(candidates.steps > 0, frame.lagging_steps(candidates, self._swell), 1)

    def _lateness(self, spot: Spot, *, early: bool = False) -> float:
        """The kvar at which a step comes on, over its own: at the latest, or at the earliest.

        The capacitance drifts, and the verdict's stages overlap by a point of load.
        """
        c_pct = (min if early else max)(self.space.specification.tolerances.get("c_pct", [0]))
        doubt = _SWITCHING_DOUBT * (1 + 1 / spot.case.state.load_pct)
        return float((1 + c_pct / 100) * doubt ** (-1 if early else 1))

    def steps_on(self, spot: Spot, candidates: Candidates) -> Real:
        """How many parts are on in a spot."""
        state, frame = spot.case.state, self._frame(spot)
        most = self.scenario_steps(state.scenario, candidates)
        if spot.is_for_rating:
            return np.ones(len(candidates))
        if state.load_pct == 100 or frame is None:
            return most
        lagging = frame.lagging_steps(candidates, self._lateness(spot, early=spot.is_early))
        return np.where(candidates.steps > 0, np.minimum(most, lagging), most)

    def _growth(self, spot: Spot, candidates: Candidates, on: Real) -> Real | float:
        """How much the distortion rises from a light load until the next step comes on."""
        state, frame = spot.case.state, self._frame(spot)
        heavier = [
            other
            for other in self.spots
            if other.case.state.scenario == state.scenario
            and other.case.state.load_pct > state.load_pct
            and not other.is_for_rating
        ]
        above = heavier and self._frame(min(heavier, key=lambda other: other.case.state.load_pct))
        if not (frame and above and above.spare_kvar > frame.spare_kvar):
            return 1.0
        next_kvar = self._lateness(spot) * (on + 1) * frame.step_kvar(candidates) * frame.gain
        way = np.clip((next_kvar - frame.spare_kvar) / (above.spare_kvar - frame.spare_kvar), 0, 1)
        is_waiting = on < self.scenario_steps(state.scenario, candidates)
        growth: Real = 1 + is_waiting * way * max(above.bare_usage / max(frame.bare_usage, 1e-9) - 1, 0)
        return growth

    def scores(
        self, candidates: Candidates, is_hopeless: Callable[[Scores], Mask] | None = None
    ) -> Work[Scores]:
        """Once a candidate `is_hopeless` it is judged no further, so its scores may be too good."""
        count = len(candidates)
        scores = Scores({}, np.zeros(count), np.zeros(count))
        hopeful = np.arange(count)
        is_plain = self.space.layout[0].topology == "plain"
        for position, spot in enumerate(self.spots):
            frame = self._frame(spot)
            for first in range(0, len(hopeful) if frame else 0, size := _CHUNK // len(self.corners)):
                assert frame
                chosen = hopeful[first : first + size]
                some = candidates[chosen]
                on = self.steps_on(spot, some)
                self._score(scores, chosen, spot, frame, some, on, is_priced=position == 0)
                # The verdict has every step count of a plain bank, at full load.
                for fewer in range(_MOST_PLAIN_STEPS if is_plain and spot.case.state.is_scenario else 0):
                    if not spot.is_for_rating and (some.steps > fewer).any():
                        counted = np.where(some.steps > 0, np.minimum(on, fewer), on)
                        self._score(scores, chosen, spot, frame, some, counted, rules=("standard", "duty"))
                yield
            if is_hopeless and not len(hopeful := np.flatnonzero(~is_hopeless(scores))):
                break
        return scores

    def needed_kv(self, candidates: Candidates) -> Real:
        """By branch, the rating that the capacitors need as written, and in the spots that are for rating."""
        needed = np.zeros_like(candidates.rated_kv)
        for spot in self.spots:
            if (spot.is_for_rating or spot is self.spots[0]) and (frame := self._frame(spot)):
                with np.errstate(all="ignore"):
                    plant = self._plant(frame, candidates, self.steps_on(spot, candidates))
                    for k in frame.live:
                        name = self.space.names[k]
                        kv = plant.element(name).needed_kv().reshape(len(self.corners), -1).max(axis=0)
                        needed[k] = np.fmax(
                            needed[k], kv * (1 if spot.is_for_rating else self.limits.headroom[name])
                        )
        return needed / (1 - min(self.offsets.get("rating", 0), 0.5))

    def _plant(self, frame: Frame, some: Candidates, on: Real) -> Plant:
        """With a candidate for each of `some` at each corner, and so many of its parts on."""
        values = (
            np.maximum(on, OFF) * some.step_kvar * np.where(on > 0, 1, 1e4),
            some.rated_kv * np.where(on > 0, 1, 1e2),
            some.order,
            some.quality,
        )
        drifts = np.repeat(np.array(self.corners, dtype=float).transpose(1, 2, 0), len(some), axis=2)
        return frame.plant(*(np.tile(value, len(self.corners)) for value in values), drifts=drifts)

    def _score(
        self,
        scores: Scores,
        chosen: np.ndarray,
        spot: Spot,
        frame: Frame,
        some: Candidates,
        on: Real,
        *,
        is_priced: bool = False,
        rules: Sequence[Rule] = (),
    ) -> None:
        """Raises the scores of the `chosen` candidates, which are `some`, to those in one spot."""
        corners, count = len(self.corners), len(some)

        def worst(by_corner: Real) -> Real:
            spread = np.broadcast_to(by_corner, (corners * count,)).reshape(corners, count).max(axis=0)
            return np.where(np.isfinite(spread), spread, 1e6)

        # A candidate may overflow or divide by zero; it then scores as failing.
        with np.errstate(all="ignore"):
            plant = self._plant(frame, some, on)
            names = [self.space.names[k] for k in frame.live]
            if spot.is_for_rating:
                shares: Shares = {"rating": np.max([rating_share(plant, name) for name in names], axis=0)}
            else:
                guarded = (on > 0) & ((some.steps == 0) | spot.case.state.is_scenario)
                # Light load seldom decides a duty or a resonance. Where it does, a proof adds that spot.
                is_brief = spot.case.state.load_pct < 100 and spot.corner is None
                may_not_lead = np.tile(guarded & bool(self.limits.lagging_banks), corners)
                shares = self.limits.shares(plant, may_not_lead, without_duties=is_brief)
            for rule in rules or shares:
                share = worst(shares[rule]) if rule in shares else np.zeros(count)
                if rule == "standard" and spot.case.state.load_pct < 100:
                    share = share * self._growth(spot, some, on)
                known = scores.shares.setdefault(rule, np.zeros(len(scores.purchase)))
                known[chosen] = np.maximum(known[chosen], share + self.offsets.get(rule, 0))
            if is_priced or spot.is_for_rating:
                per_branch = self.space.specification.prices.rates["per_branch"]
                parts = sum(plant.element(name).equipment_cost() - per_branch for name in names)
                purchase = worst(np.asarray(parts)) * some.parts / on + self._switchgear(some)
                scores.purchase[chosen] = np.maximum(scores.purchase[chosen], purchase)
            if is_priced:
                loss_cost = sum(
                    (plant.element(name).loss_cost() for name in names), np.zeros(corners * count)
                )
                scores.loss_cost[chosen] = np.nan_to_num(
                    loss_cost.reshape(corners, count).mean(axis=0), nan=1e12
                )

    def _switchgear(self, some: Candidates) -> Real:
        """What the bill adds to the components: each branch's enclosure, switches, fuses and controller."""
        prices = self.space.specification.prices
        step_a = some.step_kvar * some.parts / some.switches / (SQRT3 * some.rated_kv)
        each = (
            prices.switchgear(some.switches, a, kv)
            for a, (kv,) in zip(step_a, self.space.kv.tolist(), strict=True)
        )
        return np.asarray(sum(each) + len(step_a) * prices.rates["per_branch"])

    # What a proof teaches it

    def frozen_at(self, candidate: Candidates) -> "Screen":
        """The same with the drives and the load flow solved for one candidate."""
        frozen = Frozen(
            self.space, candidate, lambda spot: self.steps_on(spot, candidate).item(), is_rough=False
        )
        return replace(self, frozen=frozen)

    def with_case(self, case: Case, one: Candidates, names: Sequence[Sequence[str]]) -> "Screen":
        """The same with a case that refuted a candidate. `names` has the elements of each of its branches."""
        new = {name for branch in names for name in branch}
        own = {name: (c_pct, l_pct) for name, c_pct, l_pct in case.drifts}
        corner = tuple(next((own[n] for n in reversed(branch) if n in own), (0, 0)) for branch in names)
        state = replace(
            case.state, steps_on=tuple(pair for pair in case.state.steps_on if pair[0] not in new)
        )
        kept = tuple(drift for drift in case.drifts if drift[0] not in new)
        if len(state.steps_on) < len(case.state.steps_on):
            state = replace(state, load_pct=min(state.load_pct, 99))
        spot = Spot(Case(state, case.frequency_pct, kept), corner=corner)
        # Of unequal steps, the small one is first and counts for one part, and each large one for two.
        counts, parts = dict(case.state.steps_on), int(one.parts.item())
        every = (1, parts // 2) if one.is_unequal.item() else (parts,)
        on = sum((1 + k) * counts.get(name, every[k]) for k, name in enumerate(names[0]))
        if state.load_pct < 100 and on > self.steps_on(spot, one).item():
            spot = replace(spot, is_early=True)
        light = _light_spots(state.scenario) if state.load_pct < 100 else []
        spots = [spot if other == spot else other for other in dict.fromkeys([*self.spots, spot, *light])]
        corners = list(dict.fromkeys([*self.corners, corner])) if own.keys() & new else self.corners
        return replace(self, spots=spots, corners=corners)

    def with_offsets(self, offsets: dict[Rule, float]) -> "Screen":
        raised = {rule: self.offsets.get(rule, 0) + offset for rule, offset in offsets.items()}
        return replace(self, offsets=self.offsets | raised)
