"""COMTRADE records (IEEE C37.111): a .cfg with its .dat, or both in one .cff.

The library reads the configuration. The samples are read here: it would drop their time stamps, in which
a record's gaps show, and it knows only one way to mark a missing value.
"""

import io
import re
from typing import Any

import numpy as np

from quietbus._errors import InputError
from quietbus._meters.extras import optional_module
from quietbus._meters.headings import offer_columns, picks, printable
from quietbus._meters.model import (
    MAX_CELLS,
    MAX_CHANNELS,
    MAX_VALUE,
    QUANTITY_OF,
    Floats,
    Reading,
    Recording,
    listed,
    refusal,
    too_large,
    too_many_channels,
)
from quietbus._meters.sheet import byte_text
from quietbus._meters.waveform import Signal, analyse
from quietbus._meters.words import label, unit_of

_SECTION = re.compile(rb"(?im)^(?:\xef\xbb\xbf)? *-{2,} *file *type[ :=]*([a-z]+)[^\r\n]{0,70}\r?\n")
_COUNTS = re.compile(r"[^,]{0,9}, *(\d{1,6}) *A *, *(\d{1,6}) *D[\s,]*", re.IGNORECASE | re.ASCII)
#: For each binary form, the type of a sample and the value that marks a missing one.
_BINARY = {"BINARY": ("<i2", -(2**15)), "BINARY32": ("<i4", -(2**31)), "FLOAT32": ("<f4", np.nan)}
#: What marks a missing value in text, since 1999 and in 1991.
_MISSING = (99_999, 999_999)
_NO_STAMP = 0xFFFFFFFF
_EMPTY_FIELD = re.compile(r",\s*(?=,|$)")
_LATIN_PHASES = str.maketrans("АВСавс", "ABCabc")


def read_combined(data: bytes, reading: Reading) -> Recording:
    """The record in a .cff, whose data come last."""
    if b"\0" in data[:20] or b"\n" not in data[:200]:
        # An editor has saved it as UTF-16, or with other line ends.
        data, _ = byte_text(data, reading)
    configuration = None
    sections = _SECTION.finditer(data)
    section = next(sections, None)
    while section is not None:
        kind = section[1].upper()
        if kind == b"DAT" and configuration is not None:
            return read_comtrade(configuration, data[section.end() :], reading)
        following = next(sections, None)
        if kind == b"CFG" and following is not None:
            configuration = data[section.end() : following.start()]
        section = following
    raise _damaged(reading, 'It lacks the line "--- file type: CFG ---" or "--- file type: DAT ---".')


def _damaged(reading: Reading, reason: str, value: str | None = None) -> InputError:
    problem = f"The COMTRADE record cannot be read. {reason}"
    return refusal(reading.name, problem, "Mend that, or export the record again.", value)


def _lines(data: bytes, reading: Reading) -> list[str]:
    data, encoding = byte_text(data, reading)
    return data.decode(encoding, "replace").replace("\x1a", "").replace("\r", "").strip().split("\n")


def _regular(lines: list[str], reading: Reading) -> list[str]:
    """The configuration with what the library trips over, and no result depends on, made regular."""
    counts = _COUNTS.fullmatch(lines[1]) if len(lines) > 1 else None
    if counts is None:
        reason = 'Line 2 of its configuration should count the channels, as in "7,6A,1D".'
        raise _damaged(reading, reason, "".join(lines[1:2]))
    analog, status = int(counts[1]), int(counts[2])
    if analog > MAX_CHANNELS:
        raise too_many_channels(reading.name)
    after = 2 + analog + status
    described = next((i for i, line in enumerate(lines[2:]) if "," not in line.rstrip(", ")), len(lines) - 2)
    if described != analog + status:
        reason = f"Line 2 of its configuration counts {analog + status} channels, but {described} follow."
        raise _damaged(reading, reason, lines[1])
    if len(lines) < after + 6:
        raise _damaged(reading, f"Its configuration is cut short at line {len(lines)}.")
    lines = [line.rstrip(", ") for line in lines]
    lines[0], lines[1] = ",,1999", f"{analog + status},{analog}A,{status}D"
    for i in range(2, 2 + analog):
        fields = [field.strip() for field in lines[i].split(",")] + [""] * 13
        fields[8:13] = ["0", "0", fields[10] or "1", fields[11] or "1", fields[12] or "P"]
        lines[i] = ",".join(fields[:13])
    lines[2 + analog : after] = ["1,,,,0"] * status
    rates = lines[after + 1].strip()
    first_stamp = after + 2 + max(1, int(rates) if re.fullmatch("[0-9]{1,3}", rates) else 1)
    for i in range(first_stamp, min(first_stamp + 2, len(lines))):
        # Only the number of decimals matters: it tells microseconds from nanoseconds.
        lines[i] = "01/01/2000,00:00:00." + "0" * (9 if re.search(r"\.\d{7}", lines[i]) else 6)
    return lines


