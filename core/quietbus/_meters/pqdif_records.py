"""The physical layer of PQDIF (IEEE 1159.3): a chain of records, each a tree of elements tagged by GUID.

A record is a 64-byte header and a body, which is usually compressed with zlib. Elements are decoded only
when they are asked for, so no link in a file can lead deeper than the format's own five levels.
"""

import struct
import zlib
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from quietbus._errors import InputError
from quietbus._meters.code_pages import likely_encoding
from quietbus._meters.model import MAX_BYTES, Floats, refusal, too_large

SIGNATURE = bytes.fromhex("4014114a9fe4cf119900505144494600")
MAX_RECORDS = 100_000
DAY_S = 86_400
_HEADER = struct.Struct("<16sI12xIII20x")
_ENTRY = struct.Struct("<I12xBB?x8s")
_COLLECTION, _SCALAR, _VECTOR = 1, 2, 3
_TEXT, _WIDE_TEXT, _TIMESTAMP, _GUID = 10, 11, 50, 60
_NUMBERS = {1: "u1", 2: "<u2", 3: "<u4", 20: "i1", 21: "<i2", 22: "<i4", 30: "u1", 31: "<u2", 32: "<u4"}
_TYPES = {
    **{code: np.dtype(name) for code, name in {**_NUMBERS, 40: "<f4", 41: "<f8"}.items()},
    _TEXT: np.dtype("u1"),
    _WIDE_TEXT: np.dtype("<u2"),
    _TIMESTAMP: np.dtype([("day", "<u4"), ("seconds", "<f8")]),
    _GUID: np.dtype([("first", "<u4"), ("rest", "V12")]),
}
#: A time stamp counts days as spreadsheets do.
_DAYS_TO_1970 = 25_569


class Tag(IntEnum):
    """The standard's GUIDs by their first 32 bits, which tell them apart."""

    CONTAINER = 0x89738606
    DATA_SOURCE = 0x89738619
    OBSERVATION = 0x8973861A
    MONITOR_SETTINGS = 0xB48D858C
    COMPRESSION_STYLE = 0x8973861B
    COMPRESSION_ALGORITHM = 0x8973861C
    SOURCE_NAME = 0xB48D8587
    CHANNEL_DEFINITIONS = 0xB48D858D
    CHANNEL_NAME = 0xB48D8590
    PHASE = 0xB48D8591
    QUANTITY_TYPE = 0xB48D8592
    QUANTITY_MEASURED = 0xC690E872
    SERIES_DEFINITIONS = 0xB48D8598
    UNITS = 0xB48D859B
    VALUE_TYPE = 0xB48D859C
    CHARACTERISTIC = 0x3D786F9E
    STORAGE_METHOD = 0xB48D85A1
    NOMINAL_FREQUENCY = 0x0FA118C3
    USE_CALIBRATION = 0x62F28180
    USE_TRANSDUCER = 0x62F28181
    CHANNEL_SETTINGS = 0x62F28182
    SYSTEM_SIDE_RATIO = 0x62F2818A
    MONITOR_SIDE_RATIO = 0x62F2818B
    CALIBRATION_RATIO = 0x62F2818F
    TIME_START = 0x3D786F8C
    CHANNEL_INSTANCES = 0x3D786F91
    DEFINITION_INDEX = 0xB48D858F
    CHANNEL_FREQUENCY = 0x2747D442
    CHANNEL_GROUP = 0xF90DE218
    SERIES_INSTANCES = 0x3D786F93
    SERIES_SCALE = 0x3D786F96
    SERIES_OFFSET = 0x3D786F97
    SERIES_VALUES = 0x3D786F99
    SHARED_CHANNEL = 0x8973861F
    SHARED_SERIES = 0x89738620


def damaged(name: str, reason: str) -> InputError:
    return refusal(name, f"The PQDIF file is damaged. {reason}", "Export it from the meter's software again.")


@dataclass
class Record:
    file_name: str
    number: int
    kind: int
    body: bytes
    #: How many more elements may be decoded. Links that lead to the same ones again use it up.
    budget: int = 0

    def damaged(self, reason: str) -> InputError:
        return damaged(self.file_name, f"Record {self.number} {reason}.")

    def root(self) -> "Collection":
        self.budget = 2 * len(self.body) // _ENTRY.size
        return Collection(self, 0)

    def count_at(self, offset: int, item_bytes: int) -> int:
        """The count that a collection or a vector starts with."""
        count = int.from_bytes(self.body[offset : offset + 4], "little")
        if offset + 4 + count * item_bytes > len(self.body):
            raise self.damaged("has an element that runs past its end")
        return count


