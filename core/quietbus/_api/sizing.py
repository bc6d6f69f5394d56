"""Direct sizing: its forms, a request's starting values from a study, the answer, and putting that in."""

from typing import TypedDict

from .. import _examples
from .._equipment.sizing import plant
from .._equipment.sizing.answer import SizingResult, answer
from .._equipment.sizing.fields import METHODS, checked_request
from .._fields.shapes import Json, Study, exported
from .study import checked_study

__all__ = ["add", "forms", "measure", "size"]


class SizingMethod(TypedDict):
    """`parts` are its field definitions."""

    name: str
    label: str
    help: str
    parts: list[Json]


class SizingExample(TypedDict):
    label: str
    request: Json


class SizingForms(TypedDict):
    methods: list[SizingMethod]
    examples: list[SizingExample]


class SizingStart(TypedDict):
    """A bus, the banks in service there, and what its feeder carries, in the fields of a request."""

    bus: str
    banks: list[str]
    values: Json


def forms() -> SizingForms:
    return {
        "methods": [
            {"name": name, "label": label, "help": help, "parts": [exported(part) for part in parts]}
            for name, (label, help, parts) in METHODS.items()
        ],
        "examples": [{"label": given["label"], "request": given["request"]} for given in _examples.sizings()],
    }


def measure(study: object, bus: str | None, replace: bool) -> SizingStart:
    """At `bus`, or where a bank is likeliest to go. With `replace`, without the banks that are there."""
    plain = checked_study(study)
    bus = plant.chosen_bus(plain, bus)
    return {
        "bus": bus,
        "banks": plant.banks_at(plain, bus),
        "values": plant.measured(plain, bus, replace=replace),
    }


def size(request: object) -> SizingResult:
    return answer(request)


def add(study: object, request: object, bus: str | None, replace: bool) -> Study:
    """The study with the sized filters on a bus. With `replace`, the banks there are switched off."""
    plain = checked_study(study)
    return plant.with_sized(plain, checked_request(request), plant.chosen_bus(plain, bus), replace=replace)
