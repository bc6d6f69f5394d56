"""Spectrum tables: one order a row, or one a column."""

import itertools
import math
import re
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from quietbus._errors import Finding, InputError, shown
from quietbus._meters.blocks import Block, orders_of
from quietbus._meters.cells import UNSAVED, Cell, as_text, decimal_mark, is_missing, is_number, measured
from quietbus._meters.headings import (
    context_label,
    in_context,
    offer_columns,
    picked_labels,
    printable,
    stated_in_titles,
    stated_thd_pct,
)
from quietbus._meters.model import (
    MAX_CHANNELS,
    QUANTITY_OF,
    UNIT_OF,
    Floats,
    Question,
    Reading,
    Series,
    listed,
    refusal,
    too_many_channels,
)
from quietbus._meters.sheet import cell_at
from quietbus._meters.units import Clues, with_unit
from quietbus._meters.words import Label, label

_MOST_FINDINGS = 50
_REAL = re.compile(r"(?i)\b(re|real|realteil)\b")
_IMAGINARY = re.compile(r"(?i)\b(im|imag|imagin\w+)\b")


@dataclass
class _Channel:
    """A channel's entries by order, gathered from one or more blocks."""

    label: Label
    magnitudes: dict[int, float] = field(default_factory=dict)
    units: dict[int, str | None] = field(default_factory=dict)
    angles: dict[int, float] = field(default_factory=dict)
    angle_unit: str | None = None
    thd_pct: float | None = None


def read_spectra(blocks: list[Block], reading: Reading) -> list[Series]:
    channels: dict[str, _Channel] = {}
    findings: list[Finding] = []
    offer_columns(reading, blocks[0].headings, blocks[0].rows)
    title, last_order = "", np.inf
    for block in blocks:
        reader = _BlockReader(block, reading, channels, findings)
        orders = [order for order in reader.orders if order]
        # A table that goes on over the page has a new title, but is the same table.
        title = title if min(orders, default=0) > last_order else block.name
        last_order = max(orders, default=np.inf)
        reader.read(title)
    if findings:
        raise InputError(findings[:_MOST_FINDINGS])
    channels = {name: channel for name, channel in channels.items() if channel.magnitudes}
    if not channels:
        remedy = "Add a column of amperes, volts or % (not dB)."
        raise refusal(reading.name, "The table has orders but no magnitudes.", remedy)
    listing, _ = stated_in_titles(blocks[0].sheet.rows)
    _, fundamental = stated_in_titles(blocks[0].titles)
    for channel in channels.values():
        channel.label = replace(channel.label, quantity=listing.quantity or channel.label.quantity)
        if fundamental and len(channels) == 1:
            _enter_fundamental(channel, *fundamental, reading)
        if channel.thd_pct is None and len(channels) == 1:
            channel.thd_pct = stated_thd_pct(blocks[0].sheet.rows)
    # Beside a like channel whose order 1 is not 100, a 100 is no sign of per cents.
    sized = {
        c.label.quantity for c in channels.values() if c.magnitudes.get(1, 100) != 100 and not c.units[1]
    }
    series = [
        _series(name, channel, channel.label.quantity in sized - {None}, reading)
        for name, channel in channels.items()
    ]
    if listing.peak and not any(channel.label.peak for channel in channels.values()):
        return [each if each.unit == "%" else _as_rms(each, reading) for each in series]
    return series


def _enter_fundamental(channel: _Channel, size: float, unit: str, reading: Reading) -> None:
    if 1 not in channel.magnitudes and channel.label.quantity in (None, QUANTITY_OF[unit]):
        channel.magnitudes[1], channel.units[1] = size, unit
        reading.note(f"The fundamental of {size:g} {unit} is taken from above the table.")


def _as_rms(series: Series, reading: Reading) -> Series:
    reading.note("A simulator lists peak values; they are divided by √2 to give rms values.")
    return replace(series, values=series.values / math.sqrt(2))


def _run_name(name: str, run: int) -> str:
    return f"{name} (run {run + 1})" if run else name


