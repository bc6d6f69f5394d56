"""What can be done without a new bank: nothing, switching an old one off, or giving it a reactor."""

from dataclasses import replace

from .._elements import as_filter
from .._equipment import banks, reasons
from .._equipment.words import named, voltage
from .._fields.common import MAX_BRANCHES
from .._fields.filters import VALUE_KEYS
from .._fields.shapes import Json, Study, with_defaults
from .._optimise.criteria import USAGE
from .._optimise.steps import Work
from .._study.design_fields import PRICES
from .._study.replaced import recorded
from .._study.scenarios import changes_by_element
from .candidates import Offer, offered
from .layouts import KINDS, detunings_pct
from .placement import Request
from .specification import Brief
from .survey import MOST_AMPLIFICATION
from .trials import Kind, shortfall, verdict


def without_bank(study: Study, target_dpf_pct: float | None, changes: tuple[str, ...]) -> Work[Offer]:
    """A plant with no new passive bank, against its standard and its capacitors' limits."""
    limits: list[Json] = [{"index": USAGE, "max": 100}, {"index": "totals.capacitor_usage_pct", "max": 100}]
    if target_dpf_pct:
        limits.append({"index": f"buses.{study['assessment']['pcc']}.dpf_pct", "min": target_dpf_pct})
    return (yield from offered(study, {"branches": [], "minimise": "totals.cost", "limits": limits}, changes))


def as_it_is(request: Request) -> Work[Kind]:
    survey = request.survey
    offer = yield from without_bank(survey.study, request.options.get("target_dpf_pct"), request.changes)
    reason = verdict(offer, "As it is,")
    for name in survey.troubled_banks:
        bus = survey.banks[name]
        if survey.amplification(bus) > MOST_AMPLIFICATION:
            plants = (plant for plant in survey.plants if name in plant.network.shunts)
            plant = max(plants, key=lambda plant: plant.bus(bus).amplifications().max())
            reason += f" With “{name}”, {reasons.amplified(plant, bus)}."
            break
    return Kind("none", "No new filter" if survey.banks else KINDS["none"], offer, reason)


def switched_off(brief: Brief) -> Work[Kind]:
    offer = yield from without_bank(brief.survey.study, brief.target_dpf_pct, tuple(brief.changes))
    opening = "The standard is then met, but" if offer.verification.limits[0].passes else "Without it,"
    return Kind("off", KINDS["off"], offer, verdict(offer, opening))


def can_be_detuned(request: Request, names: list[str]) -> bool:
    """Plain banks whose size no scenario sets."""
    changes = [changes_by_element(scenario) for scenario in request.survey.study.get("scenarios", ())]
    resized = any(VALUE_KEYS & change.get(name, {}).keys() for change in changes for name in names)
    return 0 < len(names) <= MAX_BRANCHES and all(map(request.survey.is_plain, names)) and not resized


def _with_reactor(study: Study, element: Json, detuning_pct: float, quality: float) -> Json:
    """The fields of the same capacitors behind a reactor."""
    rated = banks.rating(study, as_filter(element) | {"type": "filter"})
    kept = ("id", "bus", "rated_hz", "steps", "steps_on", "connection")
    return {
        **{key: element[key] for key in kept if key in element},
        "topology": "single_tuned",
        "capacitor_kvar": rated["capacitor_kvar"],
        "rated_kv": rated["rated_kv"],
        "detuning_pct": detuning_pct,
        "quality": quality,
    }


def _retrofit(request: Request, brief: Brief, names: list[str], detuning_pct: float) -> Work[Offer]:
    study = recorded(request.survey.study, names)
    old = {element["id"]: element for element in study["elements"] if element["id"] in names}
    branches = {name: _with_reactor(study, old[name], detuning_pct, brief.reactor_quality) for name in names}
    elements = [
        {"type": "filter", **branches[e["id"]], **{key: e[key] for key in e.keys() & {"in_service"}}}
        if e["id"] in names
        else e
        for e in study["elements"]
    ]
    ratings = {name: branch["rated_kv"] for name, branch in branches.items()}
    detuned = brief.rated({**study, "elements": elements, "design": {"branches": branches.values()}}, ratings)
    changes = (*request.changes, f"Puts a {detuning_pct:g} % reactor in series with {named(names)}.")
    offer = yield from offered(detuned, detuned["design"], changes)
    # The capacitors and their switchgear are there already.
    prices = with_defaults(PRICES, study.get("prices", {}))
    reactors = {**detuned, "prices": {**prices, "capacitor_per_kvar": 0, "per_branch": 0}}
    return replace(offer, equipment=banks.costs(reactors, names)[0])


def detuned(request: Request, brief: Brief, names: list[str]) -> Work[Kind]:
    """The existing capacitors behind a stock reactor, which raises their voltage."""
    offers = []
    for pct in detunings_pct(brief.lowest_order):
        offers.append((yield from _retrofit(request, brief, names, pct)))
    offer = min(offers, key=lambda offer: (shortfall(offer.verification), offer.cost))
    reason = verdict(offer)
    for reading in offer.verification.limits:
        if reading.criterion.index.endswith(".needed_kv") and not reading.passes:
            reason = (
                f"The capacitors of “{reading.criterion.index.split('.')[1]}” are rated "
                f"{voltage(reading.criterion.bound or 0)}, and behind a reactor "
                f"would need {voltage(reading.value)}."
            )
    return Kind("retrofit", KINDS["retrofit"], offer, reason, rounded=offer.feasible)
