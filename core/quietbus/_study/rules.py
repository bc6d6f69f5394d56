"""Checks between the fields of one element. A field that was refused or is absent is passed over."""

from collections.abc import Iterator, Mapping
from typing import Any

from .._errors import shown
from .._fields.shapes import Json, Study, with_defaults
from .._fields.values import Checker, Place, nearest
from .element_fields import ELEMENT, SERIES_TYPES

#: A key, its problem and the remedy.
Objection = tuple[str, str, str]


def _lowest(value: Any) -> float:
    return float(value[0] if isinstance(value, list) else value)


def _buses(element: Json, bus_kv: Mapping[str, float | None]) -> Iterator[Objection]:
    for key in ("bus", "from", "to"):
        if key in element and element[key] not in bus_kv:
            yield key, "There is no such bus.", nearest(element[key], bus_kv)
    if element["type"] in SERIES_TYPES and "to" in element:
        one, other = (bus_kv.get(element.get(key, "")) for key in ("from", "to"))
        if element.get("from") == element["to"]:
            yield "to", "Both ends are on the same bus.", "Choose another bus, or add one."
        elif one and other and one != other and element["type"] != "transformer":
            problem = f"It joins {one:g} kV at {shown(element['from'])} to {other:g} kV."
            yield "to", problem, "Give both buses the same kv, or join them with a transformer."


def _transformer(element: Json) -> Iterator[Objection]:
    if {"load_loss_kw", "kva", "z_pct"} <= element.keys():
        most_kw = element["kva"] * element["z_pct"] / 100
        if element["load_loss_kw"] >= most_kw:
            yield (
                "load_loss_kw",
                "This loss needs more resistance than the whole impedance.",
                f"Enter it in kW, below {most_kw:g}.",
            )
    if element["cooling"] == "liquid" and element["hot_spot_rise_k"] <= element["top_oil_rise_k"]:
        yield (
            "hot_spot_rise_k",
            "The hot spot cannot be cooler than the oil.",
            "Enter its rise over ambient, not over the oil.",
        )


def _harmonic_source(element: Json, given: Json) -> Iterator[Objection]:
    if "spectrum" in element:
        in_pct = element["spectrum"].get("unit") == "%"
        for key, other in (("kw", "dpf"), ("dpf", "kw")):
            if given.get(key) in (None, "") and (in_pct or other in element):
                why = (
                    "A spectrum in % needs its fundamental"
                    if in_pct
                    else f"{other} alone does not give the fundamental"
                )
                yield key, f"{why}.", "Give both kw and dpf."
    if element.get("firing_deg", 0) + element.get("overlap_deg", 0) / 2 >= 89.5:
        yield (
            "overlap_deg",
            "The bridge would no longer draw power.",
            "Keep the firing angle and half the overlap below 89.5°.",
        )


def _values(element: Json, frequency_hz: float | None) -> Iterator[Objection]:
    if element["type"] in ("load", "zigzag") and element.get("r_ohm") == 0 == element.get("x_ohm"):
        yield (
            "r_ohm",
            "With no resistance and no reactance it is a short circuit.",
            "Enter its impedance, or switch it off.",
        )
    if element.get("steps_on", 0) > element.get("steps", 1):
        yield (
            "steps_on",
            f"The bank has {element.get('steps', 1)} in all.",
            "Switch on fewer, or give it more steps.",
        )
    if frequency_hz and "tuned_hz" in element and _lowest(element["tuned_hz"]) < 1.01 * frequency_hz:
        yield (
            "tuned_hz",
            "A filter is tuned above the mains frequency.",
            f"Enter more than {1.01 * frequency_hz:g} Hz.",
        )
    if (
        "order2" in element
        and not isinstance(element["order2"], list)
        and element["order2"] == element.get("order")
    ):
        yield "order2", "Both tuned orders are the same.", "Choose another order, or a single-tuned filter."


def check_element(checker: Checker, element: Json, given: object, place: Place, study: Study) -> None:
    """`element` is what the checker made of `given`."""
    if "type" not in element or not isinstance(given, dict):
        return
    filled = with_defaults(ELEMENT, element)
    objections = list(_values(filled, study.get("frequency_hz")))
    if "buses" in study:
        objections += _buses(filled, {bus["id"]: bus.get("kv") for bus in study["buses"] if "id" in bus})
    if filled["type"] == "transformer":
        objections += _transformer(filled)
    elif filled["type"] == "harmonic_source":
        objections += _harmonic_source(filled, given)
    for key, problem, remedy in objections:
        checker.refuse(place.key(key), problem, remedy, *([filled[key]] if key in filled else []))
