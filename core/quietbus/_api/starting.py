"""First guesses for the Filter step's forms."""

from typing import Annotated, TypedDict

from .._fields.shapes import Json, Study
from .._optimise.starting import LimitPreset, Outset
from .study import checked_study

__all__ = ["guesses"]


class Guesses(TypedDict):
    """A next filter, a next branch to search, a whole design problem, and the usual limits."""

    filter: Annotated[Json, "FilterElement"]
    branch: Json
    problem: Json
    presets: list[LimitPreset]


def guesses(study: Study) -> Guesses:
    """The design problem may be half written: only its branches' names, buses and orders are read."""
    design = study.get("design")
    branches = design.get("branches") if isinstance(design, dict) else None
    plant = checked_study({key: value for key, value in study.items() if key != "design"})
    outset = Outset(plant, [b for b in branches if isinstance(b, dict)] if isinstance(branches, list) else [])
    return {
        "filter": outset.next_filter(),
        "branch": outset.next_branch(),
        "problem": outset.problem(),
        "presets": outset.presets(),
    }
