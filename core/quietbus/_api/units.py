"""What a number typed with a unit comes to, for showing beside its field."""

from .._fields.units import typed_quantity

__all__ = ["convert"]


def convert(text: str, unit: str) -> float | None:
    """The number in `unit`. None where it cannot be read: checking the study says why."""
    number = typed_quantity(text, unit)
    return number if isinstance(number, float) and abs(number) < float("inf") else None
