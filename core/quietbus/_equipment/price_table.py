"""Finds the headings, rows and numbers of a price list in CSV, however a spreadsheet saved it."""

import csv
import io
import re
import unicodedata
from dataclasses import dataclass

from .._errors import Finding, InputError, shown
from .._meters.model import Options, Reading
from .._meters.sheet import byte_text
from .._text import typed_number

MAX_BYTES = 2_000_000

#: By column, the headings that mean it.
_HEADINGS = {
    "item": "item|type|kind|category|item type",
    "part_number": "part number|part no|part|article|article number|article no|order code|code|sku|model|mpn",
    "description": "description|name|maker|manufacturer",
    "price": "price|unit price|price each|cost|unit cost|list price|net price",
    "currency": "currency",
    "kv": "kv|v|voltage|rated voltage|volts",
    "kvar": "kvar|reactive power|rated kvar",
    "current_a": "a|current|rated current|amps|amperes",
    "l_mh": "mh|uh|l|inductance",
    "r_ohm": "ohm|ohms|r|resistance",
    "kw": "kw|hp|w|power|rated power",
    "kva": "kva|apparent power",
    "impedance_pct": "impedance|z|pct",
    "steps": "steps|outputs",
    "pulses": "pulses",
}
_COLUMN_OF = {heading: column for column, headings in _HEADINGS.items() for heading in headings.split("|")}
_UNITS = {
    "kv",
    "v",
    "kvar",
    "mvar",
    "a",
    "ka",
    "mh",
    "uh",
    "ohm",
    "ohms",
    "kw",
    "hp",
    "w",
    "kva",
    "mva",
    "pct",
}
_SYMBOLS = {"$": "$", "€": "EUR", "£": "GBP", "₹": "INR", "¥": "¥"}
_CURRENCY = re.compile(r"[$€£₹¥]|(?<![A-Za-z])[A-Z]{3}(?![A-Za-z])")
_EITHER_MARK = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_DIGITS = re.compile(r"\d[\d.,]*")
_SAVE_AS = "Save it as CSV from the spreadsheet."


def words(text: str) -> str:
    """Lower-case words with nothing but single spaces between them."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("μ", "u").replace("ω", "ohm")
    return " ".join(re.findall(r"[^\W_]+", text.replace("%", " pct ")))


def split_currency(text: str) -> tuple[str, str]:
    """A price without its currency's symbol or code, and that currency."""
    found = _CURRENCY.findall(text)
    named = max((_SYMBOLS.get(sign, sign) for sign in found), key=len, default="")
    return _CURRENCY.sub("", text).strip(), named


@dataclass(frozen=True)
class Column:
    """`unit` is what the heading says: a unit, a currency, or nothing."""

    position: int
    unit: str


def _column(heading: str) -> tuple[str, str] | None:
    bare, currency = split_currency(heading)
    if _COLUMN_OF.get(words(bare)) == "price":
        return "price", currency
    plain = words(heading)
    name, _, unit = plain.rpartition(" ")
    if plain in _COLUMN_OF:
        return _COLUMN_OF[plain], plain if plain in _UNITS else ""
    name = name.removesuffix(" in")
    if name in _COLUMN_OF and _COLUMN_OF[name] == "price" and len(unit) == 3 and unit.isalpha():
        return "price", unit.upper()
    if unit in _UNITS and (name in _COLUMN_OF or name in ("rated", "rating", "size")):
        # "Power (kvar)" is reactive: the unit tells more than the word.
        return _COLUMN_OF.get(unit) or _COLUMN_OF.get(name, ""), unit
    return None


