"""Waveforms in tables, as oscilloscopes and recorders save them."""

import re

import numpy as np

from quietbus._errors import InputError
from quietbus._meters.cells import Row, as_text, measured
from quietbus._meters.clock import Clock
from quietbus._meters.headings import picked_labels, picks, printable
from quietbus._meters.model import QUANTITY_OF, Floats, Question, Reading, Recording
from quietbus._meters.sheet import cell_at
from quietbus._meters.stamps import calendar_seconds, parse_stamp
from quietbus._meters.table import Table, read_body
from quietbus._meters.waveform import Signal, analyse
from quietbus._meters.words import fold, label, unit_of

#: Rows further apart than this cannot show a mains cycle.
_LONGEST_STEP_S = 0.005
_INTERVAL = re.compile(
    r"sampl\w* ?(interval|period|time)|time interval|increment|hresolution|delta ?[tx]|\bdt\b|abtastintervall"
    r"|^interval$"
)
_RATE = re.compile(
    r"sampl\w* ?(rate|freq)|abtast(rate|freq)|muestreo|amostragem|echantillonnage|ornekleme|\bfs\b"
)
_UNITS = re.compile(r"(vertical |vert |v ?|y ?)units?( label)?\W*")
_SCALE = re.compile(r"vertical scale\W*")
_NAMES = re.compile(r"(source|signal|trace ?name|channel)\W*")
#: An oscilloscope's inputs may have letters, which are not phases.
_LETTERED_INPUT = re.compile(r"(channel|kanal|canal|voie) [a-h]\b", re.IGNORECASE)
_RATE_QUESTION = Question(
    "sample_rate_hz", "The waveform has no times. How many samples were taken a second?"
)
_PREFIXED = re.compile(r"([\d.,]+(?:e[+-]?\d+)?) ?([kmg]?)(?:hz|sa?/s|sps)?")


def _head_numbers(table: Table, column: int) -> Floats:
    decimal = "." if table.sheet.delimiter == "," else ","
    cells = table.head(column)
    if any(isinstance(cell, str) and "." in cell for cell in cells[:50]):
        decimal = "."
    return np.array([found[0] for cell in cells if (found := measured(cell, decimal))])


def _is_rising(values: Floats) -> bool:
    """Whether the values climb at an even pace, as times and sample numbers do."""
    if len(values) < 8 or values[-1] <= values[0] or (np.diff(values) < 0).any():
        return False
    return bool(
        np.abs(values - np.linspace(values[0], values[-1], len(values))).max() < 0.02 * np.ptp(values) + 1e-12
    )


def _swings(values: Floats) -> bool:
    """Whether the values go to both sides of zero, as a waveform does and a magnitude cannot."""
    return len(values) >= 8 and bool(min(np.mean(values < 0), np.mean(values > 0)) > 0.15)


def is_capture(table: Table, clock: Clock, reading: Reading) -> bool:
    """Whether the rows are samples of a waveform."""
    if reading.options.sample_rate_hz:
        return True
    if clock.stamp_columns:
        stamps = [parse_stamp(as_text(cell)) for cell in table.head(clock.stamp_columns[-1])]
        seconds = [stamp[1] for stamp in stamps if stamp and stamp[1] is not None]
        return len(seconds) >= 8 and 0 < abs(seconds[-1] - seconds[0]) / len(seconds) < _LONGEST_STEP_S
    columns = table.number_columns
    if not columns or len(clock.number_columns) > 1:
        return False
    lead = _head_numbers(table, clock.number_columns[0] if clock else columns[0])
    if len(lead) < 2 or (not clock and len(lead) < 8):
        return False
    step = abs(lead[-1] - lead[0]) / (len(lead) - 1) * (clock.scale or 1)
    if (clock or _is_rising(lead)) and step < _LONGEST_STEP_S:
        return clock.scale is not None or calendar_seconds(lead) is None or lead[0] > 1e8
    if clock.scale is not None or (clock and calendar_seconds(lead) is not None and lead[0] < 1e11):
        return False
    if _stated_step(table) is not None:
        return True
    is_timed = bool(clock) or _is_rising(lead)
    values = columns[1:4] if is_timed and not clock else columns[:4]
    return len(lead) >= 16 and any(_is_smooth_swing(_head_numbers(table, column)) for column in values)


def _is_smooth_swing(values: Floats) -> bool:
    """A waveform's neighbouring samples are alike, unlike a column of angles."""
    if len(values) < 16 or not np.std(np.diff(values)) < 0.9 * np.std(values):
        return False
    # A converter's raw counts swing about their middle, not about zero.
    crossings = np.count_nonzero(np.diff(values > values.mean()))
    return _swings(values) or (len(values) > 250 and int(crossings) >= 4)


def _settings(table: Table) -> list[Row]:
    """The rows above the body, and the cells beside its first rows."""
    rows = table.sheet.rows
    left = min(table.number_columns)
    return rows[: table.first][-100:] + [
        row[:left] for row in rows[table.first : table.first + 30] if left > 1
    ]


