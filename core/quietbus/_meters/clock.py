"""Which columns of a table tell the time, and the time of each row."""

import re
from dataclasses import dataclass

import numpy as np

from quietbus._meters.cells import as_text, measured
from quietbus._meters.headings import picked_labels, picks
from quietbus._meters.model import Floats, Reading
from quietbus._meters.stamps import LAST_DAY_S, calendar_seconds, packed_seconds, parse_stamp, read_stamps
from quietbus._meters.table import Body, Table
from quietbus._meters.words import fold, label

_FIRST_COLUMNS = 12
#: Units of elapsed time that mean other things in other headings, in seconds.
_LONG_UNITS = {r"min(ute)?s?": 60.0, r"h|hrs?|hours?": 3600.0, r"d|days": 86_400.0}
#: Beside a date, 14.30.00 is a time of day, as in Finland and Italy.
_DOTTED_CLOCK = re.compile(r"(?<![^ ])([012]?\d)\.([0-5]\d)\.([0-5]\d)$")


@dataclass(frozen=True)
class Clock:
    """Columns of dates and times as text, to be joined, or of numbers: one, or a packed date and time."""

    stamp_columns: list[int]
    number_columns: list[int]
    #: Seconds in the number column's unit, where that is stated.
    scale: float | None = None

    def __bool__(self) -> bool:
        return bool(self.stamp_columns or self.number_columns)

    def stamps(self, body: Body, reading: Reading) -> tuple[float, Floats]:
        texts = [" ".join(parts) for parts in zip(*(body.texts[c] for c in self.stamp_columns), strict=True)]
        if len(self.stamp_columns) > 1:
            texts = [_DOTTED_CLOCK.sub(r"\1:\2:\3", text) for text in texts]
        return read_stamps(texts, reading)

    def calendar(self, body: Body, reading: Reading) -> Floats | None:
        """Seconds since 1970 for a log, or None where its times cannot be told."""
        times = None
        serial = calendar_seconds(body.column(self.number_columns[0])) if self.number_columns else None
        if self.stamp_columns:
            midnight, seconds = self.stamps(body, reading)
            times = midnight + seconds
            if serial is not None and midnight == 0:
                times = serial + seconds % 86_400
        elif len(self.number_columns) == 2:
            times = packed_seconds(*map(body.column, self.number_columns))
        elif serial is not None and (
            self.scale is None or np.nanmin(body.column(self.number_columns[0])) > 1e8
        ):
            times = serial
        elif self.scale is not None:
            times = body.column(self.number_columns[0]) * self.scale
        if times is not None:
            times = np.where((times > -2e9) & (times < LAST_DAY_S), times, np.nan)
        if times is None or not np.isfinite(times).any():
            if len(body.values) > 1:
                reading.note("No column of dates and times was found, so the rows are taken in their order.")
            return None
        return times


def _offset(table: Table) -> Clock | None:
    """The column of seconds that tells the samples under one time stamp apart."""
    for column in table.number_columns[:_FIRST_COLUMNS]:
        own = label(table.headings[column])
        if own.unit == "s" and len(set(table.head(column)[:8])) == 8:
            return Clock([], [column], own.scale)
    return None


def _long_unit_s(heading: str) -> float | None:
    unit = re.fullmatch(r".*\w(?: in |[ (\[/]+)([a-z]+)[)\]]?", fold(heading))
    return next((s for words, s in _LONG_UNITS.items() if unit and re.fullmatch(words, unit[1])), None)


def find_clock(table: Table, reading: Reading) -> Clock:
    picked = picks(table.headings, reading)
    chosen = [column for column, role in picked.items() if role == "time"]
    dates: list[int] = []
    clocks: list[int] = []
    for column in table.stamp_columns:
        stamps = [stamp for cell in table.head(column)[:20] if (stamp := parse_stamp(as_text(cell)))]
        if picked.get(column) == "ignore" or (chosen and column not in chosen):
            continue
        has_date, has_clock = (any(stamp[part] is not None for stamp in stamps) for part in (0, 1))
        if has_date and has_clock and not dates:
            if len(stamps) > 8 and len(set(stamps)) == 1 and not chosen and (offset := _offset(table)):
                return offset
            return Clock([column], [])
        if has_date and dates and _DOTTED_CLOCK.fullmatch(as_text(table.head(column)[0])):
            clocks.append(column)
        elif has_date != has_clock:
            (dates if has_date else clocks).append(column)
    columns = table.number_columns
    candidates = chosen or list(dict.fromkeys(columns[:_FIRST_COLUMNS] + columns[-2:]))
    candidates = [column for column in candidates if column in columns]
    for column, own in zip(candidates, picked_labels(table.headings, reading, candidates), strict=True):
        first = measured(table.head(column)[0])
        in_cells = first is not None and first[1] == "s"
        is_date = first is not None and re.fullmatch("data|day|dia", fold(table.headings[column]))
        is_packed = re.fullmatch(r"20\d{6}", as_text(table.head(column)[0])) and column + 1 in columns
        if own.role == "time" and is_packed and label(table.headings[column + 1]).role == "time":
            return Clock([], [column, column + 1])
        if not dates and (own.role == "time" or in_cells or is_date):
            scale = own.scale if own.unit == "s" else _long_unit_s(table.headings[column])
            return Clock(clocks[:1], [column], 1.0 if in_cells else scale)
    return Clock(dates[:1] + clocks[:1], [])
