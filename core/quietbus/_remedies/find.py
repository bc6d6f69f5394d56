"""Find: every remedy that applies, alone and in its usual combinations, ranked by lifetime cost."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from .._fields.shapes import Study
from .._optimise.steps import Work
from . import existing, wording
from .alternatives import Zigzag, with_larger_transformers
from .background import tolerated
from .kinds import KINDS
from .kinds.detuned_bank import PlainBank
from .limits import MOST_AMPLIFICATION, amplification
from .messages import Found
from .option import Option, estimated
from .placement import Placement
from .ranking import best, price_moves, ranked, shortlist
from .remedy import Remedy
from .specification import Specification, specified

# A limit with this much more than the margin left decides nothing. One with this share used does.
_AMPLE_PCT = 10
_BINDING = 0.95
# A filter that uses less than this share of every limit may comply after a wider search.
_NEAR = 1.2
#: By the key of the alternative: the user's choices that it does without, and how its label says so.
_LIFTED = {
    "any_bank": (("detuning_pct", "steps"), ", with other detuning or steps"),
    "any_remedy": (("remedies",), ""),
    "any_bus": (("bus",), ", at another bus"),
    "lower_power_factor": (("target_dpf_pct",), ", without the target power factor"),
}


@dataclass
class Comparison:
    """The options for one specification.

    Each remedy is searched as it would be if the user asked for it alone, so a restricted search finds
    nothing cheaper than an unrestricted one.
    """

    specification: Specification
    #: Told what is being tried, and which share of the remedies is done.
    report: Callable[[str, float], None]
    #: The best of each key.
    options: dict[str, Option] = field(default_factory=dict)
    revision: int = 0

    @property
    def winner(self) -> Option | None:
        first = best(self.options.values(), self.specification)
        return first if first and first.feasible else None

    @property
    def _ceiling(self) -> float:
        """The cost to beat. A combination that costs more is not worth solving."""
        winner = self.winner
        return winner.cost if winner and winner.keeps(self.specification) else math.inf

    @property
    def misses_a_cheaper_filter(self) -> bool:
        """Whether no filter alone complies, though one that would beat the winner comes near it."""
        filters = [o for o in self.options.values() if o.placement.remedies == ("tuned_filter",)]
        return not any(option.feasible for option in filters) and any(
            option.cost < self._ceiling
            and all(w.share < _NEAR for rule, w in option.proof.worst.items() if rule != "resonance")
            for option in filters
        )

    def add(self, option: Option | None) -> None:
        if option and best([self.options.get(option.key), option], self.specification) is option:
            self.options[option.key] = option
            self.revision += 1

    def _search(
        self, remedy: Remedy, placements: Sequence[Placement], *, alone: bool = False
    ) -> Work[list[Option]]:
        """Adds what a remedy's search finds. Alone it is listed whatever it costs, as is the bank that the
        user has fixed.
        """
        is_listed = any(o.feasible and remedy.name in o.placement.remedies for o in self.options.values())
        is_wanted = self.specification.fixes_detuned_bank and remedy.corrects_power_factor and not is_listed
        ceiling = math.inf if alone or is_wanted else self._ceiling
        found = yield from remedy.search(self.specification, placements, ceiling)
        for option in found:
            self.add(_named_with_the_rest(option))
        return found

    def _is_ample(self, remedy: Remedy) -> bool:
        """Whether a bank alone is sized by the power factor, so that less distortion would not shrink it."""
        return remedy.has_capacitors and any(
            option.feasible
            and option.placement.remedies == (remedy.name,)
            and option.margin_pct > self.specification.margin_pct + _AMPLE_PCT
            and "power_factor" in option.proof.worst
            and option.proof.worst["power_factor"].share > _BINDING
            for option in self.options.values()
        )

    def run(self) -> Work[None]:
        specification = self.specification
        remedies = [
            r for r in KINDS.values() if r.name in specification.remedies and not r.obstacle(specification)
        ]
        self.add((yield from existing.switched_off(specification)))
        if "detuned_bank" in specification.remedies:
            self.add((yield from existing.detuned(specification)))

        searches: list[tuple[Remedy, Sequence[Placement], list[Option]]] = []
        for done, remedy in enumerate(remedies):
            self.report(remedy.label, 0.7 * done / len(remedies))
            placements: Sequence[Placement] = specification.placements
            searches.append((remedy, placements, (yield from self._search(remedy, placements, alone=True))))
            for first in (r for r in remedies if r.name in remedy.follows and not self._is_ample(remedy)):
                self.report(f"{remedy.label} with {first.label.lower()}", 0.7 * (done + 0.5) / len(remedies))
                placements = yield from self._groundwork(first)
                searches.append((remedy, placements, (yield from self._search(remedy, placements))))
        lacking = [option for *_, found in searches for option in found if option.lacks_only_power_factor]
        for remedy in (r for r in remedies if r.corrects_power_factor and not self._is_ample(r)):
            for option in sorted(lacking, key=lambda option: option.cost):
                if "design" not in option.placement.study:
                    self.report(f"{option.label} with a bank for the power factor", 0.7)
                    yield from self._with_bank(option, remedy)
        if not specification.is_restricted:
            yield from self._search(PlainBank(), specification.placements, alone=True)
        self.report("More branches", 0.8)
        for remedy, placements, found in searches:
            for option in (
                yield from remedy.deepen(specification, placements, self._ceiling, best(found, specification))
            ):
                self.add(_named_with_the_rest(option))

    def _with_bank(self, lacking: Option, bank: Remedy) -> Work[None]:
        """Adds a bank to an option that lacks only the power factor. The bank absorbs harmonics too."""
        last = KINDS[lacking.placement.remedies[-1]]
        placement = replace(lacking.placement, estimate=last.least_share * lacking.cost)
        for option in (yield from self._search(bank, [placement])):
            if option.feasible:
                self.add(_named_with_the_rest((yield from last.trimmed(self.specification, option))))

    def _groundwork(self, first: Remedy) -> Work[list[Placement]]:
        """Made once for each placement, so that the remedies that follow share what is solved of it."""
        found = []
        for placement in self.specification.placements:
            if first.name not in placement.memo:
                placement.memo[first.name] = []
                for fitted in first.groundwork(self.specification, placement):
                    placement.memo[first.name].append((yield from estimated(fitted)))
            found += placement.memo[first.name]
        return found


def _named_with_the_rest(option: Option) -> Option:
    """An option's key and label name its last remedy. This puts the earlier ones before them."""
    *earlier, _ = option.placement.remedies or ("",)
    if not earlier:
        return option
    first, *others = (*(KINDS[name].label for name in earlier), option.label)
    label = " + ".join([first, *(words[0].lower() + words[1:] for words in others)])
    return replace(option, key="+".join([*earlier, option.key]), label=label)


