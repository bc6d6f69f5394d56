"""A study with some of its values changed."""

from collections.abc import Mapping
from typing import Any

from .._elements import ELEMENT
from .._fields.shapes import Json, Study, fields_in_use, without

AS_WRITTEN = "As written"


def setting_target(path: str) -> tuple[str, str] | None:
    """The element and field that "elements.ID.FIELD" names."""
    parts = path.split(".")
    return (parts[1], parts[2]) if len(parts) == 3 and parts[0] == "elements" else None


def changed(element: Json, changes: Mapping[str, Any]) -> Json:
    """An element with new values. None removes a field; a field of another way displaces the old way's."""
    merged = {key: value for key, value in {**element, **changes}.items() if value is not None}
    in_use = {field.key for field in fields_in_use(ELEMENT, merged, changes.keys() & merged.keys())}
    return {key: value for key, value in merged.items() if key in in_use or key in changes}


def changes_by_element(scenario: Json) -> dict[str, Json]:
    changes: dict[str, Json] = {}
    for path, value in scenario.get("set", {}).items():
        if target := setting_target(path):
            changes.setdefault(target[0], {})[target[1]] = value
    for key, in_service in (("on", True), ("off", False)):
        for name in scenario.get(key, ()):
            changes.setdefault(name, {})["in_service"] = in_service
    return changes


def applied(study: Study, scenario: Json) -> Study:
    """The study as it stands in a scenario. Changes to an element that it lacks are passed over."""
    changes = changes_by_element(scenario)
    elements = [changed(e, changes[e["id"]]) if e["id"] in changes else e for e in study["elements"]]
    return {**without(study, "scenarios"), "elements": elements}