class _BlockReader:
    def __init__(
        self, block: Block, reading: Reading, channels: dict[str, _Channel], findings: list[Finding]
    ):
        self.block, self.reading, self.channels, self.findings = block, reading, channels, findings
        self.decimal = decimal_mark(block.rows, block.sheet.delimiter, reading)
        self.orders = orders_of(block, self.decimal, reading, findings)
        self.labels = dict(
            zip(block.columns, picked_labels(block.headings, reading, block.columns), strict=True)
        )

    def read(self, title: str) -> None:
        block = self.block
        self._check_widths()
        context = context_label(block.sheet.name, block.titles)
        groups = self._groups()
        pairs = self._pairs()
        headings = [block.headings[column] for column, _ in pairs]
        self._check_not_rectangular(headings)
        for column, angle_column in pairs:
            heading = block.headings[column]
            if not heading or headings.count(heading) > 1:
                heading = f"{heading} (column {column + 1})" if heading else f"Column {column + 1}"
            own = in_context(self.labels[column], context)
            runs: Counter[str] = Counter()
            for row, order in enumerate(self.orders):
                if order is not None:
                    name = " ".join(filter(None, [title, groups[row], heading]))
                    while self._starts_again(row, _run_name(name, runs[name])):
                        runs[name] += 1
                    name = _run_name(name, runs[name])
                    grouped = in_context(own, label(groups[row])) if groups[row] else own
                    channel = self.channels.setdefault(name, _Channel(grouped))
                    self._enter(channel, row, order, column, angle_column)
                    if block.thd_row and (thd := measured(cell_at(block.thd_row, column), self.decimal)):
                        channel.thd_pct = thd[0] if thd[1] == "%" or own.unit in (None, "%") else None

    def _starts_again(self, row: int, name: str) -> bool:
        """Whether a channel's first two orders come again from this row on, as in the next run of a study."""
        held = list(self.channels[name].magnitudes)[:2] if name in self.channels else []
        following = (order for order in self.orders[row:] if order)
        if len(held) < 2 or list(itertools.islice(following, 2)) != held:
            return False
        if len(self.channels) > MAX_CHANNELS:
            raise too_many_channels(self.reading.name)
        self.reading.note("The orders start again, so each run of them is a channel of its own.")
        return True

    def _check_widths(self) -> None:
        """Commas that both separate and mark decimals leave rows longer than their headings."""
        block = self.block
        if block.sheet.delimiter != "," or block.transposed:
            return
        named = max((i + 1 for i, heading in enumerate(block.headings) if heading), default=0)
        for i, row in enumerate(block.rows):
            if named and len(row) > named and as_text(row[named]).isdigit():
                problem = "The row has more cells than the table has headings."
                remedy = "If commas mark decimals, separate the columns with semicolons or tabs."
                self.findings.append(Finding(block.where(i), problem, remedy))

    def _check_not_rectangular(self, headings: list[str]) -> None:
        """Real and imaginary parts would pass for two spectra."""
        if any(map(_REAL.search, headings)) and any(map(_IMAGINARY.search, headings)):
            problem = "The table gives real and imaginary parts."
            raise refusal(self.reading.name, problem, "Give magnitudes and angles instead.")

    def _groups(self) -> list[str]:
        """Each row's channel, where orders repeat and a column such as "Phase" tells them apart."""
        rows = self.block.rows
        orders = [order for order in self.orders if order is not None]
        if len(set(orders)) < len(orders):
            naming = []
            for column in self.block.columns:
                cells = [as_text(cell_at(row, column)) for row in rows]
                is_text = not any(map(is_number, cells)) or set(cells) <= {"1", "2", "3", "4"}
                if is_text and all(cells) and min(Counter(cells).values()) > 1:
                    naming.append(column)
            self.labels.update(dict.fromkeys(naming, Label("other")))
            return [printable(" ".join(as_text(cell_at(row, column)) for column in naming)) for row in rows]
        return [""] * len(rows)

    def _numbers(self, column: int) -> dict[int, tuple[float, str | None]]:
        found = (measured(cell_at(row, column), self.decimal) for row in self.block.rows)
        return {order: value for order, value in zip(self.orders, found, strict=True) if order and value}

    def _pairs(self) -> list[tuple[int, int | None]]:
        """The columns of magnitudes, each with its column of angles."""
        numbers = {column: found for column in self.block.columns if (found := self._numbers(column))}
        roles = {}
        for column, found in numbers.items():
            unit = next((unit for _, unit in found.values() if unit), None)
            by_unit = {"deg": "angle", "Hz": "frequency", "other": "other", None: None}.get(unit, "magnitude")
            role = self.labels[column].role
            roles[column] = "magnitude" if role == "fundamental" else role or by_unit
        unknown = [column for column, role in roles.items() if role in (None, "thd")]
        if "magnitude" in roles.values() and any(self.block.headings):
            if unknown:
                names = listed([self.block.headings[column] or f"column {column + 1}" for column in unknown])
                self.reading.note(f"Columns whose headings are not understood are left out: {names}.")
        else:
            for column in unknown:
                values = {order: value for order, (value, _) in numbers[column].items()}
                roles[column] = self._role_by_values(column, values, roles)
        magnitudes = [column for column, role in roles.items() if role == "magnitude"]
        angles = [column for column, role in roles.items() if role == "angle"]
        if len(angles) == len(magnitudes):
            return list(zip(magnitudes, angles, strict=True))
        return [(column, self._angle_of(column, magnitudes, angles)) for column in magnitudes]

    def _angle_of(self, column: int, magnitudes: list[int], angles: list[int]) -> int | None:
        own = self.labels[column]
        fitting = [
            angle
            for angle in angles
            if self.labels[angle].phase in (None, own.phase)
            and self.labels[angle].quantity in (None, own.quantity)
        ]
        angle = next((angle for angle in fitting if angle > column), fitting[0] if fitting else None)
        if angle is None or self.labels[angle].phase or self.labels[angle].quantity:
            return angle
        # An unnamed angle belongs to the magnitude before it, and to that magnitude in another unit.
        owner = self.labels[max((other for other in magnitudes if other < angle), default=magnitudes[0])]
        same = owner.phase == own.phase and (
            owner.quantity == own.quantity or None in (owner.quantity, own.quantity)
        )
        return angle if same else None

    def _role_by_values(self, column: int, values: dict[int, float], roles: dict[int, str | None]) -> str:
        if len(values) > 1 and all(abs(value / order - 55) < 6 for order, value in values.items()):
            return "frequency"
        if len(values) > 2 and list(values.values()) == list(range(1, len(values) + 1)):
            return "other"
        if "magnitude" not in roles.values():
            return "magnitude"
        sizes = [values[order] for order in sorted(values)]
        goes_on = len(sizes) > 2 and max(values) < sizes[0] <= max(values) + 4 and sizes == sorted(set(sizes))
        if goes_on and column < max(roles) and all(size % 1 == 0 for size in sizes):
            problem = f"Column {column + 1} seems to go on with the orders, as in two tables side by side."
            raise refusal(
                self.reading.name, problem, "Give the columns headings, or put one table under the other."
            )
        falls = min(sizes) >= 0 and sizes[0] > 0 and (1 not in values or sizes[0] > max(sizes[1:], default=0))
        # Without a fundamental, the second of only two columns is more likely angles than a second phase.
        is_spectrum = sizes[-1] < sizes[0] / 3 if 1 in values else len(roles) > 2 and max(sizes) <= 100
        is_magnitude = falls and is_spectrum
        if not is_magnitude and max(map(abs, sizes)) > 360:
            return "other"
        role = "magnitude" if is_magnitude else "angle"
        which = "Further columns are" if is_magnitude else f"Column {column + 1} is"
        self.reading.note(f"{which} taken as {role}s, by the values alone.")
        return role

    def _enter(self, channel: _Channel, row: int, order: int, column: int, angle_column: int | None) -> None:
        cell = cell_at(self.block.rows[row], column)
        found = measured(cell, self.decimal)
        if cell == UNSAVED:
            self._refuse(row, column, cell, "This formula has no saved value.", "Save the workbook again.")
        elif is_missing(cell):
            self.reading.note(f"Order {order} has an empty cell, which is left out.")
        elif found is None or found[0] < 0 or found[1] not in (None, "A", "V", "%"):
            self._refuse(row, column, cell, "This is not a magnitude.", "Give a number, zero or above.")
        elif order in channel.magnitudes:
            problem = f"Order {order} is given twice."
            self.findings.append(Finding(self.block.where(row), problem, "Keep one row for each order."))
        else:
            value, unit = found
            # The unit may stand with the order, as in "I5 (A)".
            beside = label(as_text(cell_at(self.block.rows[row], self.block.order_column)))
            if not (unit or channel.label.unit) and beside.unit in ("A", "V", "%"):
                value, unit = value * beside.scale, beside.unit
            if order == 1 and found[1] == "%":
                channel.label = replace(channel.label, of_rated=True)
            value *= 1 if unit else channel.label.scale
            if channel.label.peak and (unit or channel.label.unit) != "%":
                self.reading.note("Peak values are divided by √2 to give rms values.")
                value /= math.sqrt(2)
            channel.magnitudes[order], channel.units[order] = value, unit or channel.label.unit
            if angle_column is not None:
                self._enter_angle(channel, row, order, angle_column)

    def _enter_angle(self, channel: _Channel, row: int, order: int, column: int) -> None:
        cell = cell_at(self.block.rows[row], column)
        if found := measured(cell, self.decimal):
            channel.angles[order] = found[0] * (1 if found[1] else self.labels[column].scale)
            channel.angle_unit = found[1] or self.labels[column].unit
            if self.labels[column].scale != 1 or "rad" in as_text(cell).lower():
                channel.angle_unit = "rad"
        elif not is_missing(cell):
            self._refuse(row, column, cell, "This is not an angle.", "Give a number of degrees, such as -30.")

    def _refuse(self, row: int, column: int, cell: Cell, problem: str, remedy: str) -> None:
        heading = self.block.headings[column] or f"column {column + 1}"
        self.findings.append(Finding(f"{self.block.where(row)}, {heading}", problem, remedy, shown(cell)))


