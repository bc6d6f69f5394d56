"""Dates and times as instruments and spreadsheets write them."""

import datetime as dt
import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from quietbus._meters.model import Floats, Question, Reading
from quietbus._meters.words import fold

DAY_S = 86_400.0
#: In seconds since 1970. No calendar goes much further.
LAST_DAY_S = 2.5e11
_EPOCH = dt.datetime(1970, 1, 1)
_SPREADSHEET_EPOCH_DAYS = 25_569
_LONGEST_STAMP = 60
_MONTHS = (
    "jan ene oca|feb fev sub|mar mrz|apr abr avr nis|may mai|jun juin haz|jul juil tem|aug ago aou agu|"
    "sep set eyl|oct okt out eki|nov kas|dec dez dic ara"
)
_MONTH_OF = {name: number for number, names in enumerate(_MONTHS.split("|"), 1) for name in names.split()}
_CLOCK = re.compile(
    r"(?<![\d:])(\d{1,2}|^\d{3,4}):(\d\d)(?::(\d\d?)(?:[.,:](\d{1,12}))?)?\s*(?:([ap])\.?\s?m\.?)?(?:\.(\d{1,9}))?"
    r"\s*(?:z|utc|gmt|[a-z]{1,3}t)?\s*(?:[+-]\d\d(?::?\d\d)?)?$",
    re.ASCII | re.IGNORECASE,
)
_ELAPSED_DAYS = re.compile(r"(\d{1,3})(?: ?days?,?| ?d)", re.ASCII)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+", re.IGNORECASE)
_CLOCK_BEFORE_DATE = re.compile(r"(\d\d?:[\d:.]+) (\d{4}|\d+[-/.]\d+[-/.]\d+)$", re.ASCII)
_NUMERIC_DATE = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})\.?", re.ASCII)
_NAMED_DATE = re.compile(
    r"(?:(\d{1,2})[-. /]+([a-z]{3,9})|([a-z]{3,9})[. ]+(\d{1,2}))[-., /]+(\d{4}|\d\d)", re.ASCII
)


def _day(year: int, month: int, day: int) -> float:
    try:
        return (dt.datetime(year + 2000 if year < 100 else year, month, day) - _EPOCH).days
    except ValueError:
        return np.nan


@lru_cache(maxsize=1024)
def _days(text: str) -> tuple[float, float] | None:
    """Days since 1970 if the day comes first, and if the month does; NaN where that is no date."""
    if match := _NUMERIC_DATE.fullmatch(text):
        first, second, third = int(match[1]), int(match[3]), int(match[4])
        if len(match[1]) == 4:
            return (_day(first, second, third),) * 2
        if len(match[1]) == 3 or len(match[4]) not in (2, 4):
            return None
        # Nobody writes the month first with points.
        return _day(third, second, first), np.nan if match[2] == "." else _day(third, first, second)
    if match := _NAMED_DATE.fullmatch(fold(text)):
        name = match[2] or match[3]
        if month := _MONTH_OF.get(name[:4]) or _MONTH_OF.get(name[:3]):
            return (_day(int(match[5]), month, int(match[1] or match[4])),) * 2
    return None


def parse_stamp(text: str) -> tuple[tuple[float, float] | None, float | None] | None:
    """The date (see `_days`) and the seconds since midnight, of which either may be absent."""
    if len(text) > _LONGEST_STAMP:
        return None
    text = text.strip()
    if text[:1].isalpha() or ":" in text[:3]:
        text = _CLOCK_BEFORE_DATE.sub(r"\2 \1", _WEEKDAY.sub("", text))
    seconds = None
    if clock := _CLOCK.search(text):
        hour = int(clock[1])
        if clock[5]:
            hour = hour % 12 + (12 if clock[5] in "pP" else 0)
        seconds = hour * 3600 + int(clock[2]) * 60 + float(f"{clock[3] or 0}.{clock[4] or clock[6] or 0}")
        text = text[: clock.start()].rstrip("Tt ,_-")
        if not text:
            return None, seconds
        if elapsed := _ELAPSED_DAYS.fullmatch(text):
            return None, int(elapsed[1]) * DAY_S + seconds
    days = _days(text)
    return None if days is None else (days, seconds)


