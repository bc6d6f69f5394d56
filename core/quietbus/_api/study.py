"""Opening, solving, editing and sharing a study."""

from typing import TypedDict, cast

from .. import _examples
from .._errors import Finding, InputError, shown
from .._fields.common import ID, MAX_BUSES, MAX_ELEMENTS
from .._fields.shapes import Json, Study
from .._fields.values import Checker, Place
from .._indices import pictures
from .._indices.before import before_filters
from .._indices.headline import headline, most_distorted_bus, value_at
from .._indices.types import Case, DrawnComponent, DrawnGroup, Scan, Waveforms
from .._network.network import Network, equivalents
from .._network.solution import Solution
from .._study import edit
from .._study import link as links
from .._study.check import checked
from .._study.files import parsed
from .._study.migrate import migrated
from .._study.start import started
from .._verdict.solve import Judge, solve
from .._verdict.types import Results

__all__ = ["compare", "link", "open", "remove", "rename", "start", "view"]

#: By its study, the judging that the last quick view began. `verdict.judge` finishes it.
unfinished: dict[str, Judge] = {}


class PrintedFigure(TypedDict):
    """`ours` is also at `index` in the results."""

    index: str
    table: str
    printed: float
    tolerance_pct: float
    ours: float
    agrees: bool


class Published(TypedDict):
    """An unedited example of a paper. `siblings` are the examples of the same plant."""

    name: str
    citation: str
    #: Misprints and unstated conventions, a line each.
    notes: list[str]
    figures: list[PrintedFigure]
    siblings: list[str]


class View(TypedDict):
    """`study` has numbers for typed text. `before`, `scan` and `waveforms` are of `scenario` and `bus`."""

    study: Study
    results: Results
    bus: str
    scenario: int | None
    before: Case | None
    #: The paths of the indices that a before/after table shows.
    headline: list[str]
    scan: Scan
    waveforms: Waveforms
    circuits: dict[str, DrawnGroup | DrawnComponent]
    #: By element, the same element in its alternative fields.
    equivalents: dict[str, Json]
    published: Published | None
    link: str


class SideBySide(TypedDict):
    headline: list[str]
    results: list[Results]


def checked_study(study: object) -> Study:
    """A study from the page, in which numbers may be the text that was typed."""
    return checked(study, typed=True)


def _published(study: Study, results: Json) -> Published | None:
    if not (found := _examples.published_as(study)):
        return None
    name, paper = found
    figures: list[PrintedFigure] = []
    for row in (row for row in _examples.printed_figures() if row["case"] == name):
        printed, tolerance_pct = float(row["printed"]), float(row["tolerance_pct"])
        ours = value_at(results, row["index"])
        figures.append(
            {
                "index": row["index"],
                "table": row["table"],
                "printed": printed,
                "tolerance_pct": tolerance_pct,
                "ours": ours,
                "agrees": 100 * abs(ours / printed - 1) <= tolerance_pct,
            }
        )
    siblings = next(list(plant) for plant in paper["plants"] if name in plant)
    return {
        "name": name,
        "citation": paper["citation"],
        "notes": paper["notes"],
        "figures": figures,
        "siblings": siblings,
    }


def view(study: object, bus: str | None = None, scenario: int | None = None, quick: bool = False) -> View:
    """All that the page shows of a study. The pictures are of one bus in one scenario.

    With `quick`, only the study as written and its scenarios are solved, and the verdict is not complete.
    """
    plain = checked_study(study)
    if scenario not in range(len(plain.get("scenarios", ()))):
        scenario = None
    kept: dict[int | None, Solution] = {}
    judge = Judge(plain, lambda s: s.network.scenario == scenario and kept.update({scenario: s}))
    unfinished.clear()
    if quick:
        unfinished[repr(plain)] = judge
    results = judge.results() if quick else judge.finished()
    now, case = kept[scenario], results if scenario is None else results["scenarios"][scenario]
    if bus is None or bus not in case["buses"]:
        bus = most_distorted_bus(case)
    before, before_case = before_filters(now.network)
    written = now.network if scenario is None else Network(plain)
    circuits = {name: element.circuit for name, element in written.elements.items()}
    return {
        "study": plain,
        "results": cast(Results, results),
        "bus": bus,
        "scenario": scenario,
        "before": cast(Case | None, before_case),
        "headline": headline(now.network.study, case),
        "scan": pictures.scan(now, before, bus),
        "waveforms": pictures.waveforms(now, before, bus),
        "circuits": {
            name: pictures.drawn_circuit(c, written.frequency_hz) for name, c in circuits.items() if c
        },
        "equivalents": equivalents(written),
        "published": _published(plain, results),
        "link": links.fragment(plain),
    }


def compare(studies: list[object]) -> SideBySide:
    """Several studies of one plant, with the paths that say most about any of them."""
    plain = [checked_study(study) for study in studies]
    results = [solve(study) for study in plain]
    paths = (path for pair in zip(plain, results, strict=True) for path in headline(*pair))
    return {"headline": list(dict.fromkeys(paths)), "results": cast(list[Results], results)}


def _can_be_mended(study: Json) -> bool:
    """Whether a form can show it: its lists are there, within their limits, and hold named objects."""
    return all(
        isinstance(items := study.get(key), list)
        and 0 < len(items) <= most
        and all(isinstance(item, dict) and isinstance(item.get("id"), str) for item in items)
        for key, most in (("buses", MAX_BUSES), ("elements", MAX_ELEMENTS))
    )


class Opened(TypedDict):
    """A study, read and migrated. With findings, it has a study's outline and can be put right in a form."""

    study: Study
    findings: list[Finding]


class Link(TypedDict):
    fragment: str


def open(link: str | None = None, study: object = None, files: dict[str, bytes] | None = None) -> Opened:
    if link is not None:
        given = links.opened(link)
    else:
        given = parsed(bytes(next(iter(files.values())))) if files else migrated(study)
    try:
        return {"study": checked_study(given), "findings": []}
    except InputError as error:
        if not _can_be_mended(given):
            raise
        return {"study": cast(Study, given), "findings": list(error.findings)}


def link(study: object) -> Link:
    return {"fragment": links.fragment(checked_study(study))}


def start(answers: Json, region: str = "iec") -> Study:
    return started(answers, region)


def rename(study: Study, kind: edit.Kind, old: str, new: str) -> Study:
    checker = Checker(typed=True)
    checker.value(ID, new, Place().key("id"))
    if new != old and any(item.get("id") == new for item in study["buses" if kind == "bus" else "elements"]):
        checker.add(Finding("id", "This name is taken.", "Give each its own name.", shown(new), ("id",)))
    if checker.findings:
        raise InputError(checker.findings)
    return edit.renamed(study, kind, old, new)


def remove(study: Study, kind: edit.Kind, id: str) -> Study:
    return edit.removed(study, kind, id)
