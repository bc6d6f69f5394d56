"""What applying a measurement does to a study."""

from dataclasses import dataclass
from typing import TypedDict

from .._circuit.spectra import Phasors
from .._fields.shapes import Json, Study
from .._network.nodal import Probe
from .._network.solution import Solution
from .work_back import magnitudes


class WorkedBack(TypedDict):
    unit: str
    #: Order, measured, worked back, and what the changed study gives at the meter.
    rows: list[tuple[int, float, float, float]]


@dataclass(frozen=True)
class Change:
    study: Study
    #: The start of a sentence that says what changes.
    sentence: str
    orders: int
    comparison: WorkedBack | None


def with_element(study: Study, element: Json) -> Study:
    """The study with this element in place of the one of its name, or else added."""
    elements = [element if other["id"] == element["id"] else other for other in study["elements"]]
    return {**study, "elements": elements if element in elements else [*elements, element]}


def comparison(
    seen: Phasors, own: Phasors, solution: Solution, probe: Probe, unit: str, scale: float = 1
) -> WorkedBack:
    given = magnitudes(solution, probe, list(seen)).tolist()
    found = zip(seen.items(), given, strict=True)
    return WorkedBack(
        unit=unit, rows=[(h, abs(m) * scale, abs(own.get(h, 0)), g * scale) for (h, m), g in found]
    )
