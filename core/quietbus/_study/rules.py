"""Checks between the fields of one element. A field that was refused or is absent is passed over."""

from collections.abc import Iterator, Mapping

from .._elements import TYPES, Series
from .._errors import shown
from .._fields.shapes import Json, Study, with_defaults
from .._fields.values import Checker, Place, nearest


def _buses(element: Json, bus_kv: Mapping[str, float | None]) -> Iterator[tuple[str, str, str]]:
    for key in ("bus", "from", "to"):
        if key in element and element[key] not in bus_kv:
            yield key, "There is no such bus.", nearest(element[key], bus_kv)
    kind = TYPES[element["type"]]
    if issubclass(kind, Series) and "to" in element:
        one, other = (bus_kv.get(element.get(key, "")) for key in ("from", "to"))
        if element.get("from") == element["to"]:
            yield "to", "Both ends are on the same bus.", "Choose another bus, or add one."
        elif one and other and one != other and not kind.changes_voltage:
            problem = f"It joins {one:g} kV at {shown(element['from'])} to {other:g} kV."
            yield "to", problem, "Give both buses the same voltage, or join them with a transformer."


def check_element(checker: Checker, element: Json, given: object, place: Place, study: Study) -> None:
    """Adds the findings on `element`, which is what the checker made of `given`."""
    if "type" not in element or not isinstance(given, dict):
        return
    kind = TYPES[element["type"]]
    filled = with_defaults(kind.parts, element)
    objections = list(kind.objections(filled, given, study.get("frequency_hz")))
    if "buses" in study:
        objections += _buses(filled, {bus["id"]: bus.get("kv") for bus in study["buses"] if "id" in bus})
    for key, problem, remedy in objections:
        checker.refuse(place.key(key), problem, remedy, *([filled[key]] if key in filled else []))
