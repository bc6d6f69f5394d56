"""What each column of a table holds: by its heading, by its cells, or by the user's word."""

import re
from collections.abc import Callable, Sequence

from ..interview import Interview
from . import words
from .tables import Table
from .words import RATINGS, ROLES, is_amount, plain, role_of

#: Several columns may have these roles. Of the others, only the first counts.
_REPEATABLE = {"kind", "description", "duty", "standby_power", "ignore", *RATINGS}


def _share(table: Table, column: int, test: Callable[[str], object]) -> float:
    """The share of a column's filled cells that pass `test`."""
    cells = table.filled(column)[:200]
    return sum(bool(test(text)) for text in cells) / len(cells) if cells else 0


def _names_a_kind(text: str) -> bool:
    """Whether a cell is the name of a starter, and not a tag such as VFD-1 or a material such as SS."""
    is_short = len(text.split()) <= 3 and not re.search(r"\d$|-\d", text)
    return is_short and len(text) > 2 and bool(words.starter_in(text))


def _names_a_duty(text: str) -> bool:
    return re.fullmatch("duty|stand ?by|continuous|intermittent|duty stand ?by", plain(text)) is not None


def _role_by_content(table: Table, column: int, role: str | None) -> str:
    """The role that the heading suggests, put right by what stands under it."""
    numeric = _share(table, column, is_amount) > 0.5
    has_unit = _share(table, column, lambda text: is_amount(text) and words.power_unit(text)) > 0.5
    is_bare_load = plain(table.headings[column]) == "load"
    if has_unit and (role is None or is_bare_load):
        return "rating"
    if is_bare_load and not numeric:
        return "description"
    if role == "is_drive" and table.filled(column):
        says_yes_or_no = _share(table, column, lambda t: words.YES.fullmatch(t) or words.NO.fullmatch(t))
        if not says_yes_or_no:
            return "kind" if _share(table, column, _names_a_kind) > 0.5 else "tag"
    if (
        role in ("quantity", "unit", None)
        and _share(table, column, lambda t: plain(t) in words.POWER_UNITS) > 0.5
    ):
        return "unit"
    if role == "unit":
        return "tag"
    if role in (None, "description", "ignore") and _share(table, column, _names_a_kind) > 0.6:
        return "kind"
    if role in (None, "description") and _share(table, column, _names_a_duty) > 0.9:
        return "duty"
    is_not_a_count = _share(
        table, column, lambda text: re.fullmatch(r"\d{3,}|[2-9]\d|[\d.,]+ ?%|0[.,]\d+", text)
    )
    if (role == "description" and numeric) or (role in ("duty", "standby") and is_not_a_count):
        return "ignore"
    if role == "bus" and _share(table, column, lambda text: re.fullmatch(r"[\d.,]+ ?k?V(AC)?", text)) > 0.9:
        return "voltage"
    if role is None and not table.headings[column] and table.filled(column) and not numeric:
        return "bus" if _share(table, column, lambda text: words.BOARD.match(plain(text))) > 0.5 else "tag"
    return role or "ignore"


def assign_roles(table: Table, interview: Interview, layout: Sequence[str]) -> None:
    """Sets `table.roles`. `layout` gives those of a table without headings."""
    has_headings, named = any(table.headings), len(table.headings)
    width = max((c + 1 for line in table.lines for c, cell in enumerate(line.cells) if cell != ""), default=0)
    table.headings += [""] * (width - named)
    roles = [_role_by_content(table, c, role_of(heading)) for c, heading in enumerate(table.headings)]
    if has_headings:
        roles[named:] = ["ignore"] * (len(roles) - named)
    elif layout and all(
        role in ("ignore", "tag", "bus", wanted) for role, wanted in zip(roles, layout, strict=False)
    ):
        roles = [*layout, *["ignore"] * width][:width]
    given: dict[int, str] = {}
    for column in range(len(roles)):
        for key in {table.key(column), f"column:{column + 1}"} & interview.answers.keys():
            given[column] = roles[column] = str(interview.ask(key, "", ROLES))
            del interview.questions[key]
    for column, role in enumerate(roles):
        rivals = [other for other in range(len(roles)) if roles[other] == role and other != column]
        is_beaten = any(other in given or (other < column and role not in _REPEATABLE) for other in rivals)
        if column not in given and is_beaten and role not in ("kind", "description"):
            roles[column] = "description" if role == "tag" else "ignore"
    table.roles = roles
    _ask_of_numbers(table, interview, set(given))
    _settle_ratings(table, interview, set(given))
    if table.delimiter in (",", " ") and has_headings:
        _require_aligned(table, named, interview)


