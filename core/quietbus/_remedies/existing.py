"""What can be done with the plant's own banks: nothing, switching them off, or giving them reactors."""

from dataclasses import replace

from .._elements import as_filter
from .._equipment import banks
from .._equipment.words import named
from .._fields.common import MAX_BRANCHES
from .._fields.filters import VALUE_KEYS
from .._fields.shapes import Json, Study
from .._optimise.steps import Work
from .._study.replaced import recorded
from .._study.scenarios import changes_by_element
from .drives import replaced
from .fitting import with_problem
from .kinds.detuned_bank import detunings_pct
from .option import Option, priced
from .placement import Placement
from .proof import prove
from .ranking import best
from .specification import Specification


def as_it_is(specification: Specification) -> Work[Option]:
    """The plant with nothing done. It is solved in every case even if it fails, for the figures before."""
    plant = specification.plant
    proof = yield from prove(plant.study, specification.limits(plant), specification.tolerances, stops=False)
    return (
        yield from priced(
            "none", "No new filter" if specification.survey.banks else "No filter", plant, proof
        )
    )


def switched_off(specification: Specification) -> Work[Option | None]:
    """The plant without some of its banks, and with nothing new."""
    options = []
    for placement in (placement for placement in specification.placements if placement.removed):
        proof = yield from prove(placement.study, specification.limits(placement), specification.tolerances)
        options.append((yield from priced("off", "Switch off the existing bank", placement, proof)))
    return best(options, specification)


def _with_reactor(study: Study, bank: Json, detuning_pct: float, quality: float) -> Json:
    """The fields of the same capacitors behind a reactor."""
    rated = banks.rating(study, as_filter(bank) | {"type": "filter"})
    kept = ("id", "bus", "rated_hz", "steps", "steps_on", "connection")
    return {
        **{key: bank[key] for key in kept if key in bank},
        "topology": "single_tuned",
        "capacitor_kvar": rated["capacitor_kvar"],
        "rated_kv": rated["rated_kv"],
        "detuning_pct": detuning_pct,
        "quality": quality,
    }


def _retrofit(specification: Specification, old: list[Json], detuning_pct: float) -> Work[Option]:
    plant, names = specification.plant, tuple(bank["id"] for bank in old)
    quality = specification.prices.rates["reactor_quality"]
    branches = [_with_reactor(plant.study, bank, detuning_pct, quality) for bank in old]
    filters = [
        {"type": "filter", **branch, **{key: bank[key] for key in bank.keys() & {"in_service"}}}
        for branch, bank in zip(branches, old, strict=True)
    ]
    name = banks.detuned_name(detuning_pct, plant.study["frequency_hz"])
    study = replaced(recorded(plant.study, names), filters)
    placement = plant.fitted("detuned_bank", study, 0, [f"Reactors of {name} in series with {named(names)}"])
    buses = {bank["id"]: bank["bus"] for bank in old}
    limits = specification.bank_limits(Placement(plant.study, names), buses, is_fixed=False)
    # The capacitors are there already: they need no spare voltage, and may lead where they did.
    leads_now = any(power.imag < 0 for power in specification.survey.metered_kva)
    limits = replace(
        limits, headroom=dict.fromkeys(names, 1), lagging_banks={} if leads_now else limits.lagging_banks
    )
    tolerances = specification.tolerances
    proof = yield from prove(placement.study, limits, tolerances)
    placement = with_problem(placement, branches, proof, tolerances)
    return (yield from priced("retrofit", f"Detune the existing bank, {name}", placement, proof))


def detuned(specification: Specification) -> Work[Option | None]:
    """The plain banks that are in trouble, or else all of them, behind stock reactors."""
    survey, choices = specification.survey, specification.choices
    names = [name for name in survey.troubled_banks or survey.banks if name in survey.plain_banks]
    old = [element for element in survey.study["elements"] if element["id"] in names]
    changes = [changes_by_element(scenario) for scenario in survey.study.get("scenarios", ())]
    if (
        choices["existing_banks"] != "auto"
        or not 0 < len(old) <= MAX_BRANCHES
        or any(VALUE_KEYS & change.get(name, {}).keys() for change in changes for name in names)
        or any(bank.get("steps") != choices.get("steps", bank.get("steps")) for bank in old)
    ):
        return None
    options = []
    for pct in detunings_pct(specification):
        options.append((yield from _retrofit(specification, old, pct)))
    return best(options, specification)
