"""A study for another program."""

from .._exchange import opendss_script
from .._fields.shapes import Json
from .study import checked_study

__all__ = ["opendss"]


def opendss(study: object) -> Json:
    exported = opendss_script(checked_study(study))
    return {"script": exported.script, "notes": list(exported.notes)}
