"""Renaming and removing, with every reference kept right. The study need not be valid: it is being edited."""

import copy
from collections.abc import Callable
from typing import Any, Literal

from .._fields.shapes import Json, Study

Kind = Literal["bus", "element"]

_BUS_KEYS = ("bus", "from", "to")
_LISTS = {"bus": "buses", "element": "elements"}


def _objects(holder: Any, key: str) -> list[Json]:
    items = holder.get(key) if isinstance(holder, dict) else None
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def _rekeyed(holder: Any, key: str, new_key: Callable[[str], str | None]) -> None:
    if isinstance(holder, dict) and isinstance(holder.get(key), dict):
        holder[key] = {new: value for old, value in holder[key].items() if (new := new_key(old)) is not None}


def _relisted(holder: Any, key: str, old: str, new: str | None) -> None:
    if isinstance(holder, dict) and isinstance(holder.get(key), list):
        holder[key] = [new if name == old else name for name in holder[key] if name != old or new]


def _drop(holder: Any, key: str, is_gone: Callable[[Json], bool]) -> None:
    if any(map(is_gone, _objects(holder, key))):
        holder[key] = [item for item in _objects(holder, key) if not is_gone(item)]
        if not holder[key]:
            del holder[key]


def _redirect_records(study: Study, kind: Kind, old: str, new: str | None) -> None:
    """Keeps the metered elements, the measurements and the record of fitted remedies right."""
    assessment = study.get("assessment")
    if kind == "element" and isinstance(assessment, dict):
        _relisted(assessment, "pcc_elements", old, new)
        if assessment.get("pcc_elements") == []:
            del assessment["pcc_elements"]
    if kind == "element":
        _relisted(study, "installed", old, new)
    if new is None:
        _drop(study, "measured", lambda record: record.get(kind) == old)
    for record in _objects(study, "measured"):
        if record.get(kind) == old:
            record[kind] = new
        if kind == "element":
            _relisted(record, "switched_on", old, new)
    for record in _objects(study, "fitted"):
        _relisted(record, _LISTS[kind], old, new)
        if kind == "element" and new is None:
            _drop(record, "was", lambda was: was.get("id") == old)
    _drop(study, "fitted", lambda record: not any(record.get(key) for key in ("elements", "buses", "was")))


def _moved(path: Any, old_prefix: str, new_prefix: str | None) -> Any:
    if not (isinstance(path, str) and path.startswith(old_prefix)):
        return path
    return None if new_prefix is None else new_prefix + path.removeprefix(old_prefix)


def _redirect(study: Study, kind: Kind, old: str, new: str | None) -> None:
    """Points scenarios and the design at the new name, or drops what speaks of a removed one."""
    prefixes = (f"{_LISTS[kind]}.{old}.", None if new is None else f"{_LISTS[kind]}.{new}.")
    for scenario in _objects(study, "scenarios"):
        _rekeyed(scenario, "set", lambda path: _moved(path, *prefixes))
        for key in ("off", "on") if kind == "element" else ():
            _relisted(scenario, key, old, new)
    _redirect_records(study, kind, old, new)
    design = study.get("design")
    if not isinstance(design, dict):
        return
    # An objective is never dropped: the search will say that its subject has gone.
    for key in {"minimise", "maximise"} & design.keys():
        design[key] = _moved(design[key], *prefixes) or design[key]
    if "limits" in design:
        limits = [
            {**limit, "index": _moved(limit.get("index", ""), *prefixes)}
            for limit in _objects(design, "limits")
        ]
        design["limits"] = [limit for limit in limits if limit["index"] is not None]
    if kind == "element":
        _rekeyed(design, "steps", lambda key: _moved(key, f"{old}.", new and f"{new}."))


def renamed(study: Study, kind: Kind, old: str, new: str) -> Study:
    study = copy.deepcopy(study)
    parts = [*_objects(study, "elements"), *_objects(study.get("design"), "branches")]
    parts += _objects(study, "replaced")
    parts += [was for record in _objects(study, "fitted") for was in _objects(record, "was")]
    references = [(item, "id") for item in (_objects(study, "buses") if kind == "bus" else parts)]
    if kind == "bus":
        parts += _objects(study.get("assessment"), "further_buses")
        references += [(part, key) for part in parts for key in _BUS_KEYS]
        references += [
            (item, key) for item in study.values() if isinstance(item, dict) for key in ("pcc", "bus")
        ]
    for holder, key in references:
        if holder.get(key) == old:
            holder[key] = new
    _redirect(study, kind, old, new)
    return study


def removed(study: Study, kind: Kind, name: str) -> Study:
    """Without an element, or without a bus and all that is connected to it."""
    study = copy.deepcopy(study)
    design = study.get("design")

    def is_on_it(part: Json) -> bool:
        return kind == "bus" and name in (part.get(key) for key in _BUS_KEYS)

    parts = [*_objects(study, "elements"), *_objects(design, "branches")]
    gone = [part.get("id", "") for part in parts if is_on_it(part)] if kind == "bus" else [name]
    study["elements"] = [element for element in _objects(study, "elements") if element.get("id") not in gone]
    if kind == "bus":
        study["buses"] = [bus for bus in _objects(study, "buses") if bus.get("id") != name]
        _redirect(study, "bus", name, None)
        _drop(study.get("assessment"), "further_buses", is_on_it)
        if isinstance(finder := study.get("finder"), dict) and is_on_it(finder):
            del finder["bus"]
        if "replaced" in study:
            study["replaced"] = [bank for bank in _objects(study, "replaced") if not is_on_it(bank)]
        if isinstance(design, dict):
            design["branches"] = [branch for branch in _objects(design, "branches") if not is_on_it(branch)]
            if not design["branches"]:
                del study["design"]
    # A branch of the design brings its filter back, so what speaks of that filter stays.
    planned = [branch.get("id") for branch in _objects(study.get("design"), "branches")]
    for element in gone:
        if element not in planned:
            _redirect(study, "element", element, None)
    return study
