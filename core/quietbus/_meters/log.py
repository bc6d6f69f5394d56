"""Wide logs: one row an instant, one column for each order, phase and statistic."""

import re
from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass, field, replace

import numpy as np

from quietbus._meters.clock import Clock
from quietbus._meters.headings import ORDER_ROLE, context_label, in_context, picks
from quietbus._meters.model import (
    MAX_CHANNELS,
    MAX_ORDER,
    Floats,
    Reading,
    Recording,
    Series,
    refusal,
    too_many_channels,
)
from quietbus._meters.table import Body, Table, read_body
from quietbus._meters.tall import Rows, of_group, row_groups, rows_in_order
from quietbus._meters.units import Clues, with_unit
from quietbus._meters.words import HARMONIC, ORDER_MARK, Label, fold, label, labels, unit_of, with_numerals

_NUMBER = re.compile(
    r"(?<!\d)(\d{1,4})([.,]5(?!\d))?((?:st|nd|rd|th)(?![a-z]))?(?!\d)", re.ASCII | re.IGNORECASE
)
_WORD_BEFORE = re.compile(r"([^\W\d]+)[\s.#=(\[-]*$")
_WORD_AFTER = re.compile(r"[\s.°]*([^\W\d]+)")
_SYMBOL_AND_H = re.compile(r"[uvia][abcn]{0,2}(h|harm)|(ave|avg|max|min)[uiv]harm")
_METREL_MARK = re.compile(r"\b[ui]\w{1,2} a$", re.IGNORECASE)
_NO_ORDER_BEFORE = frozenset({"l", "ch", "channel", "kanal", "canal", "phase", "fase", "ai", "col", "column"})
_NO_ORDER_AFTER = re.compile(r"(m|min| ?ms| ?sec| ?cyc| ?hz)\b", re.IGNORECASE)
_PHASE_NUMBERS = frozenset({0, 1, 2, 3, 4, 12, 13, 23, 31})
_INTERHARMONIC = re.compile(rf"([uvi]l?\d+n?|[uvi]\b)\W*ih\W*{ORDER_MARK}|{ORDER_MARK}[.,]5")
_INTERHARMONIC_SYMBOL = re.compile(rf"(?<![a-z])i[hg](?=[ _]?{ORDER_MARK})")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_ORDER_IN_NAME = re.compile(
    rf"(\b[ha]|(?<=[\d_])h)?[ _]?(\({ORDER_MARK}\)|\[{ORDER_MARK}\]|{ORDER_MARK}([.ªº°]| ?Hz)?)",
    re.IGNORECASE,
)
#: A bare "peak" in a log is the highest value of its interval.
_PEAK_UNIT = re.compile(r"[(\[][km]?[av] ?(peak|pk)[)\]]", re.IGNORECASE)
_HERTZ_AFTER_ORDER = re.compile(
    r"(h(?:armonic)? ?\d+|\d(?:st|nd|rd|th)(?: harmonic)?) ?\([\dx. ]+Hz\)", re.IGNORECASE
)
_UNIT_PREFIX = re.compile(r"(?<=[(\[])[km](?=[av][)\]])")
_POWER_SYMBOL = re.compile(r"(ave|avg|max|min)?[ _]?[pqs][ _]?(l?[123abc]|sum)?(\b|_)", re.IGNORECASE)
_BESIDE = ("thd", "fundamental", "magnitude")
_STATISTIC_RANK = {"avg": 0, None: 0, "max": 1, "min": 2}


@dataclass
class Family:
    """The columns whose headings differ only in their order."""

    name: str
    label: Label
    columns: dict[int, int] = field(default_factory=dict)
    #: The label of order 1's heading, whose unit may be its own.
    first: Label | None = None
    #: The order is glued to a word and followed by phase and statistic, as Fluke's Power Log writes it.
    is_power_log: bool = False
    #: The headings spell the orders out or give their frequencies, as for the lines of one spectrum.
    is_spectral: bool = False
    angles: "Family | None" = None
    #: The factor to A or V of the orders whose headings have another prefix than the label's.
    scales: dict[int, float] = field(default_factory=dict)


def _without_unit(text: str) -> str:
    text = _BRACKETED.sub(lambda match: "" if unit_of(match[1]) else match[0], text)
    return " ".join(text.replace("%", " ").split())


