"""What kind of load a row is, and what reactor it has."""

import re

from ..._study.loads import KINDS, Inductors, inductors_in
from . import words
from .cells import Cells
from .words import RATINGS, plain

SKIP = "skip"
_KIND_CHOICES = {**{name: kind.label for name, kind in KINDS.items()}, SKIP: "Leave out"}


def kind_of(row: Cells) -> str:
    stated = [text for _, text in row.filled("kind", "is_drive") if not words.NO.fullmatch(text)]
    names = " ".join(text for _, text in row.filled("tag", "description"))
    has_drive = any(words.YES.fullmatch(text) for _, text in row.filled("is_drive"))
    kinds = [kind for text in stated if (kind := words.starter_in(text))] + ["drive"] * has_drive
    # A converter in any column outweighs a starter in another, which is then its bypass.
    kind = min(kinds, key=lambda each: (each == "motor", each == "drive"), default=None)
    if kind is None:
        kind = _drive_elsewhere(row)
    kind = kind or _kind_of_equipment(row, stated, names)
    pulses = re.match(r"12|18|24", row.first("pulses"))
    return f"drive{pulses[0]}" if pulses and kind == "drive" else kind


def _drive_elsewhere(row: Cells) -> str | None:
    """The drive that a row's tag or remarks name, or whose data it has in a column that is not used."""
    for column, text in row.filled("tag", "description", "ignore"):
        if words.SURE_DRIVE.search(plain(text)):
            return words.starter_in(text)
        is_unused = row.table.roles[column] == "ignore" and not words.NO.fullmatch(text)
        if is_unused and words.SURE_DRIVE.match(plain(row.table.headings[column])):
            return "drive"
    return None


def _kind_of_equipment(row: Cells, stated: list[str], names: str) -> str:
    """The kind of a row that names no starter."""
    kinds = [words.equipment_in(text) for text in stated]
    named = words.equipment_in(names)
    if stated and None not in kinds:
        return named if kinds[0] == "other" and named not in (None, "motor", SKIP) else str(kinds[0])
    if row.table.columns("is_drive"):
        return next((kind for kind in (*kinds, named) if kind), "motor")
    if stated:
        text = stated[kinds.index(None)]
        return row.interview.ask(f"kind:{text}", f"What kind of load is “{text}”?", _KIND_CHOICES) or "other"
    headings = (row.table.headings[c] for c in row.table.columns("tag", "description", *RATINGS))
    is_list_of_drives = any(words.DRIVE_HEADING.search(plain(heading)) for heading in headings)
    if is_list_of_drives or any(inductors_of(row).fields.values()) or row.first("pulses"):
        return "drive"
    if named in ("heater", "other", "ev_charger") and not words.MACHINE.search(plain(names)):
        return named
    text = f"What are the loads whose rows name no starter or kind, such as line {row.line.number}?"
    return row.interview.ask("kind", text, _KIND_CHOICES) or "other"


def inductors_of(row: Cells) -> Inductors:
    found = Inductors()
    for column in row.table.columns("reactor", "choke"):
        text, heading = row.line.text(column), plain(row.table.headings[column]).split()
        unit = next((unit for unit in ("mh", "uh", "μh") if unit in heading), "")
        read = inductors_in(text, row.table.roles[column], unit)
        if read is None or any(value > 25 for key, value in read.fields.items() if key.endswith("pct")):
            choices = {
                "none": "Neither",
                "reactor": "A line reactor",
                "dc choke": "A DC choke",
                "both": "Both",
            }
            answer = row.interview.ask(f"reactor:{text}", f"Is “{text}” a reactor or a choke?", choices)
            read = inductors_in(answer or "") or Inductors()
        fitted = {key.partition("_")[0] for key, value in found.fields.items() if value}
        kept = {key: v for key, v in read.fields.items() if key.partition("_")[0] not in fitted}
        found |= Inductors(kept, tuple(key for key in read.assumed if key in kept))
    return found
