"""Load lists and pandapower networks for the page: recognised, then previewed."""

from dataclasses import dataclass

from .._errors import Finding, InputError
from .._exchange.importing import Import, is_json
from .._exchange.interview import Interview
from .._exchange.load_list.tables import MAX_LIST_BYTES, is_load_list
from .._exchange.load_list.words import ROLES
from .._fields.shapes import Study
from .._study.load_table import LoadRow, row_of
from .._study.loads import KINDS, element_of
from .loads import LoadChoice, choices
from .study import checked_study

__all__ = ["preview", "recognise"]


@dataclass(frozen=True)
class ImportQuestion:
    key: str
    text: str
    choices: list[LoadChoice]
    #: None where it must be answered.
    answer: str | None


@dataclass(frozen=True)
class ListColumn:
    #: The key of the answer that changes its role.
    key: str
    heading: str
    samples: list[str]
    role: str


@dataclass(frozen=True)
class ImportPreview:
    """What an import would do. `study` is None while there is a finding or an open question."""

    study: Study | None
    findings: list[Finding]
    questions: list[ImportQuestion]
    notes: list[str]
    columns: list[ListColumn]
    roles: list[LoadChoice]
    kinds: list[LoadChoice]
    rows: list[LoadRow]
    #: The ratings of what runs, added up.
    drives_kw: float
    others_kw: float


def recognise(files: dict[str, bytes]) -> bool:
    """Whether a file, or the start of a text file, is a load list."""
    [(name, data)] = files.items()
    try:
        return len(data) <= MAX_LIST_BYTES and not is_json(data) and is_load_list(data, Interview(name))
    except InputError:
        return False


def preview(
    files: dict[str, bytes], into: Study | None, answers: dict[str, str], layout: list[str]
) -> ImportPreview:
    """`layout` has the roles of the columns of a paste that has no headings."""
    [(name, data)] = files.items()
    attempt = Import(Interview(name, answers))
    study, findings = None, []
    try:
        study = attempt.run(data, into and _sound(into), layout)
    except InputError as error:
        findings = list(error.findings)
    columns = {
        table.key(at): ListColumn(table.key(at), table.headings[at] or f"Column {at + 1}", filled[:3], role)
        for table in reversed(attempt.tables)
        for at, role in enumerate(table.roles)
        if (filled := [text[:40] for text in table.filled(at)])
    }
    running = [load for load in attempt.loads if load.in_service]
    return ImportPreview(
        study=study,
        findings=findings,
        questions=[
            ImportQuestion(each.key, each.text, choices(each.choices), each.answer)
            for each in attempt.interview.questions.values()
        ],
        notes=attempt.interview.notes if study else [],
        columns=list(columns.values()),
        roles=choices(ROLES),
        kinds=choices({name: kind.label for name, kind in KINDS.items()}),
        rows=[row for load in attempt.loads if (row := row_of(element_of(load)))],
        drives_kw=sum(load.rated_kw for load in running if KINDS[load.kind].is_drive),
        others_kw=sum(load.rated_kw for load in running if not KINDS[load.kind].is_drive),
    )


def _sound(study: Study) -> Study:
    try:
        return checked_study(study)
    except InputError:
        remedy = "Correct them first, or import the list as a new study."
        raise InputError(Finding("The open study", "It has errors.", remedy)) from None
