"""Spectra from the files of power analysers, recorders and oscilloscopes."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, NamedTuple

from quietbus._meters.files import read_recording, suffix
from quietbus._meters.headings import printable
from quietbus._meters.model import MAX_BYTES, Options, Reading, Recording, refusal, too_large
from quietbus._meters.options import check
from quietbus._meters.summary import Channel, Selection, channel_of, selected

__all__ = ["Channel", "Measurement", "read_measurement"]


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """The channels of a meter file."""

    #: "spectrum", "log" or "waveform".
    kind: str
    channels: tuple[Channel, ...]
    #: A waveform's estimated fundamental frequency.
    frequency_hz: float | None
    #: What was assumed or left out.
    notes: tuple[str, ...]


class Opened(NamedTuple):
    recording: Recording
    reading: Reading
    selection: Selection


def read_measurement(
    source: str | os.PathLike[str] | bytes,
    *,
    unit: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    angle_unit: str | None = None,
    encoding: str | None = None,
    frequency_hz: float | None = None,
    sample_rate_hz: float | None = None,
    columns: Mapping[str, str] | Mapping[int, str] | None = None,
    statistic: str = "p95",
    start: str | None = None,
    end: str | None = None,
    at: str | None = None,
    current_ratio: float = 1.0,
    voltage_ratio: float = 1.0,
    record: int | None = None,
) -> Measurement:
    """Read a spectrum table, a log or a waveform from a path, or from a file's bytes.

    The arguments are the flags of `quietbus read`. Where the file is ambiguous, `InputError` names
    the one to pass.
    """
    # At this point the only local names are the arguments.
    return measurement_of(*opened(**locals()))


def opened(source: str | os.PathLike[str] | bytes, **given: Any) -> Opened:
    """A file, read with the keywords of `read_measurement`."""
    given["columns"] = {str(column): role for column, role in (given.get("columns") or {}).items()}
    selection = Selection(
        **{each.name: given.pop(each.name) for each in fields(Selection) if each.name in given}
    )
    options = Options(**given)
    check(options, selection)
    files = {"data": source} if isinstance(source, bytes) else load_files(Path(source))
    reading = Reading(printable(next(iter(files))), options)
    recording = read_recording(files, reading)
    require_dates(reading, selection)
    return Opened(recording, reading, selection)


def measurement_of(recording: Recording, reading: Reading, selection: Selection) -> Measurement:
    require_dates(reading, selection)
    channels = (channel_of(selected(series, selection), selection.statistic) for series in recording.series)
    return Measurement(
        kind=recording.kind,
        channels=tuple(channels),
        frequency_hz=recording.frequency_hz,
        notes=tuple(reading.notes),
    )


def require_dates(reading: Reading, selection: Selection) -> None:
    """Day or month first makes no difference until a date is chosen."""
    if any("-" in (moment or "") for moment in (selection.start, selection.end, selection.at)):
        for question in reading.questions:
            if question.option == "dates":
                raise reading.ask(question)


def load_files(path: Path) -> dict[str, bytes]:
    """The file, and the other half of a COMTRADE record if that lies beside it."""
    try:
        paths = [path]
        if other := {"cfg": "dat", "dat": "cfg"}.get(suffix(path.name)):
            wanted = f"{path.stem}.{other}".lower()
            paths += sorted(each for each in path.parent.iterdir() if each.name.lower() == wanted)[:1]
        if sum(each.stat().st_size for each in paths) > MAX_BYTES:
            raise too_large(path.name)
        return {each.name: _read(each) for each in paths}
    except OSError as error:
        raise refusal(
            printable(str(path)), f"The file cannot be opened: {error.strerror}.", "Check its path."
        ) from error


def _read(path: Path) -> bytes:
    if path.is_file():
        return path.read_bytes()
    # A pipe has no size to check beforehand.
    with path.open("rb") as stream:
        return stream.read(MAX_BYTES + 1)
