"""The record of the remedies that were fitted to a study, so that they can be priced and undone."""

from .._elements import ELEMENT
from .._fields import common
from .._fields.shapes import Field, Json, Study, every_field, optional, without
from . import edit
from .replaced import REPLACED_BANK, replaced_banks

REMEDIES = {
    "line_reactors": "Line reactors",
    "detuned_bank": "Detuned bank",
    "tuned_filter": "Tuned or damped filter",
    "drive_filter": "Drive-side filter",
    "active_filter": "Active filter",
    "multipulse": "Multi-pulse drives or phase shifting",
    "low_harmonic_drive": "Low-harmonic drives",
}

FITTED = optional(
    "fitted",
    "Fitted remedies",
    "What is yet to be bought. The plant as it is has none of it.",
    type="records",
    high=common.MAX_ELEMENTS,
    parts=(
        Field("remedy", "Remedy", "Its kind.", "choice", choices=REMEDIES, example="line_reactors"),
        optional("elements", "Elements added", "By name.", type="names"),
        optional("buses", "Buses added", "By name.", type="names"),
        optional(
            "was",
            "Elements changed",
            "Each as it was before.",
            type="records",
            high=common.MAX_ELEMENTS,
            parts=ELEMENT,
        ),
        optional(
            "fields",
            "Fields changed",
            "Undoing the remedy restores these, and keeps later edits to others. Empty: all.",
            type="names",
        ),
    ),
)


def recorded(before: Study, after: Study, remedy: str) -> Study:
    """`after`, with all that it adds to `before` or changes in it recorded as one fitted remedy."""
    old = {element["id"]: element for element in before["elements"]}
    old_buses = {bus["id"] for bus in before["buses"]}
    changed = [(old[e["id"]], e) for e in after["elements"] if old.get(e["id"], e) != e]
    record = {
        "remedy": remedy,
        "elements": [element["id"] for element in after["elements"] if element["id"] not in old],
        "buses": [bus["id"] for bus in after["buses"] if bus["id"] not in old_buses],
        "was": [was for was, _ in changed],
        "fields": sorted({key for was, now in changed for key in was | now if was.get(key) != now.get(key)}),
    }
    record = {key: value for key, value in record.items() if value}
    return {**after, "fitted": [*after.get("fitted", ()), record]} if len(record) > 1 else after


def _restored(now: Json, was: Json, fields: list[str]) -> Json:
    if not fields or now["type"] != was["type"]:
        return was
    kept = {key: value for key, value in now.items() if key not in fields}
    return kept | {key: value for key, value in was.items() if key in fields}


def _undone(study: Study, record: Json) -> Study:
    buses = {bus["id"] for bus in study["buses"]}
    was = {
        element["id"]: element
        for element in record.get("was", ())
        if all(element[end] in buses for end in ("bus", "from", "to") if end in element)
    }
    fields = record.get("fields", [])
    elements = [_restored(e, was[e["id"]], fields) if e["id"] in was else e for e in study["elements"]]
    study = {**study, "elements": elements}
    for name in record.get("elements", ()):
        study = edit.removed(study, "element", name)
    for name in record.get("buses", ()):
        study = edit.removed(study, "bus", name)
    return study


def designed_filters(study: Study) -> list[str]:
    """The names of the filters that the study's design problem has put in."""
    filters = {element["id"] for element in study["elements"] if element["type"] == "filter"}
    return [b["id"] for b in study.get("design", {}).get("branches", ()) if b["id"] in filters]


def as_is(study: Study) -> Study:
    """The plant before anything is bought: no fitted remedy, no designed filter, and replaced banks back.

    An element that was removed since it was changed stays removed.
    """
    plant = without(study, "design", "fitted", "replaced")
    for record in reversed(study.get("fitted", ())):
        plant = _undone(plant, record)
    banks = {bank["id"]: bank for bank in replaced_banks(study)}
    restored = {was["id"] for record in study.get("fitted", ()) for was in record.get("was", ())}
    for name in designed_filters(study):
        if name not in banks and name not in restored:
            plant = edit.removed(plant, "element", name)
    elements = [banks.pop(element["id"], element) for element in plant["elements"]]
    plant = {**plant, "elements": [*elements, *banks.values()]}
    if "scenarios" in plant and "replaced" in study:
        plant["scenarios"] = [_for_banks(scenario, study["replaced"]) for scenario in plant["scenarios"]]
    return plant


def _for_banks(scenario: Json, banks: list[Json]) -> Json:
    """A scenario without the settings that only suit the filters which took these banks' names."""
    steps = {bank["id"]: bank.get("steps", 1) for bank in banks}

    def suits(path: str, value: object) -> bool:
        _, name, key = path.split(".")
        if name not in steps:
            return True
        if key == "steps_on":
            return not isinstance(value, int) or value <= steps[name]
        return key == "in_service" or any(key == field.key for field in every_field(REPLACED_BANK))

    settings = {path: value for path, value in scenario.get("set", {}).items() if suits(path, value)}
    return {**scenario, "set": settings} if "set" in scenario else scenario
