"""The facts of a report, as types. The page lays them out."""

from typing import Literal, TypedDict

from .._equipment.bill import Bill
from .._fields.shapes import Study
from .._indices.types import Case, Scan
from .._measured.compare import MeasuredAndCalculated
from .._verdict.types import FullVerdict


class WorstReading(TypedDict):
    """A value in the judged state where it uses most of its limit. `state` is a position in `states`."""

    value_pct: float | None
    limit_pct: float
    usage_pct: float | None
    passes: bool
    state: int


class ReportedLimit(TypedDict):
    """One limit, before and after the remedy. A reading is None where that plant has no such limit."""

    #: Such as "5th harmonic current at pcc".
    name: str
    quantity: Literal["current", "voltage", "duty"]
    #: A bus, or for a duty an element.
    subject: str
    #: None for a total or a duty.
    order: int | None
    #: Such as "5", "TDD" or "Capacitor rms current".
    label: str
    standard: str
    as_is: WorstReading | None
    remedied: WorstReading | None


class SourceSpectrum(TypedDict):
    """What a source of harmonics draws in the study as written, all its units together."""

    name: str
    origin: str
    fundamental_a: float
    thd_pct: float | None
    #: By order: in per cent of the fundamental, or in amperes where `thd_pct` is None for want of one.
    sizes: dict[str, float]


class ReportedPlant(FullVerdict):
    """One plant, judged. `cases` are the study as written and its scenarios."""

    study: Study
    cases: list[Case]
    spectra: list[SourceSpectrum]


class BusScan(TypedDict):
    bus: str
    scan: Scan


class ReportPictures(TypedDict):
    """What the charts show: the worst state of the plant as it is, and the remedied plant's worst state of
    the same scenario, so that one set of limits holds for both. Without a remedy, `before` is None.
    """

    now: Case
    now_state: str
    before: Case | None
    before_state: str | None
    scans: list[BusScan]


class Statement(TypedDict):
    """A conclusion on the first page."""

    tone: Literal["passes", "fails", "warning", "unjudged"]
    heading: str
    lines: list[str]


class ReportSummary(TypedDict):
    """The first page. `limits` are positions in the report's, and `more_failing` counts those left off."""

    as_is: Statement
    limits: list[int]
    more_failing: int
    #: What to install, a line each; empty if no remedy is chosen.
    install: list[str]
    #: What to do besides, or instead.
    action: list[str]
    result: Statement | None


class Report(TypedDict):
    """`as_is` is None only if the plant has no solution without its remedy."""

    summary: ReportSummary
    as_is: ReportedPlant | None
    remedied: ReportedPlant | None
    limits: list[ReportedLimit]
    #: The point of common coupling; without one, the first source's bus.
    meter: str
    pictures: ReportPictures
    measured: list[MeasuredAndCalculated]
    bill: Bill | None
    #: The filters of which only the user can say whether they are installed already.
    undecided: list[str]
