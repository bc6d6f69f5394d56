"""What is asked of Find: the plant as it is, the user's choices, and the limits that follow from them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from .._circuit.arrays import phase_v
from .._equipment import banks
from .._equipment.catalogue import Catalogue
from .._equipment.prices import Prices
from .._equipment.words import named
from .._errors import Finding, InputError, shown
from .._fields.shapes import Json, Study, with_defaults, without
from .._optimise.steps import Work
from .._study.fitted import REMEDIES, as_is, designed_filters
from .._study.order_fields import FINDER
from .limits import HIGHEST_VOLTAGE_PCT, MOST_AMPLIFICATION, Limits, generator_share
from .placement import Placement, switched_off
from .survey import Survey

#: What most tariffs ask for.
USUAL_DPF_PCT = 95


@dataclass(frozen=True, eq=False)
class Specification:
    """`given` is the user's study, and `plant` is that with nothing bought yet. `survey` is of `plant`."""

    given: Study
    #: The study's `finder`, with its defaults.
    choices: Json
    plant: Placement
    survey: Survey
    #: Whether an option that keeps the margin comes before any cheaper one that does not.
    margin_first: bool
    #: Whether a resonance that breaks no limit is let pass, as a last resort.
    allows_resonance: bool = False
    #: Whether the plant complies as it is, so that remedies are sized only for comparison.
    is_met: bool = False

    @cached_property
    def prices(self) -> Prices:
        return Prices(self.given)

    @property
    def tolerances(self) -> Json:
        return banks.tolerances_of(self.given)

    @property
    def remedies(self) -> list[str]:
        """Those that the user allows."""
        return list(self.choices.get("remedies") or REMEDIES)

    @property
    def is_restricted(self) -> bool:
        return set(self.remedies) != set(REMEDIES)

    @property
    def fixes_detuned_bank(self) -> bool:
        return "detuning_pct" in self.choices or "steps" in self.choices

    @property
    def margin_pct(self) -> float:
        return float(self.choices["margin_pct"])

    @property
    def allows_leading(self) -> bool:
        return bool(self.choices["allow_leading"])

    def relaxed(self, *dropped: str, **choices: object) -> "Specification":
        """The same without some of the user's choices, or with others."""
        kept = {key: value for key, value in self.choices.items() if key not in dropped}
        return replace(self, choices=kept | choices)

    @property
    def sites(self) -> list[tuple[str, ...]]:
        """The buses, or sets of them, at which to try a bank or an active filter."""
        return [(self.choices["bus"],)] if "bus" in self.choices else self.survey.sites

    # Existing banks

    @cached_property
    def placements(self) -> list[Placement]:
        """The plant with each set of existing banks that is worth trying without, the smallest set first."""
        survey, choice = self.survey, self.choices["existing_banks"]
        plain = [name for name in survey.banks if name in (*survey.plain_banks, *survey.troubled_banks)]
        sets: list[list[str]] = {
            "auto": [list[str](), survey.troubled_banks, plain, list(survey.banks)],
            "keep": [list[str]()],
            "replace": [list(survey.banks)],
        }[choice]
        return [self._without(names) for names in dict.fromkeys(map(tuple, sets))]

    def _without(self, names: tuple[str, ...]) -> Placement:
        if not names:
            return self.plant
        changes = (*self.plant.changes, f"Switches off {named(names)}.")
        return Placement(switched_off(self.plant.study, names), names, changes=changes)

    # Limits

    def target_dpf_pct(
        self, removed: Sequence[str], *, for_bank: bool
    ) -> tuple[dict[int | None, float], str]:
        """By scenario, the least power factor; and the reason for it, where the user gave none."""
        scenarios = [plant.network.scenario for plant in self.survey.plants]
        index = f"buses.{self.survey.pcc}.dpf_pct"
        limits = () if "fitted" in self.given else self.given.get("design", {}).get("limits", ())
        earlier = [limit["min"] for limit in limits if limit["index"] == index and "min" in limit]
        if "target_dpf_pct" in self.choices:
            return dict.fromkeys(scenarios, float(self.choices["target_dpf_pct"])), ""
        if removed:
            own = (min(math.floor(10 * pct) / 10, USUAL_DPF_PCT) for pct in self.survey.dpf_pct)
            return dict(zip(scenarios, own, strict=True)), f"what it is with {named(removed)}"
        if earlier:
            return dict.fromkeys(
                scenarios, min(float(earlier[0]), USUAL_DPF_PCT)
            ), "as in the study's design problem"
        if for_bank and self.is_met and self.survey.dpf_pct[0] < USUAL_DPF_PCT:
            return {None: USUAL_DPF_PCT}, "the usual figure, since the standard asks for no bank"
        return {}, ""

    def limits(self, placement: Placement) -> Limits:
        """For an option that adds no bank at a bus."""
        keeps = self.choices["existing_banks"] == "keep"
        now = max(float(generator_share(plant).max()) for plant in self.survey.plants)
        drift = 1 + max(self.tolerances.get("c_pct", [0])) / 100
        return Limits(
            dpf_pct=self.target_dpf_pct(placement.removed, for_bank=False)[0],
            generator_allowance=1.02 * drift * now if keeps and now * drift > 1 else 1,
        )

    def bank_limits(self, placement: Placement, buses: Mapping[str, str], *, is_fixed: bool) -> Limits:
        """For an option that adds these banks, each at its bus, to a placement."""
        survey = self.survey
        kept = {name: bus for name, bus in survey.banks.items() if name not in placement.removed}
        most: dict[str, float] = dict.fromkeys((*buses.values(), *kept.values()), MOST_AMPLIFICATION)
        if self.choices["existing_banks"] == "keep" and kept:
            most = {bus: max(MOST_AMPLIFICATION, 1.25 * survey.amplification(bus)) for bus in most}
        highest = {
            bus: max(HIGHEST_VOLTAGE_PCT, math.ceil(self._voltage_pct(bus)) + 1) for bus in buses.values()
        }
        return replace(
            self.limits(placement),
            dpf_pct=self.target_dpf_pct(placement.removed, for_bank=True)[0],
            lagging_banks={} if self.allows_leading else dict.fromkeys(buses, is_fixed),
            voltage_pct=highest if self.allows_leading else {},
            amplification={} if self.allows_resonance else most,
            headroom={
                name: Catalogue.of(self.given, survey.network.kv[bus]).headroom for name, bus in buses.items()
            },
        )

    def _voltage_pct(self, bus: str) -> float:
        """A bus's highest fundamental voltage as the plant is."""
        volts = max(plant.bus(bus).v1_v.item() for plant in self.survey.plants if bus in plant.network.buses)
        return float(100 * volts / phase_v(self.survey.network.kv[bus]))


