"""Which kind of measurement a sheet of cells holds, and its reader."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from quietbus._errors import InputError
from quietbus._meters.blocks import Block, find_blocks
from quietbus._meters.capture import is_capture, read_capture
from quietbus._meters.clock import Clock, find_clock
from quietbus._meters.headings import printable
from quietbus._meters.log import Family, find_families, read_log
from quietbus._meters.model import AmbiguousError, Question, Reading, Recording, listed, refusal
from quietbus._meters.reshape import names_down, times_across
from quietbus._meters.sheet import Sheet
from quietbus._meters.spectrum import read_spectra
from quietbus._meters.table import Table, find_table
from quietbus._meters.tall import order_column, read_tall_log

#: With more rows than this and no times, a table with orders in its headings is a log.
_MOST_SPECTRA = 12
_RECALCULATE = "Open the workbook in a spreadsheet and save it again, so that they are worked out."


@dataclass
class _Signs:
    """What a sheet shows of its layout. Each sign is looked for once, when it is first asked for."""

    sheet: Sheet
    reading: Reading

    @cached_property
    def table(self) -> Table | None:
        """Headings over a body of numbers. A column picked as the orders makes it a spectrum instead."""
        table = find_table(self.sheet, self.reading)
        return None if {"order", "frequency"} & set(self.reading.options.columns.values()) else table

    @cached_property
    def clock(self) -> Clock:
        return find_clock(self.table, self.reading) if self.table else Clock([], [])

    @cached_property
    def is_series(self) -> bool:
        """Whether the rows are instants: they have times, or are too many for anything else."""
        return bool(self.clock or self.sheet.rest)

    @cached_property
    def rows(self) -> int:
        return len(self.sheet.rows) - self.table.first if self.table else 0

    @cached_property
    def is_sampled(self) -> bool:
        return self.table is not None and is_capture(self.table, self.clock, self.reading)

    @cached_property
    def families(self) -> list[Family]:
        """The columns whose headings name orders."""
        return find_families(self.table, self.reading) if self.table else []

    @cached_property
    def repeated_orders(self) -> int | None:
        return order_column(self.table, self.clock, self.reading) if self.table else None

    @cached_property
    def blocks(self) -> list[Block]:
        """The runs of orders, down a column or along a row."""
        return find_blocks(self.sheet, self.reading)

    @cached_property
    def times_across(self) -> "_Signs | None":
        return self._reshaped(times_across(self.sheet, self.reading))

    @cached_property
    def names_down(self) -> "_Signs | None":
        if self.table is None or self.families:
            return None
        return self._reshaped(names_down(self.table, self.clock, self.reading))

    def _reshaped(self, sheet: Sheet | None) -> "_Signs | None":
        """The signs of a log laid out anew. Picked columns are the file's own, so they rule it out."""
        if sheet is None or self.reading.options.columns:
            return None
        offered, signs = self.reading.columns, _Signs(sheet, self.reading)
        is_log = bool(signs.families)
        self.reading.columns = offered
        return signs if is_log else None


def _wide_log(signs: _Signs | None) -> Recording:
    assert signs is not None and signs.table is not None
    log = read_log(signs.table, signs.families, signs.clock, signs.reading)
    return log if signs.is_series or signs.rows > 1 else replace(log, kind="spectrum")


def _tall_log(signs: _Signs) -> Recording:
    assert signs.table is not None and signs.repeated_orders is not None
    return read_tall_log(signs.table, signs.repeated_orders, signs.clock, signs.reading)


def _waveform(signs: _Signs) -> Recording:
    assert signs.table is not None
    return read_capture(signs.table, signs.clock, signs.reading)


def _spectra(signs: _Signs) -> Recording:
    if signs.sheet.rest:
        remedy = "Give one row for each order, or a log with one column for each."
        raise refusal(signs.reading.name, "The table has too many rows for a spectrum.", remedy)
    return Recording("spectrum", read_spectra(signs.blocks, signs.reading))