def _with_its_resonance(option: Option) -> Option:
    """Says so if a new bank amplifies an order more than is usually allowed."""
    placement = option.placement
    buses = {branch["bus"] for branch in placement.study.get("design", {}).get("branches", ())}
    most = max((amplification(p, bus).max() for bus in buses for p in option.proof.at(bus)), default=0)
    if most <= MOST_AMPLIFICATION:
        return option
    note = f"It was found only by letting an order be amplified {most:.1f} times. Every limit holds."
    return replace(option, placement=replace(placement, assumptions=(*placement.assumptions, note)))


class Finder:
    """`run` does the work. At any of its pauses, `message` gives what has been found so far."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.fraction, self.stage = 0.0, "Surveying the plant"
        self._span = (0.05, 0.9)
        self._comparison: Comparison | None = None
        self._alternatives: list[Option] = []
        self._sentence = ""
        self._later_revisions = 0

    @property
    def revision(self) -> int:
        return self._later_revisions + (self._comparison.revision if self._comparison else 0)

    def _report(self, stage: str, share: float) -> None:
        start, end = self._span
        self.fraction, self.stage = max(self.fraction, start + (end - start) * share), f"Trying: {stage}"

    def run(self) -> Work[Found]:
        specification = yield from specified(self.study)
        wording.refuse_if_none_applies(specification)
        before = yield from existing.as_it_is(specification)
        if before.feasible:
            specification = replace(specification, is_met=True)
        self._comparison = comparison = Comparison(specification, self._report)
        comparison.add(before)
        yield from comparison.run()
        if not comparison.winner or comparison.misses_a_cheaper_filter:
            yield from self._widen(comparison)
        if not comparison.winner:
            yield from self._look_outside(specification)

        self.stage = "Raising the supply's distortion"
        for option in ranked([*comparison.options.values(), *self._alternatives], specification):
            if option.feasible:
                option.background = yield from tolerated(option, specification)
                self._later_revisions += 1
        self._sentence = wording.sentence(
            specification, list(comparison.options.values()), self._alternatives
        )
        return self.message()

    def _compared(self, specification: Specification) -> Work[Comparison]:
        self._span = (self.fraction, self.fraction + (0.98 - self.fraction) / 2)
        comparison = Comparison(specification, self._report)
        yield from comparison.run()
        return comparison

    def _widen(self, comparison: Comparison) -> Work[None]:
        """The filters again, in more layouts, for longer, and with any resonance that breaks no limit."""
        specification = comparison.specification
        passive = [name for name in specification.remedies if name in ("line_reactors", "tuned_filter")]
        if "tuned_filter" in passive and not wording.background_excess(specification):
            wider = yield from self._compared(
                replace(specification.relaxed(remedies=passive), allows_resonance=True)
            )
            comparison.add(wider.winner and _with_its_resonance(wider.winner))

    def _offer(self, option: Option | None, key: str, condition: str) -> None:
        if option and option.feasible:
            self._alternatives.append(replace(option, key=key, label=f"{option.label}{condition}"))
            self._later_revisions += 1

    def _look_outside(self, specification: Specification) -> Work[None]:
        """Each of the user's restrictions is lifted in turn, to say what would work."""
        choices = specification.choices
        if wording.background_excess(specification):
            return
        for key, (dropped, condition) in _LIFTED.items():
            if choices.keys() & set(dropped):
                other = yield from self._compared(specification.relaxed(*dropped))
                self._offer(other.winner, key, condition)
        if choices["existing_banks"] != "auto" and specification.survey.banks:
            other = yield from self._compared(specification.relaxed(existing_banks="auto"))
            self._offer(other.winner, "other_banks", ", with the existing banks left to Find")
        passive = [name for name in specification.remedies if KINDS[name].has_capacitors]
        if passive and not specification.allows_leading:
            other = yield from self._compared(specification.relaxed(allow_leading=True, remedies=passive))
            self._offer(other.winner, "leading", ", with a leading power factor")
        zigzags = yield from Zigzag().search(specification, specification.placements, math.inf)
        self._offer(best(zigzags, specification), "zigzag", "")
        if not self._alternatives and (larger := with_larger_transformers(specification)):
            plant, words = larger
            roomy = replace(specification, plant=plant, survey=(yield from plant.survey()))
            options = [(yield from existing.as_it_is(roomy))]
            if not options[0].feasible:
                options += (yield from self._compared(roomy)).options.values()
            self._offer(best(options, roomy), "transformer", f", and a transformer of {words}")

    def message(self) -> Found:
        assert self._comparison
        specification, winner = self._comparison.specification, self._comparison.winner
        options = ranked(self._comparison.options.values(), specification)
        leading = shortlist(options, specification) if winner else [*self._alternatives[:3]]
        if not winner and specification.fixes_detuned_bank:
            leading = [*leading[:2], *shortlist(options, specification)]
        return {
            "currency": specification.prices.currency,
            "placeholder_prices": specification.prices.are_placeholders
            or bool(winner and winner.bill and winner.bill["placeholder_prices"]),
            "sentence": self._sentence or "Stopped early: these are the options that were found so far.",
            "before": self._comparison.options["none"].proof.figures,
            "kinds": [option.message(recommended=option is winner) for option in options],
            "alternatives": [option.message() for option in self._alternatives],
            "shortlist": [option.key for option in leading],
            "price_moves": price_moves(options),
            "assumptions": wording.assumptions(specification, options),
            "complete": bool(self._sentence),
        }
