"""What the readers are told, what they ask, and what they give."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from quietbus._errors import Finding, InputError, shown

Floats = NDArray[np.float64]
Kind = Literal["spectrum", "log", "waveform"]

MAX_BYTES = 200_000_000
MAX_CELLS = 50_000_000
MAX_COLUMNS = 16_384
MAX_CHANNELS = 500
MAX_ORDER = 200
#: Instruments write 9.9e37 and the like for "over range". Nothing real is this large.
MAX_VALUE = 1e20

UNIT_OF = {"current": "A", "voltage": "V"}
QUANTITY_OF = {unit: quantity for quantity, unit in UNIT_OF.items()}


def refusal(where: str, problem: str, remedy: str, value: object = None) -> InputError:
    return InputError(Finding(where, problem, remedy, None if value is None else shown(value)))


def too_large(name: str) -> InputError:
    return refusal(
        name,
        f"The measurement is larger than {MAX_BYTES // 1_000_000} MB (unpacked) "
        f"or {MAX_CELLS // 1_000_000} million values.",
        "Export a shorter period, or only the harmonic columns.",
    )


def too_many_channels(name: str) -> InputError:
    return refusal(name, f"The file has more than {MAX_CHANNELS} channels.", "Export fewer.")


@dataclass(frozen=True)
class Options:
    """The user's answers on how to read a file. None leaves it to the file."""

    unit: str | None = None
    decimal: str | None = None
    dates: str | None = None
    angle_unit: str | None = None
    encoding: str | None = None
    frequency_hz: float | None = None
    sample_rate_hz: float | None = None
    #: The role of a column, by its number from 1 or by its heading.
    columns: dict[str, str] = field(default_factory=dict)
    #: Which of a PQDIF file's measurements, from 1.
    record: float | None = None


@dataclass(frozen=True)
class Question:
    """Something the file does not settle. `option` names the field of `Options` that answers it."""

    option: str
    text: str
    #: Each answer with its label. Empty where the answer is a number or a set of columns.
    choices: tuple[tuple[str, str], ...] = ()
    #: The answer that was used meanwhile, if reading could go on.
    assumed: str | None = None


@dataclass(frozen=True)
class Column:
    """A column as the column picker shows it."""

    number: int
    heading: str
    samples: tuple[str, ...]


class AmbiguousError(InputError):
    """The file cannot be read until a question is answered."""

    def __init__(self, name: str, question: Question) -> None:
        answers = " or ".join(f"{question.option}={value!r}" for value, _ in question.choices)
        super().__init__(Finding(name, question.text, f"Pass {answers or question.option}."))
        self.name = name
        self.question = question


@dataclass
class Reading:
    """One attempt at a file: the options, and what the user must be told about it."""

    name: str
    options: Options
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def assume(self, question: Question, answer: str | None, note: str) -> None:
        """Go on with a likely answer, saying so and leaving the question open."""
        self.note(note)
        if all(asked.option != question.option for asked in self.questions):
            self.questions.append(replace(question, assumed=answer))

    def ask(self, question: Question) -> AmbiguousError:
        return AmbiguousError(self.name, question)


@dataclass(frozen=True)
class Series:
    """One channel's rms magnitudes: a row per instant, a column per order, NaN where missing."""

    name: str
    quantity: str | None
    unit: str | None
    orders: tuple[int, ...]
    values: Floats
    phase: str | None = None
    #: Whether a log's columns hold each interval's "avg", "max" or "min".
    interval_statistic: str | None = None
    #: Seconds since 1970 on the instrument's clock, ascending.
    times: Floats | None = None
    #: With magnitudes in %, the fundamental in amperes or volts, where the file has it.
    fundamental: Floats | None = None
    file_thd_pct: Floats | None = None
    angles_deg: Floats | None = None
    #: A log's angles, laid out as `values`. They hold for one instant; a statistic has none.
    row_angles_deg: Floats | None = None
    #: The voltage channel whose fundamental the angles are measured from.
    angle_reference: str | None = None


@dataclass(frozen=True)
class Recording:
    """Everything read from a file, before a time window and statistic are chosen."""

    kind: Kind
    series: list[Series]
    frequency_hz: float | None = None
    #: A log's channels that have columns but no values.
    empty: tuple[Series, ...] = ()


def listed(names: list[str], most: int = 6) -> str:
    """Names for a message, cut short where there are many."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
