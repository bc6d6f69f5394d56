"""Logs that spend several rows on each instant: one for each phase, or one for each order."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from quietbus._meters.clock import Clock
from quietbus._meters.headings import picked_labels, printable
from quietbus._meters.model import (
    MAX_CELLS,
    MAX_CHANNELS,
    MAX_ORDER,
    Floats,
    Reading,
    Recording,
    Series,
    refusal,
    too_large,
    too_many_channels,
)
from quietbus._meters.table import Body, Table, read_body
from quietbus._meters.units import Clues, with_unit
from quietbus._meters.words import label

Rows = NDArray[np.intp]


def rows_in_order(times: Floats | None, count: int, reading: Reading) -> Rows:
    if times is None:
        return np.arange(count)
    rows = np.flatnonzero(np.isfinite(times))
    if len(rows) < count:
        reading.note(f"Rows without a time are left out: {count - len(rows)}.")
    return rows[np.argsort(times[rows], kind="stable")]


def row_groups(
    table: Table, body: Body, rows: Rows, keys: NDArray[np.inexact] | None, reading: Reading
) -> dict[str, Rows]:
    """The rows by what their name columns say, if many rows share a key (their time) with others."""
    if keys is None or len(np.unique(keys[rows])) > 0.6 * len(rows):
        return {"": rows}
    groups: dict[str, list[int]] = defaultdict(list)
    for row in rows.tolist():
        groups[printable(" ".join(body.texts[column][row].strip() for column in table.name_columns))].append(
            row
        )
    if len(groups) > MAX_CHANNELS:
        raise too_many_channels(reading.name)
    if len(groups) == 1:
        reading.note("Several rows have the same time, and no column tells them apart; all of them count.")
    return {name: np.array(members) for name, members in groups.items()}


def of_group(series: Series, group: str) -> Series:
    if not group:
        return series
    own = label(f"phase {group}" if len(group) == 1 else group, lettered=True)
    return replace(
        series,
        name=f"{group} {series.name}",
        phase=series.phase or own.phase,
        quantity=series.quantity or own.quantity,
        interval_statistic=series.interval_statistic or own.statistic,
    )


def order_column(table: Table, clock: Clock, reading: Reading) -> int | None:
    """The column of orders, if the table repeats them for one instant after another."""
    columns = [column for column in table.number_columns[:20] if column not in clock.number_columns]
    roles = [own.role for own in picked_labels(table.headings, reading, columns)]
    if not clock or roles.count("order") != 1:
        return None
    column = columns[roles.index("order")]
    if any(map(str.isdigit, table.headings[column])):
        return None
    orders = table.head(column)
    instants = set(zip(*(table.head(c) for c in clock.stamp_columns + clock.number_columns), strict=True))
    return column if len(set(orders)) < len(orders) and len(instants) > 1 else None


def read_tall_log(table: Table, column: int, clock: Clock, reading: Reading) -> Recording:
    others = [c for c in table.number_columns if c != column and c not in clock.number_columns]
    found = zip(others, picked_labels(table.headings, reading, others), strict=True)
    magnitudes = {c: own for c, own in found if own.role == "magnitude"}
    body = read_body(table, [column, *magnitudes, *clock.number_columns], reading)
    times, orders = clock.calendar(body, reading), body.column(column)
    if times is None or not magnitudes:
        problem = "The log has a column of orders, but no times or no magnitudes."
        raise refusal(reading.name, problem, "Say which column holds which.")
    if np.any(orders > MAX_ORDER):
        raise refusal(reading.name, f"The log goes beyond order {MAX_ORDER}.", "Export fewer orders.")
    rows = rows_in_order(times, len(times), reading)
    rows = rows[(orders[rows] >= 1) & (orders[rows] % 1 == 0)]
    series, empty = [], []
    for group, members in row_groups(table, body, rows, times + 1j * orders, reading).items():
        instants, down = np.unique(times[members], return_inverse=True)
        own_orders, across = np.unique(orders[members].astype(int), return_inverse=True)
        if len(instants) * len(own_orders) * len(magnitudes) > MAX_CELLS:
            raise too_large(reading.name)
        if len(np.unique(down * MAX_ORDER + across)) < 0.9 * len(members):
            problem = "Several rows have the same time and order."
            raise refusal(reading.name, problem, "Add a column that names each row's phase, such as L1.")
        for source, own in magnitudes.items():
            unit = table.cell_unit(source)
            values = np.full((len(instants), len(own_orders)), np.nan)
            values[down, across] = body.column(source)[members] * (1 if unit else own.scale)
            name = table.headings[source] or f"Column {source + 1}"
            unit = unit if unit in ("A", "V", "%") else own.unit
            raw = Series(
                name,
                own.quantity,
                unit,
                tuple(own_orders.tolist()),
                values,
                own.phase,
                own.statistic,
                instants,
            )
            if np.any(np.abs(values) > 0):
                series.append(with_unit(of_group(raw, group), Clues(), reading))
            elif values.size:
                empty.append(of_group(raw, group))
    if not series:
        raise refusal(reading.name, "The log holds no magnitudes.", "Export a period that was recorded.")
    return Recording("log", series, empty=tuple(empty))
