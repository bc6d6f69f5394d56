"""Finds the tables of loads in a file."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..._meters.cells import Cell, Percent, as_text
from ..._meters.model import Options, Reading
from ..._meters.sheet import byte_text, split_rows
from ..._meters.workbook import workbook_sheets
from ..interview import Interview
from . import words
from .words import POWERS, is_amount, plain, role_of

MAX_LIST_BYTES = 5_000_000
MAX_LINES = 5000
MAX_COLUMNS = 200
MAX_CELLS = 100_000
#: Telling a heading from other text is slow. After this many cells, only repeated headings are found.
_MOST_HEADING_CELLS = 4000
_DELIMITERS = ("\t", ";", ",", "|")
_SNIFFED_LINES = 40
_SAVE_AS = "Open it in a spreadsheet and save it as .xlsx or CSV."


@dataclass(frozen=True)
class Line:
    """A row that is not empty, with its number in the file."""

    number: int
    cells: list[Cell]

    def text(self, column: int) -> str:
        cell = self.cells[column] if column < len(self.cells) else ""
        return as_text(cell) + (" %" if isinstance(cell, Percent) else "")

    @property
    def texts(self) -> list[str]:
        return [self.text(column) for column in range(len(self.cells))]


@dataclass
class Table:
    """The rows under one row of headings. `title` is the sheet's name, or the line just above."""

    title: str
    headings: list[str]
    delimiter: str | None
    lines: list[Line] = field(default_factory=list)
    roles: list[str] = field(default_factory=list)

    def columns(self, *roles: str) -> list[int]:
        return [column for column, role in enumerate(self.roles) if role in roles]

    def filled(self, column: int) -> list[str]:
        return [text for line in self.lines if not words.BLANK.fullmatch(text := line.text(column))]

    def key(self, column: int) -> str:
        """The key of the answer that sets a column's role: by its heading, where that is its own."""
        heading = self.headings[column]
        return f"column:{heading if heading and self.headings.count(heading) == 1 else column + 1}"

    def label(self, column: int) -> str:
        return f"“{self.headings[column]}”" if self.headings[column] else f"column {column + 1}"


def too_large(interview: Interview) -> Exception:
    return interview.refusal(
        f"A load list may have {MAX_LIST_BYTES // 10**6} MB (unpacked), {MAX_LINES} lines "
        f"and {MAX_CELLS} cells in {MAX_COLUMNS} columns.",
        "Copy the rows of loads into a file of their own.",
    )


def _split(text: str, delimiter: str) -> list[Line]:
    if delimiter == " ":
        rows = [re.split(r" {2,}", line.strip()) for line in text.split("\n")]
    else:
        try:
            rows = list(
                csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
            )
        except csv.Error:
            rows = [list(map(str, row)) for row in split_rows(text.split("\n"), delimiter)]
    # Spreadsheets keep text from being converted by writing ="007" or '007.
    cleaned = ([re.sub(r'^="(.*)"$|^\'', r"\1", " ".join(cell.split())) for cell in row] for row in rows)
    return [Line(n, list(row)) for n, row in enumerate(cleaned, 1) if any(c.strip("-=:+ ") for c in row)]


def _text_lines(data: bytes, interview: Interview) -> tuple[list[Line], str]:
    if b"\0\0\0\0" in data[:4096] or data.startswith((b"%PDF", b"\xd0\xcf\x11\xe0")):
        raise interview.refusal("This is not a table of text or an xlsx workbook.", _SAVE_AS)
    data, encoding = byte_text(data, Reading(interview.name, Options()))
    text = re.sub("[\r\x1a\x00\ufeff]", "", data.decode(encoding, "replace"))
    text = text.rstrip(" \t\n,;")
    if text.count("\n") > MAX_LINES:
        raise too_large(interview)
    text = "\n".join(line.rstrip(" \t,;") for line in text.split("\n"))
    if max(map(text.count, _DELIMITERS)) > MAX_CELLS:
        raise too_large(interview)
    head = "\n".join(line[:600] for line in text.lstrip().split("\n", _SNIFFED_LINES)[:_SNIFFED_LINES])

    def score(delimiter: str) -> tuple[int, bool]:
        lines = _split(head, delimiter)
        known = max((len(_heading_roles(line.texts)) for line in lines), default=0)
        return known if known > 1 else 0, sum(len(line.cells) > 1 for line in lines) * 2 > len(lines)

    delimiter = max((*_DELIMITERS, " "), key=score)
    return _split(text, delimiter), delimiter


def _sheets(data: bytes, interview: Interview) -> Iterator[tuple[str, list[Line], str | None]]:
    """Each sheet's name, lines and delimiter."""
    if len(data) > MAX_LIST_BYTES:
        raise too_large(interview)
    if not data.startswith(b"PK\x03\x04"):
        yield "", *_text_lines(data, interview)
        return
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        raise interview.refusal("The workbook is damaged.", _SAVE_AS) from None
    if sum(member.file_size for member in members) > MAX_LIST_BYTES:
        raise too_large(interview)
    for sheet in workbook_sheets(data, interview.name):
        rest = sheet.rest if isinstance(sheet.rest, list) else []
        after = max(sheet.lines, default=0) + 1
        numbers = [*sheet.lines, *range(after, after + len(rest))]
        yield sheet.name, [Line(*each) for each in zip(numbers, sheet.rows + rest, strict=True)], None


