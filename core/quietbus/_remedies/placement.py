"""The ways to set a new bank into a plant: which old banks go, where it stands, and when it is switched."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from .._equipment import banks
from .._equipment.words import figure, named
from .._errors import Finding, InputError, shown
from .._fields.shapes import Json, Study, with_defaults
from .._optimise.steps import Work
from .._study import edit
from .._study.design_fields import PRICES
from .._study.order_fields import FINDER
from .._study.replaced import taken_out
from .specification import Brief
from .survey import Survey, surveyed

#: What most tariffs ask for.
USUAL_DPF_PCT = 95

_MOST_STEPS = 4
# A scenario with less than this share of the kvar as written is one of light load.
_LIGHT = 0.8


def switched_off(study: Study, names: Collection[str]) -> Json:
    """With these elements out of service, as written and in every scenario."""
    changed = taken_out(study, names)
    if "scenarios" in study:
        paths = {f"elements.{name}.in_service" for name in names}
        changed["scenarios"] = [dict(scenario) for scenario in study["scenarios"]]
        for scenario in changed["scenarios"]:
            if "on" in scenario:
                scenario["on"] = [name for name in scenario["on"] if name not in names]
            if "set" in scenario:
                scenario["set"] = {
                    path: value for path, value in scenario["set"].items() if path not in paths
                }
    return changed


@dataclass(frozen=True)
class Request:
    """A user's study, and their plant without the filters of its design, which the new ones replace."""

    given: Json
    options: Json
    survey: Survey
    changes: tuple[str, ...]

    @property
    def needs_filter(self) -> bool:
        return not all(self.survey.complies)

    def target(self, removed: Collection[str]) -> tuple[float | None, str]:
        """The least power factor, and why, where the user gave none."""
        if "target_dpf_pct" in self.options:
            return self.options["target_dpf_pct"], ""
        index = f"buses.{self.survey.pcc}.dpf_pct"
        earlier = [
            x["min"]
            for x in self.given.get("design", {}).get("limits", ())
            if x["index"] == index and "min" in x
        ]
        if removed:
            pairs = zip(self.survey.dpf_pct, self.survey.lagging_kvar, strict=True)
            pct = math.floor(min(dpf_pct if kvar > 0 else 100 for dpf_pct, kvar in pairs))
            why = f"so that the correction of {named(removed)} is not lost"
        elif earlier:
            pct, why = earlier[0], "after the study's design problem"
        elif not self.needs_filter and min(self.survey.dpf_pct) < USUAL_DPF_PCT:
            pct, why = USUAL_DPF_PCT, "since the standard asks for no bank"
        else:
            return None, ""
        return min(pct, USUAL_DPF_PCT), why

    def _sites(self, survey: Survey) -> list[tuple[str, ...]]:
        return [(self.options["bus"],)] if "bus" in self.options else survey.sites

    def removals(self) -> list[list[str]]:
        """The sets of existing banks to try without, the smallest first."""
        survey, choice = self.survey, self.options["existing_banks"]
        if choice != "auto":
            return [list(survey.banks) if choice == "replace" else []]
        plain = [name for name in survey.banks if survey.is_plain(name) or name in survey.troubled_banks]
        sets = (survey.troubled_banks, plain, list(survey.banks))
        return [list(names) for names in dict.fromkeys(map(tuple, sets))]

    def briefs(self, removed: list[str]) -> Work[list[Brief]]:
        """Without some banks: for a fixed bank, then for one that is switched with the load; by site."""
        survey = (yield from surveyed(switched_off(self.survey.study, removed))) if removed else self.survey
        changes = (*self.changes, *([f"Switches off {named(removed)}."] if removed else []))
        fixed = [
            Brief(
                survey,
                site,
                banks.tolerances_of(self.given),
                self.target(removed)[0],
                self.options["allow_leading"],
                with_defaults(PRICES, self.given.get("prices", {}))["reactor_quality"],
                self.options["margin_pct"],
                changes,
                keeps_resonance=self.options["existing_banks"] == "keep",
            )
            for site in self._sites(survey)
        ]
        switched = [self._switched(brief) for brief in fixed]
        return [*fixed, *(brief for brief in switched if brief.steps_on)]

    def _switched(self, brief: Brief) -> Brief:
        """At light load the bank is off if the plant then needs none, and otherwise has fewer steps on."""
        survey = brief.survey
        full_kvar, *others = survey.lagging_kvar
        light = {
            k: kvar / full_kvar
            for k, kvar in enumerate(others)
            if kvar < _LIGHT * full_kvar and full_kvar > 0
        }
        if brief.allow_leading or not light:
            return brief
        target = brief.target_dpf_pct or 0
        idle = [k for k in light if survey.complies[k + 1] and survey.dpf_pct[k + 1] >= target]
        shares = {k: share for k, share in light.items() if k not in idle}

        def steps_on(steps: int) -> dict[int, int]:
            return {k: min(max(1, round(steps * share - 0.25)), steps) for k, share in shares.items()}

        def fits(steps: int) -> float:
            return min([1.0, *(steps * shares[k] / on for k, on in steps_on(steps).items())])

        steps = max(range(1, _MOST_STEPS + 1), key=fits)
        schedule = {**dict.fromkeys(idle, 0), **{k: on for k, on in steps_on(steps).items() if on < steps}}
        return replace(brief, steps=steps, steps_on=schedule)

    def assumptions(self, brief: Brief) -> Iterator[str]:
        yield from brief.assumptions(self.given)
        if brief.margin_pct < self.options["margin_pct"]:
            yield f"A design margin of {figure(self.options['margin_pct'])} % is out of reach: there is none."
        pct, why = self.target([name for name in self.survey.banks if name not in brief.survey.banks])
        if pct and why:
            yield f"Banks are sized for a power factor of at least {figure(pct)} %, {why}."
        if banks.money(self.given)["placeholder_prices"]:
            yield "Costs are at placeholder prices, and include the present value of the losses."


def requested(study: Study) -> Work[Request]:
    """Of a checked study."""
    if "assessment" not in study:
        problem, remedy = "There is no standard to meet.", "Choose a standard and a point of common coupling."
        raise InputError(Finding("assessment", problem, remedy, at=("assessment",)))
    planned = [branch["id"] for branch in study.get("design", {}).get("branches", ())]
    types = {element["id"]: element["type"] for element in study["elements"]}
    plant = {key: value for key, value in study.items() if key != "design"}
    for name in planned:
        if types.get(name, "filter") == "filter":
            plant = edit.removed(plant, "element", name)
    replaced = [name for name in planned if types.get(name) == "filter"]
    survey = yield from surveyed(plant)
    options = with_defaults(FINDER, study.get("finder", {}))
    if options.get("bus", survey.pcc) not in survey.network.buses:
        problem, remedy = "No supply reaches this bus.", "Choose a live bus, or leave it empty."
        raise InputError(Finding("finder.bus", problem, remedy, shown(options["bus"]), ("finder", "bus")))
    changes = (f"Takes out the earlier design's {named(replaced)}.",) if replaced else ()
    return Request(study, options, survey, changes)
