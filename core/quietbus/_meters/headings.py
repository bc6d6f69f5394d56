"""Headings that span several rows, and the roles that the user gives to columns."""

import re
from collections.abc import Sequence
from dataclasses import replace

from quietbus._meters.cells import Row, as_text, is_number, measured
from quietbus._meters.model import Column, Reading, refusal
from quietbus._meters.sheet import cell_at
from quietbus._meters.words import Label, fold, label, labels, unit_of

#: What a column can be declared to hold. In a log it can also be one order: h1, h5…
ROLES = {
    "order": Label("order"),
    "frequency": Label("frequency"),
    "time": Label("time"),
    "current": Label("magnitude", "current", "A"),
    "voltage": Label("magnitude", "voltage", "V"),
    "percent": Label("magnitude", None, "%"),
    "angle": Label("angle"),
    "ignore": Label("other"),
}
ORDER_ROLE = re.compile(r"h([1-9]\d{0,2})", re.ASCII)
_LONE_LETTER = re.compile(r"(?<![\w(\[])(?<!in )[aviu]\b", re.IGNORECASE)
_RATING = re.compile(r"\d ?k?[%AV]")
#: SPICE and Simulink list peak values.
_FOURIER_LISTING = re.compile(
    r"fourier (?:components of|analysis for)[a-z ]* ([iv])\(|fundamental.* peak ?\("
)
_SETTING = re.compile(r"(\D+?)[ :=]+(\d.*)")
_STATED_THD = re.compile(r"(?i)(?:\bthd[ -]?[if]?|total harmonic distortion)[ :=]+(\d+(?:[.,]\d+)?) ?%")
_TITLE_ROWS = 30
_MOST_HEADING_ROWS = 4
_LONGEST_NAME = 200


def merged_headings(above: list[Row], columns: list[int]) -> tuple[list[str], int]:
    """A heading for every column, and how many rows of `above` are left over as titles.

    The lowest row is joined to those over it while it holds only units or repeats itself.
    """
    width = max([max(columns) + 1, *map(len, above[-2:])])
    headings = [""] * width
    left = len(above)
    for row in reversed(above[-_MOST_HEADING_ROWS:]):
        cells = [as_text(cell_at(row, column)) for column in range(width)]
        if left == len(above):
            is_sparse = sum(bool(cells[column]) for column in columns) * 2 < len(columns)
            if is_sparse or len(row) <= min(1, max(columns)):
                break
            if _are_units([cells[column] for column in columns]):
                cells = [f"[{cell.strip('()[]')}]" if unit_of(cell) else cell.strip("-") for cell in cells]
        else:
            own = [headings[column] for column in columns if headings[column]]
            if len(row) < 2 or not (len(set(own)) < len(own) or _are_units(own)):
                break
            if not _are_units(own) or not all(cells[column] for column in columns[1:]):
                cells = _spread(cells)
        headings = [f"{upper} {lower}".strip() for upper, lower in zip(cells, headings, strict=True)]
        left -= 1
    return [printable(heading) for heading in headings], left


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text[:_LONGEST_NAME]).strip()


def _are_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.strip("-[]() ")]
    if any(cell.lower() == "b" for cell in filled):
        return False
    units = sum(unit_of(cell) is not None or fold(cell).strip("[]()") in ("unit", "units") for cell in filled)
    return units * 2 >= len(filled)


def _spread(cells: list[str]) -> list[str]:
    """A merged cell's text, repeated over the columns that it spans."""
    spread = cells[:1]
    for cell in cells[1:]:
        spread.append(cell or spread[-1])
    return spread


