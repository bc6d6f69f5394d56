"""A writer of PQDIF files (IEEE 1159.3), for the tests. It shares nothing with the reader."""

import struct
import uuid
import zlib

import numpy as np

SIGNATURE = uuid.UUID("4a111440-e49f-11cf-9900-505144494600").bytes_le
SECOND_WORDS = {
    0x8973: 0xF1C3,
    0xB48D: 0xF5F5,
    0x3D78: 0xF76E,
    0x67F6: 0xF753,
    0xC690: 0xF755,
    0x62F2: 0xF9C4,
}
FORMS = {"waveform": 0x67F6AF80, "trend": 0x67F6AF82, "response": 0x67F6AF85}
VALUE_TYPES = {
    "time": 0xC690E862,
    "val": 0x67F6AF97,
    "avg": 0x67F6AF9A,
    "max": 0x67F6AF99,
    "angle": 0x3D786F9D,
}
KINDS = {
    "instant": 0xA6B31ADD,
    "groups": 0x53BE6BA8,
    "spectra": 0xA6B31AE9,
    "rms": 0xA6B31AE5,
    "thd": 0xA6B31AEC,
}
UNITS = {"stamp": 1, "s": 2, "V": 6, "A": 7, "Hz": 15, "deg": 17, "%": 19}
PHYSICAL = {"int16": 21, "uint32": 32, "float32": 40, "float64": 41}
#: 17 March 2025, as a spreadsheet counts days.
DAY = 45_733


def guid(first):
    return uuid.UUID(f"{first:08x}-{SECOND_WORDS.get(first >> 16, 0):04x}-11cf-9d89-0080c72e70a3").bytes_le


class Stamp(float):
    """Seconds into DAY."""


def _element(value):
    """The element type, the physical type and the bytes of a scalar or a vector."""
    if isinstance(value, str):
        return 3, 10, struct.pack("<I", len(value) + 1) + value.encode() + b"\0"
    if isinstance(value, np.ndarray):
        return 3, PHYSICAL[value.dtype.name], struct.pack("<I", len(value)) + value.tobytes()
    if isinstance(value, bytes):
        return 2, 60, value
    if isinstance(value, Stamp):
        return 2, 50, struct.pack("<Id", DAY, value)
    return (2, 32, struct.pack("<I", value)) if isinstance(value, int) else (2, 41, struct.pack("<d", value))


def body(entries, start=0):
    """A collection, from a list of (tag, value), followed by what it links to."""
    head, tail = struct.pack("<I", len(entries)), b""
    for tag, value in entries:
        link = start + 4 + 28 * len(entries) + len(tail)
        element, physical, data = (1, 0, body(value, link)) if isinstance(value, list) else _element(value)
        is_embedded = element == 2 and len(data) <= 8
        place = data.ljust(8, b"\0") if is_embedded else struct.pack("<II", link, len(data))
        head += guid(tag) + bytes([element, physical, is_embedded, 0]) + place
        tail += b"" if is_embedded else data + bytes(-len(data) % 4)
    return head + tail


def chain(records, packed=True):
    """The file, from a list of (tag, body)."""
    container = body([(0x8973861B, 2 * packed), (0x8973861C, 1 * packed)])
    stored = [
        (0x89738606, container),
        *((tag, zlib.compress(data, 1) if packed else data) for tag, data in records),
    ]
    parts, offset = [], 0
    for number, (tag, data) in enumerate(stored, 1):
        offset += 64 + len(data)
        sizes = struct.pack("<IIII16x", 64, len(data), offset * (number < len(stored)), zlib.adler32(data))
        parts.append(SIGNATURE + guid(tag) + sizes + data)
    return b"".join(parts)


def definition(name, form, quantity, phase, *series):
    """Each series is (value type, unit, characteristic, storage method)."""
    listed = [
        (
            0xB48D859A,
            [
                (0xB48D859C, guid(VALUE_TYPES[value_type])),
                (0xB48D859B, UNITS[unit]),
                (0x3D786F9E, guid(KINDS[kind])),
                (0xB48D85A1, storage),
            ],
        )
        for value_type, unit, kind, storage in series
    ]
    own = [(0xB48D8590, name), (0xB48D8591, phase), (0xB48D8592, guid(FORMS[form]))]
    return 0xB48D858E, [*own, (0xC690E872, {"voltage": 1, "current": 2}[quantity]), (0xB48D8598, listed)]


def source(*definitions):
    return 0x89738619, body([(0xB48D8587, "Meter"), (0xB48D858D, list(definitions))])


def settings(hertz, ratios):
    channels = [
        (0x3D786F9A, [(0xB48D858F, index), (0x62F2818A, float(system)), (0x62F2818B, float(monitor))])
        for index, (system, monitor) in ratios.items()
    ]
    return 0xB48D858C, body([(0x0FA118C3, float(hertz)), (0x62F28181, 1), (0x62F28182, channels)])


def values(numbers, dtype="float64", scale=None):
    return [(0x3D786F99, np.array(numbers, dtype)), *([] if scale is None else [(0x3D786F96, scale)])]


def shared(channel, series):
    return [(0x8973861F, channel), (0x89738620, series)]


def instance(index, *series, order=None, hertz=None):
    own = [(0xF90DE218, order)] * (order is not None) + [(0x2747D442, hertz)] * (hertz is not None)
    return 0x3D786F92, [(0xB48D858F, index), *own, (0x3D786F93, [(0x3D786F94, each) for each in series])]


def observation(seconds, *instances):
    return 0x8973861A, body([(0x3D786F8C, Stamp(seconds)), (0x3D786F91, list(instances))])