def _ask_of_numbers(table: Table, interview: Interview, given: set[int]) -> None:
    """Asks about numbers in a list without headings, and about a column "No." that does not rise."""
    for column in sorted(set(table.columns("ignore")) - given):
        cells = table.filled(column)
        if not any(table.headings) and any(map(is_amount, cells)):
            interview.ask(table.key(column), f"What does {table.label(column)} hold ({cells[0]}, …)?", ROLES)
        if plain(table.headings[column]) in ("no", "nr", "n", "#", "number") and all(
            map(str.isdecimal, cells)
        ):
            numbers = [int(text[:9]) for text in cells]
            if numbers != sorted(set(numbers)) and not table.columns("quantity"):
                choices = {"quantity": "The quantity", "ignore": "Only a number for the row"}
                answer = interview.ask("number", f"What is {table.label(column)}?", choices)
                table.roles[column] = answer or "ignore"


def _require_aligned(table: Table, width: int, interview: Interview) -> None:
    """Refuses a row whose cells have slid under other headings."""
    for line in table.lines:
        is_short = (
            table.delimiter == " " and len(line.cells) < width and not words.TOTAL.search(plain(line.text(0)))
        )
        if any(map(is_amount, line.texts)) and (any(line.cells[width:]) or is_short):
            raise interview.refusal(
                f"Line {line.number} has {len(line.cells)} cells under {width} headings.",
                "Separate the cells by semicolons or tabs, or put quotes round those that hold a comma.",
            )


def _settle_ratings(table: Table, interview: Interview, given: set[int]) -> None:
    """Leaves one column of ratings for each unit, asking where the headings do not say which."""
    roles = table.roles

    def rank(column: int) -> int:
        heading = plain(table.headings[column])
        if column in given:
            return 3
        return 0 if words.VAGUE_POWER.search(heading) else 2 if words.NAMEPLATE_POWER.search(heading) else 1

    for column in table.columns(*RATINGS, "total", "absorbed"):
        if column not in given and not any(re.search(r"\d", text) for text in table.filled(column)):
            roles[column] = "ignore"
    if any(map(rank, table.columns(*RATINGS))):
        for column in table.columns(*RATINGS):
            roles[column] = roles[column] if rank(column) else "ignore"
    for role in RATINGS:
        rivals = table.columns(role)
        best = [column for column in rivals if rank(column) == max(map(rank, rivals))]
        if len(best) > 1:
            best = _chosen_rating(table, best, interview)
        for column in set(rivals) - set(best):
            roles[column] = "ignore"
    if not table.columns(*RATINGS, "total", "absorbed"):
        if interview.unanswered:
            return
        numeric = [c for c in table.columns("ignore", "load") if _share(table, c, is_amount) > 0.5]
        if not numeric:
            raise interview.refusal(
                "No column of ratings was found.",
                "Give the list a column headed kW or hp, and a row for each load.",
            )
        is_plain = [plain(table.headings[column]) for column in numeric] == ["load"]
        for column in numeric if is_plain else _chosen_rating(table, numeric, interview):
            unit = words.power_unit(table.headings[column])
            roles[column] = unit[0].lower() if unit else "rating"
    for column in table.columns(*RATINGS):
        is_many = any(text != "1" for each in table.columns("quantity") for text in table.filled(each))
        if rank(column) == 0 and is_many:
            text = f"Is {table.label(column)} the power of one unit, or of all the units in its row?"
            if interview.ask("per", text, {"unit": "Of one unit", "row": "Of all together"}) == "row":
                roles[column] = "total"


def _chosen_rating(table: Table, columns: list[int], interview: Interview) -> list[int]:
    choices = {str(c + 1): f"{table.label(c)}: {', '.join(table.filled(c)[:3])}" for c in columns}
    answer = interview.ask("rating", "Which column holds the rating of one unit?", choices)
    return [] if answer is None else [int(answer) - 1]
