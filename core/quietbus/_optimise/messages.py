"""What a search gives the page and the commands, as plain data. None stands for undefined or unbounded."""

from typing import Literal, TypedDict

from .._fields.shapes import Json, Study

Side = Literal["min", "max"]
Goal = Literal["minimise", "maximise"]


class DriftResult(TypedDict):
    c_pct: float
    l_pct: float


class CornerResult(TypedDict):
    """One state in which a design must hold, such as "Weak grid; filter1 C +5 %, L −2 %"."""

    label: str
    #: A position in the study's scenarios, or None for the study as written.
    scenario: int | None
    frequency_pct: float
    #: By branch; empty at nominal values.
    drifts: dict[str, DriftResult]


class WorstValue(TypedDict):
    """An index at the corner where it is worst."""

    index: str
    label: str
    unit: str
    value: float | None
    corner: CornerResult


class ObjectiveResult(WorstValue):
    goal: Goal


class LimitResult(WorstValue):
    """One side of a limit. A limit on `assessment.passes` appears as `assessment.usage_pct` at most 100."""

    #: In the design's limits.
    position: int
    side: Side
    bound: float
    #: What is left before the bound; negative where it is broken.
    margin: float | None
    passes: bool
    #: It passes, but only just: it is what holds the objective back.
    binding: bool


class VerificationResult(TypedDict):
    feasible: bool
    corners: int
    objective: ObjectiveResult
    limits: list[LimitResult]


class SearchRange(TypedDict):
    #: ID.FIELD
    name: str
    branch: str
    field: str
    label: str
    unit: str
    low: float
    high: float


class FoundValue(SearchRange):
    value: float
    #: The end of its range that it lies on, if any: a wider range may then do better.
    at_end: Literal["low", "high"] | None


class ConflictResult(TypedDict):
    """A limit that stands in the way of a feasible design."""

    position: int
    index: str
    label: str
    unit: str
    side: Side
    bound: float
    #: Its worst value in the nearest design.
    nearest: float | None
    #: The bound that is enough if it alone moves, and the design's limits with that move made.
    needed: float | None
    relaxed_limits: list[Json] | None
    sentence: str


class DesignResult(VerificationResult):
    """The best feasible design, or else the nearest. Its `study` has the new filters in ohms."""

    study: Study
    verified: bool
    summary: str
    variables: list[FoundValue]
    conflicts: list[ConflictResult]
    method: str
    #: Candidates × corners that the search solved.
    evaluations: int


class MapAxis(SearchRange):
    """`values` are the cells' centres, and `edges` has one more. They are even on a `log` or linear scale."""

    values: list[float]
    edges: list[float]
    log: bool


class MapObjective(TypedDict):
    index: str
    label: str
    unit: str
    goal: Goal


class MapPoint(TypedDict):
    x: float
    y: float
    value: float | None
    feasible: bool


class ObjectiveMap(TypedDict):
    """The worst objective over two ranges, with the others held `at` a design."""

    objective: MapObjective
    variables: list[SearchRange]
    x: MapAxis
    y: MapAxis
    #: By row of y and column of x.
    values: list[list[float | None]]
    #: The limit that a cell breaks most, as a position in `limits`; None where the cell is feasible.
    broken: list[list[int | None]]
    limits: list[str]
    at: dict[str, float]
    optimum: MapPoint
