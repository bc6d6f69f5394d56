"""A sizing as JSON, with a paper's figures beside it where the request is that paper's."""

from typing import Annotated, TypedDict

from ... import _examples
from ..._circuit.filters import circuit, filter_ohms
from ..._fields.shapes import Json
from ..._indices.pictures import drawn_circuit
from ..._indices.types import DrawnComponent, DrawnGroup
from .fields import checked_request
from .methods import sized
from .working import SizingStep


class SizingSource(TypedDict):
    """The paper that prints this sizing, and how near its figures should be."""

    citation: str
    tolerance_pct: float
    notes: list[str]


class SizingResult(TypedDict):
    steps: list[SizingStep]
    #: Elements of a study, but for their bus.
    filters: list[Annotated[Json, "FilterElement"]]
    circuits: list[DrawnGroup | DrawnComponent]
    notes: list[str]
    #: The same request in its alternative fields.
    equivalents: Json
    published: SizingSource | None


def _printed(request: Json) -> tuple[Json, Json]:
    """The example whose table has a column for this very request, and that column by symbol."""
    for example in _examples.sizings():
        for column in example["columns"]:
            if checked_request({**example["request"], **column["set"]}) == request:
                return example, column["printed"]
    return {}, {}


def answer(given: object) -> SizingResult:
    """The sizing that a request asks for: a `method` and its fields, which may be typed text."""
    request = checked_request(given)
    found, (example, printed) = sized(request), _printed(request)
    for step in found.steps:
        if step["symbol"] in printed:
            step["printed"] = printed[step["symbol"]]
            step["agrees"] = 100 * abs(step["value"] / step["printed"] - 1) <= example["tolerance_pct"]
    kv, hz = request["kv"], request["frequency_hz"]
    return {
        "steps": found.steps,
        "filters": [{"type": "filter", "id": name, **fields} for name, fields in found.filters.items()],
        "circuits": [
            drawn_circuit(circuit(fields["topology"], filter_ohms(fields, kv, hz)), hz)
            for fields in found.filters.values()
        ],
        "notes": found.notes,
        "equivalents": {key: float(f"{value:.6g}") for key, value in found.equivalents.items()},
        "published": SizingSource(
            citation=example["citation"], tolerance_pct=example["tolerance_pct"], notes=example["notes"]
        )
        if example
        else None,
    }