def read_stamps(texts: Sequence[str], reading: Reading) -> tuple[float, Floats]:
    """The first midnight, and the seconds from it, so that a waveform's nanoseconds survive."""
    parts = np.full((len(texts), 3), np.nan)
    for row, text in enumerate(texts):
        if stamp := parse_stamp(text):
            parts[row] = (*(stamp[0] or (np.nan, np.nan)), stamp[1] or 0.0)
    seconds = parts[:, 2]
    if np.isnan(parts[:, :2]).all():
        known = np.isfinite(seconds)
        if not (seconds > DAY_S).any():
            seconds[known] = np.unwrap(seconds[known], period=DAY_S)
        return 0.0, seconds
    days = parts[:, 0] if _day_comes_first(parts, texts, reading) else parts[:, 1]
    if np.isnan(days).all():
        return 0.0, days
    first = float(np.nanmin(days))
    return first * DAY_S, (days - first) * DAY_S + seconds


def _day_comes_first(parts: Floats, texts: Sequence[str], reading: Reading) -> bool:
    valid = np.isfinite(parts[:, :2])
    if reading.options.dates:
        return reading.options.dates == "day-first"
    if valid[:, 0].sum() != valid[:, 1].sum():
        return bool(valid[:, 0].sum() > valid[:, 1].sum())
    differing = np.flatnonzero(valid.all(axis=1) & (parts[:, 0] != parts[:, 1]))
    if not differing.size:
        return True
    example = texts[differing[0]].strip()
    question = Question(
        "dates",
        f'Does "{example}" give the day or the month first?',
        (("day-first", "Day first"), ("month-first", "Month first")),
    )
    by_day, by_month = (np.nanmax(days) - np.nanmin(days) for days in parts[:, :2].T)
    answer = "day-first" if by_day <= by_month else "month-first"
    taken = f'Dates such as "{example}" are read {answer.replace("-", " ")}'
    if by_day == by_month:
        reading.assume(question, answer, f"{taken}; the spectrum is the same either way.")
    else:
        reading.note(f"{taken}: the other way, the record would jump by months.")
    return answer == "day-first"


def calendar_seconds(numbers: Floats) -> Floats | None:
    """Seconds since 1970, if the numbers are a spreadsheet's serial dates, Unix times or packed digits."""
    known = numbers[np.isfinite(numbers)]
    if not known.size:
        return None
    if known.min() > 30_000 and known.max() < 80_000:
        return np.round((numbers - _SPREADSHEET_EPOCH_DAYS) * DAY_S)
    if known.min() > 1.99e13 and known.max() < 2.1e13:
        return packed_seconds(numbers // 1e6, numbers % 1e6)
    for per_second in (1, 1e3, 1e6, 1e9):
        if known.min() > 5e8 * per_second and known.max() < 5e9 * per_second:
            return numbers / per_second
    return None


def packed_seconds(dates: Floats, clocks: Floats) -> Floats:
    """Seconds since 1970 of dates such as 20250331 and times such as 140000."""
    packed = np.where((dates > 1.9e7) & (dates < 2.2e7), dates, 0).astype(int).tolist()
    days = np.array([_day(date // 10_000, date // 100 % 100, date % 100) for date in packed])
    return np.asarray(days * DAY_S + clocks // 10_000 * 3600 + clocks // 100 % 100 * 60 + clocks % 100)


def iso(seconds: float) -> str:
    """A time as the user passes it back in. Logs without dates begin on 1970-01-01."""
    return (_EPOCH + dt.timedelta(seconds=round(seconds))).isoformat()
