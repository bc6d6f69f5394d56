"""A study with any of its fields changed, each named by a dotted path."""

import copy
from collections.abc import Mapping
from typing import Any, cast

from .._errors import Finding, InputError, shown
from .._fields.shapes import Field, Json, Part, Study, every_field, fields_in_use
from .._fields.values import nearest
from .fields import STUDY


def _refusal(path: str, problem: str, remedy: str) -> InputError:
    return InputError(Finding(shown(path), problem, remedy))


def _item(items: list[Json], key: str, path: str, field: Field) -> Json:
    """The record with this id or name, or else at this position."""
    names = [item.get("id", item.get("name")) for item in items]
    if key in names:
        return items[names.index(key)]
    if key.isdecimal() and int(key) < len(items):
        return items[int(key)]
    what = "element" if field.key == "elements" else f"entry in {field.key}"
    raise _refusal(path, f"There is no such {what}.", nearest(key, filter(None, names)))


def _holder(study: Study, path: str) -> tuple[Json, tuple[Part, ...], str]:
    """The object in which a path ends, its fields, and the last key. A record that is absent is added."""
    holder = cast(Json, study)
    parts, keys = STUDY, path.split(".")
    while len(keys) > 1:
        nested = {field.key: field for field in every_field(parts) if field.parts}
        key, *keys = keys
        if key not in nested:
            raise _refusal(path, f"{shown(key)} holds no fields.", nearest(key, nested))
        parts = nested[key].parts
        if nested[key].type == "record":
            holder = holder.setdefault(key, {})
        elif len(keys) == 1:
            raise _refusal(path, "This is a whole entry, not a field of one.", f"Write {key}.ID.FIELD.")
        else:
            holder, keys = _item(holder.get(key, []), keys[0], path, nested[key]), keys[1:]
    return holder, parts, keys[0]


def with_changes(study: Study, changes: Mapping[str, Any]) -> Study:
    """A copy, not yet checked. None removes a field, and a field displaces its alternatives."""
    study = copy.deepcopy(study)
    by_holder: dict[int, tuple[Json, tuple[Part, ...], Json]] = {}
    for path, value in changes.items():
        holder, parts, key = _holder(study, str(path))
        by_holder.setdefault(id(holder), (holder, parts, {}))[2][key] = value
    for holder, parts, own in by_holder.values():
        merged = {key: value for key, value in {**holder, **own}.items() if value is not None}
        in_use = {field.key for field in fields_in_use(parts, merged, own.keys() & merged.keys())}
        holder.clear()
        holder.update({key: value for key, value in merged.items() if key in in_use or key in own})
    return study
