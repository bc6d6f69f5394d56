"""A study's loads as rows of a table, and edits to that table's cells. The study need not be valid."""

from dataclasses import replace
from typing import Any, TypedDict

from .._elements import TYPES
from .._errors import Finding, InputError, shown
from .._fields.shapes import Field, Json, Study
from .._fields.units import KW_PER_HP
from .._fields.values import Checker, Place
from . import edit
from .loads import KINDS, UNKNOWN_INDUCTORS, Load, element_of, free_name, inductors_in, inductors_text, tidy

#: The kind of a row whose element has a published spectrum that no other kind stands for.
SPECTRUM = "spectrum"
_NUMBERS = {
    "quantity": Field("quantity", "Quantity", "", "integer", low=1, high=1000, example=2),
    "rating": Field("rating", "Rating", "", high=100_000, example=55),
    "load_pct": Field("load_pct", "Load", "", unit="%", high=150, example=80),
}
_INDUCTOR_KEYS = ("reactor_pct", "reactor_mh", "choke_pct", "choke_mh")
#: The fields that each cell decides. The element keeps its others.
_POWER_KEYS = ("rated_kw", "rated_hp", "quantity", "load_pct", "kw", "motor_kva", "nameplate")


class LoadRow(TypedDict):
    tag: str
    kind: str
    quantity: int
    rating: float
    unit: str
    #: None where it is assumed to run at its rating.
    load_pct: float | None
    #: None where it is not a drive; empty where it is unknown.
    reactor: str | None
    bus: str
    in_service: bool


def load_buses(study: Study) -> list[str]:
    """The buses that may be meant for a load: those that have one, and those that feed no other bus."""
    buses = [bus["id"] for bus in study["buses"]]
    elements = [element for element in study["elements"] if element.get("type") in TYPES]
    roles = [(element, TYPES[element["type"]]) for element in elements]
    loaded = {
        e.get("bus") for e, kind in roles if kind.role == "shunt" and not (kind.is_bank or kind.is_remedy)
    }
    fed_through = {e.get("from") for e, kind in roles if kind.role == "series"}
    return [bus for bus in buses if bus in loaded or bus not in fed_through] or buses


def _number(holder: Any, key: str) -> float | None:
    value = holder.get(key) if isinstance(holder, dict) else None
    return value if isinstance(value, int | float) and not isinstance(value, bool) else None


def _load_of(element: Json) -> Load | None:
    """The row of an element that is given by its power."""
    matching = [
        name for name, kind in KINDS.items() if all(element.get(k) == v for k, v in kind.fields.items())
    ]
    kind = matching[-1] if matching else SPECTRUM if element.get("type") == "harmonic_source" else None
    is_drive = kind in KINDS and KINDS[kind].is_drive
    nameplate, kw = element if is_drive else element.get("nameplate"), _number(element, "kw")
    hp = _number(nameplate, "rated_hp")
    rating = hp or _number(nameplate, "rated_kw") or (None if is_drive else kw)
    if kind is None or not rating or (kw is None and not is_drive):
        return None
    quantity, efficiency_pct = (
        _number(nameplate, "quantity") or 1,
        _number(nameplate, "efficiency_pct") or 100,
    )
    unit_kw = rating * (KW_PER_HP if hp else 1)
    if kw is None:
        load_pct = _number(element, "load_pct") or 100
    else:
        load_pct = round(efficiency_pct * kw / unit_kw / (1 if is_drive else quantity), 2)
    is_assumed = load_pct == 100 and not {"kw", "load_pct"}.isdisjoint(element.get("assumed", ()))
    return Load(
        element["id"],
        kind,
        rating,
        "hp" if hp else "kW",
        int(quantity),
        load_pct=None if is_assumed else load_pct,
        efficiency_pct=efficiency_pct,
        dpf=_number(element, "dpf"),
        bus=str(element.get("bus", "")),
        in_service=element.get("in_service") is not False,
    )


def row_of(element: Json) -> LoadRow | None:
    if not (load := _load_of(element)):
        return None
    return {
        "tag": load.tag,
        "kind": load.kind,
        "quantity": load.quantity,
        "rating": load.rating,
        "unit": load.unit,
        "load_pct": load.load_pct,
        "reactor": inductors_text(element) if load.kind in KINDS and KINDS[load.kind].has_inductors else None,
        "bus": load.bus,
        "in_service": load.in_service,
    }


