"""Numbers in cells: decimal marks, units inside the cell, and signs for "no value"."""

import re
import unicodedata
from collections.abc import Iterable

from quietbus._meters.model import MAX_VALUE, Question, Reading
from quietbus._meters.words import unit_of


class Percent(float):
    """A workbook's number that is formatted as a percentage, already times 100."""


#: Workbooks hold real numbers; everything else is text.
Cell = str | float
Row = list[Cell]

#: Stands for a formula that no spreadsheet has worked out.
UNSAVED = "=?"
_LONGEST_NUMBER = 48
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2014": "-", "’": "'", "º": "°"})
_NUMBER = re.compile(
    r"(%?)\s*([+-]?)\s*([.,]?\d(?:[\d.,' ]*\d)?\.?)([eE][+-]?\d{1,3})?\s*(\D.{0,11})?", re.ASCII
)
_PLAIN = re.compile(r"\d+\.?\d*|\.\d+")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([ ',.])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_MISSING = re.compile(
    r"[-\s*_.?/\u2013\u2014]*|=\?|n/?a|n\.[ad]\.?|null|none|<\s*(0[.,]\d+|1([.,]0)?)\s*[%av]?", re.IGNORECASE
)
_OTHER_MARK = {".": ",", ",": "."}
#: This many cells such as 1,234 with no plain whole number among them are taken for decimals.
_ENOUGH_DECIMALS = 8


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and _MISSING.fullmatch(cell) is not None


def _parts(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST_NUMBER:
        return None
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_SIGNS))
    if "Hz (" in text:
        text = text.partition("(")[0]
    match = _NUMBER.fullmatch(text.strip())
    return None if match is None or (match[5] and unit_of(match[5]) is None) else match


def _decimal_mark(digits: str) -> str | None:
    """The decimal mark that the digits prove, if they prove one."""
    if _EITHER.fullmatch(digits):
        return None
    if grouped := _THOUSANDS.fullmatch(digits):
        return grouped[2] or _OTHER_MARK.get(grouped[1])
    marks = [c for c in digits if c in ".,"]
    return marks[0] if len(marks) == 1 else None


def measured(cell: Cell, decimal: str = ".") -> tuple[float, str | None] | None:
    """The cell's number, and its unit if it names one. `decimal` settles cells such as 1,234."""
    if not isinstance(cell, str):
        return (float(cell), "%" if isinstance(cell, Percent) else None) if abs(cell) < MAX_VALUE else None
    match = _parts(cell)
    if match is None:
        return None
    percent, sign, digits, exponent, suffix = match.groups("")
    either = _EITHER.fullmatch(digits)
    if (grouped := _THOUSANDS.fullmatch(digits)) and not (either and (either[1] == decimal or exponent)):
        digits = digits.replace(grouped[1], "")
    digits = digits.replace(",", ".")
    if not _PLAIN.fullmatch(digits):
        return None
    unit, scale = unit_of(suffix or percent) or (None, 1.0)
    value = float(sign + digits + exponent) * scale
    return (value, unit) if abs(value) < MAX_VALUE else None


def is_number(cell: Cell) -> bool:
    return measured(cell) is not None


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.10g}"


def decimal_mark(rows: Iterable[list[Cell]], delimiter: str | None, reading: Reading) -> str:
    """The decimal mark of a table, from the cells that can be read in only one way."""
    if reading.options.decimal:
        return "," if reading.options.decimal == "comma" else "."
    proven: set[str] = set()
    doubtful: dict[int, list[str]] = {}
    whole: set[int] = set()
    is_dwarfed = False
    for row in rows:
        for column, cell in enumerate(row):
            if not isinstance(cell, str) or (match := _parts(cell)) is None:
                continue
            digits = match[3]
            if digits.isdigit():
                # A column that begins with "2.000" and goes on with 600 may well begin with its largest.
                if column in doubtful and column not in whole and delimiter != ",":
                    is_dwarfed |= int(digits) > 2 * int(doubtful[column][0][:-4])
                whole.update([column] if int(digits) else [])
            elif _EITHER.fullmatch(digits) and not match[4]:
                doubtful.setdefault(column, []).append(digits)
            elif mark := _decimal_mark(digits) or (match[4] and digits[-4:-3]):
                proven.add(mark)
    if len(proven) == 1 or not doubtful:
        return "," if proven == {","} else "."
    cells = [cell for column in doubtful.values() for cell in column]
    example = next((cell for cell in cells if "," in cell), cells[0])
    beside_whole = not whole.isdisjoint(doubtful)
    if "," not in example and "," not in proven and not (is_dwarfed or (beside_whole and delimiter == ";")):
        return "."
    mark = example[-4]
    as_decimal, as_thousands = example.replace(",", "."), example.replace(mark, "")
    meanings = {mark: as_decimal, _OTHER_MARK[mark]: as_thousands}
    question = Question(
        "decimal",
        f'Is "{example}" {as_decimal} or {as_thousands}?',
        (("comma", f"{meanings[',']} (decimal comma)"), ("point", f"{meanings['.']} (decimal point)")),
    )
    if proven or beside_whole or (delimiter != ";" and len(cells) < _ENOUGH_DECIMALS):
        raise reading.ask(question)
    reading.assume(
        question, "comma", f'Every value has three digits after a comma, so "{example}" is {as_decimal}.'
    )
    return ","