def _is_marked(before: str, after: str, ordinal: bool) -> bool | None:
    """Whether the words around a number call it an order. None if they call it something else."""
    last = _WORD_BEFORE.search(fold(before[-40:]))
    following = _WORD_AFTER.match(fold(after))
    if _METREL_MARK.search(before):
        return True
    if last and (HARMONIC.fullmatch(last[1]) or _SYMBOL_AND_H.fullmatch(last[1])):
        return None if following and following[1] in ("m", "ms", "hz") else True
    if (last and last[1] in _NO_ORDER_BEFORE) or _NO_ORDER_AFTER.match(after):
        return None
    glued = before[-1:].isalpha()
    return ordinal or bool(following and not glued and HARMONIC.fullmatch(following[1]))


def _looks_like_orders(numbers: set[int], is_marked: bool) -> bool:
    if is_marked:
        return max(numbers) > 1
    if numbers <= _PHASE_NUMBERS or len(numbers) < 3 or 5 not in numbers:
        return False
    # Inputs and feeders are numbered 1, 2, 3… too, but seldom as far as orders.
    return numbers != set(range(1, len(numbers) + 1)) or len(numbers) > 12


def find_families(table: Table, reading: Reading) -> list[Family]:
    """Orders are the number that varies among otherwise equal headings, never a column's position."""
    picked = picks(table.headings, reading)
    chosen = {
        int(match[1]): column for column, role in picked.items() if (match := ORDER_ROLE.fullmatch(role))
    }
    if chosen:
        return [Family("Picked columns", Label(), chosen)]
    groups: dict[str, list[tuple[int, int, str]]] = defaultdict(list)
    marks: dict[str, bool | None] = {}
    spectral: set[int] = set()
    for column in table.number_columns:
        written = heading = table.headings[column].replace("（", "(").replace("）", ")")
        # A first column headed "Second" is the time.
        heading = _HERTZ_AFTER_ORDER.sub(
            r"\1", with_numerals(heading) if column or fold(heading) != "second" else heading
        )
        if heading != written:
            spectral.add(column)
        for match in _NUMBER.finditer(heading) if picked.get(column) != "ignore" else ():
            before, after = heading[: match.start()], (match[2] or "") + heading[match.end() :]
            template = f"{before}{ORDER_MARK}{after}"
            key = _UNIT_PREFIX.sub("", template.lower())
            if key not in marks:
                marks[key] = _is_marked(before, after, bool(match[3]))
            groups[key].append((int(match[1]), column, template))
    for key in [key for key in groups if re.search(f"{ORDER_MARK} ?hz", key)]:
        if orders := _orders_of_hertz(groups[key]):
            groups[key], marks[key] = orders, True
    _join_fundamentals(groups)
    lettered = any(re.search(r"(?i)(?<![^\W_])b(?![^\W_])", heading) for heading in table.headings)
    context = context_label(table.sheet.name, table.sheet.rows[: table.title_rows])
    families = []
    angles: list[Family] = []
    taken: set[int] = set()
    for key in sorted(groups, key=lambda key: (not marks[key], -len(groups[key]))):
        members = [member for member in groups[key] if member[1] not in taken]
        if (
            marks[key] is None
            or not members
            or not _looks_like_orders({m[0] for m in members}, bool(marks[key]))
        ):
            continue
        taken.update(column for _, column, _ in members)
        template = max(members)[2]
        own = label(re.sub(f"(?i)(?<={ORDER_MARK}) ?hz", "", template), lettered)
        if own.role == "angle":
            angles.append(Family(template, own, {order: column for order, column, _ in members}))
        if own.role in ("angle", "other", "limit", "time", "frequency") or _is_interharmonic(key, groups):
            continue
        if (
            not marks[key]
            and own.quantity is None
            and own.unit is None
            and own.phase is None
            and len(members) < 4
        ):
            continue
        if max(members)[0] > MAX_ORDER:
            heading = table.headings[max(members)[1]]
            raise refusal(
                reading.name, f"The log goes beyond order {MAX_ORDER}.", "Export fewer orders.", heading
            )
        family = Family(_name(template), in_context(own, context))
        family.is_power_log = bool(re.search(rf"[^\W\d]{{4}}{ORDER_MARK} \w+ \w+$", template) and own.phase)
        family.is_spectral = any(column in spectral for _, column, _ in members)
        for order, column, own_template in members:
            if order in family.columns:
                problem = "Two columns have this heading."
                raise refusal(reading.name, problem, "Rename or remove one of them.", table.headings[column])
            if order:
                family.columns[order] = column
            if own_template != template and (other := label(own_template, lettered)).unit:
                family.scales[order] = other.scale
            if order == 1:
                family.first = label(own_template, lettered)
        families.append(family)
    if any(family.label.quantity for family in families):
        families = [f for f in families if f.label.quantity or not _POWER_SYMBOL.match(f.name)]
    for family in families:
        family.angles = _angles_of(family, angles)
    if any(family.angles for family in families):
        reading.note("The log's angles are used when one instant is chosen; a statistic has none.")
    elif angles:
        reading.note("The log's angles are not used.")
    return sorted(families, key=lambda f: (_STATISTIC_RANK[f.label.statistic], min(f.columns.values())))


