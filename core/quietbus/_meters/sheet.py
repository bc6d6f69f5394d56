"""Bytes to rows of cells: the encoding and the separator of a text file."""

import codecs
import csv
import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from quietbus._meters.cells import Cell, Row, is_missing, is_number
from quietbus._meters.code_pages import HEAD_BYTES, likely_encoding
from quietbus._meters.model import MAX_COLUMNS, Reading, refusal
from quietbus._meters.pasted import as_lines, mended_rows, parted_cells, split_spaces
from quietbus._meters.stamps import parse_stamp
from quietbus._text import unicode_encoding

#: The layout is found from the head of a sheet, which holds any spectrum table whole.
HEAD_ROWS = 2_500
HEAD_CELLS = 30_000
_CHUNK_BYTES = 1 << 20
_LONGEST_LINE = 4 << 20
_DELIMITERS = ("\t", ";", ",", "|", " ")
_SNIFFED_CHARACTERS = 300
_LONGEST_SPECTRUM = 60
_LONGEST_REPORT = 400


@dataclass(frozen=True)
class Text:
    """The part of a text file below its head, still as bytes."""

    data: bytes
    start: int
    encoding: str
    delimiter: str

    def chunks(self) -> Iterator[list[str]]:
        """Its lines, a megabyte at a time, so that the text is never in memory twice."""
        start = self.start
        while start < len(self.data):
            end = self.data.find(b"\n", start + _CHUNK_BYTES) + 1 or len(self.data)
            text = self.data[start : min(end, start + _LONGEST_LINE)].decode(self.encoding, "replace")
            yield [line for line in text.replace("\r", "\n").split("\n") if line.strip(" \t\x1a\x00")]
            start = end


@dataclass(frozen=True)
class Sheet:
    """Rows without the empty ones, each with its line number. `rest` follows them, if anything does."""

    name: str
    rows: list[Row]
    lines: list[int]
    delimiter: str | None = None
    rest: Text | list[Row] | None = None
    #: A workbook's cells, such as B3, that hold a formula with no saved value. They read as UNSAVED.
    unsaved: tuple[str, ...] = ()


def sheet_of(
    name: str, rows: list[Row], delimiter: str | None = None, lines: list[int] | None = None
) -> Sheet:
    """Rows that are all in memory, parted into the head and the rest."""
    sizes = itertools.accumulate(map(len, rows[:HEAD_ROWS]))
    head = max(40, sum(size <= HEAD_CELLS for size in sizes))
    return Sheet(
        name, rows[:head], (lines or list(range(1, len(rows) + 1)))[:head], delimiter, rows[head:] or None
    )


def cell_at(row: Row, column: int) -> Cell:
    return row[column] if column < len(row) else ""


def trimmed(row: Row) -> Row:
    while row and row[-1] == "":
        row.pop()
    return row


def too_wide(name: str) -> Exception:
    return refusal(
        name, f"A row has more than {MAX_COLUMNS:,} columns.", "Export fewer columns, one record a row."
    )


def byte_text(data: bytes, reading: Reading) -> tuple[bytes, str]:
    """The text in an encoding that agrees with ASCII, with line feeds, and that encoding."""
    marked = unicode_encoding(data)
    encoding = marked or reading.options.encoding
    if marked == "utf-8-sig":
        data, encoding = data[len(codecs.BOM_UTF8) :], "utf-8"
    elif encoding and codecs.lookup(encoding).name.startswith(("utf-16", "utf-32")):
        data, encoding = data.decode(encoding, "replace").encode(), "utf-8"
    head = data[:HEAD_BYTES]
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", head.rstrip(b"\0")[:4096])) > 2:
        raise refusal(
            reading.name,
            "This is a binary file in a format that cannot be read.",
            "Export it from the instrument's software as CSV, text, xlsx, COMTRADE or PQDIF.",
        )
    if head.count(b"\r") > head.count(b"\r\n") + 1 or b"\n" not in head:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, encoding or likely_encoding(head)


