"""Which parts of a study are the plant as it is, and which are yet to be bought."""

from .._elements import TYPES, role_of
from .._fields.shapes import Json, Study
from .._study import edit
from .._study.fitted import as_is, designed_filters


def _is_ever_on(study: Study, element: Json) -> bool:
    path = f"elements.{element['id']}.in_service"
    switched_on = any(
        element["id"] in scenario.get("on", ()) or scenario.get("set", {}).get(path)
        for scenario in study.get("scenarios", ())
    )
    return bool(element.get("in_service", True)) or switched_on


def remedies_in(study: Study) -> list[Json]:
    """The filters of every kind that are in service in some scenario."""
    return [e for e in study["elements"] if TYPES[e["type"]].is_remedy and _is_ever_on(study, e)]


def is_recorded(study: Study) -> bool:
    """Whether Find or the optimiser has recorded what is to be bought."""
    return bool(study.get("fitted") or designed_filters(study))


def undecided(study: Study) -> list[Json]:
    """The filters that may be old or new: those entered by hand, in a study with no recorded remedy."""
    return [] if is_recorded(study) else remedies_in(study)


def added_by_hand(study: Study) -> list[Json]:
    """Those to be bought. Taking a new filter for an old one would pass a plant that fails."""
    return [element for element in undecided(study) if element["id"] not in study.get("installed", ())]


def plant_as_it_is(study: Study) -> Study | None:
    """The study without anything that is to be bought; None if there is nothing. Series parts are bridged."""
    if is_recorded(study):
        return as_is(study)
    if not (added := added_by_hand(study)):
        return None
    plant = as_is(study)
    for element in added:
        if element not in plant["elements"]:
            continue  # A replaced bank has taken its name back.
        plant = edit.removed(plant, "element", element["id"])
        if role_of(element) == "series":
            ends = {key: element[key] for key in ("id", "from", "to")}
            plant["elements"].append({"type": "cable", **ends, "r_ohm": 0, "x_ohm": 0})
    return plant
