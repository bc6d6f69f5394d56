"""The vocabulary in which a study's fields are defined. The checker, the form and the manual all read it."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, Required, TypedDict, cast

#: An object whose keys a tuple of field definitions gives, as plain JSON data.
Json = dict[str, Any]


class Study(TypedDict, total=False):
    """A checked study. `_study/fields.py` defines each key, and the keys of the objects inside."""

    format: Required[str]
    version: Required[int]
    title: str
    frequency_hz: Required[float]
    buses: Required[list[Json]]
    elements: Required[list[Json]]
    load_flow: bool
    summation: str
    triplens: str
    capacitor_standard: str
    assessment: Json
    scenarios: list[Json]
    replaced: list[Json]
    fitted: list[Json]
    measured: list[Json]
    options_compared: Json
    ripple_control_hz: float
    design: Json
    prices: Json
    finder: Json
    catalogue: Json
    installed: list[str]
    project: Json


def without(study: Study, *keys: str) -> Study:
    """A shallow copy without some of its optional keys."""
    return cast(Study, {key: value for key, value in study.items() if key not in keys})


FieldType = Literal[
    "number",
    "integer",
    "text",
    "id",  # a name that index paths use
    "choice",
    "flag",
    "bus",  # a bus's id
    "index",  # a dotted path into the results
    "range",  # [low, high]
    "numbers",  # a list of numbers
    "orders",  # a list of harmonic orders
    "names",  # a list of element ids or field keys
    "harmonics",  # [[order, magnitude, degrees], …]
    "order_limits",  # [[order, per cent], …]
    "settings",  # {"elements.ID.FIELD": value}
    "steps",  # {"ID.FIELD": number}
    "record",  # an object made of `parts`
    "records",  # a list of such objects
]

# No plant comes near these, and within them no formula overflows.
SMALLEST = 1e-9
LARGEST = 1e9


@dataclass(frozen=True)
class Field:
    """One key of an object. `example` is what a form starts with, and what a remedy suggests."""

    key: str
    label: str
    help: str
    type: FieldType = "number"
    unit: str = ""
    required: bool = True
    default: Any = None
    example: Any = None
    low: float = SMALLEST
    high: float = LARGEST
    choices: Mapping[Any, str] = field(default_factory=dict)
    #: A form may fold it away until it is asked for.
    advanced: bool = False
    parts: tuple["Part", ...] = ()


@dataclass(frozen=True)
class Way:
    """One way to give a thing."""

    label: str
    parts: tuple["Part", ...]

    @cached_property
    def keys(self) -> frozenset[str]:
        return frozenset(item.key for item in every_field(self.parts))


@dataclass(frozen=True)
class OneOf:
    """Alternative ways to give the same thing. The keys that are present tell which is meant."""

    label: str
    ways: tuple[Way, ...]


@dataclass(frozen=True)
class Switch:
    """A choice whose value decides which further fields there are."""

    on: Field
    cases: Mapping[str, tuple["Part", ...]]


Part = Field | OneOf | Switch


def optional(key: str, label: str, help: str, default: Any = None, **details: Any) -> Field:
    """A field that may be left out, and that a form folds away unless told otherwise."""
    return Field(key, label, help, required=False, default=default, **{"advanced": True, **details})


def either(label: str, *fields: Field) -> OneOf:
    """Alternatives of one field each."""
    return OneOf(label, tuple(Way(f"{item.label}, {item.unit}".rstrip(", "), (item,)) for item in fields))


def every_field(parts: tuple[Part, ...]) -> Iterator[Field]:
    """The fields of all alternatives and cases."""
    for part in parts:
        if isinstance(part, Field):
            yield part
        elif isinstance(part, OneOf):
            for way in part.ways:
                yield from every_field(way.parts)
        else:
            yield part.on
            for case in part.cases.values():
                yield from every_field(case)


def closest_way(options: OneOf, given: Mapping[str, Any], favoured: Collection[str] = ()) -> Way:
    """The way that has most of the favoured keys, then most of the given ones; of equals, the first."""
    return max(
        options.ways,
        key=lambda way: (len(way.keys.intersection(favoured)), len(way.keys.intersection(given))),
    )


def fields_in_use(
    parts: tuple[Part, ...], given: Mapping[str, Any], favoured: Collection[str] = ()
) -> Iterator[Field]:
    """The fields of the alternatives and cases that `given` has chosen."""
    for part in parts:
        if isinstance(part, Field):
            yield part
        elif isinstance(part, OneOf):
            yield from fields_in_use(closest_way(part, given, favoured).parts, given, favoured)
        else:
            yield part.on
            chosen = given.get(part.on.key) or part.on.default
            if isinstance(chosen, str):
                yield from fields_in_use(part.cases.get(chosen, ()), given, favoured)


# By the identity of a definition, which each entry keeps alive: the keys of its switches, and the defaults
# for each set of given keys and choices. A large plant has many elements, and few such sets.
_defaults: dict[int, tuple[tuple[Part, ...], list[str], dict[object, Json]]] = {}


def _switch_keys(parts: tuple[Part, ...]) -> Iterator[str]:
    for part in parts:
        if isinstance(part, OneOf):
            yield from (key for way in part.ways for key in _switch_keys(way.parts))
        elif isinstance(part, Switch):
            yield part.on.key
            yield from (key for case in part.cases.values() for key in _switch_keys(case))


def with_defaults(parts: tuple[Part, ...], given: Mapping[str, Any]) -> Json:
    """A checked object with the defaults of its absent fields filled in."""
    if id(parts) not in _defaults:
        _defaults[id(parts)] = parts, list(_switch_keys(parts)), {}
    _, switches, known = _defaults[id(parts)]
    key = (frozenset(given), *(str(given.get(switch)) for switch in switches))
    if key not in known:
        known[key] = {f.key: f.default for f in fields_in_use(parts, given) if f.default is not None}
    return {**known[key], **given}


def exported(part: Part) -> Json:
    """A definition as JSON, for the page's form."""
    if isinstance(part, OneOf):
        ways = [{"label": way.label, "parts": [exported(p) for p in way.parts]} for way in part.ways]
        return {"kind": "one_of", "label": part.label, "ways": ways}
    if isinstance(part, Switch):
        cases = {value: [exported(p) for p in parts] for value, parts in part.cases.items()}
        return {"kind": "switch", "on": exported(part.on), "cases": cases}
    plain = ("key", "label", "help", "type", "unit", "required", "default", "example", "advanced")
    described: Json = {"kind": "field", **{name: getattr(part, name) for name in plain}}
    if part.choices:
        described["choices"] = [{"value": value, "label": label} for value, label in part.choices.items()]
    if part.parts:
        described["parts"] = [exported(p) for p in part.parts]
    return described
