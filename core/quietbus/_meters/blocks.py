"""Finding the run of harmonic orders in a sheet, down a column or along a row."""

import re
from dataclasses import dataclass, replace

import numpy as np

from quietbus._errors import Finding, shown
from quietbus._meters.cells import Cell, Row, as_text, is_missing, is_number, measured
from quietbus._meters.headings import merged_headings, printable
from quietbus._meters.model import MAX_ORDER, Floats, Question, Reading, refusal
from quietbus._meters.sheet import Sheet, cell_at, trimmed
from quietbus._meters.words import FUNDAMENTAL, HARMONIC, fold, label, with_numerals

_WIDEST = 400
_PHASE_NUMBERS = (1, 2, 3, 4)
_ORDER = re.compile(
    r"(?P<before>[^\W\d]+\.?|#)?[ =#(-]*(?P<order>\d{1,4})\)?"
    r" ?(st|nd|rd|th|er|re|eme|e|te|[.°oa]|\.[°oa])?"
    r" ?(?P<word>[^\W\d]+\.?)? ?(\(.*\))?",
)
_SYMBOLS = frozenset({"i", "u", "v", "ih", "uh", "vh", "n", "#"})
#: Reports list one channel's odd and even orders apart.
_ODD_OR_EVEN = re.compile(r"^(odd|even|(un)?gerade|(im|ím)?(pares|pairs)|tek|çift) (?=\S)", re.IGNORECASE)
_SUMMARY = re.compile(r"\b(total\w*|rms|sum\w*|gesamt\w*|toplam|odd|even|k|dc|cc|gleich\w*|tdd)\b")


@dataclass(frozen=True)
class Block:
    """Rows of one order each, under their headings."""

    sheet: Sheet
    transposed: bool
    order_column: int
    #: Whether a heading, or cells such as "H5", say that this column holds orders.
    is_named: bool
    in_hertz: bool
    rows: list[Row]
    places: list[str]
    headings: list[str]
    titles: list[Row]
    #: The columns that belong to these orders.
    columns: list[int]
    thd_row: Row | None
    name: str = ""

    def where(self, row: int) -> str:
        return self.places[row]


def marked_order(cell: Cell) -> int | None:
    """The order in "H5", "5th", "5. Harmonische", "Fund." or "DC"."""
    if not isinstance(cell, str) or len(cell) > 40 or (is_number(cell) and not cell.endswith(("°", "º"))):
        return None
    text = fold(with_numerals(cell)).strip(" :")
    if text in ("dc", "cc"):
        return 0
    if (
        FUNDAMENTAL.search(text)
        and label(cell).role == "fundamental"
        and not re.search("freq|frec|frek", text)
    ):
        return 1
    match = _ORDER.fullmatch(text)
    if match is None:
        return None
    words = [word.rstrip(".") for word in (match["before"], match["word"]) if word]
    return (
        int(match["order"]) if all(word in _SYMBOLS or HARMONIC.fullmatch(word) for word in words) else None
    )


def find_blocks(sheet: Sheet, reading: Reading) -> list[Block]:
    """The sheet's spectrum tables. Those whose orders are named win over those that only look right."""
    down = _blocks(sheet, sheet.rows, False, reading)
    if down and (second := _second_table(down[0])):
        cut, is_offset = second
        first = _part(sheet, 0, cut)
        left = _blocks(first, first.rows, False, reading)
        if left and (right := find_blocks(_part(sheet, cut, _WIDEST), reading)):
            return left + right
        if is_offset:
            problem = f"Column {cut + 1} seems to hold the orders of another table, in other rows."
            raise refusal(
                reading.name, problem, "Put each table's orders first, or one table under the other."
            )
    if (down and down[0].is_named) or len(sheet.rows) > _WIDEST or sheet.rest:
        return down
    across = _across(sheet, reading)
    if across and (across[0].is_named or not down or len(across[0].rows) > len(down[0].rows)):
        return across
    return down


def _second_table(block: Block) -> tuple[int, bool] | None:
    """A column with the orders of another table, and whether they stand in other rows than the block's."""
    rows = block.sheet.rows

    def orders_in(column: int) -> dict[int, float]:
        cells = enumerate(cell_at(row, column) for row in rows)
        found = {i: (measured(cell) or (marked_order(cell),))[0] for i, cell in cells}
        return {i: order for i, order in found.items() if order is not None}

    for column in block.columns if any(block.headings) else ():
        texts = [as_text(cell) for row in rows[-MAX_ORDER:] if not is_missing(cell := cell_at(row, column))]
        words = [text for text in texts if not is_number(text) and marked_order(text) is None]
        if words and label(words[-1]).role != "order":
            continue
        orders = orders_in(column)
        values = np.array(list(orders.values()), dtype=float)
        if len(values) > 1 and (np.diff(values) > 0).all() and _unnamed_verdict(values):
            is_offset = not orders.keys() <= orders_in(block.order_column).keys()
            if is_offset or column > block.order_column + 1:
                return column, is_offset
    return None


