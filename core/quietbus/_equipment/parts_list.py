"""Each filter's components, per step and per phase, with their duty in the study as it is given."""

from collections.abc import Iterator
from typing import TypedDict

from .._circuit import oneport
from .._errors import InputError
from .._fields.shapes import Json, Study
from .._indices.plant import Plant
from .._indices.table import indices_of
from .._network.network import Network
from .._network.solution import Solution
from .._optimise.steps import Work
from . import banks
from .catalogue import LOW_VOLTAGE_KV, Catalogue
from .duty import Duty, duty_of
from .words import named, voltage

_PART_NAMES = {
    "C": "Main capacitor",
    "L": "Reactor",
    "R": "Damping resistor",
    "C2": "Second capacitor",
    "L2": "Second reactor",
    "R2": "Damping resistor",
}
_STRESSES = {
    "C": ("needed_kv", "current_rms_a", "voltage_rms_v", "voltage_peak_v"),
    "L": ("current_1_a", "current_harmonic_a", "current_rms_a", "voltage_peak_v"),
    "R": ("current_rms_a", "loss_kw"),
}


class PartRating(TypedDict):
    """`worst`: the largest of every operating state and corner, and not a nameplate value."""

    key: str
    label: str
    value: float
    unit: str
    worst: bool


class ListedPart(TypedDict):
    """`label` is the schematic's: C, L, R, C2, L2 or R2."""

    label: str
    kind: str
    name: str
    note: str
    ratings: list[PartRating]


class ListedFilter(banks.FilterSummary):
    connection: str
    steps: int
    equipment_cost: float
    parts: list[ListedPart]


class PartsList(banks.Money):
    """The costs are those that a search minimises: components, losses and a fixed sum for each filter."""

    branches: list[ListedFilter]
    switching: banks.SwitchingOrder
    equipment_cost: float
    loss_cost: float
    cost: float
    basis: str
    warnings: list[str]


def _rating(key: str, label: str, value: float, unit: str, *, worst: bool = False) -> PartRating:
    if unit == "kV" and value <= LOW_VOLTAGE_KV:
        value, unit = 1000 * value, "V"
    return {"key": key, "label": label, "value": value, "unit": unit, "worst": worst}


def _stress_ratings(kind: str, stress: dict[str, float]) -> Iterator[PartRating]:
    indices = indices_of("elements.ID.parts.PART", kind)
    for key in _STRESSES[kind]:
        if key == "loss_kw":
            yield _rating("loss_w", "Dissipation per phase", 1000 * stress[key] / 3, "W", worst=True)
        elif key == "needed_kv":
            yield _rating("needed_voltage", indices[key].label, stress[key], "kV", worst=True)
        else:
            yield _rating(key, indices[key].label, stress[key], indices[key].unit, worst=True)


def _capacitor(
    study: Study, element: Json, part: oneport.Component, needed_kv: float
) -> tuple[str, list[PartRating]]:
    """Its note and its nameplate. C in delta is a third of C in star; kvar = V_rated²/Xc."""
    catalogue = Catalogue.of(study, banks.bus_kv(study, element))
    c_uf = float(part.nameplate(study["frequency_hz"])[0])
    if part.label == "C":
        rated = banks.rating(study, element)
        rated_kv, kvar = rated["rated_kv"], rated["capacitor_kvar"] / element.get("steps", 1)
        make_up = catalogue.at(rated_kv).make_up(kvar)
        note = f"{make_up} at {voltage(rated_kv)}" if make_up else "Not a catalogue size"
    else:
        rated_kv = catalogue.rating_kv(catalogue.headroom * needed_kv)
        kvar = 1000 * rated_kv**2 / float(part.ohm)
        note = "Made to order, one in each phase"
    return note, [
        _rating("c_star_uf", "Capacitance in star", c_uf, "µF"),
        *([_rating("c_delta_uf", "Capacitance in delta", c_uf / 3, "µF")] if part.label == "C" else []),
        _rating("rated_voltage", "Rated voltage", rated_kv, "kV"),
        _rating("rated_kvar", "Rated power", kvar, "kvar"),
    ]


