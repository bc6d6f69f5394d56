"""One way in for load lists and pandapower networks, told apart by their content."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from .._errors import Finding, InputError, shown
from .._fields.shapes import Study
from .._study.check import checked
from .._study.loads import Load
from .._text import unicode_encoding
from .interview import Interview
from .load_list.columns import assign_roles
from .load_list.placing import note_assumptions, placed, plant_for
from .load_list.rows import read_loads
from .load_list.tables import Table, find_tables
from .pandapower.network import network_study
from .pandapower.tables import MAX_NETWORK_BYTES


@dataclass
class Import:
    """One attempt at a file. What was found stays, to be shown, when a question or an error stops it."""

    interview: Interview
    is_network: bool = False
    tables: list[Table] = field(default_factory=list)
    loads: list[Load] = field(default_factory=list)

    def run(self, data: bytes, into: Study | None, layout: Sequence[str] = ()) -> Study | None:
        """The study, or None while a question is open. `into` is a checked study, and is not changed."""
        interview = self.interview
        self.is_network = is_json(data) or interview.name.lower().endswith(".json")
        if self.is_network and into is not None:
            problem = "A network is a whole study, and cannot be added to another."
            raise interview.refusal(problem, "Import it on its own.")
        if self.is_network:
            return network_study(data, interview)
        self.tables = find_tables(data, interview)
        for table in self.tables:
            assign_roles(table, interview, layout)
        listed = [] if interview.unanswered else read_loads(self.tables, interview)
        if listed:
            study, self.loads = placed(listed, into or plant_for(listed, interview), interview)
        if interview.unanswered:
            self.loads = []
            return None
        if not self.loads:
            raise interview.refusal(
                " ".join(["No load was found.", *interview.notes]), "Give each load a row with its kW or hp."
            )
        note_assumptions(self.loads, interview)
        return checked(study)


def read_file(path: str | PathLike[str]) -> tuple[str, bytes]:
    """A file's name and content. Of one that is too large, only enough is read to tell."""
    try:
        with Path(path).open("rb") as file:
            return Path(path).name, file.read(MAX_NETWORK_BYTES + 1)
    except (OSError, ValueError) as error:
        problem = f"It cannot be read: {getattr(error, 'strerror', None) or error}."
        raise InputError(Finding("file", problem, "Check its path.", shown(str(path)))) from None


def is_json(data: bytes) -> bool:
    return (
        re.match(r'\s*\{\s*["}]', data[:4000].decode(unicode_encoding(data) or "utf-8", "replace"))
        is not None
    )


def imported(data: bytes, interview: Interview, into: Study | None, how_to_answer: str) -> Study:
    """The study, where nobody is at hand to ask. `how_to_answer` has places for a key and a value."""
    attempt = Import(interview)
    study = attempt.run(data, into)
    if study is None:
        raise InputError(
            Finding(
                interview.name,
                question.text,
                how_to_answer.format(question.key, "ANSWER")
                + ", where ANSWER is "
                + ", ".join(f"{value} ({label})" for value, label in question.choices.items())
                + ".",
            )
            for question in interview.unanswered
        )
    for table in attempt.tables:
        for column, role in enumerate(table.roles):
            if role != "ignore":
                interview.note("Columns that were read", f"{table.label(column)} as {role}")
            elif table.filled(column):
                interview.note("Columns that were not used", table.label(column))
    columns = {
        key for t in attempt.tables for c in range(len(t.roles)) for key in (t.key(c), f"column:{c + 1}")
    }
    for key in sorted(interview.answers.keys() - interview.questions.keys() - columns - {"bus", "decimal"}):
        interview.note("Answers to questions that did not arise", shown(key))
    return study