def _layout(configuration: bytes, reading: Reading) -> Any:
    """The library's reading of the configuration."""
    lines = _lines(configuration, reading)
    stream = io.StringIO("\n".join(_regular(lines, reading)) + "\n")
    layout = optional_module("comtrade", reading.name).Cfg(ignore_warnings=True)
    try:
        layout.read(stream)
    except Exception as error:  # The library lets through whatever a bad field raises.
        line = min(stream.getvalue().count("\n", 0, stream.tell()), len(lines))
        reason = f"Line {line} of its configuration does not follow the format."
        raise _damaged(reading, reason, lines[line - 1]) from error
    if layout.ft.upper() not in ("ASCII", *_BINARY) or not layout.sample_rates:
        raise _damaged(reading, "Its configuration should give its rates, and ASCII or BINARY.", layout.ft)
    if layout.sample_rates[-1][1] * (layout.analog_count + 2) > MAX_CELLS:
        raise too_large(reading.name)
    return layout


def _binary_rows(layout: Any, data: bytes) -> Floats:
    sample, missing = _BINARY[layout.ft.upper()]
    words = -(-layout.status_count // 16)
    row = np.dtype([("head", "<u4", (2,)), ("analog", sample, (layout.analog_count,)), ("", "<u2", (words,))])
    rows = np.frombuffer(data, row, len(data) // row.itemsize)
    stamped = np.where(rows["head"] == _NO_STAMP, np.nan, rows["head"])
    return np.column_stack([stamped, np.where(rows["analog"] == missing, np.nan, rows["analog"])])


def _text_rows(layout: Any, data: bytes, reading: Reading) -> Floats:
    lines = [line for line in _lines(data, reading) if line.strip(", \t")]
    if lines and lines[-1].count(",") < layout.channels_count + 1:
        lines.pop()
    width = layout.analog_count + 2

    def parsed(some: list[str]) -> Floats:
        filled = [_EMPTY_FIELD.sub(",nan", line) for line in some]
        return np.loadtxt(filled, delimiter=",", usecols=range(width), ndmin=2, comments=None)

    try:
        rows = parsed(lines) if lines else np.empty((0, width))
    except ValueError as error:
        low, high = 0, len(lines)
        while high - low > 1:
            middle = (low + high) // 2
            try:
                parsed(lines[low:middle])
                low = middle
            except ValueError:
                high = middle
        raise _damaged(reading, f"Line {low + 1} of its data is not {width} numbers.", lines[low]) from error
    for column in rows[:, 2:].T:
        # A converter with a wide range may really reach such a value, but then it comes near it too.
        sizes = np.abs(column)
        is_marker = np.isin(sizes, _MISSING)
        if is_marker.any() and not np.any(~is_marker & (sizes > 0.98 * sizes[is_marker].min())):
            column[is_marker] = np.nan
    return rows


def _times(
    layout: Any, numbers: Floats, stamps: Floats, reading: Reading
) -> tuple[Floats, slice | np.ndarray]:
    """Each row's time in seconds, and the rows to use: of several sample rates, the fastest."""
    stamps = stamps * layout.time_base * layout.timemult
    rates, ends = np.array(layout.sample_rates, dtype=float).T
    if layout.timestamp_critical or not (rates > 0).all():
        return stamps, slice(None)
    parts = np.minimum(np.searchsorted(ends, np.arange(len(stamps)), side="right"), len(rates) - 1)
    periods = 1 / rates[parts]
    skipped = np.diff(numbers, prepend=numbers[:1] - 1)
    steps = periods * (skipped if (skipped >= 1).all() else 1)
    # The rates are exact and the stamps rounded, so only a stamp that is well off marks a gap.
    stamped = np.diff(stamps, prepend=stamps[:1] - steps[:1])
    is_jump = np.abs(stamped - steps) > np.maximum(1.5 * periods, 1.5e-3)
    if is_jump.mean() < 0.05:
        steps = np.where(is_jump, stamped, steps)
    lasting = [rate for rate in set(rates) if np.sum(rates[parts] == rate) >= 0.04 * rate]
    if len(set(rates)) == 1 or not lasting:
        return np.cumsum(steps), slice(None)
    reading.note(f"The record has several sample rates; only what is at {max(lasting):g} Hz is used.")
    return np.cumsum(steps), np.flatnonzero(rates[parts] == max(lasting))


def read_comtrade(configuration: bytes, data: bytes, reading: Reading) -> Recording:
    layout = _layout(configuration, reading)
    stated = layout.sample_rates[-1][1]
    rows = _binary_rows(layout, data) if layout.ft.upper() in _BINARY else _text_rows(layout, data, reading)
    if stated > 4 * len(rows) or len(rows) < 2:
        raise _damaged(reading, f"Its data hold {len(rows)} of the {stated} samples that it announces.")
    if len(rows) < stated:
        reading.note(f"The data hold only {len(rows)} of the {stated} samples announced.")
    elif len(rows) > stated + 1:
        reading.note(f"The data hold {len(rows)} samples, of which only the {stated} announced are used.")
    rows = rows[: max(stated, 2)]
    times, used = _times(layout, rows[:, 0], rows[:, 1], reading)
    signals = _signals(layout.analog_channels, rows[used, 2:], reading)
    nominal = layout.frequency if 10 <= layout.frequency <= 1000 else None
    return analyse(_finite(times[used]), signals, reading, nominal)


def _signals(channels: list[Any], counts: Floats, reading: Reading) -> list[Signal]:
    names = [
        " ".join(printable(channel.name).split()) or f"Channel {i + 1}" for i, channel in enumerate(channels)
    ]
    offer_columns(reading, names, [[printable(channel.uu) for channel in channels]])
    picked = picks(names, reading)
    signals, scaled, others = [], [], []
    for i, (name, channel) in enumerate(zip(names, channels, strict=True)):
        own = label(name)
        unit, scale = unit_of(channel.uu) or (None, 1.0)
        quantity = picked.get(i) or QUANTITY_OF.get(unit or "") or (None if channel.uu else own.quantity)
        if unit == "%" and own.quantity and i not in picked:
            # Per unit: the shape is known, the amperes are not.
            scale = 1.0
        elif quantity not in ("current", "voltage") and (channel.uu or i in picked):
            others += [] if i in picked else [name]
            continue
        if channel.pors.upper() == "S" and channel.primary > 0 and channel.secondary > 0:
            scale *= channel.primary / channel.secondary
            scaled += [name] if channel.primary != channel.secondary else []
        phase = own.phase or label(f"phase {channel.ph.translate(_LATIN_PHASES)}").phase
        skew_s = channel.skew * 1e-6 if abs(channel.skew) < 1e6 else 0.0
        samples = _finite((counts[:, i] * channel.a + channel.b) * scale)
        signals.append(Signal(name, quantity, phase, samples, skew_s))
    if others:
        reading.note(
            f"Channels that are not in amperes or volts are left out: {listed(others, MAX_CHANNELS)}."
        )
    if scaled:
        reading.note(
            f"Secondary values are turned into primary ones by the record's own ratios: {listed(scaled)}."
        )
    return signals


def _finite(values: Floats) -> Floats:
    return np.where(np.abs(values) < MAX_VALUE, values, np.nan)
