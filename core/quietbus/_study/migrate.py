"""Brings a study of any released version up to the current one."""

from collections.abc import Callable
from typing import Any

from .._errors import Finding, InputError, shown
from .._fields.common import MAX_NESTING
from .._fields.shapes import Json
from .fields import FORMAT, VERSION

#: By version, the step from it to the next. A change that an old study would not survive adds a step here,
#: raises VERSION, and freezes a file and a link of the new version in tests/frozen.
MIGRATIONS: dict[int, Callable[[Json], Json]] = {
    # Version 2 only adds fields and types of element.
    1: lambda study: study,
}


def _is_shallow(study: Json) -> bool:
    level: list[Any] = [study]
    for _ in range(MAX_NESTING):
        containers = (item.values() if isinstance(item, dict) else item for item in level)
        level = [inner for items in containers for inner in items if isinstance(inner, dict | list | tuple)]
    return not level


def too_deep() -> InputError:
    return InputError(
        Finding("study", f"It is nested more than {MAX_NESTING} deep.", "Check that it is a study file.")
    )


def migrated(given: object) -> Json:
    """The study in the current version. Its fields are not yet checked."""
    if not isinstance(given, dict) or given.get("format") != FORMAT:
        value = shown(given.get("format")) if isinstance(given, dict) and "format" in given else None
        raise InputError(
            Finding(
                "format",
                "This is not a Quietbus study.",
                f'A study is a JSON object with "format": "{FORMAT}".',
                value,
                ("format",),
            )
        )
    version = given.get("version")
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1 or version % 1:
        raise InputError(
            Finding(
                "version",
                "The study has no valid version.",
                f'Write "version": {VERSION}.',
                shown(version),
                ("version",),
            )
        )
    if version > VERSION:
        problem = f"This study is from a newer version of Quietbus; this one reads up to version {VERSION}."
        raise InputError(
            Finding("version", problem, "Reload the site, or update Quietbus.", shown(version), ("version",))
        )
    if not _is_shallow(given):
        raise too_deep()
    for step in range(int(version), VERSION):
        given = {**MIGRATIONS[step](given), "version": step + 1}
    return given
