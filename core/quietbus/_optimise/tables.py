"""A design as plain-text tables, for a terminal or a notebook."""

from collections.abc import Iterator

from .._circuit import oneport
from .._circuit.filters import circuit, filter_ohms
from .._tables import paragraph, table
from .outcome import Design
from .verify import Reading, defined


def _components(design: Design) -> Iterator[list[object]]:
    study = design.study
    names = [branch["id"] for branch in study["design"]["branches"]]
    kv = {bus["id"]: bus["kv"] for bus in study["buses"]}
    for element in (element for element in study["elements"] if element["id"] in names):
        ohms = filter_ohms(element, kv[element["bus"]], study["frequency_hz"])
        for part in oneport.components(circuit(element["topology"], ohms)):
            value, unit = part.nameplate(study["frequency_hz"])
            yield [
                element["id"],
                element["topology"],
                element["bus"],
                part.label,
                float(part.ohm),
                float(value),
                unit,
            ]


def _state(reading: Reading) -> str:
    return "FAILS" if not reading.passes else "binds" if reading.binding else ""


def _blocks(design: Design) -> Iterator[str]:
    verification = design.verification
    yield "\n".join([paragraph(design.summary), *(paragraph(c.sentence, "- ") for c in design.conflicts)])
    yield table(
        ["Branch", "Topology", "Bus", "Part", "Ω at its bus", "Per phase in star", ""], _components(design)
    )
    if design.variables:
        yield table(
            ["Searched", "Value", "From", "To", ""],
            (
                [
                    f"{v.name}, {v.unit}" if v.unit else v.name,
                    design.values[v.name],
                    float(v.low),
                    float(v.high),
                    f"at the {end} end" if end else "",
                ]
                for v in design.variables
                for end in [design.at_end(v)]
            ),
        )
    objective = verification.objective
    rows = [
        [
            f"{objective.criterion.goal.capitalize()} {objective.criterion.label}",
            defined(objective.value),
            None,
            "",
        ]
    ]
    for limit in verification.limits:
        # A binding limit is met by a hair, which is not worth ten decimals.
        margin = round(limit.margin, 3) if limit.binding else limit.margin
        rows.append([limit.criterion.text, defined(limit.value), defined(margin), _state(limit)])
    header = ["Goal and limits", "Worst", "Margin", ""]
    if verification.corners > 1:
        header.append("Deciding corner")
        for row, reading in zip(rows, (objective, *verification.limits), strict=True):
            row.append(reading.corner.label)
    yield table(header, rows)


def design_summary(design: Design) -> str:
    """The outcome, the filters, and each limit at the corner that decides it."""
    return "\n\n".join(_blocks(design))