def text_sheet(data: bytes, reading: Reading) -> Sheet:
    data, encoding = byte_text(data, reading)
    lines: list[str] = []
    ends: list[int] = []
    position = 0
    while position < min(len(data), _CHUNK_BYTES * 2) and len(lines) < HEAD_ROWS * 4:
        end = data.find(b"\n", position) + 1 or len(data)
        if end - position > _LONGEST_LINE:
            raise too_wide(reading.name)
        line = data[position:end].decode(encoding, "replace")
        lines.append(re.sub("[\r\n\x1a\x00\ufeff]", "", line))
        ends.append(end)
        position = end
    if position == len(data) and len(listing := as_lines(lines)) > 1:
        lines, ends = listing, [len(data)] * len(listing)
    delimiter = _delimiter(lines)
    rows: list[Row] = []
    numbers: list[int] = []
    cells = used = 0
    for used, row in _records(lines, delimiter):
        if len(row) > MAX_COLUMNS:
            raise too_wide(reading.name)
        if row and not all(isinstance(cell, str) and re.fullmatch(r"[-=:+`~ ]*", cell) for cell in row):
            rows.append(row)
            numbers.append(used)
            cells += len(row)
        if len(rows) >= HEAD_ROWS or (cells >= HEAD_CELLS and sum(len(r) * 2 > len(row) for r in rows) > 12):
            break
    start = ends[used - 1] if used else len(data)
    more = re.compile(rb"[^\s,;\x1a\x00]").search(data, start) is not None
    if len(rows) <= _LONGEST_REPORT and not more:
        rows = parted_cells(mended_rows(rows, reading) if delimiter == " " else rows)
    return Sheet("", rows, numbers, delimiter, Text(data, start, encoding, delimiter) if more else None)


def split_rows(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    """Each line's cells. A stray quote spoils only its own line."""
    for line in lines:
        if '"' in line:
            yield _split_quoted(line.strip() if delimiter == " " else line, delimiter)
        elif delimiter == " ":
            yield split_spaces(line)
        else:
            yield list(line.split(delimiter))


def _split_quoted(line: str, delimiter: str) -> Row:
    try:
        return list(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []))
    except csv.Error:
        return list(line.split(delimiter))


def _records(lines: list[str], delimiter: str) -> Iterator[tuple[int, Row]]:
    """Rows with the number of their last line. A quoted heading may run over several lines."""
    opens = re.compile(rf'(?:^|{re.escape(delimiter)}) *"[^"]*$')
    number = 0
    while number < len(lines):
        last = number
        if lines[number].count('"') % 2 and opens.search(lines[number]):
            following = range(number + 1, min(len(lines), number + MAX_COLUMNS))
            last = next((i for i in following if lines[i].count('"') % 2), number)
        row = next(split_rows([" ".join(lines[number : last + 1])], delimiter))
        number = last + 1
        yield number, trimmed([" ".join(str(cell).split()) for cell in row])


def _delimiter(lines: list[str]) -> str:
    """The separator that leaves most of the cells as numbers, dates and times."""
    filled = [line for line in lines if line.strip()]
    if filled and (declared := re.fullmatch(r'"?sep=([\t;,|])"?\s*', filled[0], re.IGNORECASE)):
        return declared[1]
    sample = [line[:_SNIFFED_CHARACTERS] for line in filled[:: len(filled) // 40 + 1]]

    def score(delimiter: str) -> float:
        total = 0.0
        for row in split_rows(sample, delimiter):
            cells = [cell for cell in row if not is_missing(cell)]
            clean = sum(is_number(cell) or parse_stamp(str(cell)) is not None for cell in cells)
            # Tabs and semicolons are seldom anything else; commas and spaces often are.
            if len(row) > 1 and clean:
                total += clean / len(cells) + {"\t": 0.6, ";": 0.6, "|": 0.6, ",": 0.1, " ": 0}[delimiter]
        return total

    best = max(_DELIMITERS, key=score)
    # A single column of numbers has no separator, and its commas may be decimal marks.
    is_single = sum(map(is_number, sample)) * 2 > len(sample) and len(filled) > _LONGEST_SPECTRUM
    if is_single and (best != "," or any(re.match(r"\s*-", line) for line in sample)):
        return ";"
    return best if score(best) else max(_DELIMITERS[:3], key="".join(sample).count)
