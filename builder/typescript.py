"""Writes the page's types from the core: API functions' annotations, the study's fields and the indices."""

import importlib
import inspect
import json
import pkgutil
from collections import abc
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, get_args, get_origin

from builder.annotations import Translator, array, comment, hints, member, record, union

Json = dict[str, Any]

_FIELD_TYPES = {
    **dict.fromkeys(("number", "integer"), "number"),
    **dict.fromkeys(("text", "id", "bus", "index"), "string"),
    **dict.fromkeys(("numbers", "orders"), "number[]"),
    **dict.fromkeys(("harmonics", "order_limits"), "number[][]"),
    "flag": "boolean",
    "range": "[number, number]",
    "names": "string[]",
    "settings": "{ [path: string]: unknown }",
    "steps": "{ [path: string]: number }",
}
# An index that is undefined, such as the distortion of no current, is null.
_INDEX_TYPES = {"flag": "boolean | null", "spectrum": "(number | null)[]", "list": "number[]"}
# Deepest first, since one path begins with another.
_SCOPES = {
    "elements.ID.parts.PART": "PartIndices",
    "elements.ID": "ElementIndices",
    "buses.ID": "BusIndices",
}
_HELPERS = """\
/** What a function of the core gives, such as Result<"study.view">. */
export type Result<Name extends keyof Calls | keyof Jobs> = (Calls & Jobs)[Name]["result"];
"""
_RESERVED = ("Calls", "Jobs", "Result")


def source() -> str:
    """The text of web/src/generated/api.ts."""
    from quietbus._fields.shapes import exported
    from quietbus._indices.table import described
    from quietbus._study.fields import STUDY

    declared = study_types([exported(part) for part in STUDY]) | index_types(described())
    return module(api_functions(), declared)


def module(functions: Mapping[str, Callable[..., Any]], declared: Mapping[str, str]) -> str:
    """The types of these functions, by the names that the page calls them by, and the `declared` ones."""
    translator = Translator([*declared, *_RESERVED])
    tables: dict[str, list[str]] = {"Calls": [], "Jobs": []}
    for name, function in functions.items():
        table, signature = _signature(function, translator)
        tables[table].append(member(name, signature, about=function.__doc__ or ""))
    return translator.finished(
        "\n".join(
            [
                "// Written from the core by builder/typescript.py at every build.\n",
                f"{comment('What `call` can ask for.')}export type Calls = {record(tables['Calls'])};\n",
                f"{comment('What `run` can start.')}export type Jobs = {record(tables['Jobs'])};\n",
                _HELPERS,
                *(f"export type {name} = {text};\n" for name, text in declared.items()),
            ]
        )
    )


def api_functions() -> dict[str, Callable[..., Any]]:
    functions: dict[str, Callable[..., Any]] = {}
    for found in pkgutil.iter_modules(importlib.import_module("quietbus._api").__path__):
        api = importlib.import_module(f"quietbus._api.{found.name}")
        functions |= {f"{found.name}.{name}": getattr(api, name) for name in getattr(api, "__all__", ())}
    return dict(sorted(functions.items()))


def _signature(function: Callable[..., Any], translator: Translator) -> tuple[str, str]:
    annotated = hints(function)
    arguments = [
        member(name, translator.type_of(annotated.get(name, Any)), optional=one.default is not one.empty)
        for name, one in inspect.signature(function).parameters.items()
        # Files travel beside the arguments.
        if name != "files" and one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)
    ]
    members = [member("args", record(arguments))]
    returned = annotated.get("return", Any)
    if get_origin(returned) not in (abc.Generator, abc.Iterator):
        return "Calls", record([*members, member("result", translator.type_of(returned))])
    progress, _, result = (*get_args(returned), None, None)[:3]
    members += [
        member("progress", translator.type_of(progress)),
        member("result", translator.type_of(result)),
    ]
    return "Jobs", record(members)


