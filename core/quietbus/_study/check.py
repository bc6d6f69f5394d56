"""Checks a whole study, and reports all that is wrong with it at once."""

from dataclasses import replace
from typing import Any, cast

from .._elements import ELEMENT, role_of
from .._errors import InputError, shown
from .._fields.shapes import Json, Study
from .._fields.values import Checker, Place, nearest
from .fields import STUDY
from .migrate import migrated
from .rules import check_element
from .scenarios import AS_WRITTEN, changed, changes_by_element, setting_target
from .topology import clashing_loops, distances, in_service

_ROOT = Place()
_ELEMENTS = _ROOT.key("elements")
_DESIGN = _ROOT.key("design")


def checked(given: object, *, typed: bool = False) -> Study:
    """The study, migrated and in its plain form, or InputError. With `typed`, numbers may be typed text."""
    given = migrated(given)
    checker = Checker(typed=typed)
    fields = checker.record(STUDY, given, _ROOT) or {}
    # Until the findings are raised, it may lack what was refused.
    study = cast(Study, fields)
    for key, what in (("buses", "id"), ("elements", "id"), ("replaced", "id"), ("scenarios", "name")):
        _unique(checker, fields.get(key, []), what, _ROOT.key(key))
    for position, element in enumerate(study.get("elements", ())):
        check_element(checker, element, given["elements"][position], _ELEMENTS.item(position, element), study)
    for position, bank in enumerate(study.get("replaced", ())):
        place = _ROOT.key("replaced").item(position, bank)
        check_element(checker, {**bank, "type": "capacitor"}, given["replaced"][position], place, study)
    is_wired = _is_wired(study)
    if is_wired:
        _connected(checker, study)
        is_wired = _can_run(checker, study["elements"], study, None)
    if "assessment" in study:
        _assessment(checker, study, is_wired)
    names = [bus["id"] for bus in study.get("buses", ()) if "id" in bus]
    for record, key in (("assessment", "pcc"), ("finder", "bus")):
        if (bus := fields.get(record, {}).get(key)) is not None and names and bus not in names:
            checker.refuse(_ROOT.key(record).key(key), "There is no such bus.", nearest(bus, names), bus)
    if "design" in study:
        _design(checker, study, given["design"])
    for position, scenario in enumerate(study.get("scenarios", ())):
        _scenario(checker, study, scenario, _ROOT.key("scenarios").item(position), is_wired)
    if checker.findings:
        raise InputError(checker.findings)
    return study


def _unique(checker: Checker, items: list[Json], key: str, place: Place) -> None:
    seen = {AS_WRITTEN} if key == "name" else set()
    for position, item in enumerate(items):
        if item.get(key) in seen:
            checker.refuse(
                place.item(position).key(key), "This name is taken.", "Give each its own name.", item[key]
            )
        elif key in item:
            seen.add(item[key])


def _is_wired(study: Study) -> bool:
    """Whether every element names buses that exist, so that the network's shape can be checked."""
    names = {bus.get("id") for bus in study.get("buses", ())}
    return (
        bool(study.get("elements"))
        and None not in names
        and all(
            {"type", "id"} <= element.keys()
            and all(
                element.get(key) in names
                for key in (("from", "to") if role_of(element) == "series" else ("bus",))
            )
            for element in study["elements"]
        )
    )


def _connected(checker: Checker, study: Study) -> None:
    reached = distances(study["elements"])
    for position, bus in enumerate(study["buses"]):
        if reached and bus["id"] not in reached:
            place = _ROOT.key("buses").item(position, bus).key("id")
            checker.refuse(
                place,
                "Nothing joins this bus to the supply.",
                "Add a cable or transformer to it, or remove it.",
                bus["id"],
            )


def _can_run(checker: Checker, elements: list[Json], study: Study, scenario: Place | None) -> bool:
    """Whether a source is in service, and the phase shifts agree around every loop."""
    live = [element for element in elements if in_service(element)]
    if not distances(live):
        checker.refuse(scenario or _ELEMENTS, "No source is in service.", "Add a source, or switch one on.")
        return False
    # A vector group that was refused would count as the default, and raise a false alarm.
    clashes = [] if checker.findings else list(clashing_loops(live))
    for element, gap_deg, shifting in clashes:
        groups = ", ".join(f"{shown(e['id'])} is {e['vector_group']}" for e in shifting)
        checker.refuse(
            scenario or _ELEMENTS.item(study["elements"].index(element), element).key("to"),
            f"{shown(element['id'])} closes a loop whose phase shifts disagree by {gap_deg:g}°: {groups}.",
            "Give the transformers vector groups with the same clock number, or open the loop.",
        )
    return not clashes


def _metered(checker: Checker, study: Study, place: Place) -> None:
    pcc = study["assessment"]["pcc"]
    at_pcc = [
        element["id"]
        for element in study["elements"]
        if role_of(element) != "shunt" and pcc in (element.get(key) for key in ("bus", "from", "to"))
    ]
    for position, name in enumerate(study["assessment"].get("pcc_elements", ())):
        if name not in at_pcc:
            problem = f"This is not a source, cable or transformer at bus {shown(pcc)}."
            checker.refuse(place.item(position), problem, nearest(name, at_pcc), name)


