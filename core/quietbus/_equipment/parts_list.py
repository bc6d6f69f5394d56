"""What to order: each filter's parts with their ratings, and the order of switching."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf

from .._circuit import oneport
from .._circuit.filters import circuit
from .._errors import InputError
from .._fields.shapes import Json, Study
from .._indices.plant import Plant
from .._indices.table import indices_of
from .._network.network import Network
from .._network.solution import Solution
from . import banks
from .catalogue import LOW_VOLTAGE_KV, Catalogue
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
# These divide among the steps in service; a voltage is the same for each.
_SHARED = ("current_1_a", "current_harmonic_a", "current_rms_a", "loss_kw")

#: By filter, component and index: the largest value in one step.
Stresses = dict[str, dict[str, dict[str, float]]]


def stresses(study: Study, filters: list[Json]) -> Stresses:
    """Over every scenario and tolerance corner. A filter that is never live is left out."""
    worst: Stresses = defaultdict(lambda: defaultdict(lambda: defaultdict(float)))
    for plant in banks.corner_plants(study, filters):
        for name in (item["id"] for item in filters if item["id"] in plant.network.shunts):
            element = plant.element(name)
            steps_on: int = element.fields.get("steps_on") or element.fields["steps"]
            for label, component in element.components.items():
                indices, found = indices_of("elements.ID.parts.PART", component.kind), worst[name][label]
                for key in _STRESSES[component.kind]:
                    is_main = (label, key) == ("C", "needed_kv")
                    values = element.needed_kv() if is_main else indices[key].of(element.part(label))
                    found[key] = max(found[key], float(values.max()) / (steps_on if key in _SHARED else 1))
    return dict(worst)


def _rating(key: str, label: str, value: float, unit: str, *, worst: bool = False) -> Json:
    if unit == "kV" and value <= LOW_VOLTAGE_KV:
        value, unit = 1000 * value, "V"
    return {"key": key, "label": label, "value": value, "unit": unit, "worst": worst}


def _stress_ratings(kind: str, stress: dict[str, float]) -> Iterator[Json]:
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
) -> tuple[str, list[Json]]:
    """Its note and its nameplate. C in delta is a third of C in star; kvar = V_rated²/Xc."""
    catalogue = Catalogue.of(study, banks.bus_kv(study, element))
    c_uf = float(part.nameplate(study["frequency_hz"])[0])
    if part.label == "C":
        rated = banks.rating(study, element)
        rated_kv, kvar = rated["rated_kv"], rated["capacitor_kvar"] / element.get("steps", 1)
        make_up = catalogue.make_up(kvar)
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


def _parts(study: Study, element: Json, stress: dict[str, dict[str, float]]) -> Iterator[Json]:
    """Of one step."""
    steps, topology = element.get("steps", 1), element["topology"]
    whole = circuit(topology, banks.rating(study, element)["ohms"])
    for part in oneport.components(oneport.scaled(whole, r=steps, xl=steps, xc=steps)):
        name, note = _PART_NAMES[part.label], "One in each phase"
        if part.kind == "C":
            note, nameplate = _capacitor(study, element, part, stress[part.label]["needed_kv"])
        elif part.kind == "L":
            nameplate = [_rating("l_mh", "Inductance", float(part.nameplate(study["frequency_hz"])[0]), "mH")]
        else:
            nameplate = [_rating("r_ohm", "Resistance", float(part.ohm), "Ω")]
            if part.label == "R" and topology in ("single_tuned", "double_tuned"):
                name, note = "Series resistance", "The reactor's own: add a resistor only for what it lacks"
        ratings = [*nameplate, *_stress_ratings(part.kind, stress[part.label])]
        yield {"label": part.label, "kind": part.kind, "name": name, "note": note, "ratings": ratings}


def _switching(branches: list[Json]) -> Json:
    """A branch resonates with the supply below its own tuning, so the lower ones must be there first."""
    on = [branch["id"] for branch in sorted(branches, key=lambda branch: branch["order"] or inf)]
    if len(on) > 1:
        sentence = (
            f"Switch on {', then '.join(named([name]) for name in on)}, and off in the reverse order. "
            "Interlock them: without the lower branches, a higher one can resonate on a lower order."
        )
    else:
        sentence = "One branch: there is no order to keep." if on else ""
    return {"on": on, "sentence": sentence}


def _overloaded_stages(study: Study, on: list[str]) -> Iterator[str]:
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


def parts_list(study: Study) -> Json:
    """Of every filter of a checked study."""
    filters = banks.filters_of(study)
    stress = stresses(study, filters) if filters else {}
    filters = [element for element in filters if element["id"] in stress]
    equipment, loss_cost = banks.costs(study, [element["id"] for element in filters])
    branches, warnings = [], []
    for element in filters:
        name = element["id"]
        branches.append(
            {
                **banks.summary(study, element),
                "connection": element.get("connection", "grounded_wye"),
                "steps": element.get("steps", 1),
                "equipment_cost": equipment[name],
                "parts": list(_parts(study, element, stress[name])),
            }
        )
        rated_kv = element.get("rated_kv", banks.bus_kv(study, element))
        if (needed_kv := stress[name]["C"]["needed_kv"]) > rated_kv * (1 + 1e-9):
            warnings.append(
                f"The capacitors of “{name}” are rated {voltage(rated_kv)} and need {voltage(needed_kv)} "
                "for continuous service. Round to the catalogue before ordering."
            )
    switching = _switching(branches)
    if not warnings:
        warnings += _overloaded_stages(study, switching["on"])
    scenarios = "every scenario and " if study.get("scenarios") else ""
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
            f"{scenarios}every tolerance corner: {banks.tolerances_text(study)}. Costs are at nominal values."
        ),
        "warnings": warnings,
    }
