"""Studies from load lists and pandapower networks."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

from .._exchange.importing import imported, read_file
from .._exchange.interview import Interview
from .._loading import Source, load


class ImportedStudy(dict[str, Any]):
    """A study, as `load` gives one. `notes` lists what its import assumed or left out."""

    notes: tuple[str, ...] = ()


def import_study(
    source: str | PathLike[str] | bytes,
    into: Source | None = None,
    *,
    answers: Mapping[str, str] | None = None,
) -> ImportedStudy:
    """The study of a pandapower JSON file or of a load list (CSV, xlsx).

    source: the file's path, or its bytes.
    into: a study, to a copy of which a list's loads are added. Without it, their supply is assumed.
    answers: what settles an ambiguous list, such as `{"unit": "hp"}`. InputError names those that are needed.
    """
    name, data = ("data", source) if isinstance(source, bytes) else read_file(source)
    interview = Interview(name, {str(key): str(value) for key, value in (answers or {}).items()})
    plant = None if into is None else load(into)
    study = ImportedStudy(imported(data, interview, plant, 'Pass answers={{"{}": "{}"}}'))
    study.notes = tuple(interview.notes)
    return study
