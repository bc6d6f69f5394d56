"""Find a filter: from a plant and its standard to the cheapest compliant bank of each kind."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from .._equipment import banks, reasons
from .._equipment.words import figure, named
from .._fields.shapes import Json, Study
from .._optimise.steps import Work
from .._study.fields import STANDARDS
from . import alternatives, existing
from .layouts import KINDS, most_capable
from .placement import Request, requested
from .specification import Brief
from .trials import Kind, Trials, shortfall

# Of the progress bar: where the kinds' searches begin and end.
_KINDS_SPAN = (0.3, 0.85)
# A sum of relative violations that a short search may be wrong by.
_NEAR_MISS = 0.05
_POOR_DPF_PCT = 92


@dataclass
class Finder:
    """`run` does the work; at any of its pauses, `as_json` gives what has been found so far."""

    study: Study
    fraction: float = 0.0
    stage: str = "Surveying the plant"
    kinds: list[Kind] = field(default_factory=list)
    alternatives: list[Kind] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    sentence: str | None = None

    def run(self) -> Work[Json]:
        request = yield from requested(self.study)
        self.kinds.append((yield from existing.as_it_is(request)))
        self.fraction, self.stage = 0.03, "Choosing where the bank goes"
        trials = yield from self._setting(request)
        if trials.brief.survey.thermal_usage_pct > 100 and not self._recommended:
            short, relieving = yield from self._probe(replace(trials.brief, relieves=True))
            trials = relieving if short == 0 else trials
        brief = trials.brief
        self.assumptions = list(request.assumptions(brief))

        replaced = [name for name in request.survey.banks if name not in brief.survey.banks]
        if removed := request.removals()[0] or replaced:
            fixed = (yield from request.briefs(removed))[0]
            self.kinds.append((yield from existing.switched_off(fixed)))
            if request.options["existing_banks"] == "auto" and existing.can_be_detuned(request, removed):
                fixed = replace(fixed, margin_pct=brief.margin_pct)
                self.kinds.append((yield from existing.detuned(request, fixed, removed)))
        start, end = _KINDS_SPAN
        for done, (key, layouts) in enumerate(brief.layouts.items()):
            self.fraction = start + (end - start) * (done / len(brief.layouts)) ** 2
            self.stage = f"Trying: {KINDS[key].lower()}"
            self.kinds.append((yield from trials.best(key, KINDS[key], layouts)))

        if self._recommended is None:
            self.stage = "Looking for what would work"
            ways = (
                alternatives.chokes(brief),
                alternatives.zigzag(request, brief),
                alternatives.active(request, brief),
                alternatives.leading(brief),
            )
            for done, way in enumerate(ways):
                self.fraction = end + (1 - end) * done / len(ways)
                if kind := (yield from way):
                    self.alternatives.append(kind)
        self.sentence = " ".join(self._sentences(request, trials))
        return self.as_json()

    def _probe(self, brief: Brief) -> Work[tuple[float, Trials]]:
        """How far the most capable layout falls short of a brief."""
        trials = Trials(brief)
        design = yield from trials.design(most_capable(brief.layouts))
        self.fraction += 0.3 * (_KINDS_SPAN[0] - self.fraction)
        return shortfall(design.verification), trials

    def _setting(self, request: Request) -> Work[Trials]:
        """The least intrusive setting in which a bank can comply; or else the nearest.

        Old banks stay if they can, a fixed bank comes before a switched one, and one at the main sources,
        which also relieves their transformer, before one further up. The margin is the last to go.
        """
        if self._recommended:
            # The banks are only for comparison, which is no reason to clear the plant for them.
            return Trials((yield from request.briefs(request.removals()[0]))[0])
        tried = []
        for removed in request.removals():
            for brief in (yield from request.briefs(removed)):
                tried.append((yield from self._probe(brief)))
                if tried[-1][0] == 0:
                    return tried[-1][1]
        short, nearest = min(tried, key=lambda pair: pair[0])
        margin_pct = nearest.brief.margin_pct
        if margin_pct and short <= _NEAR_MISS + margin_pct / (100 - margin_pct):
            short, bare = yield from self._probe(replace(nearest.brief, margin_pct=0))
            return bare if short == 0 else nearest
        return nearest

    @property
    def _ranked(self) -> list[Kind]:
        """Compliant kinds by cost; then the others, as they were tried."""
        compliant = sorted((k for k in self.kinds if k.offer.feasible), key=lambda k: k.offer.cost or 0)
        return [*compliant, *(kind for kind in self.kinds if not kind.offer.feasible)]

    @property
    def _recommended(self) -> Kind | None:
        return next((kind for kind in self._ranked if kind.offer.feasible), None)

    def _sentences(self, request: Request, trials: Trials) -> Iterator[str]:
        standard = STANDARDS[self.study["assessment"]["standard"]].replace("Your", "your")
        best = self._recommended
        if best is None:
            yield from self._refusal(request, trials, standard)
            return
        offer = best.offer
        if best.key == "none":
            yield f"No {'new ' if request.survey.banks else ''}filter is needed: the plant meets {standard}."
            if troubled := request.survey.troubled_banks:
                yield f"Watch {named(troubled)}, though: there is a resonance near an order."
        elif best.key in ("off", "retrofit"):
            yield f"No new bank is needed to meet {standard}. {offer.changes[-1]}"
        else:
            found = offer.as_json()
            where = named(dict.fromkeys(branch["bus"] for branch in found["branches"]))
            what = f"a {best.label.lower()}" if best.key in ("plain", "detuned") else best.label.lower()
            size = f"{figure(found['kvar'])} kvar{' in all' if len(offer.names) > 1 else ''}"
            target = " and the power factor" if trials.brief.target_dpf_pct else ""
            yield f"The cheapest way to meet {standard}{target} is {what}: {size} at {where}."
            if removed := [name for name in request.survey.banks if name not in trials.brief.survey.banks]:
                yield f"It replaces {named(removed)}."
            yield from trials.brief.schedule
        dpf_pct = offer.figures["dpf_pct"].value
        if dpf_pct < _POOR_DPF_PCT and offer.figures["q1_kvar"].value > 0 and not trials.brief.target_dpf_pct:
            yield f"The power factor is then {dpf_pct:.0f} %: set a target to correct that as well."
        if request.survey.thermal_usage_pct > 100 and (overload := reasons.overload(offer.study)):
            yield f"Even so, {overload}."

    def _refusal(self, request: Request, trials: Trials, standard: str) -> Iterator[str]:
        brief = trials.brief
        tuned = [kind.offer for kind in self.kinds if kind.key not in ("none", "off", "retrofit", "plain")]
        nearest = min(tuned, key=lambda offer: shortfall(offer.verification))
        why = alternatives.background_excess(request.survey)
        if why is None and any(kind.key == "leading" for kind in self.alternatives):
            why = f"{brief.room}, and a bank that complies would make the power factor lead"
        why = why or f"in the nearest, {reasons.failures(nearest.study, nearest.verification)}"
        yield f"No passive bank was found that meets {standard} and every other limit: {why}."
        if self.alternatives:
            ways = [alternatives.PHRASES[kind.key] for kind in self.alternatives]
            yield f"What would work: {', or '.join(ways)}."
        if brief.keeps_resonance and request.survey.banks:
            yield f"Try replacing {named(request.survey.banks)}."

    def as_json(self) -> Json:
        best = self._recommended
        unfinished = "Stopped early: these are the kinds that were tried."
        return {
            **banks.money(self.study),
            "sentence": self.sentence or unfinished,
            "kinds": [kind.as_json(recommended=kind is best) for kind in self._ranked],
            "alternatives": [kind.as_json() for kind in self.alternatives],
            "assumptions": self.assumptions,
            "complete": self.sentence is not None,
        }
