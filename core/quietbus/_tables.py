"""Results as plain-text tables, for a terminal or a notebook."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from ._elements import TYPES
from ._fields.shapes import Json, Study
from ._indices.headline import value_at
from ._indices.table import described_index
from ._verdict.verdict import check_name

_WIDTH = 100


def printable(text: str) -> str:
    """Users' text with nothing that a terminal would take as a command."""
    return "".join(c if c.isprintable() else " " for c in text)


def figure(value: object) -> str:
    """Four significant digits, and all of a larger number's whole ones."""
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(figure, value)) or "–"
    if isinstance(value, float):
        return "0" if abs(value) < 1e-7 else f"{value:.{max(0, 3 - math.floor(math.log10(abs(value))))}f}"
    return printable(str(value))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Columns of text are set to the left, and columns with a number to the right."""
    rows = list(rows)
    cells = [[figure(cell) for cell in row] for row in (header, *rows)]
    widths = [max(len(row[k]) for row in cells) for k in range(len(header))]
    is_text = [all(isinstance(row[k], str) for row in rows) for k in range(len(header))]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(
        "  ".join(
            c.ljust(w) if left else c.rjust(w) for c, w, left in zip(row, widths, is_text, strict=True)
        ).rstrip()
        for row in cells
    )


def paragraph(text: str, bullet: str = "") -> str:
    return textwrap.fill(printable(text), _WIDTH, initial_indent=bullet, subsequent_indent=" " * len(bullet))


_BUS_ROWS = (
    "v1_pct thd_v_pct thd_i_pct thd_i_adjusted_pct p_kw q1_kvar s_kva dpf_pct pf_pct pf_adjusted_pct "
    "derating_pct parallel_resonances"
)
_COLUMNS = 5
_MOST_STATES = 30


def _side_by_side(
    study: Study, results: Json, title: str, scope: str, names: list[str], keys: str
) -> Iterator[str]:
    for first in range(0, len(names), _COLUMNS):
        shown = names[first : first + _COLUMNS]
        rows = [
            [index.label, index.unit, *(value_at(results, f"{scope}.{name}.{key}") for name in shown)]
            for key in keys.split()
            if (index := described_index(f"{scope}.{shown[0]}.{key}", study))
        ]
        yield table([title, "", *shown], rows)


def _compliance(assessment: Json) -> Iterator[str]:
    ratio = figure(assessment["short_circuit_ratio"])
    yield paragraph(
        f"{assessment['label']} at “{assessment['pcc']}”, with Isc/IL {ratio}. {assessment['basis']}"
    )
    yield table(
        ["Limit on", "Value %", "Limit %", "Margin", ""],
        (
            [
                check_name(c).removeprefix("the "),
                c["value_pct"],
                c["limit_pct"],
                c["margin_pct"],
                "" if c["passes"] else "FAILS",
            ]
            for c in assessment["checks"]
        ),
    )


def _states(results: Json) -> Iterator[str]:
    """The operating states, where there are more than the scenarios; of very many, the worst."""
    states = results["states"]
    if all(state["is_as_entered"] for state in states):
        return
    worst = sorted(states, key=lambda state: (state["passes"], -(state["usage_pct"] or 0)))[:_MOST_STATES]
    outcomes = {(True, True): "", (True, False): "FAILS", (False, True): "rated only"}
    yield table(
        ["Operating state", "Standard used %", "Duties used %", ""],
        (
            [
                state["label"],
                state["usage_pct"],
                state["duty_usage_pct"],
                outcomes.get((state["is_judged"], state["passes"]), "rated only: would fail"),
            ]
            for state in states
            if state in worst
        ),
    )
    if len(states) > len(worst):
        yield f"These are the worst {len(worst)} of {len(states)} states."
    yield from map(paragraph, results["switching"])


def _blocks(study: Study, results: Json) -> Iterator[str]:
    if study.get("title"):
        yield paragraph(study["title"])
    verdict = results["verdict"]
    lines = [
        *(note["text"] for note in results["notes"] if "field" in note),
        *(f"{doubt['text']} {doubt['find_out']}" for doubt in verdict["hangs_on"]),
        *verdict["advice"],
    ]
    yield "\n".join([paragraph(verdict["sentence"]), *(paragraph(line, "- ") for line in lines)])
    yield from _side_by_side(study, results, "Bus", "buses", list(results["buses"]), _BUS_ROWS)
    live = [element for element in study["elements"] if element["id"] in results["elements"]]
    for keys in dict.fromkeys(kind.summary for kind in TYPES.values() if kind.summary):
        names = [element["id"] for element in live if TYPES[element["type"]].summary == keys]
        yield from _side_by_side(study, results, "Element", "elements", names, keys)
    yield f"Series loss: {figure(results['totals']['series_loss_kw'])} kW"
    if "assessment" in results:
        yield from _compliance(results["assessment"])
    if results["scenarios"]:
        yield table(
            ["Scenario", "Highest voltage THD %", "TDD %", "Meets the standard", "Duties hold"],
            (
                [
                    case["name"],
                    max(bus["thd_v_pct"] or 0.0 for bus in case["buses"].values()),
                    value_at(case, "assessment.tdd_pct"),
                    value_at(case, "assessment.passes"),
                    all(check["passes"] for check in case["duty_checks"]),
                ]
                for case in (results, *results["scenarios"])
            ),
        )
    yield from _states(results)
    if ripple := results["ripple_control"]:
        columns = ("bus", "level_pct", "lowest_pct", "highest_pct", "effect")
        yield table(
            [f"Signal of {ripple['hz']:g} Hz at", "% of that with no bank", "Lowest", "Highest", ""],
            ([bus[key] for key in columns] for bus in ripple["buses"]),
        )
    if notes := [note for note in results["notes"] if "field" not in note]:
        yield "\n".join(paragraph(note["text"], f"{note['level'].capitalize()}: ") for note in notes)


def summary(study: Study, results: Json) -> str:
    """The verdict and the main tables."""
    return "\n\n".join(_blocks(study, results))
