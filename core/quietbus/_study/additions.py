"""A study with one more element, which has a free name and values that suit its bus.

The study need not be valid: it is being edited.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any, Literal

from .._elements import TYPES, Element, Series, Spot
from .._errors import Finding, InputError, shown
from .._fields.shapes import Json, Study, fields_in_use
from .._fields.units import typed_quantity
from .scenarios import changed

Placement = Literal["on_bus", "new_bus", "in_feeder", "between"]

_LV_KV = 1
_MV_KV = 36


@dataclass(frozen=True)
class Loading:
    """What a solution says of each live bus. Empty where the study cannot be solved."""

    kva: Mapping[str, float] = field(default_factory=dict)
    lagging_kvar: Mapping[str, float] = field(default_factory=dict)
    #: How far the transformers make it lead its supply.
    shift_deg: Mapping[str, float] = field(default_factory=dict)


def free_name(stem: str, taken: Iterable[object], joint: str = "") -> str:
    names = list(taken)
    return next(name for n in count(1) if (name := f"{stem}{joint}{n}" if n > 1 else stem) not in names)


def element_names(study: Study) -> list[object]:
    """Those in use, and those that a design will add or put back."""
    lists = (study["elements"], study.get("replaced", ()), study.get("design", {}).get("branches", ()))
    return [item.get("id") for items in lists for item in items]


def _positive(value: Any, unit: str, otherwise: float) -> float:
    number = typed_quantity(value, unit) if isinstance(value, str) else value
    return number if isinstance(number, int | float) and number > 0 else otherwise


def _kv(study: Study, bus: str) -> float:
    given = next((item for item in study["buses"] if item.get("id") == bus), None)
    if given is None:
        raise InputError(Finding("bus", "There is no such bus.", "Choose another.", shown(bus)))
    return _positive(given.get("kv"), "kV", 0.4)


def _next_lower_kv(kv: float, frequency_hz: float) -> float:
    low, medium = (0.48, 13.8) if frequency_hz == 60 else (0.4, 11)
    return medium if kv > _MV_KV else low if kv > _LV_KV else kv


def _usual_load_kva(kv: float) -> float:
    return 20_000 if kv > _MV_KV else 4000 if kv > _LV_KV else 750


def _completed(kind: type[Element], given: Json, values: Json) -> Json:
    """`given` with `values`, and with examples for the usual fields that are left. All those are assumed."""
    element = {**given, **values}
    while missing := {
        item.key: item.example
        for item in fields_in_use(kind.parts, element)
        if item.key not in element and item.example is not None and (item.required or not item.advanced)
    }:
        element.update(missing)
    assumed = [key for key in element if key not in given]
    return {**element, "assumed": assumed} if assumed else element


def _new_bus(study: Study, kv: float) -> Json:
    return {"id": free_name("bus", ["bus", *(bus.get("id") for bus in study["buses"])]), "kv": kv}


def _parallel_to(study: Study, kind: type[Element], ends: set[str]) -> Json | None:
    alike = (e for e in study["elements"] if e.get("type") == kind.type and e.get("in_service", True))
    return next((e for e in alike if {e.get("from"), e.get("to")} == ends), None)


def with_element(
    study: Study, kind: type[Element], bus: str, placement: Placement, to: str | None, loading: Loading
) -> Study:
    """The study with a new element last in its list.

    A series element leads from `bus` to a new bus, goes into the feeder of `bus`, or lies between `bus` and
    `to`. A source is on `bus`, or on a new bus of that voltage.
    """
    buses, elements = list(study["buses"]), list(study["elements"])
    kv, frequency_hz = _kv(study, bus), _positive(study.get("frequency_hz"), "Hz", 50)
    given: Json = {"type": kind.type, "id": free_name(kind.stem or kind.type, element_names(study))}
    served, to_kv, shift_deg = bus, kv, None
    feeder = next((e for e in elements if e.get("to") == bus and e.get("in_service", True)), None)
    if not issubclass(kind, Series):
        if placement == "new_bus":
            buses.append(_new_bus(study, kv))
        given["bus"] = buses[-1]["id"] if placement == "new_bus" else bus
    elif placement == "between" and to is not None:
        if twin := _parallel_to(study, kind, {bus, to}):
            return {**study, "elements": [*elements, {**twin, **given}]}
        bus, served = (to, bus) if _kv(study, to) > kv else (bus, to)
        kv, to_kv = _kv(study, bus), _kv(study, served)
        if {bus, served} <= loading.shift_deg.keys():
            shift_deg = loading.shift_deg[served] - loading.shift_deg[bus]
        given |= {"from": bus, "to": served}
    elif placement == "in_feeder" and feeder:
        buses.append(_new_bus(study, kv))
        elements[elements.index(feeder)] = {**feeder, "to": buses[-1]["id"]}
        # The bus may be in a loop, whose phase shifts must go on agreeing.
        shift_deg = 0.0
        given |= {"from": buses[-1]["id"], "to": bus}
    else:
        to_kv = _next_lower_kv(kv, frequency_hz) if kind.changes_voltage else kv
        buses.append(_new_bus(study, to_kv))
        served = buses[-1]["id"]
        given |= {"from": bus, "to": served}
    kva = loading.kva.get(served, 0)
    if kva < 1:
        feeding_kva = loading.kva.get(bus, 0)
        kva = min(_usual_load_kva(to_kv), feeding_kva if feeding_kva >= 1 else float("inf"))
    spot = Spot(kv, to_kv, frequency_hz, kva, loading.lagging_kvar.get(served, 0), shift_deg)
    return {**study, "buses": buses, "elements": [*elements, _completed(kind, given, kind.suited(spot))]}


def with_tie(study: Study, bus: str, to: str | None) -> Study:
    """The study with a closed tie from `bus` to `to`, or to a new section of its busbar."""
    section = _new_bus(study, _kv(study, bus))
    ends = {"from": bus, "to": to or section["id"]}
    tie = {"type": "cable", "id": free_name("tie", element_names(study)), **ends, "r_ohm": 0, "x_ohm": 0}
    buses = study["buses"] if to else [*study["buses"], section]
    return {**study, "buses": buses, "elements": [*study["elements"], tie]}


def with_preset(study: Study, name: str, label: str) -> Study:
    """The study with the typical values called `label` in one element. Those that they say are assumed."""

    def filled(element: Json) -> Json:
        values = TYPES[element["type"]].presets[label]
        merged = changed(element, values)
        before = [key for key in element.get("assumed", ()) if key in merged and key not in values]
        return changed(merged, {"assumed": [*before, *values.get("assumed", ())] or None})

    return {**study, "elements": [filled(e) if e.get("id") == name else e for e in study["elements"]]}
