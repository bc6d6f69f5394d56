"""The numbers in a row's cells."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ..._meters.cells import decimal_mark, measured
from ..._meters.model import AmbiguousError, Options, Reading
from ..._study.loads import tidy
from ..interview import Interview
from . import words
from .tables import Line, Table
from .words import BLANK, POWERS, plain

_NUMERIC = (*POWERS, "load", "efficiency", "pf")
_NUMBER = re.compile(r"([-+−]?[.,]?\d(?:[\d.,'’ ]*\d)?(?:e[-+]?\d{1,2})?)\.? ?(\D*)", re.IGNORECASE)
_FRACTION = re.compile(r"(?:(\d{1,3})[ -])?([1-7])[/⁄]([2348]|6|10|12)(?!\d) ?(\D*)")
TIMES = re.compile(r"(\d{1,3}) ?[x×*] ?(.+)", re.IGNORECASE)
_MOST_UNITS = 1000


class CellError(Exception):
    """A cell cannot be read: its column, the problem and the remedy."""


def table_decimal_mark(table: Table, interview: Interview) -> str:
    def digits(line: Line, column: int) -> str:
        if column >= len(line.cells) or not isinstance(line.cells[column], str):
            return ""
        found = _NUMBER.fullmatch(TIMES.sub(r"\2", line.text(column)))
        return found[1] if found else ""

    rows = [[digits(line, column) for column in table.columns(*_NUMERIC)] for line in table.lines]
    reading = Reading(interview.name, Options())
    try:
        mark = decimal_mark([list(row) for row in rows], table.delimiter, reading)
        question = next(iter(reading.questions), None)
    except AmbiguousError as error:
        mark, question = ".", error.question
    if question is None:
        return {"comma": ",", "point": "."}.get(interview.answers.get("decimal", ""), mark)
    return "," if interview.ask("decimal", question.text, dict(question.choices)) == "comma" else "."


@dataclass(frozen=True)
class Cells:
    """One line of a table, read by its columns' roles."""

    table: Table
    line: Line
    decimal: str
    interview: Interview

    def filled(self, *roles: str) -> Iterator[tuple[int, str]]:
        """The filled cells that have one of the roles, with their columns."""
        for column in self.table.columns(*roles):
            if not BLANK.fullmatch(text := self.line.text(column)):
                yield column, text

    def first(self, *roles: str) -> str:
        return next((text for role in roles for _, text in self.filled(role)), "")

    def number(self, column: int, text: str) -> tuple[float, str]:
        """The number in `text`, which is all or part of a cell, and the words after it."""
        text = re.sub("[½¼¾]", lambda sign: {"½": " 1/2", "¼": " 1/4", "¾": " 3/4"}[sign[0]], text)
        text = " ".join(text.split())
        if (fraction := _FRACTION.fullmatch(text)) and int(fraction[2]) < int(fraction[3]):
            return int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3]), plain(fraction[4])
        found = _NUMBER.fullmatch(re.sub(r"^% ?(.+)", r"\1%", text))
        value = found and measured(
            found[1], self.decimal if isinstance(self.line.cells[column], str) else "."
        )
        if not found or not value:
            raise CellError(column, "This is not one number.", "Write it like 7.5, or empty the cell.")
        if value[0] < 0:
            raise CellError(column, "It cannot be negative.", "Correct it, or remove the row.")
        return value[0], plain(found[2])

    def percent(self, role: str, least: float, most: float) -> float | None:
        """A cell such as 80 %, 80 or 0.8."""
        for column, text in self.filled(role):
            value, unit = self.number(column, text)
            percent = tidy(value if unit == "%" or value > 1.5 else 100 * value)
            if unit not in ("", "%", "pu", "lag") or not least <= percent <= most:
                remedy = f"Write it like 85 % or 0.85, or set the role of this column ({words.ROLES[role]})."
                raise CellError(column, f"This is not a share from {least:g} to {most:g} %.", remedy)
            return percent
        return None

    def power(self, column: int, text: str) -> tuple[float, str]:
        """A cell's power in kW, hp or kVA. The unit is its own, or else its row's, or else its column's."""
        value, own = self.number(column, text)
        named = own or plain(self.first("unit"))
        if named and named not in words.POWER_UNITS:
            raise CellError(column, f"“{named}” is not a unit of power.", "Give the rating in kW, hp or kVA.")
        role, headed = self.table.roles[column], words.power_unit(self.table.headings[column])
        if role in words.POWER_UNITS and (not headed or headed[0].lower() != role):
            headed = words.POWER_UNITS[role]
        unit = words.POWER_UNITS.get(named) or headed
        if unit is None:
            text = f"What unit is {self.table.label(column)} in?"
            answer = self.interview.ask("unit", text, {"kw": "kW", "hp": "hp", "kva": "kVA"})
            unit = words.POWER_UNITS[answer or "kw"]
        return value * unit[1], unit[0]

    def whole(self, column: int, text: str) -> int:
        value, unit = self.number(column, re.sub(r"^[x×] ?", "", text))
        if value != round(value) or value > _MOST_UNITS or unit in (*words.POWER_UNITS, "%"):
            raise CellError(
                column, "This is not a count of units.", f"Write a whole number up to {_MOST_UNITS}."
            )
        return round(value)
