"""The page's table of loads."""

from collections.abc import Mapping
from dataclasses import dataclass

from .._fields.shapes import Json, Study
from .._study.load_table import SPECTRUM, LoadRow, load_buses, row_of, with_cell, with_row
from .._study.loads import KINDS

__all__ = ["add", "edit", "table"]


@dataclass(frozen=True)
class LoadChoice:
    value: str
    label: str


@dataclass(frozen=True)
class LoadSchedule:
    rows: list[LoadRow]
    kinds: list[LoadChoice]
    #: A kind that a row may have, but cannot be given.
    other_kind: LoadChoice
    #: The kinds that can have a reactor.
    with_reactor: list[str]
    #: What a new row starts with.
    blank: LoadRow


def choices(labels: Mapping[str, str]) -> list[LoadChoice]:
    return [LoadChoice(value, label) for value, label in labels.items()]


def table(study: Study) -> LoadSchedule:
    rows = [row for element in study["elements"] if (row := row_of(element))]
    is_in_hp = study.get("frequency_hz") == 60 or any(row["unit"] == "hp" for row in rows[-1:])
    blank: LoadRow = {
        "tag": "",
        "kind": "drive",
        "quantity": 1,
        "rating": 0,
        "unit": "hp" if is_in_hp else "kW",
        "load_pct": None,
        "reactor": "",
        "bus": rows[-1]["bus"] if rows else load_buses(study)[-1],
        "in_service": True,
    }
    return LoadSchedule(
        rows,
        choices({name: kind.label for name, kind in KINDS.items()}),
        LoadChoice(SPECTRUM, "Fixed spectrum"),
        [name for name, kind in KINDS.items() if kind.has_inductors],
        blank,
    )


def add(study: Study, cells: Json) -> Study:
    return with_row(study, cells)


def edit(study: Study, id: str, cell: str, value: str | bool) -> Study:
    return with_cell(study, id, cell, value)