def context_label(sheet_name: str, titles: list[Row]) -> Label:
    """The quantity and unit that a sheet's name or its titles state, if they agree."""
    texts = [
        " ".join(as_text(cell) for cell in row[:6]) for row in titles[-6:] if not any(map(is_number, row))
    ]
    for group in ([sheet_name], texts):
        # In prose, a lone "a" or "V" is seldom a unit, and "CT 100/5 A" is not the table's.
        found = [label(_LONE_LETTER.sub(" ", text)) for text in group if not _RATING.search(text)]
        found = [each for each in found if each.role in ("magnitude", "fundamental")]
        quantities = {each.quantity for each in found} - {None}
        units = {(each.unit, each.scale) for each in found if each.unit}
        if quantities or units:
            unit, scale = units.pop() if len(units) == 1 else (None, 1.0)
            return Label(None, quantities.pop() if len(quantities) == 1 else None, unit, scale)
    return Label()


def stated_in_titles(rows: list[Row]) -> tuple[Label, tuple[float, str] | None]:
    """What a simulator's Fourier listing says of its values, and the fundamental if a title gives it."""
    listing, fundamental = Label(), None
    for row in rows[:_TITLE_ROWS]:
        text = " ".join(as_text(cell) for cell in row[:8])
        if match := _FOURIER_LISTING.match(fold(text)):
            listing = Label(quantity={"i": "current", "v": "voltage"}.get(match[1]), peak=True)
        name, value = match.groups() if (match := _SETTING.fullmatch(text[:_LONGEST_NAME])) else ("", "")
        own = label(name)
        if own.role == "fundamental" and not re.search(r"(?i)peak|pk|\d[.,]\d{3}\b", text):
            size, unit = measured(value) or (0.0, None)
            if size > 0 and (unit or own.unit) in ("A", "V"):
                fundamental = (size, unit) if unit else (size * own.scale, str(own.unit))
    return listing, fundamental


def stated_thd_pct(rows: list[Row]) -> float | None:
    """The THD in a line such as "THD = 19.2 %" above or below a table, if there is only one."""
    texts = (" ".join(as_text(cell) for cell in row[:8]) for row in rows)
    found = [measured(match[1]) for text in texts for match in _STATED_THD.finditer(text[:_LONGEST_NAME])]
    return found[0][0] if len(found) == 1 and found[0] else None


def in_context(own: Label, context: Label) -> Label:
    quantity = own.quantity or context.quantity
    if own.unit or (context.unit != "%" and context.quantity not in (None, quantity)):
        return replace(own, quantity=quantity)
    return replace(own, quantity=quantity, unit=context.unit, scale=context.scale)


def offer_columns(reading: Reading, headings: Sequence[str], body: list[Row]) -> None:
    reading.columns = [
        Column(column + 1, heading, tuple(printable(as_text(cell_at(row, column)))[:30] for row in body[:3]))
        for column, heading in enumerate(headings)
    ]


def picks(headings: Sequence[str], reading: Reading) -> dict[int, str]:
    """The roles that the user gave, by column from 0."""
    picked = {}
    for key, role in reading.options.columns.items():
        named = [column for column, heading in enumerate(headings) if fold(heading) == fold(key)]
        if key.isascii() and key.isdigit() and len(key) < 9 and 1 <= int(key) <= len(headings):
            named = [int(key) - 1]
        if not named:
            remedy = f"Give its heading, or its number from 1 to {len(headings)}."
            raise refusal("columns", "The file has no such column.", remedy, key)
        picked[named[0]] = role
    return picked


def picked_labels(headings: Sequence[str], reading: Reading, columns: Sequence[int]) -> list[Label]:
    """The columns' labels: from the user's pick, or else from the heading."""
    picked = picks(headings, reading)
    found = labels([headings[column] for column in columns])
    for i, column in enumerate(columns):
        if (chosen := ROLES.get(picked.get(column, ""))) is None:
            continue
        own = found[i]
        # A clamp's output in mV is still in thousandths when it is declared a current.
        keeps_scale = own.role == chosen.role and (own.unit == "%") == (chosen.unit == "%")
        found[i] = replace(
            own,
            role=chosen.role,
            quantity=chosen.quantity or own.quantity,
            unit=chosen.unit or (own.unit if keeps_scale else None),
            scale=own.scale if keeps_scale else 1.0,
        )
    return found