def study_types(parts: list[Json]) -> dict[str, str]:
    """`Study`, `StudyElement` and a type for each element, from the field definitions that the form gets."""
    element = next(part for part in parts if part.get("key") == "elements")["parts"]
    switch = next(part for part in element if part["kind"] == "switch" and part["on"]["key"] == "type")
    shared = [part for part in element if part is not switch]
    each = {
        _type_name(name) + "Element": _object([{**switch["on"], "choices": [{"value": name}]}, *shared, *own])
        for name, own in switch["cases"].items()
    }
    return {"Study": _object(parts, elements="StudyElement[]"), "StudyElement": union(each), **each}


def _type_name(key: str) -> str:
    return key.title().replace("_", "")


def _fields(parts: Iterable[Json], *, certain: bool = True) -> Iterator[tuple[Json, bool]]:
    """Each field, and whether it is always there: one among alternatives is not."""
    for part in parts:
        if part["kind"] == "field":
            yield part, certain and part["required"]
        elif part["kind"] == "switch":
            yield from _fields([part["on"]], certain=certain)
            for case in part["cases"].values():
                yield from _fields(case, certain=False)
        else:
            for alternative in part["ways"]:
                yield from _fields(alternative["parts"], certain=False)


def _object(parts: Iterable[Json], *, ranges: bool = False, **named: str) -> str:
    by_key: dict[str, list[tuple[Json, bool]]] = {}
    for field, always in _fields(parts):
        by_key.setdefault(field["key"], []).append((field, always))
    return record(
        member(
            key,
            named.get(key) or union(_field_type(field, ranges) for field, _ in uses),
            optional=not any(always for _, always in uses),
            about=", ".join(filter(None, (uses[0][0]["label"], uses[0][0]["unit"]))),
        )
        for key, uses in by_key.items()
    )


def _field_type(field: Json, ranges: bool) -> str:
    if ranges and field["type"] == "number":
        return "number | [number, number]"
    if field["type"] == "choice":
        return union(json.dumps(choice["value"]) for choice in field["choices"])
    if field["type"] in ("record", "records"):
        # In a design problem's branches, any number that is not a count may be a range to search.
        inner = _object(field.get("parts", ()), ranges=field["key"] == "branches")
        return inner if field["type"] == "record" else array(inner)
    return _FIELD_TYPES.get(field["type"], "unknown")


def index_types(rows: list[Json]) -> dict[str, str]:
    """`BusIndices`, `ElementIndices` and so on, and `Indices`, which nests them as a case's results do."""
    shapes = _index_shapes()
    members: dict[str, dict[str, str]] = {}
    for row in rows:
        scope = next((s for s in _SCOPES if row["path"].startswith(f"{s}.")), row["path"].partition(".")[0])
        key, _, below = row["path"].removeprefix(f"{scope}.").partition(".")
        kind = _INDEX_TYPES.get(shapes[row["path"]], "number | null")
        if below:
            kind = f"{{ [key: string]: {kind} }}"
        about = ", ".join(filter(None, (row["label"], row["unit"])))
        members.setdefault(scope, {})[key] = member(key, kind, optional=bool(row["types"]), about=about)
    members["elements.ID"]["parts"] = member("parts", "{ [label: string]: PartIndices }", optional=True)
    names = {scope: _SCOPES.get(scope) or f"{_type_name(scope)}Indices" for scope in members}
    nested = [
        member("buses", "{ [id: string]: BusIndices }"),
        member("elements", "{ [id: string]: ElementIndices }"),
        *(member(s, name, optional=s != "totals") for s, name in names.items() if s not in _SCOPES),
    ]
    return {"Indices": record(nested), **{names[s]: record(found.values()) for s, found in members.items()}}


def _index_shapes() -> dict[str, str]:
    from quietbus._indices.table import TABLE

    return {f"{scope}.{index.key}": index.shape for scope, indices in TABLE.items() for index in indices}
