"""A study for another program."""

from typing import TypedDict

from .._exchange import opendss_script
from .study import checked_study

__all__ = ["opendss"]


class OpenDssScript(TypedDict):
    script: str
    #: What the script leaves out, or says in another way.
    notes: list[str]


def opendss(study: object) -> OpenDssScript:
    exported = opendss_script(checked_study(study))
    return {"script": exported.script, "notes": list(exported.notes)}