def _part(sheet: Sheet, start: int, end: int) -> Sheet:
    """The sheet with only these columns filled."""
    cut = [trimmed([*[""] * start, *row[start:end]]) for row in sheet.rows]
    lines = [line for line, row in zip(sheet.lines, cut, strict=True) if row]
    return replace(sheet, rows=[row for row in cut if row], lines=lines)


def _across(sheet: Sheet, reading: Reading) -> list[Block]:
    width = max(map(len, sheet.rows), default=0)
    if width > _WIDEST:
        return []
    top = next((i for i, row in enumerate(sheet.rows) if len(row) * 2 > width and len(row) > 1), 0)
    turned = [trimmed([cell_at(row, column) for row in sheet.rows[top:]]) for column in range(width)]
    if width > 2 and all(map(is_number, turned[0][1:])) and not any(map(is_number, turned[-1])):
        # The rows' labels stand at their ends.
        has_order = is_number(cell_at(turned[0], 0)) or marked_order(cell_at(turned[0], 0)) is not None
        if has_order and marked_order(cell_at(turned[-1], 0)) is None:
            turned.insert(0, turned.pop())
    blocks = _blocks(sheet, turned, True, reading)
    return [replace(b, titles=sheet.rows[:top]) for b in blocks]


def _blocks(sheet: Sheet, rows: list[Row], transposed: bool, reading: Reading) -> list[Block]:
    width = min(max(map(len, rows), default=0), _WIDEST)
    numbers = [{c for c, cell in enumerate(row[:width]) if is_number(cell)} for row in rows]
    found = (_Column(sheet, rows, numbers, c, transposed, reading).blocks() for c in range(min(width, 40)))
    candidates = [blocks for blocks in found if blocks]
    if not candidates:
        return []
    best = min(candidates, key=lambda blocks: (not blocks[0].is_named, blocks[0].in_hertz))
    heading = best[0].headings[best[0].order_column]
    # Reports save space by setting a long table in several side by side.
    beside = [b for b in candidates if heading and b[0].headings[b[0].order_column] == heading] or [best]
    starts = [blocks[0].order_column for blocks in beside]
    result = []
    for blocks, start, end in zip(beside, starts, [*starts[1:], width], strict=True):
        columns = [c for c in range(start if len(beside) > 1 else 0, end) if c != start]
        result += [replace(b, columns=[c for c in columns if c < len(b.headings)]) for b in blocks]
    return result