class Collection:
    def __init__(self, record: Record, offset: int) -> None:
        self.record = record
        count = record.count_at(offset, _ENTRY.size)
        record.budget -= count + 1
        if record.budget < -1:
            raise record.damaged("has collections that hold one another")
        self._entries = list(_ENTRY.iter_unpack(record.body[offset + 4 : offset + 4 + count * _ENTRY.size]))
        self._by_tag = {entry[0]: entry for entry in reversed(self._entries)}

    def members(self, tag: Tag) -> list["Collection"]:
        """The collections inside the collection with this tag."""
        entry = self._by_tag.get(tag)
        if entry is None or entry[1] != _COLLECTION:
            return []
        inner = Collection(self.record, _link(entry[4]))._entries
        return [Collection(self.record, _link(each[4])) for each in inner if each[1] == _COLLECTION]

    def _array(self, tag: Tag) -> tuple[np.ndarray, int] | None:
        if tag not in self._by_tag:
            return None
        _, element, physical, is_embedded, place = self._by_tag[tag]
        if element not in (_SCALAR, _VECTOR) or physical not in _TYPES:
            raise self.record.damaged(f"has an element of an unknown type for its {_spelled(tag)}")
        dtype, body, offset, count = _TYPES[physical], self.record.body, _link(place), 1
        if element == _VECTOR:
            offset, count = offset + 4, self.record.count_at(offset, dtype.itemsize)
        elif is_embedded:
            body, offset = place, 0
        if offset + count * dtype.itemsize > len(body):
            raise self.record.damaged("has an element that runs past its end")
        return np.frombuffer(body, dtype, count, offset), physical

    def numbers(self, tag: Tag) -> Floats | None:
        """A scalar or a vector. A time stamp is in seconds since 1970, and a GUID is its first 32 bits."""
        if (found := self._array(tag)) is None:
            return None
        values, physical = found
        if physical == _TIMESTAMP:
            return np.asarray((values["day"].astype(float) - _DAYS_TO_1970) * DAY_S + values["seconds"])
        return np.asarray(values["first"] if physical == _GUID else values, dtype=float)

    def number(self, tag: Tag, default: float) -> float:
        values = self.numbers(tag)
        if values is None or not len(values):
            return default
        if not abs(values[0]) < 1e30:
            raise self.record.damaged(f"has no number for its {_spelled(tag)}")
        return float(values[0])

    def whole(self, tag: Tag, default: int = -1) -> int:
        return int(self.number(tag, default))

    def text(self, tag: Tag) -> str:
        values, physical = self._array(tag) or (np.empty(0), _TEXT)
        data = values[:200].tobytes()
        encoding = "utf-16-le" if physical == _WIDE_TEXT else likely_encoding(data)
        return data.decode(encoding, "replace").partition("\0")[0]


def _link(place: bytes) -> int:
    return int.from_bytes(place[:4], "little")


def _spelled(tag: Tag) -> str:
    return tag.name.lower().replace("_", " ")


def _chain(data: bytes, name: str) -> list[tuple[int, int, int]]:
    """Each record's kind, and where its body starts and ends."""
    found: list[tuple[int, int, int]] = []
    seen = set()
    offset = 0
    while True:
        place = f"Record {len(found) + 1}"
        if offset + _HEADER.size > len(data):
            raise damaged(name, f"{place} is cut short.")
        signature, kind, header_bytes, body_bytes, following = _HEADER.unpack_from(data, offset)
        if signature != SIGNATURE:
            raise damaged(name, f"{place} does not start as a record does.")
        if offset + header_bytes + body_bytes > len(data):
            raise damaged(name, f"{place} is cut short.")
        found.append((kind, offset + header_bytes, offset + header_bytes + body_bytes))
        seen.add(offset)
        if following in (0, len(data)):
            return found
        if following in seen:
            raise damaged(name, f"{place} leads back to an earlier one.")
        if len(found) == MAX_RECORDS:
            raise refusal(
                name, f"The PQDIF file has more than {MAX_RECORDS:,} records.", "Export a shorter period."
            )
        offset = following


def records(data: bytes, name: str) -> list[Record]:
    """The records after the container, all unpacked, so that too large a file is refused at once."""
    (kind, start, end), *rest = _chain(data, name)
    if kind != Tag.CONTAINER:
        raise damaged(name, "Record 1 is not its container.")
    container = Record(name, 1, kind, data[start:end]).root()
    style, algorithm = (
        container.whole(Tag.COMPRESSION_STYLE, 0),
        container.whole(Tag.COMPRESSION_ALGORITHM, 0),
    )
    is_packed = bool(style and algorithm)
    if is_packed and (style, algorithm) != (2, 1):
        problem = "The PQDIF file is compressed in a way that the standard has withdrawn."
        raise refusal(name, problem, "Export it again with zlib for each record, or with no compression.")
    room = MAX_BYTES
    unpacked = []
    for number, (kind, start, end) in enumerate(rest, 2):
        body = data[start:end]
        if is_packed and body:
            unpacker = zlib.decompressobj()
            try:
                body = unpacker.decompress(body, room + 1)
            except zlib.error as error:
                raise damaged(name, f"Record {number} cannot be unpacked.") from error
            if not unpacker.eof and len(body) <= room:
                raise damaged(name, f"Record {number} is cut short.")
        room -= max(len(body), end - start)
        if room < 0:
            raise too_large(name)
        if body:
            unpacked.append(Record(name, number, kind, body))
    return unpacked
