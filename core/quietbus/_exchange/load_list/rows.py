"""Reads the rows of a table as loads."""

import math
import re
from dataclasses import dataclass, replace

from ..._errors import Finding, InputError, shown
from ..._fields.common import MAX_ELEMENTS
from ..._fields.units import KW_PER_HP
from ..._study.loads import KINDS, UNKNOWN_INDUCTORS, Load, inductors_in, tidy
from ..interview import Interview
from . import words
from .cells import TIMES, CellError, Cells, table_decimal_mark
from .duty import counts
from .kinds import SKIP, inductors_of, kind_of
from .tables import Table
from .words import BLANK, RATINGS, plain

_MOST_KW = 100_000


@dataclass(frozen=True)
class Listed:
    """A load as the list has it. Its `bus` is still the list's own name for one."""

    load: Load
    line: int
    kv: float | None


def require_room(parts: int, interview: Interview) -> None:
    if parts > MAX_ELEMENTS:
        problem = f"The list has too many loads: a study holds {MAX_ELEMENTS} parts in all."
        raise interview.refusal(problem, "Merge equal loads into one row with a quantity.")


def read_loads(tables: list[Table], interview: Interview) -> list[Listed]:
    """The loads of all the tables. Raises InputError with every cell that cannot be read."""
    loads: list[Listed] = []
    findings: list[Finding] = []
    for table in tables:
        reader = _Reader(table, interview)
        decimal = table_decimal_mark(table, interview)
        for line in table.lines:
            require_room(len(loads), interview)
            try:
                loads += reader.loads(Cells(table, line, decimal, interview))
            except CellError as error:
                column, problem, remedy = error.args
                where = f"{interview.name}, line {line.number}, {table.label(column)}"
                findings.append(Finding(where, problem, remedy, shown(line.text(column))))
    if findings:
        raise InputError(findings[:20])
    return loads


class _Reader:
    """Reads one table from the top down, remembering the board that its rows are under."""

    def __init__(self, table: Table, interview: Interview) -> None:
        self.table, self.interview = table, interview
        self.board = table.title if words.BOARD.search(plain(table.title)) else ""
        self.ratings = table.columns(*RATINGS) or table.columns("total") or table.columns("absorbed")
        self.has_names = any(map(table.filled, table.columns("tag", "description")))
        # Where no board is named twice, its name stands in a cell merged over its rows.
        boards = [text for column in table.columns("bus") for text in table.filled(column)]
        self.fills_down = len(boards) == len(set(boards))

    def loads(self, row: Cells) -> list[Listed]:
        """What runs and what stands by in a row. A title, a total or a row with no rating gives nothing."""
        texts = [text for text in row.line.texts if text]
        name = row.first("tag", "description")
        called = name or f"line {row.line.number}"
        rated = [(c, row.line.text(c)) for c in self.ratings if not BLANK.fullmatch(row.line.text(c))]
        if len(texts) == 1 and not any(words.is_amount(text) for _, text in rated):
            if words.BOARD.match(plain(texts[0])) or row.first("bus"):
                self.board = texts[0]
            else:
                self.interview.note("Left out, as they have no rating", shown(texts[0]).strip('"'))
            return []
        if self.is_total(row, name):
            self.interview.note("Left out as totals", f"line {row.line.number}")
            return []
        if any("kvar" in text.lower() for text in (row.first("unit"), *(text for _, text in rated))):
            self.interview.note("Left out, as they are not taken for loads", called)
            return []
        board = row.first("bus")
        if board and self.fills_down:
            self.board = board
        rated = rated or list(row.filled("standby_power", "total"))[:1]
        running, spare = counts(row, called)
        rating, unit, times = _rating(row, rated, running + spare)
        if times and running + spare == 1:
            running, spare = running * times, spare * times
        if not rating or not running + spare:
            self.interview.note(f"Left out, as they have no {'units' if rating else 'rating'}", called)
            return []
        kind = kind_of(row)
        if kind == SKIP:
            self.interview.note("Left out, as they are not taken for loads", called)
            return []
        load = self.load(
            row, Load(name or f"{kind} {row.line.number}", kind, rating, unit, bus=board or self.board)
        )
        kv = _kv(row)
        tag = f"{load.tag} standby" if running else load.tag
        parts = (replace(load, quantity=running), replace(load, tag=tag, quantity=spare, in_service=False))
        return [Listed(part, row.line.number, kv) for part in parts if part.quantity]

    def is_total(self, row: Cells, name: str) -> bool:
        """A row that holds nothing but sums, or says "total" without being a "total flow pump"."""
        labels = [plain(text) for text in row.line.texts if text and not words.is_amount(text)]
        says_so = next((label for label in labels[:2] if words.TOTAL.search(label)), None)
        if says_so is None:
            return self.has_names and not labels and not name
        has_starter = any(words.starter_in(text) for _, text in row.filled("kind"))
        return not (has_starter and (says_so != plain(name) or words.MACHINE.search(says_so)))

    def load(self, row: Cells, load: Load) -> Load:
        """`load` with the rest of its row: how hard it works, its power factor and its reactor."""
        pf_pct = row.percent("pf", 10, 100)
        load = replace(
            load,
            load_pct=row.percent("load", 0, 150),
            efficiency_pct=row.percent("efficiency", 20, 100),
            dpf=pf_pct and tidy(pf_pct / 100),
        )
        if load.unit == "kVA":
            kw = tidy(load.rating * (load.dpf or KINDS[load.kind].dpf))
            load = replace(load, rating=kw, unit="kW", efficiency_pct=100)
            self.interview.note("A rating in kVA is what the load draws, at its power factor", load.tag)
        for column, text in row.filled("absorbed"):
            if load.load_pct is None and column not in self.ratings:
                value, unit = row.power(column, text)
                share = value * (KW_PER_HP if unit == "hp" else 1) / load.rated_kw
                if share > 1.5:
                    raise CellError(
                        column, "This is far above the rating.", "Give one unit's absorbed power."
                    )
                load = replace(load, load_pct=tidy(100 * share))
        if not KINDS[load.kind].is_drive:
            return load
        inductors = inductors_of(row)
        for _, text in row.filled("kind"):
            if not inductors.fields and (
                extra := re.search(r"(?:with|w/|\+|,|\()(.*(?:reactor|choke))", text, re.I)
            ):
                inductors = inductors_in(extra[1]) or inductors
        return replace(load, inductors=inductors if inductors.fields else UNKNOWN_INDUCTORS)