#: Each sign with its reader, from the surest to the weakest. The surest that a sheet shows decides.
_LAYOUTS: dict[str, tuple[Callable[[_Signs], object], Callable[[_Signs], Recording]]] = {
    "times along a row": (lambda s: s.times_across, lambda s: _wide_log(s.times_across)),
    "orders repeated at each time": (lambda s: s.repeated_orders is not None, _tall_log),
    "timed samples": (lambda s: s.is_sampled and s.is_series, _waveform),
    "orders in the headings of instants": (
        lambda s: s.families and (s.is_series or s.rows > _MOST_SPECTRA),
        _wide_log,
    ),
    "a named value in each row": (lambda s: s.names_down, lambda s: _wide_log(s.names_down)),
    "a run that is named as orders": (lambda s: s.blocks and s.blocks[0].is_named, _spectra),
    "orders in the headings": (lambda s: s.families, _wide_log),
    "numbers that swing": (lambda s: s.is_sampled, _waveform),
    "numbers that rise like orders": (lambda s: s.blocks and not s.clock, _spectra),
}


def read_sheet(sheet: Sheet, reading: Reading) -> Recording:
    if not sheet.rows:
        raise refusal(reading.name, "The file is empty.", "Export the measurement again.")
    signs = _Signs(sheet, reading)
    if reader := next((reader for shows, reader in _LAYOUTS.values() if shows(signs)), None):
        return reader(signs)
    if signs.clock:
        raise refusal(
            reading.name,
            "This is a trend with no harmonic columns: no heading names an order, as H5 or Harmonic 5 would.",
            "Export the individual harmonics too, or say which columns hold which orders.",
        )
    if not reading.columns:
        remedy = "Give a spectrum (order and magnitude), a log with a column for each order, or a waveform."
        raise refusal(reading.name, "No table of numbers was found.", remedy)
    raise reading.ask(
        Question("columns", "No column of harmonic orders or of times was found. Which column is which?")
    )


def _unsaved(sheet: Sheet) -> str:
    return f'Sheet "{printable(sheet.name)}" has formulas with no saved value: {listed(list(sheet.unsaved))}.'


def read_sheets(sheets: list[Sheet], reading: Reading) -> Recording:
    """The channels of every sheet that holds the same kind of measurement as the fullest one."""
    read: list[tuple[Sheet, Recording, Reading]] = []
    failed: list[tuple[Sheet, InputError, Reading]] = []
    for sheet in [sheet for sheet in sheets if sheet.rows] or [Sheet("", [], [])]:
        own = Reading(reading.name, reading.options)
        try:
            read.append((sheet, read_sheet(sheet, own), own))
        except InputError as error:
            failed.append((sheet, error, own))
    # A sheet that has harmonics but needs an answer must not be passed over for one that needs none.
    asking = [f for f in failed if isinstance(f[1], AmbiguousError) and f[1].question.choices]
    if asking or not read:
        sheet, failure, own = max(asking or failed, key=lambda each: len(each[0].rows))
        reading.columns = own.columns
        if sheet.unsaved and not asking:
            raise refusal(reading.name, _unsaved(sheet), _RECALCULATE) from failure
        raise failure
    _, main, main_reading = max(read, key=lambda each: sum(series.values.size for series in each[1].series))
    reading.columns = main_reading.columns
    used = [each for each in read if each[1].kind == main.kind]
    series, empty = [], []
    for sheet, recording, own in used:
        prefix = f"{printable(sheet.name)}: " if len(used) > 1 else ""
        series += [replace(each, name=prefix + each.name) for each in recording.series]
        empty += [replace(each, name=prefix + each.name) for each in recording.empty]
        for note in [*own.notes, *([f"{_unsaved(sheet)} {_RECALCULATE}"] if sheet.unsaved else [])]:
            reading.note(note)
        reading.questions += [
            q for q in own.questions if q.option not in {a.option for a in reading.questions}
        ]
    for sheet, failure, _ in failed:
        reading.note(f'Sheet "{printable(sheet.name)}" is left out. {failure.findings[0].problem}')
    for sheet, recording, _ in read:
        if recording.kind != main.kind:
            reading.note(f'Sheet "{printable(sheet.name)}" is left out. It holds a {recording.kind}.')
    return replace(main, series=series, empty=tuple(empty))
