"""From a plant to design problems: the ranges, tolerances and limits that a filter engineer would set."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count

from .._equipment import banks
from .._equipment.catalogue import LOW_VOLTAGE_KV
from .._equipment.reasons import TRACE_PCT
from .._equipment.words import figure, listed, named, significant
from .._fields.shapes import Json, Study
from .._optimise.criteria import USAGE
from .._standards.limits import CAPACITOR_LIMITS_PCT
from .layouts import Layout, Slot, layouts
from .survey import MOST_AMPLIFICATION, Survey

# Tuned further below its order, a branch takes little of it.
_LOWEST_TUNING = 0.85
_LOWEST_DAMPED_TUNING = 0.75
# What is left between a branch's tuning and its order at the worst corner.
_CLEARANCE = 0.98
# A damped branch that serves many orders is tuned at most this far above the first of them.
_DAMPED_REACH = 1.6
_DAMPING = [0.5, 6]
# Of the load's kVA: the least that is worth a branch, and the most that a leading bank may be.
_LEAST_SHARE = 0.025
_MOST_SHARE = 0.8
#: A capacitor that needs more than this times its bus's voltage is too small for the current that it takes.
MOST_RATING = 1.42
_HIGHEST_VOLTAGE_PCT = 106
# A bank that only corrects the power factor cannot overload a transformer that is cooler than this.
_WARM_PCT = 70
_MOST_ORDER_LIMITS = 16
# An order may always grow to this voltage, in per cent.
_HARMLESS_PCT = 0.2
_CONNECTIONS = {
    "grounded_wye": "in star with a neutral, to take the triplens",
    "delta": "in delta",
    "wye": "in floating star",
}


@dataclass(frozen=True)
class Brief:
    """What to design for. `survey` is of the plant as the new bank will find it."""

    survey: Survey
    site: tuple[str, ...]
    tolerances: Json
    target_dpf_pct: float | None
    allow_leading: bool
    reactor_quality: float
    margin_pct: float
    #: What was done to the plant to get here, a sentence each.
    changes: Sequence[str] = ()
    #: Banks that the user keeps may go on amplifying as much as they do.
    keeps_resonance: bool = False
    #: Whether the bank must also cure a transformer or cable that is overloaded.
    relieves: bool = False
    steps: int = 1
    #: By scenario, how many of the steps are on, if not all.
    steps_on: Mapping[int, int] = field(default_factory=dict)

    @cached_property
    def layouts(self) -> dict[str, list[Layout]]:
        c_type = self.survey.network.kv[self.site[0]] > LOW_VOLTAGE_KV
        sequences = self.survey.order_sequences
        return layouts(self.site, sequences, self.lowest_order, c_type=c_type)

    @cached_property
    def lowest_order(self) -> int:
        """Of those strong enough for a detuned bank's resonance to matter."""
        voltages = self.survey.voltages_pct(self.site[0])
        return next((order for order, pct in voltages.items() if order > 2 and pct > _HARMLESS_PCT), 5)

    @cached_property
    def room_kvar(self) -> float:
        """The largest bank that leaves the power factor lagging in every scenario."""
        shares = (self.steps_on.get(k - 1, self.steps) / self.steps for k in range(len(self.survey.plants)))
        return min(kvar / on for kvar, on in zip(self.survey.lagging_kvar, shares, strict=True) if on)

    # Branches

    def _kvar(self, slot: Slot, layout: Layout) -> list[float]:
        load_kva = self.survey.load_kva(slot.bus)
        least = _LEAST_SHARE * load_kva
        # At a low bus voltage a bank gives less than its rating, so more of it fits.
        most = max(1.15 * self.room_kvar, _MOST_SHARE * load_kva if self.allow_leading else 3 * least)
        if self.target_dpf_pct and not slot.below and len(self.site) == 1:
            # The lowest branch does most of the correction: a large one tuned high is nearly a plain bank.
            share = 0.85 if len(layout) == 1 or all(self.survey.complies) else 0.6
            least = min(max(least, share * self.survey.kvar_for(self.target_dpf_pct)), 0.9 * share * most)
        return [significant(least, 2), significant(most, 2)]

    def _orders(self, slot: Slot) -> list[float]:
        """The tuning rises as 1/(f·√(LC)), and must stay below the order at the least f, L and C."""
        c, inductance, f = (
            1 + min(self.tolerances.get(k, [0])) / 100 for k in ("c_pct", "l_pct", "frequency_pct")
        )
        highest = _CLEARANCE * min(1, f * math.sqrt(c * inductance))
        is_damped = slot.topology != "single_tuned"
        high = highest * min(slot.last_order, _DAMPED_REACH * slot.order)
        low = max((_LOWEST_DAMPED_TUNING if is_damped else _LOWEST_TUNING) * slot.order, 1.1 * slot.below)
        high = max(math.floor(100 * high) / 100, 1.1)
        return [round(min(low, 0.97 * high), 2), high]

    def connection(self, bus: str) -> str:
        """Only an earthed star takes triplens. Otherwise they are kept out, as stock banks are wired."""
        if self.survey.has_triplens:
            return "grounded_wye"
        return "delta" if self.survey.network.kv[bus] <= LOW_VOLTAGE_KV else "wye"

    def _branch(self, name: str, slot: Slot, layout: Layout) -> Json:
        branch: Json = {
            "id": name,
            "bus": slot.bus,
            "topology": slot.topology,
            "kvar": self._kvar(slot, layout),
        }
        if slot.topology != "plain":
            branch |= (
                {"detuning_pct": slot.detuning_pct} if slot.detuning_pct else {"order": self._orders(slot)}
            )
            branch["quality"] = self.reactor_quality if slot.topology == "single_tuned" else list(_DAMPING)
        steps = {"steps": self.steps} if self.steps > 1 else {}
        return {**branch, **steps, "connection": self.connection(slot.bus)}

    # Limits

    def _resonance_limits(self, bus: str) -> Iterator[Json]:
        voltages = self.survey.voltages_pct(bus)
        if not voltages:
            return
        has_trace = min(voltages.values()) < TRACE_PCT
        # The index is of the positive sequence, which a bank without a neutral does not show to triplens.
        has_triplen = any(order % 3 == 0 for order in voltages) and not self.survey.has_triplens
        if not (has_trace or has_triplen) and len(voltages) <= _MOST_ORDER_LIMITS:
            before = math.ceil(10 * self.survey.amplification(bus)) / 10 if self.keeps_resonance else 0
            yield {"index": f"buses.{bus}.amplification", "max": max(MOST_AMPLIFICATION, before)}
            return
        # A measured spectrum has a little of every order, and some resonance must lie among them.
        present = sorted((h for h in voltages if voltages[h] >= TRACE_PCT), key=lambda h: -voltages[h] / h)
        for order in sorted(present[:_MOST_ORDER_LIMITS]):
            most_pct = significant(max(MOST_AMPLIFICATION * voltages[order], _HARMLESS_PCT))
            yield {"index": f"buses.{bus}.ihd_v_pct.{order}", "max": most_pct}

    @cached_property
    def limits(self) -> list[Json]:
        """All but the capacitors' duties."""
        survey = self.survey
        limits: list[Json] = [{"index": USAGE, "max": 100 - self.margin_pct}]
        for bus in dict.fromkeys((*self.site, *survey.banks.values())):
            if bus in survey.network.buses:
                limits += self._resonance_limits(bus)
        if self.allow_leading:
            for bus in self.site:
                most_pct = max(_HIGHEST_VOLTAGE_PCT, math.ceil(survey.highest(bus)) + 1)
                limits.append({"index": f"buses.{bus}.v1_pct", "max": most_pct})
        else:
            limits += [{"index": f"buses.{bus}.q1_kvar", "min": 0} for bus in survey.meters]
        if self.target_dpf_pct:
            limits.append({"index": f"buses.{survey.pcc}.dpf_pct", "min": self.target_dpf_pct})
        if self.relieves or (0 if self.allow_leading else _WARM_PCT) < survey.thermal_usage_pct <= 100:
            limits.append({"index": "totals.thermal_usage_pct", "max": 100})
        return limits

    @property
    def schedule(self) -> list[str]:
        """How the bank is switched, as a sentence; none for a fixed one."""
        names = [plant.network.name for plant in self.survey.plants[1:]]
        told = [
            f"{f'{on} of {self.steps} steps on' if on else 'off'} in “{names[k]}”"
            for k, on in self.steps_on.items()
        ]
        return [f"The bank is switched with the load: {listed(told)}."] if told else []

    def _scenarios(self, names: list[str]) -> Json:
        scenarios = list(self.survey.study.get("scenarios", ()))
        for position, steps_on in self.steps_on.items():
            scenario = scenarios[position]
            if steps_on:
                settings = {f"elements.{name}.steps_on": steps_on for name in names}
                scenarios[position] = {**scenario, "set": {**scenario.get("set", {}), **settings}}
            else:
                scenarios[position] = {**scenario, "off": [*scenario.get("off", ()), *names]}
        return {"scenarios": scenarios} if self.steps_on else {}

    def problem(self, layout: Layout) -> Json:
        """The study whose design is the cheapest bank of a layout, each capacitor at the voltage it needs."""
        study, kv = self.survey.study, self.survey.network.kv
        taken = {element["id"] for element in study["elements"]}
        free = (name for number in count(1) if (name := f"filter{number}") not in taken)
        branches = [self._branch(name, slot, layout) for slot, name in zip(layout, free, strict=False)]
        duties = [
            {"index": f"elements.{name}.duty.{key}", "max": most_pct}
            for name in self.survey.banks
            for key, most_pct in CAPACITOR_LIMITS_PCT[study.get("capacitor_standard", "ieee18")].items()
        ]
        ratings = [_rating_limit(b["id"], significant(MOST_RATING * kv[b["bus"]])) for b in branches]
        return {
            **study,
            **self._scenarios([branch["id"] for branch in branches]),
            "design": self.design(branches, [*duties, *ratings]),
        }

    def design(self, branches: list[Json], duties: list[Json]) -> Json:
        return {
            "branches": branches,
            "minimise": "totals.cost",
            "limits": [*self.limits, *duties],
            "tolerances": self.tolerances,
        }

    def rated(self, study: Study, ratings_kv: Mapping[str, float]) -> Json:
        """A solved study with its new capacitors' ratings, in its filters and in its design."""

        def with_rating(item: Json) -> Json:
            return {**item, "rated_kv": ratings_kv[item["id"]]} if item["id"] in ratings_kv else item

        duties = [{"index": "totals.capacitor_usage_pct", "max": 100}]
        return {
            **study,
            "elements": list(map(with_rating, study["elements"])),
            "design": self.design(
                list(map(with_rating, study["design"]["branches"])),
                [*duties, *(_rating_limit(name, kv) for name, kv in ratings_kv.items())],
            ),
        }

    def assumptions(self, given: Json) -> Iterator[str]:
        """`given` is the user's own study."""
        survey = self.survey
        scenarios = " in every scenario and" if given.get("scenarios") else ""
        yield (
            f"The limits at “{survey.pcc}” must hold{scenarios} at every tolerance corner: "
            f"{banks.tolerances_text(given)}."
        )
        if self.margin_pct:
            yield f"A new bank stays {figure(self.margin_pct)} % under each limit of the standard."
        if self.relieves:
            yield "The bank is also sized to end the overload of the transformers and cables."
        places = (f"at “{bus}”, {_CONNECTIONS[self.connection(bus)]}" for bus in self.site)
        yield f"The bank is {listed(places)}."
        if self.allow_leading:
            yield f"The power factor may lead, while the voltage stays within {_HIGHEST_VOLTAGE_PCT} %."
        else:
            yield f"The power factor may not lead: {self.room}."
        yield (
            "Single-tuned branches stay below their order at every corner, and no order present is amplified "
            f"more than {MOST_AMPLIFICATION} times{', or than it is now' if self.keeps_resonance else ''}. "
            f"Reactors have a quality of {figure(self.reactor_quality)}."
        )
        yield "Capacitors are rated for the arithmetic sum of their voltages, with the catalogue's margin."
        if not any(plant.network.background_pct for plant in survey.plants):
            yield "The supply is taken as clean. Its own distortion would load a tuned branch more."
        if survey.banks:
            yield f"Kept in service, and not counted in the cost: {named(survey.banks)}."

    @property
    def room(self) -> str:
        if self.room_kvar < _LEAST_SHARE * self.survey.load_kva(self.site[0]):
            return "the plant has no lagging kvar for a bank to take up"
        return f"the plant has room for {figure(self.room_kvar)} kvar"


def _rating_limit(name: str, kv: float) -> Json:
    return {"index": f"elements.{name}.duty.needed_kv", "max": kv}
