"""A sheet as headings over a body of numbers, for logs and waveforms."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from quietbus._meters.cells import Cell, Row, as_text, decimal_mark, is_missing, is_number, measured
from quietbus._meters.headings import merged_headings, offer_columns
from quietbus._meters.model import MAX_CELLS, MAX_VALUE, Floats, Reading, too_large
from quietbus._meters.sheet import Sheet, Text, cell_at, split_rows
from quietbus._meters.stamps import parse_stamp
from quietbus._meters.words import label

_SAMPLED_ROWS = 9
_DIGITS = re.compile(r"\d+")
_SWAPPED_MARKS = str.maketrans(",.", ".,")
_NOT_A_NUMBER = re.compile(r"[+-]?(nan|inf(inity)?)|#.*", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """Where a sheet's body starts, and what its columns hold."""

    sheet: Sheet
    first: int
    #: How many rows above the headings are titles and settings.
    title_rows: int
    headings: list[str]
    number_columns: list[int]
    stamp_columns: list[int]
    #: Columns of a few repeated words, such as the phase that a row belongs to.
    name_columns: list[int]

    def head(self, column: int) -> list[Cell]:
        return [cell_at(row, column) for row in self.sheet.rows[self.first :]]

    def cell_unit(self, column: int) -> str | None:
        """The unit written inside the column's cells."""
        for row in self.sheet.rows[self.first : self.first + _SAMPLED_ROWS]:
            if found := measured(cell_at(row, column)):
                return found[1]
        return None


def _kind(cell: Cell) -> str:
    if is_number(cell):
        return "number"
    if is_missing(cell) or _NOT_A_NUMBER.fullmatch(str(cell)):
        return "missing"
    return "stamp" if parse_stamp(str(cell)) else "text"