def _rating(row: Cells, rated: list[tuple[int, str]], count: int) -> tuple[float, str, int]:
    """One unit's rating, its unit, and the count in a cell such as "3 x 15"."""
    found: list[tuple[float, str, int]] = []
    for column, text in rated:
        times = TIMES.fullmatch(text)
        if times and count not in (1, int(times[1])):
            raise CellError(column, "This count is not the row's quantity.", "Give only one of the two.")
        value, unit = row.power(column, times[2] if times else text)
        if value > _MOST_KW:
            raise CellError(column, "No single load is so large.", "Check its unit and its decimal mark.")
        if row.table.roles[column] in ("total", "standby_power") and not times:
            value /= max(count, 1)
        found += [(tidy(value), unit, int(times[1]) if times else 0)] if value else []
    in_kw = {unit: value * (KW_PER_HP if unit == "hp" else 1) for value, unit, _ in found if unit != "kVA"}
    wanted = next(iter(in_kw), "kVA")
    if len(in_kw) == 2 and not 0.7 < in_kw["kW"] / in_kw["hp"] < 1.4:
        if math.isclose(in_kw["kW"], in_kw["hp"] * count, rel_tol=0.25):
            wanted = "hp"
        else:
            text = f"On line {row.line.number} the kW and the hp disagree. Which is the rating of one unit?"
            wanted = {"hp": "hp"}.get(row.interview.ask("prefer", text, {"kw": "kW", "hp": "hp"}) or "", "kW")
    return next((each for each in found if each[1] == wanted), (0, "kW", 0))


def _kv(row: Cells) -> float | None:
    """The highest voltage in a cell such as 400, 4.16 kV, 4,160 V or 480/277. It only chooses a bus."""
    text = re.sub(r"\d+ ?hz|\b[13] ?(ph|x|~|φ)", "", row.first("voltage").lower())
    # Without its mark, 6.600 is in volts whichever the mark meant.
    text = re.sub(r"(?<=\d)[,.' ](?=\d00(?!\d)|160(?!\d))", "", text)
    value = max((float(n.replace(",", ".")) for n in re.findall(r"\d{1,6}(?:[.,]\d+)?", text)), default=0)
    is_in_volts = value >= 40 or (value >= 12 and re.search(r"\d ?v", text))
    return (value / 1000 if is_in_volts else value) or None