def _heading_roles(texts: list[str]) -> set[str]:
    """The roles that a row names, if it can be a row of headings at all."""
    if len(texts) > MAX_COLUMNS or any(map(is_amount, texts)):
        return set()
    return {role for text in texts if (role := role_of(text))} - {"ignore"}


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Two rows of headings as one. A heading that is merged over several columns stands in the first."""
    width = max(len(upper), len(lower))
    joined, group = [], ""
    for above, below in zip(upper + [""] * width, (lower + [""] * width)[:width], strict=False):
        is_shared = words.power_unit(below) and role_of(group) in POWERS and not words.power_unit(group)
        group = above or (group if is_shared else "")
        joined.append(f"{group} {below}".strip())
    return joined


def _is_second_heading(upper: Line, lower: Line) -> bool:
    """Whether `lower` goes on with the headings, as a row of units does."""
    texts = [text for text in lower.texts if text.strip("-[]() ")]
    if not texts or any(map(is_amount, texts)) or not any(map(words.power_unit, texts)):
        return False
    if {"tag", "description"} & _heading_roles(lower.texts):
        return not upper.text(0)
    return sum(len(text) <= 5 or role_of(text) is not None for text in texts) * 3 >= len(texts) * 2


def _headed_tables(name: str, lines: list[Line], delimiter: str | None) -> list[Table]:
    tables: list[Table] = []
    position = examined = 0
    while position < len(lines):
        line = lines[position]
        texts, used = line.texts, 1
        examined += 0 if any(map(is_amount, texts)) else len(texts)
        if examined > _MOST_HEADING_CELLS and not (tables and texts == tables[-1].headings):
            for table in tables[-1:]:
                table.lines.append(line)
            position += 1
            continue
        if (
            _heading_roles(texts)
            and position + 1 < len(lines)
            and _is_second_heading(line, lines[position + 1])
        ):
            texts, used = _joined(texts, lines[position + 1].texts), 2
        roles = _heading_roles(texts)
        is_first = not any(any(map(is_amount, each.texts)) for table in tables for each in table.lines[:9])
        known = sum(role_of(text) is not None for text in texts) if roles else 0
        is_clear = is_first or texts == tables[-1].headings or known * 4 >= 3 * sum(map(bool, texts))
        if len(roles) > 1 and roles & {*POWERS, "load"} and is_clear:
            above = [text for text in lines[position - 1].texts if text] if position else []
            title = above[0] if len(above) == 1 and words.BOARD.search(plain(above[0])) else name
            if is_first:
                tables.clear()
            tables.append(Table(title, texts, delimiter))
            position += used
            continue
        if tables:
            tables[-1].lines.append(line)
        position += 1
    return [table for table in tables if table.lines]


def is_load_list(data: bytes, interview: Interview) -> bool:
    """Whether the file has the headings of a load list, and not those of a meter's log."""
    return any(
        {"tag", "description", "kind", "is_drive", "quantity"} & _heading_roles(table.headings)
        and not any(words.METER_HEADING.match(plain(heading)) for heading in table.headings)
        for name, lines, delimiter in _sheets(data, interview)
        for table in _headed_tables(name, lines[:_SNIFFED_LINES], delimiter)
    )


def find_tables(data: bytes, interview: Interview) -> list[Table]:
    """The tables of the sheet that lists loads. Their columns have no roles yet."""
    sheets = [sheet for sheet in _sheets(data, interview) if sheet[1]]
    if not sheets:
        raise interview.refusal("The file is empty.", "Give a list with a row for each load.")
    for _, lines, _ in sheets:
        if len(lines) > MAX_LINES or any(any(line.cells[MAX_COLUMNS:]) for line in lines):
            raise too_large(interview)
    found = {sheet[0]: tables for sheet in sheets if (tables := _headed_tables(*sheet))}
    chosen: str | None = next(iter(found), None)
    if len(found) > 1:
        choices = {**{name: name for name in found}, "*": "All of them"}
        chosen = interview.ask("sheet", "Several sheets list loads. Which is to be read?", choices)
        if chosen is None:
            return []
    tables = [table for name in found if chosen in (name, "*") for table in found[name]]
    if not tables:
        name, lines, delimiter = max(sheets, key=lambda sheet: len(sheet[1]))
        has_headings = not any(map(is_amount, lines[0].texts))
        if has_headings and len(lines) == 1:
            raise interview.refusal("There are no rows under the first.", "Give a row for each load.")
        tables = [Table(name, lines[0].texts if has_headings else [], delimiter, lines[has_headings:])]
        chosen = name
    for name, _, _ in sheets:
        if name != chosen and not (chosen == "*" and name in found):
            interview.note("Sheets that were not read", f"“{name}”")
    return tables