def find_table(sheet: Sheet, reading: Reading) -> Table | None:
    """The body is what most of the lower rows look like; it starts at the first row like them."""
    rows = [row for row in sheet.rows if any(map(is_number, row[:50])) or len(row) > 50]
    lower = rows[len(rows) // 2 :]
    sample = lower[:: len(lower) // _SAMPLED_ROWS + 1]
    kinds: dict[int, str] = {}
    for column in range(max(map(len, sample), default=0)):
        counts = Counter(_kind(cell_at(row, column)) for row in sample)
        kind = max(("stamp", "number", "text"), key=lambda name: counts[name])
        if kind != "text" and counts[kind] and (column or counts[kind] * 2 >= len(sample)):
            kinds[column] = kind
    if "number" not in kinds.values():
        return None
    lead = next((column for column in kinds if kinds[column] == "stamp"), min(kinds))
    probed = list(kinds)[:: len(kinds) // 50 + 1]

    is_indented = lead == 1 and all(row[0] == "" for row in sample)

    def is_body(row: Row) -> bool:
        if is_indented and _kind(row[0]) == "text":
            return False
        found = Counter(_kind(cell_at(row, column)) for column in probed)
        is_filled = len(row) > max(kinds) // 2 and len(row) > min(1, max(kinds))
        return _kind(cell_at(row, lead)) == kinds[lead] and is_filled and found["text"] * 3 <= len(probed)

    starts = (i for i, row in enumerate(sheet.rows) if all(map(is_body, sheet.rows[i : i + 2])))
    first = next(starts, None)
    if first is None:
        return None
    first = first if is_indented else _under_headings(sheet.rows, first, list(kinds))
    above = [row for row in sheet.rows[:first] if not is_body(row) or kinds[lead] == "number"]
    stamps = [column for column in kinds if kinds[column] == "stamp"]
    if sheet.delimiter == " ":
        above = _aligned(above, sheet.rows[first], stamps)
    # Over an indented body, each row is one setting of every channel.
    headings, title_rows = merged_headings(
        [] if is_indented and above[-1:] and above[-1][0] else above, list(kinds)
    )
    # A column that is empty in the sampled rows may have values in others. One that is headed like the
    # columns of numbers, but holds "OVER" or the like, must be reported and not passed over.
    patterns = {_DIGITS.sub("0", headings[column]) for column in kinds if _DIGITS.search(headings[column])}
    numbers = [
        column
        for column, heading in enumerate(headings)
        if kinds.get(column) == "number"
        or (column not in kinds and _DIGITS.sub("0", heading) in patterns)
        or (heading and column not in kinds and all(is_missing(cell_at(row, column)) for row in sample))
    ]
    offer_columns(reading, headings, sheet.rows[first:])
    return Table(
        sheet,
        first,
        title_rows,
        headings,
        numbers,
        stamps[:4],
        _name_columns(sheet.rows[first:], headings, kinds),
    )


def _name_columns(body: list[Row], headings: list[str], kinds: dict[int, str]) -> list[int]:
    columns = []
    for column, heading in enumerate(headings[:12]):
        cells = [as_text(cell_at(row, column)) for row in body]
        is_words = column not in kinds and not any(map(is_missing, cells))
        is_phase = label(heading).role == "angle" and set(cells) <= {"1", "2", "3"}
        if (is_words or is_phase) and len(set(cells)) * 2 <= len(cells) and label(heading).role != "other":
            columns.append(column)
    return columns


def _aligned(above: list[Row], body: Row, stamps: list[int]) -> list[Row]:
    """Headings split at spaces, if they match the columns. One heading may stand over a date and a time."""
    if not above or len(above[-1]) == len(body):
        return above
    if len(above[-1]) == len(body) - 1 and stamps[:2] == [0, 1]:
        return [*above[:-1], [above[-1][0], *above[-1]]]
    return [*above, []]


def _under_headings(rows: list[Row], first: int, columns: list[int]) -> int:
    """The body's start, moved up over a few rows that have a bad cell but stand under the headings."""
    bad_rows = 0
    for start in range(first, 0, -1):
        kinds = [_kind(cell_at(rows[start - 1], column)) for column in columns[:50]]
        if "text" not in kinds and "missing" in kinds:
            continue
        if set(kinds) <= {"text", "missing"}:
            return start if kinds.count("text") * 2 > len(kinds) else first
        bad_rows += 1
        if bad_rows == 5 or label(as_text(rows[start - 1][0])).role:
            break
    return first


@dataclass(frozen=True)
class Body:
    """The chosen columns of every row: numbers (NaN where there is none) and the texts of times and names."""

    columns: dict[int, int]
    values: Floats
    texts: dict[int, list[str]]

    def column(self, column: int) -> Floats:
        return self.values[:, self.columns[column]]

    def block(self, columns: list[int]) -> Floats:
        return self.values[:, [self.columns[column] for column in columns]]


def read_body(table: Table, columns: list[int], reading: Reading) -> Body:
    sheet = table.sheet
    head = sheet.rows[table.first :]
    decimal = decimal_mark(([cell_at(row, c) for c in columns] for row in head), sheet.delimiter, reading)
    if isinstance(sheet.rest, Text):
        more = sheet.rest.data.count(b"\n", sheet.rest.start) + 1
    else:
        more = len(sheet.rest or [])
    # Blank lines are counted too, so the file's size is the closer bound for a sparse one.
    if (len(head) + more) * max(len(columns), 4) > MAX_CELLS:
        raise too_large(reading.name)
    parser = _Parser(columns, table.stamp_columns + table.name_columns, decimal)
    values = np.empty((len(head) + more, len(columns)))
    filled = 0
    for block in itertools.chain([parser.rows(head)], parser.rest(sheet.rest)):
        if filled + len(block) > len(values):
            values = np.concatenate([values[:filled], np.empty((len(block) + more, len(columns)))])
        block[~(np.abs(block) < MAX_VALUE)] = np.nan
        values[filled : filled + len(block)] = block
        filled += len(block)
    if parser.unreadable:
        example = next(iter(parser.unreadable))[:30]
        reading.note(f'Cells that hold no number, such as "{example}", are left out.')
    return Body({column: i for i, column in enumerate(columns)}, values[:filled], parser.texts)


class _Parser:
    """Turns rows into numbers: by numpy's parser where they are clean, else cell by cell."""

    def __init__(self, columns: list[int], text_columns: list[int], decimal: str) -> None:
        self.columns = columns
        self.decimal = decimal
        self.texts: dict[int, list[str]] = {column: [] for column in text_columns}
        self.width = max(columns + text_columns) + 1
        self.unreadable: dict[str, None] = {}
        self._known: dict[Cell, float] = {}

    def rest(self, rest: Text | list[Row] | None) -> Iterator[Floats]:
        if isinstance(rest, Text):
            for lines in filter(None, rest.chunks()):
                try:
                    yield self._clean_lines(lines, rest.delimiter)
                except ValueError:
                    yield self.rows(list(split_rows(lines, rest.delimiter)))
        elif rest:
            yield self.rows(rest)

    def _clean_lines(self, lines: list[str], delimiter: str) -> Floats:
        def load(source: list[str], columns: list[int], dtype: type) -> Floats:
            separator = None if delimiter == " " else delimiter
            return np.loadtxt(
                source, dtype, comments=None, delimiter=separator, usecols=columns, ndmin=2, quotechar='"'
            )

        numbers = lines
        if self.decimal == "," and delimiter != ",":
            # Swapped, not replaced: a point between thousands then fails here instead of passing.
            numbers = [line.translate(_SWAPPED_MARKS) for line in lines]
        block = load(numbers, self.columns, float)
        if len(block) != len(lines):
            raise ValueError("A quote joins lines.")
        if self.texts:
            loaded = load(lines, list(self.texts), object)
            for texts, column in zip(self.texts.values(), loaded.T, strict=True):
                texts.extend(column.tolist())
        return block

    def rows(self, rows: list[Row]) -> Floats:
        block = np.empty((len(rows), len(self.columns)))
        known = self._known
        for i, row in enumerate(rows):
            cells = row + [""] * (self.width - len(row))
            chosen = [cells[column] for column in self.columns]
            if set(map(type, chosen)) == {float}:
                block[i] = chosen
            else:
                block[i] = [known[cell] if cell in known else self._number(cell) for cell in chosen]
            for column, texts in self.texts.items():
                texts.append(as_text(cells[column]))
        return block

    def _number(self, cell: Cell) -> float:
        if not isinstance(cell, str):
            return cell
        try:
            value = float(cell.translate(_SWAPPED_MARKS) if self.decimal == "," else cell)
        except ValueError:
            found = measured(cell, self.decimal)
            value = np.nan if found is None else found[0]
            if found is None and not is_missing(cell) and not self.unreadable:
                self.unreadable[cell.strip()] = None
        if len(self._known) < 200_000:
            self._known[cell] = value
        return value
