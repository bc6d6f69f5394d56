"""Direct sizing."""

from .. import _examples
from .._equipment.sizing import plant
from .._equipment.sizing.answer import answer
from .._equipment.sizing.fields import METHODS, checked_request
from .._fields.shapes import Json, exported
from .study import checked_study

__all__ = ["add", "forms", "measure", "size"]


def forms() -> Json:
    return {
        "methods": [
            {"name": name, "label": label, "help": help, "parts": [exported(part) for part in parts]}
            for name, (label, help, parts) in METHODS.items()
        ],
        "examples": [{key: example[key] for key in ("label", "request")} for example in _examples.sizings()],
    }


def measure(study: object, bus: str | None, replace: bool) -> Json:
    plain = checked_study(study)
    bus = plant.chosen_bus(plain, bus)
    return {
        "bus": bus,
        "banks": plant.banks_at(plain, bus),
        "values": plant.measured(plain, bus, replace=replace),
    }


def size(request: object) -> Json:
    return answer(request)


def add(study: object, request: object, bus: str | None, replace: bool) -> Json:
    plain = checked_study(study)
    return plant.with_sized(plain, checked_request(request), plant.chosen_bus(plain, bus), replace=replace)