def _parts(study: Study, element: Json, duty: Duty) -> Iterator[ListedPart]:
    """Of one step."""
    topology = element["topology"]
    for part in oneport.components(banks.step_circuit(study, element)):
        name, note = _PART_NAMES[part.label], "One in each phase"
        stress = {key: duty.worst[element["id"], part.label, key].value for key in _STRESSES[part.kind]}
        if part.kind == "C":
            note, nameplate = _capacitor(study, element, part, stress["needed_kv"])
        elif part.kind == "L":
            nameplate = [_rating("l_mh", "Inductance", float(part.nameplate(study["frequency_hz"])[0]), "mH")]
        else:
            nameplate = [_rating("r_ohm", "Resistance", float(part.ohm), "Ω")]
            if part.label == "R" and topology in ("single_tuned", "double_tuned"):
                name, note = "Series resistance", "The reactor's own: add a resistor only for what it lacks"
        ratings = [*nameplate, *_stress_ratings(part.kind, stress)]
        yield {"label": part.label, "kind": part.kind, "name": name, "note": note, "ratings": ratings}


def overloaded_stages(study: Study, filters: list[Json]) -> Iterator[str]:
    """A warning for each stage of the filters' switching order at which a capacitor is overloaded."""
    on = banks.switching_order(study, filters)["on"]
    for count in range(1, len(on)):
        elements = [element for element in study["elements"] if element["id"] not in on[count:]]
        try:
            checks = Plant(Solution(Network({**study, "elements": elements}))).capacitor_checks
        except InputError:
            # Such as triplens whose only path is a later branch.
            continue
        over = [check.element for check in checks if check.value_pct.item() > check.limit_pct]
        if over:
            yield (
                f"With only {named(on[:count])} on, the capacitors of {named(dict.fromkeys(over))} are "
                "overloaded at this load: do not stay at that stage."
            )


def parts_list(study: Study) -> Work[PartsList]:
    """The components of every filter that is in service in some scenario."""
    duty = yield from duty_of(study, [element["id"] for element in banks.filters_of(study)])
    filters = [element for element in banks.filters_of(study) if duty.has(element["id"])]
    equipment, loss_cost = banks.costs(study, [element["id"] for element in filters])
    branches: list[ListedFilter] = []
    warnings = []
    for element in filters:
        name = element["id"]
        branches.append(
            {
                **banks.summary(study, element),
                "connection": element.get("connection", "grounded_wye"),
                "steps": element.get("steps", 1),
                "equipment_cost": equipment[name],
                "parts": list(_parts(study, element, duty)),
            }
        )
        rated_kv = element.get("rated_kv", banks.bus_kv(study, element))
        if (needed_kv := duty.worst[name, "C", "needed_kv"].value) > rated_kv * (1 + 1e-9):
            warnings.append(
                f"The capacitors of “{name}” are rated {voltage(rated_kv)} and need {voltage(needed_kv)} "
                "for continuous service. Round to the catalogue before ordering."
            )
    switching = banks.switching_order(study, filters)
    if not warnings:
        warnings += overloaded_stages(study, filters)
    return {
        **banks.money(study),
        "branches": branches,
        "switching": switching,
        "equipment_cost": sum(equipment.values(), 0.0),
        "loss_cost": loss_cost,
        "cost": sum(equipment.values()) + loss_cost,
        "basis": (
            "Values are per step, and per phase of the equivalent star, so currents are line currents; "
            "kvar is three-phase and a rated voltage is line to line. "
            "Currents, voltages and watts are each the largest of "
            f"every scenario, step count, load and tolerance corner: {banks.tolerances_text(study)}. "
            "Costs are at nominal values."
        ),
        "warnings": warnings,
    }