@dataclass(frozen=True)
class Table:
    """`rows` has each row's line number and cells, from below the headings."""

    columns: dict[str, Column]
    rows: list[tuple[int, list[str]]]
    delimiter: str
    unread: list[str]

    def cell(self, row: list[str], key: str) -> str:
        column = self.columns.get(key)
        text = row[column.position] if column and column.position < len(row) else ""
        return text if key in ("part_number", "description") else unicodedata.normalize("NFKC", text)

    def decimal_mark(self, keys: list[str]) -> str | None:
        """The mark that the numbers in these columns prove, if they agree."""
        marks = set()
        for digits in (
            d for _, row in self.rows for key in keys for d in _DIGITS.findall(self.cell(row, key))
        ):
            used = [mark for mark in digits if mark in ".,"]
            if used and not _EITHER_MARK.fullmatch(digits) and typed_number(digits) is not None:
                marks.add(used[-1] if used.count(used[-1]) == 1 else ".,".replace(used[-1], ""))
        return marks.pop() if len(marks) == 1 else None


def with_plain_digits(text: str, mark: str | None, *, point_is_decimal: bool) -> str | None:
    """A cell in which "1,250" or "1.250" is rewritten to have one meaning. None where nothing tells which."""
    found = _DIGITS.search(text)
    either = found and _EITHER_MARK.fullmatch(found[0])
    if not either or (found and text[: found.start()].strip()):
        return text
    if mark is None and not (either[1] == "." and point_is_decimal):
        return None
    return text.replace(either[1], "." if either[1] == (mark or ".") else "", 1)


def _cleaned(cell: str) -> str:
    """Spreadsheets keep text from being converted by writing ="007" or '007."""
    return re.sub(r"^=\"(.*)\"$|^'", r"\1", " ".join(cell.split()))


def _headed(name: str, text: str, delimiter: str) -> Table | None:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, cells) for row in reader if any(cells := [_cleaned(cell) for cell in row])]
    except csv.Error:
        return None
    for at, (_, headings) in enumerate(rows[:50]):
        found = [_column(heading) for heading in headings]
        keys = [column[0] for column in found if column]
        if {"item", "price"} <= set(keys):
            twice = [h for h, c in zip(headings, found, strict=True) if c and keys.count(c[0]) > 1]
            if any(keys.count(key) > 1 for key in keys if key != "description"):
                problem = f"The columns {', '.join(map(shown, twice))} give the same thing."
                raise InputError(Finding(name, problem, "Keep one of them, or rename the other."))
            columns = {c[0]: Column(position, c[1]) for position, c in reversed(list(enumerate(found))) if c}
            unread = [
                heading for heading, column in zip(headings, found, strict=True) if heading and not column
            ]
            body = [row for row in rows[at + 1 :] if row[1] != headings]
            if long := [n for n, row in body if any(row[len(headings) :])]:
                problem = f"Line {long[0]} has more cells than there are headings."
                raise InputError(
                    Finding(name, problem, f"Put quotes around any cell with {shown(delimiter)} in it.")
                )
            return Table(columns, body, delimiter, unread)
    return None


def table_of(name: str, data: bytes) -> Table:
    """The table under the first row that has an item and a price heading."""
    if len(data) > MAX_BYTES:
        raise InputError(
            Finding(name, f"It is larger than {MAX_BYTES // 10**6} MB.", "Keep the parts that you use.")
        )
    if data.startswith((b"PK\x03\x04", b"%PDF", b"\xd0\xcf\x11\xe0")):
        raise InputError(Finding(name, "This is not a table of text.", _SAVE_AS))
    try:
        data, encoding = byte_text(data, Reading(name, Options()))
    except InputError:
        raise InputError(Finding(name, "This is not a table of text.", _SAVE_AS)) from None
    text = re.sub(
        "[\r\x1a\x00\ufeff]", "", data.decode("utf-8" if encoding == "utf-8" else "cp1252", "replace")
    )
    for delimiter in "\t;,|":
        if table := _headed(name, text, delimiter):
            return table
    remedy = "Head its columns item, part_number, price, kv, kvar and so on, as in the exported price list."
    raise InputError(Finding(name, "No row has the headings “item” and “price”.", remedy))
