"""A study from wherever a caller has it: a file, a link, an example or data."""

import os
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from . import _examples
from ._errors import Finding, InputError, shown
from ._fields.common import MAX_STUDY_BYTES
from ._fields.shapes import Study
from ._study import link
from ._study.check import checked
from ._study.files import as_text, parsed

Source = str | PathLike[str] | Mapping[str, Any]

_GIVE_A_STUDY = "Give a study file, a link in quotes, or example:NAME."


def _read(path: Path, what: str = "study", remedy: str = _GIVE_A_STUDY) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_STUDY_BYTES + 1)
    except (OSError, ValueError) as error:
        problem = f"It cannot be read: {getattr(error, 'strerror', None) or error}."
        raise InputError(Finding(what, problem, remedy, shown(str(path)))) from None


def file_bytes(path: str | PathLike[str]) -> dict[str, bytes]:
    """A small file by its name, as the page hands one over."""
    return {Path(path).name: _read(Path(path), "file", "Check its path.")}


def load(source: Source) -> Study:
    """Reads and checks a study, and gives it as plain data.

    `source` is a file's path, a link, "example:NAME", or the study itself, which is copied.
    Raises InputError, with every finding, if it cannot be used.
    """
    if isinstance(source, str) and source.startswith("example:"):
        return _examples.example(source.removeprefix("example:"))
    if isinstance(source, str) and link.is_link(source) and not os.path.isfile(source):
        return checked(link.opened(source))
    if isinstance(source, str | PathLike):
        return checked(parsed(_read(Path(source))))
    return checked(dict(source) if isinstance(source, Mapping) else source)


def save(study: Source, path: str | PathLike[str]) -> None:
    """Checks a study and writes it as a file that the page and the commands open."""
    Path(path).write_text(as_text(load(study)) + "\n", encoding="utf-8")
