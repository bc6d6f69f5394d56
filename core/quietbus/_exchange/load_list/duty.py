"""How many of a row's units run, and how many stand by."""

import re

from . import words
from .cells import CellError, Cells
from .words import BLANK, plain

_DUTY_AND_STANDBY = re.compile(
    r"(?:\d+ ?\()?(\d+) ?(?:d|duty|w|working|run(?:ning)?)? ?[+/,&] ?(\d+) ?(?:s|sb|stand-?by|spare)?\)?",
    re.IGNORECASE,
)


def counts(row: Cells, called: str) -> tuple[int, int]:
    """How many units run, and how many stand by."""
    count = running = spare = None
    for column in row.table.columns("quantity", "duty", "standby"):
        role, text = row.table.roles[column], row.line.text(column)
        if pair := _DUTY_AND_STANDBY.fullmatch(text):
            return int(pair[1]), int(pair[2])
        if BLANK.fullmatch(text) and not (role == "duty" and words.STANDBY.search(plain(text))):
            continue
        if role == "quantity":
            count = row.whole(column, text)
        elif re.fullmatch(r"\d+([.,]0+)?", text):
            value = row.whole(column, text)
            running, spare = (value, spare) if role == "duty" else (running, value)
        elif words.YES.fullmatch(text) or words.NO.fullmatch(text):
            if bool(words.YES.fullmatch(text)) == (role == "standby"):
                running = 0
        elif (duty := _duty(row, text)) == "standby":
            running = 0
        elif duty == "shared":
            spare = -1
    names = " ".join(text for _, text in row.filled("tag", "description"))
    if (
        running is None
        and spare is None
        and not row.first("duty")
        and words.NAMED_STANDBY.search(plain(names))
    ):
        choices = {"standby": "They stand by", "duty": "They run"}
        if (
            row.interview.ask("named_standby", f"Do loads with names like “{names}” run?", choices, "standby")
            == "standby"
        ):
            running, spare = (None, -1) if _duty(row, names) == "shared" else (0, None)
    if spare == -1:
        spare = int((count or 1) > 1)
        row.interview.note("Of these duty and standby sets, one unit stands by if there are several", called)
    has_standby_power = any(row.number(*cell)[0] for cell in row.filled("standby_power"))
    if has_standby_power and running is None and spare is None:
        running = 0 if (count or 1) == 1 else None
        if running is None:
            row.interview.note("These have standby power, but all their units are taken to run", called)
    if count is None:
        count = max((1 if running is None and not spare else running or 0) + (spare or 0), 1)
    if running is None:
        running = count - (spare or 0)
    if not 0 <= running <= count:
        column = row.table.columns("duty", "standby")[0]
        raise CellError(column, f"The row has only {count} in all.", "Correct it, or the quantity.")
    return running, count - running


def _duty(row: Cells, text: str) -> str | None:
    stands_by = words.STANDBY.search(plain(text))
    runs = words.RUNNING.search(words.STANDBY.sub("", plain(text)))
    if plain(text) == "d s" or (stands_by and runs):
        return "shared"
    if stands_by or runs:
        return "standby" if stands_by else "duty"
    choices = {"duty": "It runs", "standby": "It stands by"}
    return row.interview.ask(f"duty:{text}", f"Does a load marked “{text}” run?", choices, "duty")
