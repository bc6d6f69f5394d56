"""Telling files apart by their content, and handing each to its reader."""

import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from quietbus._errors import InputError
from quietbus._meters.checks import note_doubts
from quietbus._meters.headings import printable
from quietbus._meters.layouts import read_sheet, read_sheets
from quietbus._meters.model import (
    MAX_BYTES,
    MAX_CHANNELS,
    Reading,
    Recording,
    listed,
    refusal,
    too_large,
    too_many_channels,
)
from quietbus._meters.oscillogram import read_combined, read_comtrade
from quietbus._meters.pqdif import read_pqdif
from quietbus._meters.pqdif_records import SIGNATURE
from quietbus._meters.sheet import text_sheet
from quietbus._meters.workbook import workbook_sheets

_Reader = Callable[[bytes, Reading], Recording]
_SAVE_AS = "Open it in a spreadsheet and save it as .xlsx or CSV."
_BOTH_HALVES = "Give the .cfg and the .dat together."
#: Notes that come with a COMTRADE record.
_SIDE_FILES = ("hdr", "inf")
_HEAD_BYTES = 4000


def _refused(problem: str, remedy: str) -> _Reader:
    def read(_: bytes, reading: Reading) -> Recording:
        raise refusal(reading.name, problem, remedy)

    return read


def _read_archive(data: bytes, reading: Reading, in_archive: bool = False) -> Recording:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [m for m in archive.infolist() if not m.is_dir() and "__MACOSX" not in m.filename]
            if sum(member.file_size for member in members) > MAX_BYTES:
                raise too_large(reading.name)
            names = {member.filename for member in members}
            if {"content.xml", "xl/workbook.bin", "word/document.xml"} & names:
                raise refusal(reading.name, "This kind of document cannot be read.", _SAVE_AS)
            is_workbook = "[Content_Types].xml" in names
            if not is_workbook and (in_archive or len(members) > 4):
                raise refusal(
                    reading.name, "The archive holds more than one measurement.", "Unpack it and open one."
                )
            files = {} if is_workbook else {m.filename: archive.open(m).read(m.file_size) for m in members}
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        EOFError,
        RuntimeError,
        ValueError,
        OverflowError,
    ) as error:
        raise refusal(
            reading.name, "The workbook or archive is damaged.", "Save or export it again."
        ) from error
    if is_workbook:
        return read_sheets(workbook_sheets(data, reading.name), reading)
    return _read_files(files, reading, in_archive=True)


@dataclass(frozen=True)
class _Format:
    #: Matches the start of the file, as it is or without its zero bytes (UTF-16) and byte-order mark.
    start: bytes
    read: _Reader
    #: The endings of names that stand for the format where the content shows none.
    suffixes: tuple[str, ...] = ()


#: No two of these match one file, so their order does not matter. Any other file is a table of text.
FORMATS = {
    "workbook or archive": _Format(rb"PK\x03\x04", _read_archive),
    "PQDIF": _Format(re.escape(SIGNATURE), read_pqdif, ("pqd", "pqdif")),
    "COMTRADE in one file": _Format(rb"(?i)\s*-{2,} *file *type", read_combined, ("cff",)),
    "COMTRADE configuration": _Format(
        rb"(?i)\s*[^\r\n]*[\r\n]+[^,\r\n]{0,9}, *\d+ *A *, *\d+ *D[ ,]*[\r\n]",
        _refused(
            "This is the configuration of a COMTRADE record; its samples are in a .dat file.", _BOTH_HALVES
        ),
        ("cfg",),
    ),
    "SEL event": _Format(
        rb'(?s)[\s\x02]*"FID",|.{0,1500}?\nFID=SEL-.*\n\s*(IA\w?\s+IB|Currents \()',
        _refused(
            "This is an SEL relay's event report, whose samples are usually filtered to the fundamental.",
            "Download the raw (unfiltered) event, and export it as COMTRADE from the relay's software.",
        ),
        ("cev", "eve"),
    ),
    "old workbook": _Format(
        rb"\xd0\xcf\x11\xe0",
        _refused("This is an old Excel workbook (.xls), or one with a password.", _SAVE_AS),
    ),
    "PDF": _Format(
        rb"%PDF", _refused("This is a PDF.", "Copy the table of harmonics from it and paste that.")
    ),
    "markup": _Format(
        rb"(?i)\s{0,99}<(\?xml|html|!doctype|table)",
        _refused("This is a web page or XML, not a table of text.", _SAVE_AS),
    ),
}
#: A .dat that starts like this is not a table of its own.
_COMTRADE_SAMPLES = re.compile(rb"\s*[01] *, *\d* *(, *-?\d+ *){2,}\r?\n *[12] *,|[\0\1]\0\0\0")


def suffix(name: str) -> str:
    return name.rpartition(".")[2].lower()


def format_of(name: str, data: bytes) -> str | None:
    """The file's key in FORMATS, or None for a table of text."""
    head = data[:_HEAD_BYTES]
    plain = re.sub(rb"^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)", b"", head).replace(b"\0", b"")
    shown = (
        key for key, each in FORMATS.items() if re.match(each.start, head) or re.match(each.start, plain)
    )
    named = (key for key, each in FORMATS.items() if suffix(name) in each.suffixes)
    return next(shown, None) or next(named, None)


def read_recording(files: Mapping[str, bytes], reading: Reading) -> Recording:
    """One measurement: a single file, or the files of one COMTRADE record."""
    if sum(map(len, files.values())) > MAX_BYTES:
        raise too_large(reading.name)
    # Values are checked where they are used; a wild one must not warn on its way there.
    with np.errstate(all="ignore"):
        recording = _read_files(files, reading, in_archive=False)
        if len(recording.series) > MAX_CHANNELS:
            raise too_many_channels(reading.name)
        seen: Counter[str] = Counter()
        series = []
        for each in recording.series:
            seen[each.name] += 1
            series.append(
                replace(each, name=f"{each.name} ({seen[each.name]})") if seen[each.name] > 1 else each
            )
        recording = replace(recording, series=series)
        note_doubts(recording, reading)
    return recording


def _read_files(files: Mapping[str, bytes], reading: Reading, in_archive: bool) -> Recording:
    if len(files) > 1:
        files = {name: data for name, data in files.items() if suffix(name) not in _SIDE_FILES}
    formats = {name: format_of(name, data) for name, data in files.items()}
    configurations = [name for name in files if formats[name] == "COMTRADE configuration"]
    if len(files) == 2 and len(configurations) == 1:
        [samples] = (data for name, data in files.items() if name not in configurations)
        return read_comtrade(files[configurations[0]], samples, reading)
    if len(files) != 1:
        problem = f"These are {len(files)} files: {listed([printable(name) for name in files])}."
        raise refusal(
            reading.name, problem, "Open one measurement at a time: one file, or a .cfg with its .dat."
        )
    [(name, data)] = files.items()
    if formats[name] == "workbook or archive":
        return _read_archive(data, reading, in_archive)
    if key := formats[name]:
        return FORMATS[key].read(data, reading)
    if suffix(name) == "dat" and _COMTRADE_SAMPLES.match(data[:_HEAD_BYTES]):
        problem = "These are the samples of a COMTRADE record; their scales are in a .cfg file."
        raise refusal(reading.name, problem, _BOTH_HALVES)
    try:
        return read_sheet(text_sheet(data, reading), reading)
    except InputError:
        # Many programs give a table of text this ending.
        if suffix(name) == "xls" and not reading.columns:
            FORMATS["old workbook"].read(data, reading)
        raise
