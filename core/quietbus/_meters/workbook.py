"""The sheets of an xlsx workbook as rows of cells."""

import datetime as dt
import io
import re
import warnings
import zipfile
from dataclasses import replace
from typing import Any

from quietbus._errors import InputError
from quietbus._meters.cells import UNSAVED, Cell, Percent, Row
from quietbus._meters.extras import optional_module
from quietbus._meters.model import MAX_CELLS, MAX_COLUMNS, refusal, too_large
from quietbus._meters.sheet import Sheet, sheet_of, too_wide, trimmed

_LAST_ROW = 1_048_576
#: Sixteen or more plain numbers in one style, as spreadsheets and libraries write them.
_RUN = re.compile(
    rb'<c r="([A-Z]{1,3})(\d+)"((?: s="\d+")?)((?: t="n")?)><v>[^<]+</v></c>'
    rb'(?:<c r="([A-Z]{1,3})\2"\3\4><v>[^<]+</v></c>){15,16383}'
)
_UNSAVED_FORMULA = re.compile(
    rb'<c ((?:(?!t="str")[^<>])*)><f\b(?:[^<>]*/>|[^<>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_VALUE = re.compile(rb"<v>([^<]+)")
#: Begins the text of a cell that stands for a run of numbers. It is a character for private use.
_PACKED = "\ue000"


def workbook_sheets(data: bytes, name: str) -> list[Sheet]:
    openpyxl = optional_module("openpyxl", name)
    try:
        with warnings.catch_warnings():
            # It warns of styles and extensions, which hold no values.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(_packed(data), read_only=True, data_only=True, keep_links=False)
            return [_sheet(sheet, name, openpyxl) for sheet in book.worksheets]
    except InputError:
        raise
    except Exception as error:  # A damaged workbook makes the library raise nearly anything.
        raise refusal(
            name, "The workbook is damaged.", "Open it in a spreadsheet and save it again, as xlsx or CSV."
        ) from error


def _packed(data: bytes) -> io.BytesIO:
    """The workbook with each run of numbers in one cell: the library spends its time cell by cell."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w") as target:
        for member in source.infolist():
            content = source.open(member).read(member.file_size)
            if "worksheets/" in member.filename:
                content = _RUN.sub(_packed_run, content)
                content = _UNSAVED_FORMULA.sub(_marked_unsaved, content) if b"<f" in content else content
            target.writestr(member.filename, content)
    return stream


def _marked_unsaved(cell: re.Match[bytes]) -> bytes:
    return b'<c %b t="str"><v>%b</v></c>' % (re.sub(rb' ?\bt="\w*"', b"", cell[1]), UNSAVED.encode())


def _packed_run(run: re.Match[bytes]) -> bytes:
    first, row, style, _, last = run.groups()
    values = _VALUE.findall(run[0])
    if _column_number(last) - _column_number(first) + 1 != len(values):
        return run[0]
    return b'<c r="%b%b"%b t="str"><v>&#%d;%b</v></c>' % (first, row, style, ord(_PACKED), b" ".join(values))


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _unpacked(cell: Any, openpyxl: Any) -> Row:
    numbers: Row = list(map(float, cell.value[1:].split(maxsplit=MAX_COLUMNS)))
    shown_as = cell.number_format
    if openpyxl.styles.numbers.is_date_format(shown_as):
        epoch = cell.parent.parent.epoch
        return [_cell(openpyxl.utils.datetime.from_excel(number, epoch), shown_as) for number in numbers]
    return [_cell(number, shown_as) for number in numbers] if "%" in shown_as else numbers


def _row(cells: Any, openpyxl: Any) -> Row:
    row: Row = []
    while len(row) < len(cells):
        cell = cells[len(row)]
        if isinstance(cell.value, str) and cell.value.startswith(_PACKED):
            row += _unpacked(cell, openpyxl)
        else:
            row.append("" if cell.value is None else _cell(cell.value, cell.number_format))
    return row


def _sheet(sheet: Any, name: str, openpyxl: Any) -> Sheet:
    # Some programs write a wrong size, and the library would believe it.
    sheet.reset_dimensions()
    rows: list[Row] = []
    lines: list[int] = []
    unsaved: list[str] = []
    cells = 0
    for line, found in enumerate(sheet.iter_rows(), 1):
        row = _row(found, openpyxl)
        cells += len(row)
        if len(row) > MAX_COLUMNS:
            raise too_wide(name)
        if line > _LAST_ROW or cells > MAX_CELLS:
            raise too_large(name)
        if UNSAVED in row:
            letters = openpyxl.utils.get_column_letter
            unsaved += [f"{letters(i)}{line}" for i, cell in enumerate(row, 1) if cell == UNSAVED]
        if trimmed(row):
            rows.append(row)
            lines.append(line)
    return replace(sheet_of(str(sheet.title), rows, lines=lines), unsaved=tuple(unsaved))


def _cell(value: object, shown_as: str) -> Cell:
    if isinstance(value, dt.datetime) and value.year == 1900:
        # A time of day that has run past 24 hours.
        value -= dt.datetime(1899, 12, 31)
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, dt.datetime | dt.time):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" not in shown_as:
            return float(value)
        is_literal = '%"' in shown_as or "\\%" in shown_as
        return Percent(value if is_literal else round(value * 100, 12))
    return " ".join(str(value).split())