def _is_interharmonic(key: str, keys: Container[str]) -> bool:
    """IH5 may be a current's harmonic, but not beside H5. IG5 beside HG5 is an interharmonic group."""
    harmonic = _INTERHARMONIC_SYMBOL.sub(lambda match: "h" if match[0] == "ih" else "hg", key)
    return bool(_INTERHARMONIC.search(fold(key))) or (harmonic != key and harmonic in keys)


def _angles_of(family: Family, angles: list[Family]) -> Family | None:
    """The one set of angles of the same channel, if it has all the orders and the fundamental's."""
    own = family.label
    fitting = [
        other
        for other in angles
        if (other.label.quantity, other.label.phase) == (own.quantity, own.phase)
        and _STATISTIC_RANK[other.label.statistic] == _STATISTIC_RANK[own.statistic] == 0
        and other.columns.keys() >= family.columns.keys()
    ]
    return fitting[0] if len(fitting) == 1 and 1 in family.columns else None


def _orders_of_hertz(members: list[tuple[int, int, str]]) -> list[tuple[int, int, str]]:
    """Headings such as "I1 250 Hz" as orders, if they are multiples of only one mains frequency."""
    bases = [base for base in (50, 60) if all(hertz % base == 0 for hertz, _, _ in members)]
    if len(bases) != 1 or len(members) < 2:
        return []
    return [(hertz // bases[0], column, template) for hertz, column, template in members]


def _join_fundamentals(groups: dict[str, list[tuple[int, int, str]]]) -> None:
    """Put "H1 [A]" with "H5 [%]", unless the file has the harmonics in amperes too."""
    lone = {_without_unit(key): key for key, members in groups.items() if [m[0] for m in members] == [1]}
    for key, members in groups.items():
        if members and all(order != 1 for order, _, _ in members):
            other = lone.pop(_without_unit(key), None)
            if other is not None:
                members.append(groups[other].pop())


def _name(template: str) -> str:
    name = _ORDER_IN_NAME.sub("", template)
    name = re.sub("__+", "_", " ".join(name.split())).strip("_-. ")
    return name if _without_unit(name) else f"Harmonics {name}".strip()


def _companions(table: Table, families: list[Family]) -> dict[int, Label]:
    """The columns of THD, fundamental and rms value."""
    used = {column for family in families for column in family.columns.values()}
    # Angles and powers by order are as many as the harmonics, and cannot be companions.
    columns = [c for c in table.number_columns if c not in used]
    counts: dict[str, int] = defaultdict(int)
    for column in columns:
        counts[re.sub(r"\d+", "", table.headings[column])] += 1
    columns = [c for c in columns if counts[re.sub(r"\d+", "", table.headings[c])] <= 12]
    found = zip(columns, labels([table.headings[column] for column in columns]), strict=True)
    return {
        column: own
        for column, own in found
        if own.role in ("thd", "fundamental")
        or (
            own.role == "magnitude"
            and own.unit != "%"
            and not own.peak
            and (own.quantity or "rms" in table.headings[column].lower())
        )
    }


def _companion(
    family: Family, role: str, table: Table, companions: dict[int, Label], alone: bool
) -> int | None:
    own = family.label
    fitting = [
        column
        for column, other in companions.items()
        if other.role == role
        and (other.quantity == own.quantity or (alone and None in (other.quantity, own.quantity)))
        and (other.phase == own.phase or (alone and other.phase is None))
        and (role != "thd" or _STATISTIC_RANK[other.statistic] == _STATISTIC_RANK[own.statistic])
        and (role != "magnitude" or not HARMONIC.search(fold(table.headings[column])))
    ]

    def remoteness(column: int) -> tuple[int, bool, int]:
        # "Current L1" is the rms value; "Current crest factor L1" is longer.
        other = companions[column]
        return _STATISTIC_RANK[other.statistic], other.of_rms, len(table.headings[column])

    return min(fitting, key=remoteness, default=None)


def read_log(table: Table, families: list[Family], clock: Clock, reading: Reading) -> Recording:
    if len(families) > MAX_CHANNELS:
        raise too_many_channels(reading.name)
    companions = _companions(table, families)
    columns = {column for family in families for column in family.columns.values()}
    columns.update(*(family.angles.columns.values() for family in families if family.angles))
    body = read_body(table, sorted(columns | set(companions) | set(clock.number_columns)), reading)
    times = clock.calendar(body, reading)
    groups = row_groups(table, body, rows_in_order(times, len(body.values), reading), times, reading)
    series, empty = [], []
    for family in families:
        found = {role: _companion(family, role, table, companions, len(families) == 1) for role in _BESIDE}
        beside = {role: (column, companions[column]) for role, column in found.items() if column is not None}
        for group, rows in groups.items():
            raw, clues = _raw_series(family, table, body, rows, beside)
            if family.angles:
                degrees = body.block([family.angles.columns[order] for order in raw.orders])[rows]
                is_radians = reading.options.angle_unit == "rad" and family.angles.label.scale == 1
                scale = 180 / np.pi if is_radians else family.angles.label.scale
                raw = replace(raw, row_angles_deg=degrees * scale)
            if family.label.peak and _PEAK_UNIT.search(family.name):
                reading.note("Peak values are divided by √2 to give rms values.")
                raw = replace(raw, values=raw.values / np.sqrt(2))
            raw = of_group(replace(raw, times=None if times is None else times[rows]), group)
            if (np.abs(raw.values) > 0).any():
                series.append(with_unit(raw, clues, reading))
            else:
                empty.append(raw)
    if not series:
        raise refusal(
            reading.name, "The harmonic columns hold no values.", "Export a period that was recorded."
        )
    return Recording("log", series, empty=tuple(empty))


def _raw_series(
    family: Family, table: Table, body: Body, rows: Rows, beside: dict[str, tuple[int, Label]]
) -> tuple[Series, Clues]:
    def companion(role: str) -> Floats | None:
        if role not in beside:
            return None
        column, own = beside[role]
        return np.abs(body.column(column)[rows] * (1 if table.cell_unit(column) else own.scale))

    own, first = family.label, family.first
    columns = dict(family.columns)
    if 1 not in columns and "fundamental" in beside:
        columns[1], first = beside["fundamental"]
    orders = sorted(columns)
    values = body.block([columns[order] for order in orders])[rows]
    cell_unit = table.cell_unit(columns[orders[-1]])
    first_cell_unit = table.cell_unit(columns[1]) if 1 in columns else None
    scales = np.array([1.0 if cell_unit else family.scales.get(order, own.scale) for order in orders])
    if first is not None and (first.unit or first_cell_unit):
        scales[0] = 1 if first_cell_unit else first.scale
    thd = companion("thd")
    if thd is not None and beside["thd"][1].of_rms:
        thd = thd / np.sqrt(np.where(np.abs(thd) < 100, 1 - (thd / 100) ** 2, np.nan))
    usual: tuple[str | None, str] | None = None
    if family.is_power_log and 1 not in family.columns:
        usual = (
            "%",
            "No unit is given. The harmonics are taken as %, as Fluke's Power Log exports them.",
        )
    elif family.is_spectral and orders[0] == 1 and not (own.quantity or (first and first.unit)):
        usual = (
            None,
            "No unit is given. The harmonics are taken to be in the same unit as order 1, not in %.",
        )
    quantity = own.quantity or next((other.quantity for _, other in beside.values() if other.quantity), None)
    series = Series(
        family.name,
        quantity,
        cell_unit if cell_unit in ("A", "V", "%") else own.unit,
        tuple(orders),
        values * scales,
        phase=own.phase,
        interval_statistic=own.statistic,
        file_thd_pct=thd,
    )
    rms = companion("magnitude")
    if "fundamental" in beside and 1 in family.columns:
        series = replace(series, fundamental=companion("fundamental"))
    first_unit = first_cell_unit or (first.unit if first else None)
    return series, Clues(first_unit, rms, of_rms=own.of_rms, of_rated=own.of_rated, usual=usual)
