"""The verdict and what goes with it in the results, as types."""

from typing import Literal, NotRequired, TypedDict

from .._fields.shapes import Json
from .._indices.types import Case

Status = Literal["passes", "fails", "unjudged"]


class Note(TypedDict):
    """Only a note on an implausible value has `field`, the path of that input, and what follows it."""

    level: Literal["warning", "assumption"]
    text: str
    field: NotRequired[str]
    #: The same path as keys and positions.
    at: NotRequired[list[str | int]]
    likely_unit: NotRequired[str]
    #: The whole value that was probably meant, and the words for it.
    suggested: NotRequired[float | Json]
    suggested_text: NotRequired[str]


class Sensitivity(TypedDict):
    """An assumption that alone could change the verdict, and what to do to settle it."""

    subject: str
    text: str
    find_out: str
    at: list[str | int]


class Verdict(TypedDict):
    """Over every operating state. `worst_state` is a position in `states`, and `worst_case` its scenario."""

    status: Status
    sentence: str
    advice: list[str]
    worst_case: str
    worst_state: int
    marginal: bool
    hangs_on: list[Sensitivity]
    #: False while states or assumptions remain to be tried. The status is then never "passes".
    complete: bool


class StateResult(TypedDict):
    """One operating state, with the largest share of a limit that it uses, of the standard and of a duty."""

    label: str
    scenario: int | None
    #: By automatic bank.
    steps_on: dict[str, int]
    load_pct: float
    #: Whether it is the study or a scenario just as written, whose indices are in the results.
    is_as_entered: bool
    #: False where no controller would choose it: it does not count in the verdict.
    is_judged: bool
    passes: bool
    usage_pct: float | None
    duty_usage_pct: float | None
    nearest: str


class SignalAtBus(TypedDict):
    """The signal in per cent of its level with no bank: as written, and over the judged states."""

    bus: str
    level_pct: float | None
    lowest_pct: float
    highest_pct: float
    effect: str


class RippleControl(TypedDict):
    hz: float
    buses: list[SignalAtBus]


class FullVerdict(TypedDict):
    """All that takes every operating state to say. `switching` tells which steps are on at which load."""

    verdict: Verdict
    notes: list[Note]
    states: list[StateResult]
    switching: list[str]
    ripple_control: RippleControl | None


class Results(Case, FullVerdict):
    """The indices of the study as written, those of its scenarios, and the judgement."""

    scenarios: list[Case]
