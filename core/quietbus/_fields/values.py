"""Checks JSON against field definitions, and gives it back in its plain form."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from .._errors import Finding, InputError, Location, shown
from .._text import is_ambiguous
from .common import MAX_ORDER
from .filters import VALUE_KEYS
from .shapes import SMALLEST, Field, Json, Part, Switch, every_field, fields_in_use
from .units import WrongUnit, split_unit, typed_quantity

MAX_FINDINGS = 200
_MAX_ID_CHARACTERS = 80
_MAX_TEXT_CHARACTERS = 20_000
_MAX_LIST = 2000

_ORDER = Field("order", "Order", "", "integer", low=2, high=MAX_ORDER, example=5)
_MAGNITUDE = Field("magnitude", "Magnitude", "", low=0, example=10)
_ANGLE = Field("angle", "Angle", "", unit="°", low=-1e5, high=1e5, example=0)
_LIMIT = Field("limit", "Limit", "", unit="%", high=1000, example=3)
_STEP = Field("step", "Step", "", example=0.01)
_SEARCHABLE = VALUE_KEYS | {"rated_kv"}


@dataclass(frozen=True)
class Place:
    """Where a value is: as a message names it, and as keys and positions."""

    name: str = ""
    at: Location = ()

    def key(self, key: str) -> "Place":
        safe = key if key.isprintable() and len(key) <= 2 * _MAX_ID_CHARACTERS else shown(key)
        return Place(f"{self.name}.{safe}" if self.name else safe, (*self.at, key))

    def item(self, position: int, given: object = None) -> "Place":
        name = given.get("id") if isinstance(given, dict) else None
        return Place(
            f"{self.name}.{name}" if _is_id(name) else f"{self.name}[{position}]", (*self.at, position)
        )


def _is_id(value: object) -> bool:
    return (
        isinstance(value, str)
        and 0 < len(value) <= _MAX_ID_CHARACTERS
        and value.isprintable()
        and not value.isspace()
        and "." not in value
    )


def _most_like(wanted: str, known: Iterable[str]) -> list[str]:
    """The one known name that is close to a mistyped one, if any is."""
    import difflib  # Only mistakes need it, so the page's start does not wait for it.

    return difflib.get_close_matches(wanted[:_MAX_ID_CHARACTERS].lower(), known, n=1)


def nearest(wanted: object, known: Iterable[object], otherwise: str = "Use one of") -> str:
    """A remedy: the known name that was probably meant, or else a list of them."""
    names = {str(name).lower(): name for name in known}
    close = _most_like(str(wanted), names)
    if close:
        return f"Did you mean {shown(names[close[0]])}?"
    listed = ", ".join(map(shown, list(names.values())[:24]))
    return f"{otherwise}: {listed}{', …' if len(names) > 24 else ''}." if names else "Remove it."


def _bounds(field: Field, value: float) -> str:
    unit = f" {field.unit}" if field.unit else ""
    if value > field.high:
        return f"at most {field.high:g}{unit}"
    return "above 0" if field.low == SMALLEST and value <= 0 else f"at least {field.low:g}{unit}"


def _read(field: Field, text: str) -> float | WrongUnit | None:
    is_fraction = not field.unit and field.high == 1 and text.rstrip().endswith("%")
    return typed_quantity(text, "pu" if is_fraction else field.unit)


class Checker:
    """Collects findings. A value that is refused is left out of what is given back.

    With `typed`, a number may be the text that someone typed, with or without a unit, and empty text
    means no value.
    """

    def __init__(self, *, typed: bool = False) -> None:
        self.typed = typed
        self.findings: list[Finding] = []

    def refuse(self, place: Place, problem: str, remedy: str, *value: object) -> None:
        self.add(Finding(place.name, problem, remedy, shown(*value) if value else None, place.at))

    def worded(self, for_form: str, for_file: str) -> str:
        """Whoever types in a form sees no JSON."""
        return for_form if self.typed else for_file

    def _misshapen(self, place: Place, problem: str, remedy: str, value: object) -> None:
        """Refuses a value of the wrong JSON type."""
        problem = self.worded("This cannot be read.", problem)
        self.refuse(place, problem, self.worded("Enter it again, or remove it.", remedy), value)

    def add(self, finding: Finding) -> None:
        self.findings.append(finding)
        if len(self.findings) >= MAX_FINDINGS:
            raise InputError([*self.findings, Finding("study", "There may be more.", "Correct these first.")])

    def record(self, parts: tuple[Part, ...], given: object, place: Place) -> Json | None:
        if not isinstance(given, dict):
            self._misshapen(place, "This must be an object.", "Write its fields between { and }.", given)
            return None
        emptied = dict.fromkeys(key for key, value in given.items() if self._is_empty(value))
        given = {str(key): value for key, value in given.items() if key not in emptied}
        # A field that was emptied in the form still tells which way is meant, where the others do not.
        fields = {field.key: field for field in fields_in_use(parts, {**emptied, **given}, given)}
        undecided = self._undecided(parts, given)
        plain: Json = {}
        misspelt = set()
        for key, value in given.items():
            if key in fields:
                found = self.value(fields[key], value, place.key(key))
                plain.update({} if found is None else {key: found})
            elif not undecided:
                misspelt.update(self._stray(parts, fields, given, key, place))
        for key, field in fields.items():
            if field.required and key not in given and key not in misspelt:
                self.refuse(place.key(key), f"{field.label} is missing.", self._suggestion(field))
        return plain

    def _is_empty(self, value: object) -> bool:
        return value is None or (self.typed and isinstance(value, str) and not value.strip())

    @staticmethod
    def _undecided(parts: tuple[Part, ...], given: Json) -> bool:
        """Whether a wrong type or topology leaves it open which other fields there should be."""
        for part in parts:
            if isinstance(part, Switch):
                chosen = given.get(part.on.key, part.on.default)
                if not isinstance(chosen, str) or chosen not in part.on.choices:
                    return True
                if Checker._undecided(part.cases.get(chosen, ()), given):
                    return True
        return False

    def _stray(
        self, parts: tuple[Part, ...], fields: dict[str, Field], given: Json, key: str, place: Place
    ) -> list[str]:
        """Refuses a key that is not in use, and gives the absent one that it was probably meant for."""
        other_way = {field.key for field in fields_in_use(parts, given, [key])}
        if key in other_way:
            keys = [name for name in given if name in fields and name not in other_way]
            rivals = ", ".join(self.worded(fields[name].label, name) for name in keys)
            self.refuse(
                place.key(key),
                f"It gives the same thing as {rivals}.",
                "Keep only one of the two ways.",
                given[key],
            )
            return []
        known = dict.fromkeys([*fields, *(field.key for field in every_field(parts))])
        absent = [name for name in known if name not in given and self._fits(parts, given, name)]
        self.refuse(
            place.key(key),
            "There is no such field here.",
            self.worded("Remove it.", nearest(key, absent, "Remove it, or use one of")),
            given[key],
        )
        return _most_like(key, absent)

    @staticmethod
    def _fits(parts: tuple[Part, ...], given: Json, key: str) -> bool:
        return any(field.key == key for field in fields_in_use(parts, given, [key]))

    def _suggestion(self, field: Field) -> str:
        if field.choices:
            return self.worded("Choose one from the list.", nearest("", field.choices, "Choose one of"))
        if field.type in ("number", "integer"):
            unit = f" in {field.unit}" if field.unit else ""
            return f"Enter a number{unit}" + ("." if field.example is None else f", such as {field.example}.")
        return f"Add it. {field.help}"

    def value(self, field: Field, value: object, place: Place) -> Any:
        if (
            field.type == "number"
            and isinstance(value, list | tuple)
            and field.key in _SEARCHABLE
            and place.at[:2] == ("design", "branches")
        ):
            return self._range(field, value, place)
        check: Callable[[Field, Any, Place], Any] = getattr(self, f"_{field.type}")
        return check(field, value, place)

    def _number(self, field: Field, value: object, place: Place) -> float | None:
        number = _read(field, value) if isinstance(value, str) else value
        digits = split_unit(value)[0] if isinstance(value, str) else ""
        if is_ambiguous(digits):
            remedy = f"Write {digits.replace(',', '')} or {digits.replace(',', '.')}."
            self.refuse(place, "The comma could mark thousands or decimals.", remedy, value)
        elif isinstance(number, WrongUnit):
            self.refuse(place, number.problem, number.remedy, value)
        elif isinstance(value, str) and not self.typed and number is not None:
            self.refuse(place, "This is text, not a number.", f"Write {number:g}, without quotes.", value)
        elif isinstance(number, bool) or not isinstance(number, int | float) or number != number:
            self.refuse(
                place, "This is not a number.", self._suggestion(replace(field, type="number")), value
            )
        elif not field.low <= number <= field.high:
            self.refuse(
                place,
                f"{field.label} must be {_bounds(field, number)}.",
                self._suggestion(replace(field, type="number")),
                value,
            )
        elif field.type == "integer" and number != math.floor(number):
            self.refuse(
                place, f"{field.label} must be a whole number.", f"Use {round(number)}, or remove it.", value
            )
        else:
            return int(number) if number == math.floor(number) else float(number)
        return None

    _integer = _number

    def _text(self, field: Field, value: object, place: Place) -> str | None:
        if not isinstance(value, str):
            self._misshapen(place, "This must be text.", "Put it between double quotes.", value)
        elif len(value) > _MAX_TEXT_CHARACTERS:
            self.refuse(
                place, "The text is too long.", f"Shorten it to {_MAX_TEXT_CHARACTERS} characters.", value
            )
        elif any("\ud800" <= character <= "\udfff" for character in value):
            self.refuse(place, "The text has half of a character.", "Type it again.", value)
        else:
            return value
        return None

    _bus = _index = _text

    def _id(self, field: Field, value: object, place: Place) -> object:
        if _is_id(value):
            return value
        remedy = f"Use 1 to {_MAX_ID_CHARACTERS} characters and no full stop."
        self.refuse(place, "This cannot be a name.", remedy, value)
        return None

    def _choice(self, field: Field, value: object, place: Place) -> object:
        # Among "1/0" and 250, nobody could tell which want quotes.
        takes_text = self.typed or any(isinstance(choice, str) for choice in field.choices)
        for choice in field.choices:
            if not isinstance(value, bool) and value in (choice, str(choice) if takes_text else choice):
                return choice
        remedy = self.worded("Choose one from the list.", nearest(shown(value).strip('"'), field.choices))
        self.refuse(place, "This is not one of the choices.", remedy, value)
        return None

    def _flag(self, field: Field, value: object, place: Place) -> object:
        if isinstance(value, bool):
            return value
        self._misshapen(place, "This is not a yes or no.", "Write true or false.", value)
        return None

    def _list(self, value: object, place: Place, example: str) -> list[Any] | None:
        if not isinstance(value, list | tuple):
            self._misshapen(place, "This must be a list.", f"Write it like {example}.", value)
        elif len(value) > _MAX_LIST:
            self.refuse(place, f"The list has {len(value)} entries.", f"Keep it to {_MAX_LIST}.")
        else:
            return list(value)
        return None

    def _each(self, field: Field, value: object, place: Place, example: str) -> list[Any] | None:
        items = self._list(value, place, example)
        found = [self.value(field, item, place.item(k)) for k, item in enumerate(items or ())]
        return None if items is None or None in found else found

    def _numbers(self, field: Field, value: object, place: Place) -> list[float] | None:
        if value == []:
            self.refuse(place, "The list is empty.", "Enter at least one number, or remove the list.")
            return None
        return self._each(replace(field, type="number", key="", example=None), value, place, "[25, 50]")

    def _orders(self, field: Field, value: object, place: Place) -> list[int] | None:
        return self._each(_ORDER, value, place, "[5, 7]")

    def _names(self, field: Field, value: object, place: Place) -> list[str] | None:
        return self._each(
            replace(field, type="choice" if field.choices else "text"), value, place, '["name"]'
        )

    def _range(self, field: Field, value: object, place: Place) -> list[float] | None:
        if not isinstance(value, list | tuple) or len(value) != 2:
            self._misshapen(place, "A range has two numbers.", "Write it as [low, high].", value)
            return None
        ends = self._numbers(field, value, place)
        if ends and ends[0] > ends[1]:
            self.refuse(
                place,
                "The range runs backwards.",
                self.worded("Swap its ends.", f"Write [{ends[1]:g}, {ends[0]:g}]."),
                value,
            )
            return None
        return ends

    def _by_order(self, columns: tuple[Field, ...], value: object, place: Place) -> list[list[float]] | None:
        """Rows of an order and its numbers. A third column may be left out, and is then 0."""
        layout = f"[{', '.join(column.key for column in columns)}]"
        rows: dict[float, list[float]] = {}
        before = len(self.findings)
        for position, row in enumerate(self._list(value, place, f"[{layout}, …]") or ()):
            here = place.item(position)
            if not isinstance(row, list | tuple) or not 2 <= len(row) <= len(columns):
                self._misshapen(here, "This is not a row of the table.", f"Write it as {layout}.", row)
                continue
            if row[0] in (1, "1"):
                self.refuse(
                    here.item(0),
                    "Order 1 is the fundamental.",
                    "Remove the row: list orders from 2 up.",
                    row[0],
                )
                continue
            cells = [*row[:2], *(0 if self._is_empty(cell) else cell for cell in (*row[2:], 0))]
            found = [self._number(column, cells[k], here.item(k)) for k, column in enumerate(columns)]
            if found[0] in rows:
                self.refuse(
                    here.item(0), "This order is listed twice.", "Keep one row for each order.", row[0]
                )
            elif found[0] is not None:
                rows[found[0]] = [cell or 0 for cell in found]
        return list(rows.values()) if len(self.findings) == before else None

    def _harmonics(self, field: Field, value: object, place: Place) -> list[list[float]] | None:
        return self._by_order((_ORDER, _MAGNITUDE, _ANGLE), value, place)

    def _order_limits(self, field: Field, value: object, place: Place) -> list[list[float]] | None:
        return self._by_order((_ORDER, _LIMIT), value, place)

    def _settings(self, field: Field, value: object, place: Place) -> Json | None:
        """Only the outline: what a key means is checked with the rest of the study."""
        if isinstance(value, dict):
            return {str(key): item for key, item in value.items()}
        self._misshapen(place, "This must be an object.", "Write its entries between { and }.", value)
        return None

    def _steps(self, field: Field, value: object, place: Place) -> Json | None:
        given = self._settings(field, value, place) or {}
        steps = {
            key: self._number(_STEP, step, place.key(key))
            for key, step in given.items()
            if not self._is_empty(step)
        }
        return {key: step for key, step in steps.items() if step is not None} or None

    def _record(self, field: Field, value: object, place: Place) -> Json | None:
        return self.record(field.parts, value, place)

    def _records(self, field: Field, value: object, place: Place) -> list[Json] | None:
        if not isinstance(value, list | tuple):
            self._misshapen(place, "This must be a list.", "Write its entries between [ and ].", value)
        elif len(value) > field.high:
            self.refuse(
                place, f"There are {len(value)}, and the limit is {field.high:g}.", "Merge or remove some."
            )
        elif len(value) < int(field.low):
            self.refuse(place, "The list is empty.", "Add at least one.")
        else:
            return [self.record(field.parts, item, place.item(k, item)) or {} for k, item in enumerate(value)]
        return None