def _assessment(checker: Checker, study: Study, is_wired: bool) -> None:
    assessment, place = study["assessment"], _ROOT.key("assessment")
    pcc = assessment.get("pcc")
    if is_wired and any(bus["id"] == pcc for bus in study["buses"]):
        _metered(checker, study, place.key("pcc_elements"))
        if pcc not in distances([element for element in study["elements"] if in_service(element)]):
            checker.refuse(
                place.key("pcc"),
                "This bus is cut off from the source.",
                "Choose a live bus, or switch its feeder on.",
                pcc,
            )
    further = assessment.get("further_buses", [])
    names = [bus["id"] for bus in study.get("buses", ()) if "id" in bus]
    for position, entry in enumerate(further):
        at = place.key("further_buses").item(position).key("bus")
        if "bus" in entry and names and entry["bus"] not in names:
            checker.refuse(at, "There is no such bus.", nearest(entry["bus"], names), entry["bus"])
        elif "bus" in entry and any(other.get("bus") == entry["bus"] for other in further[:position]):
            checker.refuse(at, "This bus is listed twice.", "Keep one of the entries.", entry["bus"])
    if assessment.get("standard") == "custom" and not any(
        "limit" in key and value for holder in (assessment, *further) for key, value in holder.items()
    ):
        checker.refuse(
            place.key("standard"),
            "No limit is given.",
            checker.worded("Enter at least one.", "Enter at least one, such as thd_v_limit_pct."),
            "custom",
        )


def _design(checker: Checker, study: Study, given: Json) -> None:
    design = study["design"]
    branches = design.get("branches", [])
    _unique(checker, branches, "id", _DESIGN.key("branches"))
    fixed = {e.get("id") for e in study.get("elements", ()) if "type" in e and role_of(e) != "shunt"}
    for position, branch in enumerate(branches):
        place = _DESIGN.key("branches").item(position, branch)
        check_element(checker, {**branch, "type": "filter"}, given["branches"][position], place, study)
        if branch.get("id", "") in fixed:
            checker.refuse(
                place.key("id"),
                "A branch replaces the element of its name, and this one feeds a bus.",
                "Choose another name.",
                branch["id"],
            )
    for position, limit in enumerate(design.get("limits", ())):
        place, as_given = _DESIGN.key("limits").item(position), given["limits"][position]
        if "index" in limit and all(as_given.get(key) in (None, "") for key in ("min", "max")):
            checker.refuse(
                place.key("max"),
                "This limit has no bound.",
                checker.worded("Give at least one.", "Give min, max or both."),
            )
        elif limit.get("min", -1e300) > limit.get("max", 1e300):
            checker.refuse(
                place.key("min"),
                f"It is above the upper bound, {limit['max']:g}.",
                "Swap them.",
                limit["min"],
            )
    ranges = [f"{b.get('id')}.{key}" for b in branches for key, value in b.items() if isinstance(value, list)]
    for key in design.get("steps", ()):
        if key not in ranges and not checker.findings:
            checker.refuse(_DESIGN.key("steps").key(key), "No branch has this range.", nearest(key, ranges))


def _scenario(checker: Checker, study: Study, scenario: Json, place: Place, is_wired: bool) -> None:
    elements = {element["id"]: element for element in study.get("elements", ()) if "id" in element}
    # A scenario may already name a branch that the design is yet to add.
    planned = {
        b["id"]: {**b, "type": "filter"} for b in study.get("design", {}).get("branches", ()) if "id" in b
    }
    known = {**planned, **elements}
    before = len(checker.findings)
    for key in ("off", "on"):
        for position, name in enumerate(scenario.get(key, ())):
            if name not in known:
                checker.refuse(
                    place.key(key).item(position), "There is no such element.", nearest(name, known), name
                )
    for path in scenario.get("set", ()):
        target, here = setting_target(path), place.key("set").key(path)
        if target is None:
            checker.refuse(
                here,
                "This is not a field of an element.",
                checker.worded("Remove it.", 'Write it as "elements.ID.FIELD".'),
            )
        elif target[0] not in known:
            checker.refuse(here, "There is no such element.", nearest(target[0], known))
        elif target[1] in ("id", "type"):
            checker.refuse(
                here, "A scenario cannot change this.", "Add a second element, and switch between the two."
            )
    if len(checker.findings) > before:
        return
    for name, changes in changes_by_element(scenario).items():
        base = {
            key: value[0] if isinstance(value, list) and name not in elements else value
            for key, value in known[name].items()
        }
        element = _changed_element(checker, study, base, changes, place)
        for key in changes.keys() & element.keys():
            if f"elements.{name}.{key}" in scenario.get("set", ()):
                scenario["set"][f"elements.{name}.{key}"] = element[key]
        elements.update({name: element} if name in elements else {})
    if (
        is_wired
        and len(checker.findings) == before
        and _is_wired({**study, "elements": list(elements.values())})
    ):
        _can_run(checker, list(elements.values()), study, place)


def _changed_element(
    checker: Checker, study: Study, base: Json, changes: dict[str, Any], place: Place
) -> Json:
    """Checks an element as a scenario has it, and reports only what the scenario brought about."""

    def findings_of(element: Json) -> tuple[Json, Checker]:
        own = Checker(typed=checker.typed)
        plain = own.record(ELEMENT, element, _ROOT) or {}
        check_element(own, plain, element, _ROOT, study)
        return plain, own

    element, own = findings_of(changed(base, changes))
    already = findings_of(base)[1].findings if own.findings else []
    for finding in own.findings:
        if finding not in already:
            here = place.key("set").key(f"elements.{base['id']}.{finding.at[0]}")
            checker.add(replace(finding, field=here.name, at=here.at))
    for key, value in changes.items():
        if checker.typed and value == "":
            checker.refuse(
                place.key("set").key(f"elements.{base['id']}.{key}"),
                "The new value is missing.",
                "Enter it, or remove this change.",
            )
    return element