def _series(name: str, channel: _Channel, is_sized: bool, reading: Reading) -> Series:
    orders = tuple(sorted(channel.magnitudes))
    values = np.array([[channel.magnitudes[order] for order in orders]])
    units = {channel.units[order] for order in orders if order != 1} - {None}
    if len(units) > 1:
        raise refusal(
            f"{reading.name}, {name}", "The harmonics are in different units.", "Give them all in one."
        )
    first_unit = channel.units.get(1)
    unit = units.pop() if units else first_unit if len(orders) == 1 or first_unit == "%" else None
    quantity = channel.label.quantity
    usual = None
    if first_unit == "%" and values[0, 0] == values.max() == 1:
        values = values * 100
        reading.note("Order 1 is 1, so the values are taken as per unit.")
    if unit is None and orders[0] == 1 and first_unit is None:
        if values[0, 0] == 1 and values.max() == 1 and reading.options.unit in (None, "%"):
            values = values * 100
            reading.note("Order 1 is 1, so the values are taken as per unit.")
        if values[0, 0] == values.max():
            own_unit = UNIT_OF.get(quantity or "")
            words = {"A": "amperes", "V": "volts", None: "the same unit as order 1"}[own_unit]
            usual = own_unit, f"No unit is given. The harmonics are taken to be in {words}, not in %."
    series = Series(
        name,
        quantity,
        unit,
        orders,
        values,
        phase=channel.label.phase,
        file_thd_pct=None if channel.thd_pct is None else np.array([channel.thd_pct]),
        angles_deg=_angles(channel, orders, reading),
    )
    clues = Clues(
        first_unit,
        of_rms=channel.label.of_rms,
        of_rated=channel.label.of_rated,
        usual=usual,
        is_sized=is_sized,
    )
    return with_unit(series, clues, reading)


def _angles(channel: _Channel, orders: tuple[int, ...], reading: Reading) -> Floats | None:
    if not channel.angles:
        return None
    angles: Floats = np.array([channel.angles.get(order, 0.0) for order in orders])
    if channel.angle_unit == "rad":
        return angles
    if reading.options.angle_unit == "rad":
        return angles * (180 / math.pi)
    if not reading.options.angle_unit and np.count_nonzero(angles) > 2 and np.abs(angles).max() <= 2 * np.pi:
        question = Question(
            "angle_unit", "Are the angles in degrees or radians?", (("deg", "Degrees"), ("rad", "Radians"))
        )
        reading.assume(
            question, "deg", "The angles are taken as degrees, but are small enough to be radians."
        )
    return angles
