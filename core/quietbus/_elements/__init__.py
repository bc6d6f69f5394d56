"""The types of element. Each is one file of this folder, and is registered by being here.

A file whose name starts with an underscore holds what several types share.
"""

import os
from importlib import import_module

from .._fields import common
from .._fields.shapes import Field, Json, Part, Switch, with_defaults
from ._bank import Bank
from ._base import REGISTERED, Element, Series, Shunt, Site, Spot, Supply, Tie, TwoPort
from ._doubt import Slip, Surroundings

__all__ = [
    "ELEMENT",
    "TYPES",
    "Bank",
    "Element",
    "Series",
    "Shunt",
    "Site",
    "Slip",
    "Spot",
    "Supply",
    "Surroundings",
    "Tie",
    "TwoPort",
    "as_filter",
    "built",
    "role_of",
]

# pkgutil would do, but importing it slows the page's start.
for _file in os.listdir(__path__[0]):
    if _file[0].isalpha() and _file.endswith((".py", ".pyc")):
        import_module(f"{__name__}.{_file.partition('.')[0]}")

#: By the name that a study gives as `type`, in the order of the editor's menu.
TYPES: dict[str, type[Element]] = {kind.type: kind for kind in sorted(REGISTERED, key=lambda k: k.rank)}

_LABELS = {name: kind.label for name, kind in TYPES.items()}
ELEMENT: tuple[Part, ...] = (
    common.ID,
    Switch(
        Field("type", "Type", "The kind of element.", "choice", choices=_LABELS),
        {name: kind.parts for name, kind in TYPES.items()},
    ),
    common.IN_SERVICE,
    common.ASSUMED,
)


def role_of(element: Json) -> str:
    """Whether a study's element is a "source", is in "series" between two buses, or is a "shunt"."""
    return TYPES[element["type"]].role


def as_filter(element: Json) -> Json:
    """A bank of any type in the fields of a filter. Any other element is as it was."""
    kind = TYPES[element.get("type", "filter")]
    return kind.as_filter(element) if issubclass(kind, Bank) else element


def built(element: Json, site: Site) -> Element:
    """The circuit model of a checked element."""
    kind = TYPES[element["type"]]
    return kind(with_defaults(kind.parts, element), site)
