"""Harmonic studies and passive filter design for industrial power systems.

The names in `__all__` are the public interface. Every module is private, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

__all__ = [
    "Channel",
    "Design",
    "Finding",
    "InputError",
    "Measurement",
    "Results",
    "design",
    "edit",
    "examples",
    "link",
    "load",
    "read_measurement",
    "save",
    "solve",
    "to_opendss",
]

if TYPE_CHECKING:
    from ._errors import Finding, InputError
    from ._loading import load, save
    from ._meters import Channel, Measurement, read_measurement
    from ._python import Design, Results, design, edit, examples, link, solve, to_opendss
else:
    _HOMES = {
        **dict.fromkeys(__all__, "_python"),
        **dict.fromkeys(("Finding", "InputError"), "_errors"),
        **dict.fromkeys(("load", "save"), "_loading"),
        **dict.fromkeys(("Channel", "Measurement", "read_measurement"), "_meters"),
    }

    # The page imports this package too, and should wait only for the parts that it uses.
    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