@dataclass
class _Column:
    """One column, tried as the column of orders."""

    sheet: Sheet
    rows: list[Row]
    #: The columns that hold a number, for each row.
    numbers: list[set[int]]
    column: int
    transposed: bool
    reading: Reading

    def text(self, row: int) -> str:
        return as_text(cell_at(self.rows[row], self.column))

    def blocks(self) -> list[Block]:
        """The tables whose orders are in this column, one under the other."""
        entries = [
            i
            for i, row in enumerate(self.rows)
            if len(row) > 1 and (self.column in self.numbers[i] or marked_order(self.text(i)) is not None)
        ]
        valued = [i for i in entries if self.numbers[i] - {self.column}]
        if not valued:
            return []
        heads = [i for i in range(valued[-1]) if self._is_heading(i)]
        # What stands above the heading is a title, even if it looks like an entry: "Fundamental, 50 Hz".
        spans = list(zip(heads, [*heads[1:], len(self.rows)], strict=False))
        spans = [(head, end) for head, end in spans if any(head < i < end for i in valued)]
        blocks = []
        top = 0
        for head, end in spans or [(-1, len(self.rows))]:
            inside = [i for i in entries if head < i < end]
            if head < 0:
                inside = [i for i in inside if i >= valued[0] or self._is_blank_entry(i)]
            block = self._block(top, head, inside, is_stacked=len(spans) > 1)
            if block is None:
                return []
            blocks.append(block)
            top = inside[-1] + 1
        return blocks

    def _is_blank_entry(self, row: int) -> bool:
        """Whether the row is an order with no value, as in "1, n/a"."""
        return all(is_missing(cell) for i, cell in enumerate(self.rows[row]) if i != self.column)

    def _is_heading(self, row: int) -> bool:
        if self.numbers[row] or len(self.rows[row]) < 2 or marked_order(self.text(row)) is not None:
            return False
        across = {marked_order(cell) for cell in self.rows[row][:_WIDEST]} - {None, *_PHASE_NUMBERS}
        return label(self.text(row)).role == "order" and not across

    def _is_summary(self, row: int) -> bool:
        text = self.text(row)
        return bool(self.numbers[row]) and (label(text).role == "thd" or bool(_SUMMARY.search(fold(text))))

    def _block(self, top: int, head: int, entries: list[int], is_stacked: bool) -> Block | None:
        rows, column = self.rows, self.column
        used = sorted({column}.union(*(self.numbers[i] for i in entries)))
        # Rows whose order is mistyped belong to the table too, so that they are reported.
        first = next(
            i
            for i in range(head + 1 if head >= 0 else entries[0], len(rows))
            if self.numbers[i] or i in entries
        )
        last = entries[-1]
        if last + 1 < len(rows) and len(self.text(last + 1)) < 8 and re.search(r"\d", self.text(last + 1)):
            last += 1
        stray = {
            i for i in range(first, last + 1) if self.numbers[i] and self.text(i) and not self._is_summary(i)
        }
        body = sorted(stray.union(entries))
        above = [rows[i] for i in range(top, body[0]) if not self._is_summary(i)]
        headings, left = merged_headings(above, used)
        widths = (max(len(rows[i]) for i in body), max(used) + 1)
        if self.sheet.delimiter == " " and not self.transposed and above and len(above[-1]) not in widths:
            # The words of the headings cannot be matched to the columns.
            headings, left = [""] * len(headings), len(above)
        elif head >= 0 and label(headings[column]).role != "order":
            headings[column] = printable(self.text(head))
        headings = [_ODD_OR_EVEN.sub("", heading) for heading in headings]
        verdict = self._verdict([cell_at(rows[i], column) for i in entries], headings, used)
        if verdict is None:
            return None
        thd_rows = [i for i in range(len(rows)) if self._is_summary(i) and label(self.text(i)).role == "thd"]
        return Block(
            sheet=self.sheet,
            transposed=self.transposed,
            order_column=column,
            is_named=verdict[0],
            in_hertz=verdict[1],
            rows=[rows[i] for i in body],
            places=[self._place(i) for i in body],
            headings=headings,
            titles=above[:left],
            columns=[],
            thd_row=rows[thd_rows[0]] if len(thd_rows) == 1 and not is_stacked else None,
            name=printable(as_text(cell_at(above[left - 1], 0))) if is_stacked and left else "",
        )

    def _place(self, row: int) -> str:
        place = f"column {row + 1}" if self.transposed else f"line {self.sheet.lines[row]}"
        return ", ".join(filter(None, [self.reading.name, printable(self.sheet.name), place]))

    def _verdict(self, cells: list[Cell], headings: list[str], used: list[int]) -> tuple[bool, bool] | None:
        """Whether the column is named as orders, and whether it is in hertz. None if it holds no orders."""
        picked = self.reading.options.columns
        if {"order", "frequency"} & set(picked.values()):
            keys = (str(self.column + 1), fold(headings[self.column]))
            role = next((role for key, role in picked.items() if fold(key) in keys), None)
            return (True, role == "frequency") if role in ("order", "frequency") else None
        own = label(headings[self.column])
        if marked_order(headings[self.column]) is not None:
            return None
        if all(re.match(r"(?i)[iuv][1-4]\b", as_text(cell)) for cell in cells):
            return None
        if own.role == "order":
            return True, False
        if own.role in ("time", "angle", "other", "limit", "thd") or "time" in picked.values():
            return None
        marked = [order for cell in cells if (order := marked_order(cell)) is not None]
        if len(marked) * 2 > len(cells) and max(marked) > 1 and len(set(marked)) > (2 if own.role else 1):
            return True, False
        found = [value for cell in cells if (value := measured(cell))]
        values = np.array([value for value, _ in found])
        if own.role == "frequency" or any(unit == "Hz" for _, unit in found):
            return (True, True) if len(values) and values.max() * own.scale > 90 else None
        if len(values) == 1 and len(used) == 2 and self.column == 0 and len(self.rows) == 1:
            return (False, False) if values[0] in range(2, 51) else None
        if own.role or len(values) < 2 or self.column != used[0] or any(unit for _, unit in found):
            return None
        return _unnamed_verdict(values)


def _unnamed_verdict(values: np.ndarray) -> tuple[bool, bool] | None:
    """Bare numbers pass for orders or frequencies if they are such, and run in order."""
    if values.min() < 0 or not (
        np.mean(np.diff(values) > 0) >= 0.75 or (len(values) > 2 and (np.diff(values) < 0).all())
    ):
        return None
    if (
        (values == np.round(values)).all()
        and np.isin(values, (3, 5, 7, 11)).any()
        and np.median(values) <= MAX_ORDER
    ):
        return False, False
    is_multiple = [np.abs(values / base - np.round(values / base)).max() < 0.01 for base in (50, 60)]
    return (False, True) if any(is_multiple) else None