def _stated_step(table: Table) -> float | None:
    """The time between samples, from a setting whose value is beside it, after a colon or under it."""
    rows = _settings(table)
    if table.sheet.delimiter == " ":
        rows = [[re.sub(r" (?=\d)", ":", " ".join(map(as_text, row)), count=1)] for row in rows]
    for i, row in enumerate(rows):
        for column, cell in enumerate(row[:40]):
            name, _, own_value = as_text(cell).replace("=", ":").partition(":")
            is_rate = _RATE.search(fold(name)) is not None
            if not is_rate and not _INTERVAL.search(fold(name)):
                continue
            below = cell_at(rows[i + 1], column) if i + 1 < len(rows) else ""
            for text in (own_value, as_text(cell_at(row, column + 1)), as_text(below)):
                value = _setting_value(text.rpartition(":")[2].strip(), label(name).scale)
                if value is not None and 0 < (step := 1 / value if is_rate else value) < _LONGEST_STEP_S:
                    return step
    return None


def _setting_value(text: str, heading_scale: float) -> float | None:
    if found := measured(text):
        return found[0] * (1 if found[1] else heading_scale) or None
    if (match := _PREFIXED.fullmatch(text.lower())) and (found := measured(match[1])):
        return found[0] * {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}[match[2]] or None
    return None


def _setting_for(table: Table, pattern: re.Pattern[str], column: int, alone: bool) -> str:
    width = len(table.sheet.rows[table.first])
    for row in _settings(table):
        if len(row) > 1 and pattern.fullmatch(fold(as_text(row[0]))):
            if len(row) == width + 1:
                # The setting's name pushes its values one column to the right.
                return printable(as_text(cell_at(row, column + 1)))
            return printable(
                as_text(cell_at(row, column) if column else "") or (as_text(row[1]) if alone else "")
            )
    return ""


def read_capture(table: Table, clock: Clock, reading: Reading) -> Recording:
    body = read_body(table, table.number_columns, reading)
    picked = picks(table.headings, reading)
    rising = [c for c in table.number_columns if c not in picked and _is_counter(body.column(c))]
    found = picked_labels(table.headings, reading, table.number_columns)
    labelled = [
        (column, own)
        for column, own in zip(table.number_columns, found, strict=True)
        if column not in rising + clock.number_columns
        and own.role not in ("other", "angle", "time", "frequency", "thd")
        and np.isfinite(body.column(column)).mean() > (0 if table.headings[column] else 0.5)
    ]
    signals = []
    for column, own in labelled:
        alone = len(labelled) == 1
        named = _setting_for(table, _NAMES, column, alone)
        heading = table.headings[column]
        name = named if named and (not alone or not heading or unit_of(heading)) else heading
        if name != heading and column not in picked and own.unit is None:
            own = label(name)
        unit, scale = table.cell_unit(column), 1.0
        if unit is None or column in picked:
            stated = (
                None if own.unit else unit_of(_setting_for(table, _UNITS, column, alone).rpartition(":")[2])
            )
            unit, scale = stated or (own.unit, 1.0 if unit else own.scale)
        if own.role is None and (source := re.fullmatch("E([abc]n?)", name)):
            own = label(f"V{source[1]}")
        quantity = QUANTITY_OF.get(unit or "", own.quantity)
        if quantity and unit is None:
            reading.note("Channels with no unit are taken to be in amperes and volts, not in kA or kV.")
        if _setting_for(table, _SCALE, column, alone) and not np.nanmax(body.column(column) % 1):
            reading.note(
                "The samples are whole numbers under a vertical scale, so they may be a converter's counts. "
                "THD holds either way; check the fundamental, and correct it with a ratio."
            )
        phase = None if _LETTERED_INPUT.match(name) else own.phase
        signals.append(Signal(name or f"Column {column + 1}", quantity, phase, body.column(column) * scale))

    count = np.arange(len(body.values), dtype=float)
    if reading.options.sample_rate_hz:
        return analyse(count / reading.options.sample_rate_hz, signals, reading)
    if clock.stamp_columns:
        return analyse(clock.stamps(body, reading)[1], signals, reading)
    timed = clock.number_columns or [c for c in rising if not _counts_rows(body.column(c))]
    step = _stated_step(table)
    if step and (not timed or (clock.scale is None and _counts_rows(body.column(timed[0])))):
        return analyse(count * step, signals, reading)
    if not timed:
        raise reading.ask(_RATE_QUESTION)
    return _analyse_timed(body.column(timed[0]), clock.scale, signals, reading)


def _is_counter(values: Floats) -> bool:
    return _is_rising(values[np.isfinite(values)])


def _counts_rows(values: Floats) -> bool:
    return bool(np.all(np.diff(values[np.isfinite(values)]) == 1))


def _analyse_timed(times: Floats, scale: float | None, signals: list[Signal], reading: Reading) -> Recording:
    """Without a unit, times are seconds, or else whichever of ms, µs and ns shows a mains cycle."""
    known = times[np.isfinite(times)]
    step = float(np.ptp(known)) / len(known) if len(known) else 0.0
    failure: InputError = reading.ask(_RATE_QUESTION)
    if scale is not None or step < _LONGEST_STEP_S:
        try:
            return analyse(times * (scale or 1), signals, reading)
        except InputError as error:
            if scale is not None or step < _LONGEST_STEP_S / 10:
                raise
            failure = error
    if not _counts_rows(times):
        for factor, unit in ((1e-3, "milliseconds"), (1e-6, "microseconds"), (1e-9, "nanoseconds")):
            attempt = Reading(reading.name, reading.options)
            try:
                analyse(times * factor, signals, attempt, only_mains=True)
            except InputError:
                continue
            reading.note(f"The times have no unit. They are taken as {unit}, which gives a mains frequency.")
            return analyse(times * factor, signals, reading)
    raise failure