def _refusal(key: str, problem: str, remedy: str, value: object) -> InputError:
    return InputError(Finding(f"finder.{key}", problem, remedy, shown(value), ("finder", key)))


def specified(study: Study) -> Work[Specification]:
    """The specification of a checked study. It raises `InputError` where the request cannot be met."""
    if "assessment" not in study:
        problem, remedy = "There is no standard to meet.", "Choose a standard and a point of common coupling."
        raise InputError(Finding("assessment", problem, remedy, at=("assessment",)))
    earlier = [name for record in study.get("fitted", ()) for name in (REMEDIES[record["remedy"]].lower(),)]
    changes = [f"Takes the place of what was fitted before: {', '.join(dict.fromkeys(earlier))}."] * bool(
        earlier
    )
    if not earlier and (filters := designed_filters(study)):
        changes = [f"Takes out the earlier design's {named(filters)}."]
    bare = without(as_is(study), "options_compared")
    plant = Placement(bare, changes=tuple(changes))
    survey = yield from plant.survey()
    given = study.get("finder", {})
    specification = Specification(study, with_defaults(FINDER, given), plant, survey, "margin_pct" in given)
    choices = specification.choices
    if choices.get("bus", survey.pcc) not in survey.network.buses:
        remedy = "Choose a live bus, or leave it empty."
        raise _refusal("bus", "No supply reaches this bus.", remedy, choices["bus"])
    return specification