def orders_of(block: Block, decimal: str, reading: Reading, findings: list[Finding]) -> list[int | None]:
    """Each row's order, or None for a row that is left out."""
    cells = [cell_at(row, block.order_column) for row in block.rows]
    numbers = np.full(len(cells), np.nan)
    scale = label(block.headings[block.order_column]).scale if block.in_hertz else 1
    for i, cell in enumerate(cells):
        if not block.in_hertz and (order := marked_order(cell)) is not None:
            numbers[i] = order
        elif found := measured(cell, decimal):
            numbers[i] = found[0] * (1 if found[1] else scale)
    slack = 1e-6
    if block.in_hertz:
        if (lines := _fft_orders(block, numbers, decimal, reading)) is not None:
            return lines
        numbers /= _fundamental_hz(numbers[numbers > 0], reading)
        numbers[[marked_order(cell) == 1 for cell in cells]] = 1
        slack = 0.04
    if not block.is_named:
        what = "frequencies" if block.in_hertz else "orders"
        reading.note(
            f"The first {'row' if block.transposed else 'column'} of numbers is taken as the {what}."
        )
    orders: list[int | None] = []
    for i, number in enumerate(numbers):
        is_whole = abs(number - np.round(number)) <= slack
        orders.append(round(number) if is_whole and 0.5 < number < MAX_ORDER + 0.5 else None)
        if not 0 <= number < MAX_ORDER + 0.5:
            remedy = f"Give an order from 1 to {MAX_ORDER}, or remove the row."
            findings.append(
                Finding(block.where(i), "This is not an order that can be studied.", remedy, shown(cells[i]))
            )
        elif orders[-1] is None:
            reading.note("Order 0 (DC) is left out." if number == 0 else "Interharmonics are left out.")
    return orders


def _fft_orders(block: Block, hertz: Floats, decimal: str, reading: Reading) -> list[int | None] | None:
    """Of an FFT's closely spaced lines, the strongest near each multiple of the fundamental's."""
    steps = np.diff(hertz)
    if len(steps) < 20 or not (steps > 0).all() or steps.max() > 12.5:
        return None
    columns = [
        c
        for c in block.columns
        if is_number(cell_at(block.rows[1], c)) and label(block.headings[c]).role in (None, "magnitude")
    ]
    nominal = reading.options.frequency_hz
    is_mains = np.abs(hertz / nominal - 1) < 0.1 if nominal else (hertz > 45) & (hertz < 65)
    if not columns or not is_mains.any():
        return None
    sizes = np.array([(measured(cell_at(row, columns[0]), decimal) or (0.0,))[0] for row in block.rows])
    fundamental = hertz[is_mains][np.argmax(sizes[is_mains])]
    orders: list[int | None] = [None] * len(hertz)
    for order in range(1, MAX_ORDER + 1):
        # The fundamental is known to half a line, and the error grows with the order.
        reach = max(0.51 * steps.max(), min(order * steps.max() / 2, order / 2, fundamental / 4))
        near = np.flatnonzero(np.abs(hertz - order * fundamental) <= reach)
        if near.size and order * fundamental <= hertz[-1]:
            orders[near[np.argmax(sizes[near])]] = order
    reading.note(
        f"This is an FFT. Each order is its strongest line near a multiple of {fundamental:g} Hz. "
        "A harmonic that falls between two lines reads low, so the waveform is the better source."
    )
    return orders


def _fundamental_hz(frequencies: np.ndarray, reading: Reading) -> float:
    if reading.options.frequency_hz:
        nominal = reading.options.frequency_hz
        near = frequencies[np.abs(frequencies / nominal - 1) < 0.025]
        return float(near[0]) if len(near) == 1 else nominal
    mains = frequencies[(frequencies > 45) & (frequencies < 65)]
    if len(set(mains)) == 1:
        return float(mains[0])
    lowest = float(frequencies.min(initial=np.inf))
    if 380 < lowest < 420 and np.allclose(frequencies / lowest, np.round(frequencies / lowest), atol=0.04):
        reading.note(f"The frequencies are multiples of {lowest:g} Hz, which is taken as the fundamental.")
        return lowest
    fits = {
        base: int(np.sum(np.abs(frequencies / base - np.round(frequencies / base)) < 0.04))
        for base in (50, 60)
    }
    if len(mains) or fits[50] == fits[60]:
        choices = (("50", "50 Hz"), ("60", "60 Hz"))
        raise reading.ask(Question("frequency_hz", "Is the fundamental 50 Hz or 60 Hz?", choices))
    base = max(fits, key=lambda base: fits[base])
    reading.note(f"The frequencies are multiples of {base} Hz, which is taken as the fundamental.")
    return base