def _refusal(cell: str, problem: str, remedy: str, value: object) -> InputError:
    return InputError(Finding(cell, problem, remedy, shown(value), (cell,)))


def _with_cell(load: Load, cell: str, value: Any) -> Load:
    """`load` with what was typed or chosen in one cell."""
    if cell == "reactor":
        inductors = inductors_in(value)
        if inductors is None or any(v > 25 for key, v in inductors.fields.items() if key.endswith("pct")):
            remedy = "Write it like 3 %, 0.5 mH, 4 % choke or none. Leave it empty if you don't know."
            raise _refusal(cell, "This is not a reactor or a choke.", remedy, value)
        return replace(load, inductors=inductors if inductors.fields else UNKNOWN_INDUCTORS)
    if cell not in _NUMBERS:
        return replace(load, **{cell: value})
    if cell != "rating" and not str(value).strip():
        return replace(load, quantity=1) if cell == "quantity" else replace(load, load_pct=None)
    field = _NUMBERS[cell]
    if cell == "rating":
        typed_unit = str(value).strip().lower()[-2:]
        load = replace(load, unit={"hp": "hp", "kw": "kW"}.get(typed_unit, load.unit))
        field = replace(field, unit=load.unit)
    checker = Checker(typed=True)
    number = checker.value(field, value, Place().key(cell))
    if checker.findings:
        raise InputError(checker.findings)
    return replace(load, **{cell: number})


def with_row(study: Study, cells: Json) -> Study:
    """The study with one more load. `cells` has what was typed in a `LoadRow`."""
    load = Load("", "drive", 0)
    for cell in ("kind", "unit", "rating", "quantity", "load_pct", "reactor", "bus", "in_service"):
        load = _with_cell(load, cell, cells[cell]) if cells.get(cell) is not None else load
    name = free_name(cells.get("tag", "").strip() or load.kind, {e["id"] for e in study["elements"]})
    return {**study, "elements": [*study["elements"], element_of(replace(load, tag=name))]}


def with_cell(study: Study, name: str, cell: str, value: Any) -> Study:
    """The study with one cell of the load `name` changed."""
    element: Json = next((each for each in study["elements"] if each["id"] == name), {})
    if not (load := _load_of(element)):
        raise _refusal(cell, "This load is no longer in the study.", "Enter it again.", name)
    if cell == "tag":
        others = {each["id"] for each in study["elements"]} - {name}
        if not value.strip() or free_name(value, ()) in others:
            raise _refusal(cell, "Each load needs a tag of its own.", "Choose another.", value)
        return edit.renamed(study, "element", name, free_name(value, ()))
    changed = _changed(element, _with_cell(load, cell, value), cell)
    return {**study, "elements": [changed if each is element else each for each in study["elements"]]}


def _changed(element: Json, load: Load, cell: str) -> Json:
    if cell == "kind":
        fresh = element_of(replace(load, efficiency_pct=None, dpf=None))
        is_bridge = "active" not in (fresh.get("front_end"), element.get("front_end"))
        if not (fresh["type"] == element["type"] == "drive" and is_bridge):
            return fresh
        is_unknown = (
            element.get("assumed") and "reactor_pct" in element["assumed"] and "choke_pct" not in element
        )
        keys: tuple[str, ...] = ("pulses", "reactor_pct") if is_unknown else ("pulses",)
    else:
        fresh = element_of(replace(load, kind="other") if load.kind == SPECTRUM else load)
        keys = (
            _INDUCTOR_KEYS if cell == "reactor" else (cell,) if cell in ("bus", "in_service") else _POWER_KEYS
        )
    if "kvar" in element and "kw" in keys and element["kw"] and _number(element, "kvar") is not None:
        element = element | {"kvar": tidy(element["kvar"] * fresh["kw"] / element["kw"])}
    assumed = [key for key in element.get("assumed", ()) if key not in keys]
    assumed += [key for key in fresh.get("assumed", ()) if key in keys]
    kept = {key: value for key, value in element.items() if key not in (*keys, "assumed")}
    return (
        kept | {key: fresh[key] for key in keys if key in fresh} | ({"assumed": assumed} if assumed else {})
    )
