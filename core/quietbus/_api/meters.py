"""Meter files for the page: read once, then previewed, applied and judged.

The file that was read last is kept under the page's `token`. A call with another token returns None,
as after the worker was replaced, and the page reads the file again.
"""

from typing import Any, Literal, TypedDict

from .._errors import Finding, InputError, shown
from .._fields.shapes import Json, Study
from .._measured import preview as previews
from .._measured.apply import AppliedMeasurement, applied, banks
from .._measured.compare import MeasuredAndCalculated, compared
from .._measured.judge import Basis, LogVerdict, judgement
from .._measured.load import replaceable_loads
from .._measured.preview import MeterPreview
from .._measured.reading import Use
from .._meters import Opened, require_dates
from .._meters.files import read_recording
from .._meters.headings import ROLES, printable
from .._meters.model import (
    MAX_BYTES,
    AmbiguousError,
    Column,
    Options,
    Question,
    Reading,
    Recording,
    too_large,
)
from .._meters.options import check
from .._meters.stamps import iso
from .._meters.summary import Selection, declared, usual_channel
from .._standards.limits import STANDARDS
from .._standards.logs import LOG_RULES
from .._study.check import checked
from .._study.topology import in_service
from .._text import typed_number

__all__ = ["admit", "apply", "compare", "forget", "judge", "preview", "read", "targets"]

_PICKER_COLUMNS = 300
_NUMBERS = frozenset(
    {"frequency_hz", "sample_rate_hz", "record", "current_ratio", "voltage_ratio"}
    | {"kw", "dpf", "kv", "short_circuit_ratio", "demand_current_a"}
)

_kept: dict[int, tuple[Recording, Reading]] = {}


class ChannelName(TypedDict):
    name: str
    quantity: str | None


class LogStandard(TypedDict):
    key: str
    label: str
    #: The keys of `judge`'s basis that it uses.
    needs: tuple[str, ...]


class MeterOutline(TypedDict):
    kind: Literal["spectrum", "log", "waveform"]
    frequency_hz: float | None
    rows: int
    start: str | None
    end: str | None
    channels: list[ChannelName]
    first_choice: int
    #: Those that can judge it.
    standards: list[LogStandard]


class MeterReading(TypedDict):
    """A file's channels, or else the `findings` or the question (`asked`) that stopped the reading."""

    recording: MeterOutline | None
    asked: Question | None
    findings: list[Finding]
    notes: list[str]
    #: Those that have an assumed answer.
    questions: list[Question]
    columns: list[Column]
    roles: list[str]


class MeasuredElement(TypedDict):
    id: str
    bus: str
    in_service: bool


class MeterTargets(TypedDict):
    #: What a measured current can replace.
    loads: list[MeasuredElement]
    #: What may have been switched on during a measurement.
    banks: list[MeasuredElement]


def _typed(fields: Json) -> dict[str, Any]:
    """The fields that are filled in, with typed text turned into numbers."""
    filled = {key: value for key, value in fields.items() if value not in (None, "")}
    numbers = {
        key: typed_number(value)
        for key, value in filled.items()
        if key in _NUMBERS and isinstance(value, str)
    }
    remedy = "Write it like 0.4 or 1250, without a thousands mark."
    findings = [
        Finding(key, "This is not a clear number.", remedy, shown(filled[key]), (key,))
        for key, number in numbers.items()
        if number is None
    ]
    if findings:
        raise InputError(findings)
    return {**filled, **numbers}


def admit(name: str, size: int) -> None:
    """Refuses a file that is too large before the page loads any of it."""
    if size > MAX_BYTES:
        raise too_large(printable(name))


def forget() -> None:
    _kept.clear()


def read(token: int, options: Json, files: dict[str, bytes]) -> MeterReading:
    forget()
    reading = Reading(printable(min(files, default="file")), Options())
    outline, asked, findings = None, None, []
    try:
        reading.options = Options(**_typed(options))
        check(reading.options)
        recording = read_recording(files, reading)
    except AmbiguousError as error:
        asked = error.question
    except InputError as error:
        findings = list(error.findings)
    else:
        _kept[token] = recording, reading
        outline = _outline(recording)
    return MeterReading(
        recording=outline,
        asked=asked,
        findings=findings,
        notes=reading.notes,
        questions=reading.questions,
        columns=reading.columns[:_PICKER_COLUMNS],
        roles=list(ROLES),
    )


def _outline(recording: Recording) -> MeterOutline:
    series = recording.series
    times = [each.times for each in series if each.times is not None]
    judging = LOG_RULES if recording.kind == "log" else {}
    return MeterOutline(
        kind=recording.kind,
        frequency_hz=recording.frequency_hz,
        rows=max(len(each.values) for each in series),
        start=iso(min(each[0] for each in times)) if times else None,
        end=iso(max(each[-1] for each in times)) if times else None,
        channels=[ChannelName(name=each.name, quantity=each.quantity) for each in series],
        first_choice=usual_channel(recording),
        standards=[
            LogStandard(key=k, label=STANDARDS[k].label, needs=own.needs) for k, own in judging.items()
        ],
    )


def _opened(token: int, selection: Json, quantity: str | None) -> Opened | None:
    if token not in _kept:
        return None
    recording, reading = _kept[token]
    chosen = Selection(**_typed(selection))
    check(chosen)
    require_dates(reading, chosen)
    return Opened(declared(recording, quantity), reading, chosen)


def preview(token: int, channel: int, selection: Json, quantity: str | None = None) -> MeterPreview | None:
    opened = _opened(token, selection, quantity)
    return None if opened is None else previews.preview(opened.recording.series[channel], opened.selection)


def targets(study: Study) -> MeterTargets:
    def listed(elements: list[Json]) -> list[MeasuredElement]:
        return [MeasuredElement(id=e["id"], bus=e["bus"], in_service=in_service(e)) for e in elements]

    study = checked(study)
    return MeterTargets(loads=listed(replaceable_loads(study)), banks=listed(banks(study)))


def apply(
    token: int, channel: int, selection: Json, quantity: str, study: Study, use: Json
) -> AppliedMeasurement | None:
    """The study with the channel in it: a current as a load, a voltage as background."""
    if (opened := _opened(token, selection, quantity)) is None:
        return None
    how = Use(**{**_typed(use), "switched_on": tuple(use.get("switched_on", ()))})
    return applied(checked(study), opened.recording, channel, opened.selection, how, opened.reading.name)


def judge(token: int, selection: Json, basis: Json, quantity: str | None = None) -> LogVerdict | None:
    opened = _opened(token, selection, quantity)
    return None if opened is None else judgement(opened.recording, opened.selection, Basis(**_typed(basis)))


def compare(study: Study) -> list[MeasuredAndCalculated]:
    """Each measurement that the study keeps, beside what it calculates there."""
    return compared(checked(study))
